"""Quizzes: what is asked, when, and under which rules."""

from datetime import datetime
from typing import Literal

from sqlalchemy import JSON, CheckConstraint, UniqueConstraint, false, true
from sqlalchemy.orm import Mapped, mapped_column, relationship

from quizdsp.follow_through_rules import DEFAULT, FollowThrough
from quizdsp.store.models.base import NEVER_REUSE_IDS, Base, CreatedAt, Id, references
from quizdsp.store.models.courses import Course

QuizKind = Literal["practice", "homework", "exam"]
Counting = Literal["best", "last", "first", "mean"]
Release = Literal["immediately", "after_submit", "after_close", "manual"]


class Quiz(Base):
    __tablename__ = "quizzes"
    __table_args__ = NEVER_REUSE_IDS

    id: Mapped[Id]
    course_id: Mapped[int] = references("courses", index=True)
    title: Mapped[str]
    instructions: Mapped[str] = mapped_column(default="")
    kind: Mapped[QuizKind]
    published: Mapped[bool] = mapped_column(default=False)
    points: Mapped[float] = mapped_column(default=0.0)
    # Whether it is part of the course grade and, if the course has categories, the name of its own.
    for_credit: Mapped[bool] = mapped_column(default=True, server_default=true())
    category: Mapped[str] = mapped_column(default="", server_default="")
    # The ids of the quizzes of other courses that it descends from, which links in an LMS may still name.
    copied_from: Mapped[list[int]] = mapped_column(JSON, default=list, server_default="[]")
    # Raised by every edit that affects the draw, so that questions drawn before it are thrown away.
    revision: Mapped[int] = mapped_column(default=0)

    opens_at: Mapped[datetime | None]
    closes_at: Mapped[datetime | None]
    late_until: Mapped[datetime | None]
    late_penalty_percent: Mapped[int] = mapped_column(default=0)
    time_limit_minutes: Mapped[int | None]
    # When the last student who sits with the class has to stop. Kept up to date by `schedule.reschedule`.
    over_at: Mapped[datetime | None]
    # Likewise for those with their own dates, for whom solutions wait unless they are out already.
    solutions_held_until: Mapped[datetime | None]
    # Raised when an announcement is made or withdrawn, which tells open papers to fetch them.
    announced: Mapped[int] = mapped_column(default=0, server_default="0")
    access_code: Mapped[str] = mapped_column(default="")
    # While it is open, the other ways to a key are closed: see `courses.timing.secure_exams`.
    secure: Mapped[bool] = mapped_column(default=False, server_default=false(), index=True)
    # Such as "192.0.2.0/24, 2001:db8::/32". Empty for anywhere.
    allowed_networks: Mapped[str] = mapped_column(default="", server_default="")

    max_attempts: Mapped[int | None]
    counting: Mapped[Counting] = mapped_column(default="best")
    tries: Mapped[int | None]
    hints: Mapped[bool] = mapped_column(default=True)
    shuffle: Mapped[bool] = mapped_column(default=False)
    rtol: Mapped[float | None]
    follow_through: Mapped[FollowThrough] = mapped_column(default=DEFAULT, server_default=DEFAULT)
    dropped_templates: Mapped[list[str]] = mapped_column(default=list)

    show_marks: Mapped[Release] = mapped_column(default="immediately")
    show_solutions: Mapped[Release] = mapped_column(default="immediately")
    marks_released: Mapped[bool] = mapped_column(default=False)
    solutions_released: Mapped[bool] = mapped_column(default=False)
    created_at: Mapped[CreatedAt]

    course: Mapped[Course] = relationship()
    items: Mapped[list["QuizItem"]] = relationship(
        order_by="QuizItem.position, QuizItem.id", cascade="all, delete-orphan", passive_deletes=True
    )


class QuizItem(Base):
    """`count` questions from a pool of templates, each worth `points`. A fixed question is a pool of one."""

    __tablename__ = "quiz_items"
    __table_args__ = NEVER_REUSE_IDS

    id: Mapped[Id]
    quiz_id: Mapped[int] = references("quizzes", index=True)
    position: Mapped[int]
    title: Mapped[str]
    template_ids: Mapped[list[str]]
    count: Mapped[int] = mapped_column(default=1)
    points: Mapped[float] = mapped_column(default=1.0)


class Extension(Base):
    """More time or more attempts for one student on one quiz."""

    __tablename__ = "extensions"

    quiz_id: Mapped[int] = references("quizzes", primary_key=True)
    user_id: Mapped[int] = references("users", primary_key=True, index=True)
    minutes: Mapped[int] = mapped_column(default=0)
    attempts: Mapped[int] = mapped_column(default=0)


class OwnDates(Base):
    """Times that stand in for a quiz's, for one student or one section. None leaves a time as it is."""

    __tablename__ = "own_dates"
    __table_args__ = (
        UniqueConstraint("quiz_id", "user_id"),
        UniqueConstraint("quiz_id", "section"),
        CheckConstraint("(user_id IS NULL) <> (section IS NULL)", name="student_or_section"),
    )

    id: Mapped[Id]
    quiz_id: Mapped[int] = references("quizzes")
    user_id: Mapped[int | None] = references("users", index=True)
    section: Mapped[str | None]
    opens_at: Mapped[datetime | None]
    closes_at: Mapped[datetime | None]
    time_limit_minutes: Mapped[int | None]
    # When the last student with this closing time has to stop. Kept up to date by `schedule.reschedule`.
    over_at: Mapped[datetime | None]


class Announcement(Base):
    """Words for everyone who has a quiz's paper or, as a correction, for those asked one template."""

    __tablename__ = "announcements"
    __table_args__ = NEVER_REUSE_IDS

    id: Mapped[Id]
    quiz_id: Mapped[int] = references("quizzes", index=True)
    text: Mapped[str]
    template_id: Mapped[str | None]
    # The words of the question that `text` is to be read in place of, if any.
    replaces: Mapped[str] = mapped_column(default="")
    created_at: Mapped[CreatedAt]
