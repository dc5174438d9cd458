"""People, their one-time links, and what is kept for the site as a whole."""

import secrets
from datetime import datetime
from typing import Any

from sqlalchemy import Index
from sqlalchemy.orm import Mapped, mapped_column, relationship

from quizdsp.store.models.base import NEVER_REUSE_IDS, Base, CreatedAt, Id, references


def new_session_key() -> str:
    return secrets.token_urlsafe(16)


class User(Base):
    """An account, an invited person (no password yet) or a guest (no login either)."""

    __tablename__ = "users"
    __table_args__ = (Index(None, "is_guest", "created_at"), NEVER_REUSE_IDS)

    id: Mapped[Id]
    login: Mapped[str | None] = mapped_column(unique=True)
    name: Mapped[str]
    email: Mapped[str | None]
    password_hash: Mapped[str | None]
    # Part of every login cookie, so replacing it ends all of a person's sessions.
    session_key: Mapped[str] = mapped_column(default=new_session_key)
    is_guest: Mapped[bool] = mapped_column(default=False)
    is_admin: Mapped[bool] = mapped_column(default=False)
    can_teach: Mapped[bool] = mapped_column(default=False)
    created_at: Mapped[CreatedAt]


class AccountLink(Base):
    """A one-time link to choose a password or, with no user, to become the first administrator."""

    __tablename__ = "account_links"

    token_hash: Mapped[str] = mapped_column(primary_key=True)
    user_id: Mapped[int | None] = references("users", index=True)
    # The course whose instructor made the link, which works only while that course may manage the account.
    course_id: Mapped[int | None] = references("courses")
    expires_at: Mapped[datetime]

    user: Mapped[User | None] = relationship()


class Throttle(Base):
    """How often something has happened in the current period."""

    __tablename__ = "throttles"

    key: Mapped[str] = mapped_column(primary_key=True)
    used: Mapped[int]
    resets_at: Mapped[datetime] = mapped_column(index=True)


class Setting(Base):
    """A named group of site-wide values."""

    __tablename__ = "settings"

    name: Mapped[str] = mapped_column(primary_key=True)
    value: Mapped[dict[str, Any]]
