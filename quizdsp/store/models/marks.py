"""The gradebook, its audit trail and the review queue. Scores run from 0 to 1."""

from datetime import datetime
from typing import Literal

from sqlalchemy import Index, false, text
from sqlalchemy.orm import Mapped, mapped_column, relationship

from quizdsp.store.models.accounts import User
from quizdsp.store.models.attempts import Question
from quizdsp.store.models.base import NEVER_REUSE_IDS, Base, CreatedAt, Id, references
from quizdsp.store.models.quizzes import Quiz

Cause = Literal["submission", "override", "regrade", "settings", "reopened", "paper", "marking", "merge"]
ReviewReason = Literal["unreadable", "fault", "request", "consistent"]

_UNRESOLVED = text("resolved_at IS NULL")


class Mark(Base):
    """A student's standing on a quiz. `score` is what counts: any override, plus any bonus."""

    __tablename__ = "marks"

    quiz_id: Mapped[int] = references("quizzes", primary_key=True)
    user_id: Mapped[int] = references("users", primary_key=True, index=True)
    score: Mapped[float | None]
    # An attempt that counts has a part that waits for a person, so the score is not final.
    waiting: Mapped[bool] = mapped_column(server_default=false())
    override: Mapped[float | None]
    # In points. It can take the score above 1.
    bonus: Mapped[float] = mapped_column(default=0.0, server_default="0")
    # The quiz does not count for this student, and `score` is None.
    excused: Mapped[bool] = mapped_column(default=False, server_default=false())
    comment: Mapped[str] = mapped_column(default="")
    updated_at: Mapped[CreatedAt]


class MarkChange(Base):
    """A change to a quiz mark or, if `question_number` is set, to the score of one question."""

    __tablename__ = "mark_changes"
    __table_args__ = (Index(None, "course_id", "id"), Index(None, "user_id", "quiz_id"))

    id: Mapped[Id]
    course_id: Mapped[int] = references("courses")
    quiz_id: Mapped[int] = references("quizzes", index=True)
    user_id: Mapped[int] = references("users")
    attempt_id: Mapped[int | None] = references("attempts", ondelete="SET NULL", index=True)
    question_number: Mapped[int | None]
    actor_id: Mapped[int | None] = references("users", ondelete="SET NULL", index=True)
    cause: Mapped[Cause]
    old_score: Mapped[float | None]
    new_score: Mapped[float | None]
    comment: Mapped[str] = mapped_column(default="")
    created_at: Mapped[CreatedAt]

    quiz: Mapped[Quiz] = relationship()
    user: Mapped[User] = relationship(foreign_keys=user_id)
    actor: Mapped[User | None] = relationship(foreign_keys=actor_id)


class Review(Base):
    """A question that a person should look at."""

    __tablename__ = "reviews"
    __table_args__ = (
        Index(None, "course_id", "resolved_at"),
        Index(
            "ix_reviews_one_open",
            "question_id",
            "reason",
            unique=True,
            sqlite_where=_UNRESOLVED,
            postgresql_where=_UNRESOLVED,
        ),
        NEVER_REUSE_IDS,
    )

    id: Mapped[Id]
    course_id: Mapped[int] = references("courses")
    question_id: Mapped[int] = references("questions", index=True)
    reason: Mapped[ReviewReason]
    message: Mapped[str] = mapped_column(default="")
    created_at: Mapped[CreatedAt]
    resolved_at: Mapped[datetime | None]
    resolver_id: Mapped[int | None] = references("users", ondelete="SET NULL", index=True)
    reply: Mapped[str] = mapped_column(default="")

    question: Mapped[Question] = relationship()


class RegradeOutcome(Base):
    """What a regrade did, or in a dry run would do, to one student's quiz mark."""

    __tablename__ = "regrade_outcomes"

    job_id: Mapped[int] = references("jobs", primary_key=True)
    user_id: Mapped[int] = references("users", primary_key=True, index=True)
    old_score: Mapped[float | None]
    new_score: Mapped[float | None]
    problem: Mapped[str] = mapped_column(default="")

    user: Mapped[User] = relationship()
