"""Courses and who is in them."""

from datetime import datetime
from typing import Any, Literal

from sqlalchemy import JSON, CheckConstraint, ColumnElement, SQLColumnExpression, func, literal
from sqlalchemy.orm import Mapped, mapped_column, relationship

from quizdsp.store.models.accounts import User
from quizdsp.store.models.base import NEVER_REUSE_IDS, Base, CreatedAt, Id, references

Role = Literal["student", "assistant", "instructor"]
# Between the sections of someone who is in several.
SECTION_SEPARATOR = ", "


class Course(Base):
    __tablename__ = "courses"
    __table_args__ = NEVER_REUSE_IDS

    id: Mapped[Id]
    title: Mapped[str]
    time_zone: Mapped[str]
    join_code: Mapped[str | None] = mapped_column(unique=True)
    # Each holds the fields of a `courses.planning.categories.Category`. With none, points are simply added.
    categories: Mapped[list[dict[str, Any]]] = mapped_column(JSON, default=list, server_default="[]")
    archived_at: Mapped[datetime | None]
    # Set while the course is half copied, or once it is deleted. Nobody sees it, and from then it is erased.
    discard_at: Mapped[datetime | None]
    created_at: Mapped[CreatedAt]


class Membership(Base):
    __tablename__ = "memberships"
    __table_args__ = (CheckConstraint("role IN ('student', 'assistant', 'instructor')", name="role"),)

    course_id: Mapped[int] = references("courses", primary_key=True)
    user_id: Mapped[int] = references("users", primary_key=True, index=True)
    role: Mapped[Role]
    student_number: Mapped[str | None]
    section: Mapped[str | None]
    # Whatever else an LMS needs to recognise the person when grades go back to it.
    lms_ids: Mapped[dict[str, str]] = mapped_column(default=dict)
    extra_time_percent: Mapped[int] = mapped_column(default=0)
    # The only sections whose students an assistant may see. None for all.
    limited_to: Mapped[list[str] | None]
    # The person has shown that they belong here, rather than only being listed by an instructor.
    confirmed: Mapped[bool] = mapped_column(default=False)
    created_at: Mapped[CreatedAt]

    course: Mapped[Course] = relationship()
    user: Mapped[User] = relationship()


def in_section(
    name: SQLColumnExpression[str | None] | str, sections: Any = Membership.section
) -> ColumnElement[bool]:
    """Whether a member's sections include this one. LIKE would ignore case on SQLite alone."""
    separator = literal(SECTION_SEPARATOR)
    listed = separator + sections + separator
    found: ColumnElement[bool] = func.replace(listed, separator + name + separator, "") != listed
    return found


class FormerMembership(Base):
    """What a course knew of someone who was removed from it, kept in case they come back."""

    __tablename__ = "former_memberships"

    course_id: Mapped[int] = references("courses", primary_key=True)
    user_id: Mapped[int] = references("users", primary_key=True, index=True)
    # Columns of their membership, by name.
    details: Mapped[dict[str, Any]]
