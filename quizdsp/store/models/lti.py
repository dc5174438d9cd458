"""LTI 1.3: registered platforms, what their courses and people are here, and the marks on their way back."""

from datetime import datetime
from typing import Any

from sqlalchemy import ForeignKey, Index, UniqueConstraint, false, text
from sqlalchemy.orm import Mapped, mapped_column, relationship

from quizdsp.store.models.accounts import User
from quizdsp.store.models.base import NEVER_REUSE_IDS, Base, CreatedAt, Id, references
from quizdsp.store.models.courses import Course
from quizdsp.store.models.quizzes import Quiz

_DUE = text("due_at IS NOT NULL")


def _of_context(**options: Any) -> Any:
    return mapped_column(ForeignKey("lti_contexts.course_id", ondelete="CASCADE"), **options)


class LtiKey(Base):
    """One of the tool's signing keys. In the database, every server and every backup has it."""

    __tablename__ = "lti_keys"

    kid: Mapped[str] = mapped_column(primary_key=True)
    private_pem: Mapped[str]
    public_jwk: Mapped[dict[str, str]]
    signs_from: Mapped[datetime]
    published_until: Mapped[datetime | None]


class LtiPlatform(Base):
    """An LMS. Hosted Canvas sites share one issuer, so it takes the client id too to name one."""

    __tablename__ = "lti_platforms"
    __table_args__ = (UniqueConstraint("issuer", "client_id"), NEVER_REUSE_IDS)

    id: Mapped[Id]
    name: Mapped[str]
    issuer: Mapped[str]
    client_id: Mapped[str]
    # Empty for any deployment.
    deployment_ids: Mapped[list[str]]
    auth_url: Mapped[str]
    token_url: Mapped[str]
    keys_url: Mapped[str]
    audience: Mapped[str]
    # The origins at which people use it and its services answer.
    addresses: Mapped[list[str]]
    enabled: Mapped[bool]

    key_set: Mapped[dict[str, Any]] = mapped_column(default=dict)
    keys_asked_at: Mapped[datetime | None]
    keys_fetched_at: Mapped[datetime | None]


class LtiInvitation(Base):
    """An administrator's leave for the LMS at these addresses to register itself, once."""

    __tablename__ = "lti_invitations"

    token_hash: Mapped[str] = mapped_column(primary_key=True)
    name: Mapped[str]
    addresses: Mapped[list[str]]
    expires_at: Mapped[datetime]


class LtiLaunch(Base):
    """A verified launch. Its nonce bars a replay, and its ticket carries it through the next pages."""

    __tablename__ = "lti_launches"

    nonce: Mapped[str] = mapped_column(primary_key=True)
    ticket_hash: Mapped[str] = mapped_column(unique=True)
    platform_id: Mapped[int] = references("lti_platforms")
    message: Mapped[dict[str, Any]]
    logged_in: Mapped[bool] = mapped_column(default=False)
    expires_at: Mapped[datetime] = mapped_column(index=True)


class LtiIdentity(Base):
    """The account that a platform's subject logs in to."""

    __tablename__ = "lti_identities"
    __table_args__ = (UniqueConstraint("user_id", "platform_id"),)

    platform_id: Mapped[int] = references("lti_platforms", primary_key=True)
    subject: Mapped[str] = mapped_column(primary_key=True)
    user_id: Mapped[int] = references("users")


class LtiContext(Base):
    """The platform's course that a course here belongs to."""

    __tablename__ = "lti_contexts"
    __table_args__ = (UniqueConstraint("platform_id", "deployment_id", "context_id"),)

    course_id: Mapped[int] = references("courses", primary_key=True)
    platform_id: Mapped[int] = references("lti_platforms")
    deployment_id: Mapped[str]
    context_id: Mapped[str]
    title: Mapped[str]
    members_url: Mapped[str] = mapped_column(default="")
    columns_url: Mapped[str] = mapped_column(default="")
    columns_scope: Mapped[str] = mapped_column(default="")
    offers_results: Mapped[bool] = mapped_column(default=False, server_default=false())

    course: Mapped[Course] = relationship(lazy="joined", innerjoin=True)
    platform: Mapped[LtiPlatform] = relationship(lazy="joined", innerjoin=True)


class LtiMatch(Base):
    """A member whose email address is on the platform's roster. It opens nothing until it is confirmed."""

    __tablename__ = "lti_matches"

    course_id: Mapped[int] = _of_context(primary_key=True)
    user_id: Mapped[int] = references("users", primary_key=True, index=True)
    subject: Mapped[str]
    name: Mapped[str]

    user: Mapped[User] = relationship(lazy="joined", innerjoin=True)


class LtiLink(Base):
    """The quiz that an instructor chose for a link which names none of the course's, such as a copied one."""

    __tablename__ = "lti_links"

    course_id: Mapped[int] = _of_context(primary_key=True)
    resource_link_id: Mapped[str] = mapped_column(primary_key=True)
    quiz_id: Mapped[int] = references("quizzes", index=True)


class LtiColumn(Base):
    """A line item: a column of the platform's gradebook that takes a quiz's marks."""

    __tablename__ = "lti_columns"
    __table_args__ = (UniqueConstraint("course_id", "url"), NEVER_REUSE_IDS)

    id: Mapped[Id]
    course_id: Mapped[int] = _of_context()
    quiz_id: Mapped[int] = references("quizzes", index=True)
    url: Mapped[str]
    # When the platform was last asked for the marks that the column holds, and last gave them.
    asked_at: Mapped[datetime | None]
    compared_at: Mapped[datetime | None]

    quiz: Mapped[Quiz] = relationship()


class LtiScore(Base):
    """The outbox: one row for each student and column. It holds no score, so it cannot hold a stale one."""

    __tablename__ = "lti_scores"
    __table_args__ = (
        Index("ix_lti_scores_due", "column_id", "due_at", sqlite_where=_DUE, postgresql_where=_DUE),
    )

    column_id: Mapped[int] = references("lti_columns", primary_key=True)
    user_id: Mapped[int] = references("users", primary_key=True, index=True)
    # Each change of the mark raises `version`. The row is unsent while `sent_version` is behind.
    version: Mapped[int] = mapped_column(default=1)
    sent_version: Mapped[int] = mapped_column(default=0)
    changed_at: Mapped[CreatedAt]

    # None once it is sent, or has failed too often.
    due_at: Mapped[datetime | None]
    failures: Mapped[int] = mapped_column(default=0)
    # Why the mark is unsent or, once it is sent, what the platform shows in its place.
    error: Mapped[str] = mapped_column(default="")
    leased_until: Mapped[datetime | None]
    # The timestamp of the latest try, which also tells whose the lease is.
    stamp: Mapped[datetime | None]
    # The handing in that the platform was last told of.
    submitted_at: Mapped[datetime | None]
