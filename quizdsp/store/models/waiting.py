"""The line of students who wait for a paper."""

from datetime import datetime

from sqlalchemy import Index
from sqlalchemy.orm import Mapped

from quizdsp.store.models.base import Base, references


class WaitingStart(Base):
    """A student who pressed Start, and was allowed to, while the server was too busy to draw their paper."""

    __tablename__ = "waiting_starts"
    __table_args__ = (Index(None, "asked_at", "due_back_at"),)

    quiz_id: Mapped[int] = references("quizzes", primary_key=True)
    user_id: Mapped[int] = references("users", primary_key=True, index=True)
    asked_at: Mapped[datetime]
    # When their browser was told to ask again.
    due_back_at: Mapped[datetime]
