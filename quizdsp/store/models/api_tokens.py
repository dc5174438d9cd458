"""The tokens with which programs use the API."""

from datetime import datetime

from sqlalchemy.orm import Mapped, mapped_column, relationship

from quizdsp.store.models.accounts import User
from quizdsp.store.models.base import NEVER_REUSE_IDS, Base, CreatedAt, Id, references


class ApiToken(Base):
    """It acts as its owner. Revoking it deletes the row."""

    __tablename__ = "api_tokens"
    __table_args__ = NEVER_REUSE_IDS

    id: Mapped[Id]
    user_id: Mapped[int] = references("users", index=True)
    label: Mapped[str]
    token_hash: Mapped[str] = mapped_column(unique=True)
    read_only: Mapped[bool]
    created_at: Mapped[CreatedAt]
    expires_at: Mapped[datetime | None]
    used_at: Mapped[datetime | None]

    user: Mapped[User] = relationship()
