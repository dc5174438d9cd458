"""Making, recognising and revoking API tokens. Only their hashes are stored."""

import secrets
from collections.abc import Sequence
from contextlib import suppress
from datetime import timedelta

from sqlalchemy import bindparam, delete, select, update
from sqlalchemy.orm import Session, joinedload

from quizdsp.courses import validation
from quizdsp.courses.errors import ForbiddenError, NotFoundError, RefusedError
from quizdsp.courses.people import passwords
from quizdsp.store import clock
from quizdsp.store.database import StorageError, lock, writing
from quizdsp.store.models.accounts import User
from quizdsp.store.models.api_tokens import ApiToken

# Lets a person, or a scanner of repositories, tell what a stray token is.
PREFIX = "qdsp_"
MAX_TOKENS = 20
MAX_DAYS = 3_650
# Noting every use would turn each read into a write.
_USE_NOTED_EVERY = timedelta(minutes=10)

_BY_HASH = (
    select(ApiToken)
    .where(ApiToken.token_hash == bindparam("hash"))
    .options(joinedload(ApiToken.user))
    .execution_options(populate_existing=True)
)


def issue(session: Session, user: User, label: str, *, days: int | None, read_only: bool = False) -> str:
    """The new token, which can never be shown again. With no `days`, it lasts until it is revoked."""
    if user.is_guest:
        raise ForbiddenError("Sign up or log in to make a token.")
    validation.within(days, 1, MAX_DAYS, "days", "The number of days")
    secret = PREFIX + secrets.token_hex(32)
    token = ApiToken(
        user_id=user.id,
        label=validation.line(label, "label", "The token's label"),
        token_hash=passwords.token_hash(secret),
        read_only=read_only,
        expires_at=clock.now() + timedelta(days=days) if days else None,
    )
    with writing(session):
        lock(session, user)
        if len(of_user(session, user)) >= MAX_TOKENS:
            raise RefusedError(f"An account can have at most {MAX_TOKENS} tokens. Revoke one first.", "label")
        session.add(token)
    return secret


def of_user(session: Session, user: User) -> Sequence[ApiToken]:
    """Newest first, expired ones too."""
    theirs = select(ApiToken).filter_by(user_id=user.id).order_by(ApiToken.id.desc())
    return session.scalars(theirs.execution_options(populate_existing=True)).all()


def revoke(session: Session, user: User, token_id: int) -> None:
    theirs = delete(ApiToken).filter_by(id=token_id, user_id=user.id)
    with writing(session):
        if session.scalar(theirs.returning(ApiToken.id)) is None:
            raise NotFoundError("This account has no such token. It may have been revoked already.")


def revoke_all(session: Session, user: User) -> int:
    """Says how many there were."""
    with writing(session):
        return len(session.scalars(delete(ApiToken).filter_by(user_id=user.id).returning(ApiToken.id)).all())


def recognise(session: Session, secret: str) -> ApiToken | None:
    """The token with its owner, unless it is unknown, revoked or expired."""
    token = session.scalar(_BY_HASH, {"hash": passwords.token_hash(secret)})
    if token is None or has_expired(token):
        return None
    if token.used_at is None or token.used_at <= clock.now() - _USE_NOTED_EVERY:
        with suppress(StorageError), writing(session):  # Reading goes on when the disk is full.
            session.execute(update(ApiToken).filter_by(id=token.id).values(used_at=clock.now()))
    return token


def has_expired(token: ApiToken) -> bool:
    return token.expires_at is not None and token.expires_at <= clock.now()
