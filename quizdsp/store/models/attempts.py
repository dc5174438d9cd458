"""What a student was asked and what they typed, in practice and in quizzes alike."""

from datetime import datetime
from typing import Any, Literal

from sqlalchemy import CheckConstraint, ForeignKey, Index, UniqueConstraint, false, text
from sqlalchemy.orm import Mapped, mapped_column, relationship

from quizdsp.store.models.accounts import User
from quizdsp.store.models.base import NEVER_REUSE_IDS, Base, CreatedAt, Id, references
from quizdsp.store.models.quizzes import Quiz

AttemptKind = Literal["practice", "mock", "quiz", "preview", "paper"]
COUNTED_KINDS = ("quiz", "paper")

_OPEN_AT_QUIZ = text("submitted_at IS NULL AND quiz_id IS NOT NULL")
_RUNNING_OUT = text("submitted_at IS NULL AND ends_at IS NOT NULL")
_UNGRADED = text("submitted_at IS NOT NULL AND graded_at IS NULL")


class TemplateVersion(Base):
    """A template's source, which never changes: its key is the SHA-256 of the text."""

    __tablename__ = "template_versions"

    digest: Mapped[str] = mapped_column(primary_key=True)
    source: Mapped[str]


class Attempt(Base):
    """One sitting. It is open, then submitted (its answers are fixed), then graded."""

    __tablename__ = "attempts"
    __table_args__ = (
        UniqueConstraint("quiz_id", "user_id", "number"),
        CheckConstraint("(quiz_id IS NULL) = (kind IN ('practice', 'mock'))", name="quiz_fits_kind"),
        Index(None, "user_id", "started_at"),
        Index(
            "ix_attempts_one_open",
            "user_id",
            "quiz_id",
            unique=True,
            sqlite_where=_OPEN_AT_QUIZ,
            postgresql_where=_OPEN_AT_QUIZ,
        ),
        Index("ix_attempts_open", "quiz_id", sqlite_where=_OPEN_AT_QUIZ, postgresql_where=_OPEN_AT_QUIZ),
        Index("ix_attempts_running_out", "ends_at", sqlite_where=_RUNNING_OUT, postgresql_where=_RUNNING_OUT),
        Index("ix_attempts_ungraded", "submitted_at", sqlite_where=_UNGRADED, postgresql_where=_UNGRADED),
        NEVER_REUSE_IDS,
    )

    id: Mapped[Id]
    user_id: Mapped[int] = references("users")
    quiz_id: Mapped[int | None] = references("quizzes")
    kind: Mapped[AttemptKind]
    number: Mapped[int] = mapped_column(default=1)
    title: Mapped[str] = mapped_column(default="")

    started_at: Mapped[CreatedAt]
    due_at: Mapped[datetime | None]
    ends_at: Mapped[datetime | None]
    granted_seconds: Mapped[int] = mapped_column(default=0)
    # Spent in line for the paper. The attempt is due that much later.
    waited_seconds: Mapped[int] = mapped_column(default=0, server_default="0")
    # Roughly when its open page last asked for the time.
    heard_at: Mapped[datetime | None]
    submitted_at: Mapped[datetime | None]
    timed_out: Mapped[bool] = mapped_column(default=False)
    graded_at: Mapped[datetime | None]
    # From 0 to 1, after overrides, dropped questions and the late penalty.
    score: Mapped[float | None]
    # A part has yet to be marked by a person, and meanwhile counts as 0.
    waiting: Mapped[bool] = mapped_column(server_default=false())
    penalty_percent: Mapped[int] = mapped_column(default=0)
    # Raised by a regrade or a reopening, so that grading begun before it is thrown away and done again.
    revision: Mapped[int] = mapped_column(default=0)

    user: Mapped[User] = relationship()
    quiz: Mapped[Quiz | None] = relationship()
    questions: Mapped[list["Question"]] = relationship(
        back_populates="attempt", order_by="Question.number", cascade="all, delete", passive_deletes=True
    )


class Question(Base):
    """One question of an attempt. `score`, from 0 to 1, is that of its best try."""

    __tablename__ = "questions"
    __table_args__ = (UniqueConstraint("attempt_id", "number"), NEVER_REUSE_IDS)

    id: Mapped[Id]
    attempt_id: Mapped[int] = references("attempts")
    number: Mapped[int]
    item_id: Mapped[int | None] = references("quiz_items", ondelete="SET NULL", index=True)
    template_id: Mapped[str]
    points: Mapped[float] = mapped_column(default=1.0)
    rtol: Mapped[float | None]
    dropped: Mapped[bool] = mapped_column(default=False)

    tries_used: Mapped[int] = mapped_column(default=0)
    score: Mapped[float | None]
    override: Mapped[float | None]
    comment: Mapped[str] = mapped_column(default="")
    # Set when it is solved, out of tries or given up; the attempt may still be open.
    closed_at: Mapped[datetime | None]
    hinted_parts: Mapped[list[str]] = mapped_column(default=list)
    solution_revealed: Mapped[bool] = mapped_column(default=False)
    seconds: Mapped[int] = mapped_column(default=0)

    attempt: Mapped[Attempt] = relationship(back_populates="questions")
    # An outer join to a variant and its template would make SQLite read every variant there is.
    stored: Mapped["StoredVariant"] = relationship(
        innerjoin=True, cascade="all, delete", passive_deletes=True
    )
    answers: Mapped[list["Answer"]] = relationship(cascade="all, delete", passive_deletes=True)
    tries: Mapped[list["Try"]] = relationship(
        order_by="Try.number", cascade="all, delete-orphan", passive_deletes=True
    )

    @property
    def texts(self) -> dict[str, str]:
        return {answer.part: answer.text for answer in self.answers}

    @property
    def counted_score(self) -> float:
        return (self.score or 0.0) if self.override is None else self.override


class StoredVariant(Base):
    """A question as it was shown, which never changes, and as a regrade last corrected it.

    It has its own table because SQLite rewrites a whole row to change one column.
    """

    __tablename__ = "variants"

    question_id: Mapped[int] = references("questions", primary_key=True)
    digest: Mapped[str] = mapped_column(ForeignKey("template_versions.digest"), index=True)
    corrected_digest: Mapped[str | None] = mapped_column(ForeignKey("template_versions.digest"), index=True)
    drawn_values: Mapped[dict[str, Any]]
    packed: Mapped[bytes]
    corrected_packed: Mapped[bytes | None]

    version: Mapped[TemplateVersion] = relationship(foreign_keys=digest, lazy="joined", innerjoin=True)
    corrected_version: Mapped[TemplateVersion | None] = relationship(
        foreign_keys=corrected_digest, lazy="joined"
    )


class PreparedSheet(Base):
    """A student's exam questions, drawn ahead of time and not yet seen."""

    __tablename__ = "prepared_sheets"

    quiz_id: Mapped[int] = references("quizzes", primary_key=True)
    user_id: Mapped[int] = references("users", primary_key=True, index=True)
    signature: Mapped[str]
    contents: Mapped[dict[str, Any]]


class Answer(Base):
    """What is now in one answer box, exactly as typed. The row exists, blank, from the start."""

    __tablename__ = "answers"

    question_id: Mapped[int] = references("questions", primary_key=True)
    part: Mapped[str] = mapped_column(primary_key=True)
    # How to read the text, kept here so that saving with a preview need not unpack the variant.
    format: Mapped[dict[str, Any]]
    text: Mapped[str] = mapped_column(default="")
    version: Mapped[int] = mapped_column(default=0)
    # The page that wrote it last, and that page's count of its own saves.
    tab: Mapped[str] = mapped_column(default="")
    sequence: Mapped[int] = mapped_column(default=0)
    seconds: Mapped[int] = mapped_column(default=0)
    saved_at: Mapped[datetime | None]


class Try(Base):
    """One grading of a question: the raw answers and, by part name, the fields of each `PartGrade`."""

    __tablename__ = "tries"

    question_id: Mapped[int] = references("questions", primary_key=True)
    number: Mapped[int] = mapped_column(primary_key=True)
    answers: Mapped[dict[str, str]]
    parts: Mapped[dict[str, Any]]
    score: Mapped[float]
    # Made when the attempt ended, rather than by the student asking for a check.
    at_submission: Mapped[bool] = mapped_column(default=False)
    created_at: Mapped[CreatedAt]


class UnreadableInput(Base):
    """Text that was checked or submitted but could not be read."""

    __tablename__ = "unreadable_inputs"

    id: Mapped[Id]
    question_id: Mapped[int] = references("questions", index=True)
    part: Mapped[str]
    text: Mapped[str]
