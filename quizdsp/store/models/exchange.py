"""Paper exams as they were printed, and files on their way in or out of a course."""

from datetime import datetime

from sqlalchemy.orm import Mapped, mapped_column, relationship

from quizdsp.store.models.base import NEVER_REUSE_IDS, Base, CreatedAt, Id, references
from quizdsp.store.models.quizzes import Quiz


class Paper(Base):
    """Every version of one printing of a quiz. It never changes, and holds nothing about any student."""

    __tablename__ = "papers"
    __table_args__ = NEVER_REUSE_IDS

    id: Mapped[Id]
    course_id: Mapped[int] = references("courses", index=True)
    quiz_id: Mapped[int] = references("quizzes", index=True)
    code: Mapped[str]
    versions: Mapped[int]
    packed: Mapped[bytes] = mapped_column(deferred=True)
    created_at: Mapped[CreatedAt]

    quiz: Mapped[Quiz] = relationship(lazy="joined", innerjoin=True)


class CourseFile(Base):
    """An upload that awaits its next step, or a job's output. In the database, every server can reach it."""

    __tablename__ = "course_files"
    __table_args__ = NEVER_REUSE_IDS

    id: Mapped[Id]
    course_id: Mapped[int] = references("courses", index=True)
    job_id: Mapped[int | None] = references("jobs", index=True)
    name: Mapped[str]
    description: Mapped[str]
    size: Mapped[int]
    expires_at: Mapped[datetime] = mapped_column(index=True)
    data: Mapped[bytes] = mapped_column(deferred=True)
