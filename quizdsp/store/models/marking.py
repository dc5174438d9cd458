"""Marking by a person: the points given to one part, and the rubric that a class is marked by."""

from datetime import datetime
from typing import Any

from sqlalchemy import JSON
from sqlalchemy.orm import Mapped, mapped_column, relationship

from quizdsp.store.models.accounts import User
from quizdsp.store.models.base import Base, references


class PartMark(Base):
    """A person's score for a part, from 0 to 1, or the lack of one. Without one, the grader's counts."""

    __tablename__ = "part_marks"

    question_id: Mapped[int] = references("questions", primary_key=True)
    part: Mapped[str] = mapped_column(primary_key=True)
    waiting: Mapped[bool] = mapped_column(default=False)
    score: Mapped[float | None]
    # The names of the criteria that are met. None if the score was given outright.
    ticked: Mapped[list[str] | None]
    comment: Mapped[str] = mapped_column(default="")
    # While the part is waiting, these say who last took it up, so that markers are sent different ways.
    marker_id: Mapped[int | None] = references("users", ondelete="SET NULL", index=True)
    marked_at: Mapped[datetime | None]
    version: Mapped[int] = mapped_column(default=0)

    marker: Mapped[User | None] = relationship()


class Rubric(Base):
    """The criteria for one part of one template in a quiz. They start as the template's own."""

    __tablename__ = "rubrics"

    quiz_id: Mapped[int] = references("quizzes", primary_key=True)
    template_id: Mapped[str] = mapped_column(primary_key=True)
    part: Mapped[str] = mapped_column(primary_key=True)
    criteria: Mapped[list[dict[str, Any]]] = mapped_column(JSON)
    version: Mapped[int] = mapped_column(default=0)
