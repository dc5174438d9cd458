"""How people get in: rosters, campus sign-in and emailed links, and the duplicates that were merged."""

from datetime import datetime
from typing import Any

from sqlalchemy import UniqueConstraint
from sqlalchemy.orm import Mapped, mapped_column, relationship

from quizdsp.store.models.accounts import User
from quizdsp.store.models.base import Base, CreatedAt, Id, references


class CampusIdentity(Base):
    """The account that an OpenID Connect provider's subject logs in to."""

    __tablename__ = "campus_identities"
    __table_args__ = (UniqueConstraint("user_id", "issuer"),)

    issuer: Mapped[str] = mapped_column(primary_key=True)
    subject: Mapped[str] = mapped_column(primary_key=True)
    user_id: Mapped[int] = references("users")
    # As the provider had verified it when the two were connected.
    address: Mapped[str]
    created_at: Mapped[CreatedAt]


class OutgoingMail(Base):
    """The outbox: a password link that is owed to someone. The link itself is made as it is sent."""

    __tablename__ = "outgoing_mail"

    user_id: Mapped[int] = references("users", primary_key=True)
    # The course that invites them, if one does.
    course_id: Mapped[int | None] = references("courses", index=True)
    created_at: Mapped[CreatedAt]
    # None once it has been given up. A server that is sending it puts this off, which keeps the others away.
    due_at: Mapped[datetime | None] = mapped_column(index=True)
    failures: Mapped[int] = mapped_column(default=0)
    error: Mapped[str] = mapped_column(default="")

    user: Mapped[User] = relationship(lazy="joined", innerjoin=True)


class MergedAccount(Base):
    """A duplicate that was merged into an account."""

    __tablename__ = "merged_accounts"

    id: Mapped[Id]
    user_id: Mapped[int] = references("users", index=True)
    actor_id: Mapped[int | None] = references("users", ondelete="SET NULL", index=True)
    # By table, the duplicate's rows that could not move because the account had its own.
    set_aside: Mapped[dict[str, Any]]
    created_at: Mapped[CreatedAt]


class RosterEntry(Base):
    """A student whom the course's latest roster names."""

    __tablename__ = "roster_entries"

    course_id: Mapped[int] = references("courses", primary_key=True)
    user_id: Mapped[int] = references("users", primary_key=True, index=True)


class LinkRequest(Base):
    """An invited member whose link someone with the join code has asked the instructors for."""

    __tablename__ = "link_requests"

    course_id: Mapped[int] = references("courses", primary_key=True)
    user_id: Mapped[int] = references("users", primary_key=True, index=True)
    created_at: Mapped[CreatedAt]
