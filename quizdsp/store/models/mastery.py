"""What each person remembers of each formula, and the exam that they are revising for."""

from datetime import datetime
from typing import Literal

from sqlalchemy.orm import Mapped, mapped_column

from quizdsp.store.models.base import Base, references

# "mistaken" is a wrong answer that the grader recognised; "missed" is any other, or giving up.
Outcome = Literal["solved", "hinted", "missed", "mistaken"]


class FormulaMemory(Base):
    """The fields of an FSRS card, with a tally of the questions that made it."""

    __tablename__ = "formula_memories"

    user_id: Mapped[int] = references("users", primary_key=True)
    formula_id: Mapped[str] = mapped_column(primary_key=True)

    state: Mapped[int]
    step: Mapped[int | None]
    stability: Mapped[float | None]
    difficulty: Mapped[float | None]
    due_at: Mapped[datetime]
    reviewed_at: Mapped[datetime | None]

    outcome: Mapped[Outcome]
    asked: Mapped[int]
    missed: Mapped[int]


class ExamPlan(Base):
    """Revision for one exam. It hangs on the diagnostic with which it began, and the newest is in force."""

    __tablename__ = "exam_plans"

    attempt_id: Mapped[int] = references("attempts", primary_key=True)
    # A day in the student's own calendar, as YYYY-MM-DD.
    exam_on: Mapped[str]
    topics: Mapped[list[str]]
