"""Long work that runs in the background and outlives a restart."""

from datetime import datetime
from typing import Any, Literal

from sqlalchemy.orm import Mapped, mapped_column

from quizdsp.store.models.base import NEVER_REUSE_IDS, Base, CreatedAt, Id, references

JobStatus = Literal["queued", "running", "done", "failed"]


class Job(Base):
    __tablename__ = "jobs"
    __table_args__ = NEVER_REUSE_IDS

    id: Mapped[Id]
    kind: Mapped[str]
    title: Mapped[str]
    course_id: Mapped[int | None] = references("courses", index=True)
    creator_id: Mapped[int | None] = references("users", ondelete="SET NULL", index=True)
    params: Mapped[dict[str, Any]]

    status: Mapped[JobStatus] = mapped_column(default="queued", index=True)
    # Where to carry on after a restart.
    state: Mapped[dict[str, Any]] = mapped_column(default=dict)
    done: Mapped[int] = mapped_column(default=0)
    total: Mapped[int] = mapped_column(default=0)
    result: Mapped[dict[str, Any]] = mapped_column(default=dict)
    error: Mapped[str] = mapped_column(default="")

    # Whoever holds the lease runs the job. Once it lapses, any server may take the job over.
    lease: Mapped[str | None]
    leased_until: Mapped[datetime | None]
    starts_without_progress: Mapped[int] = mapped_column(default=0)
    created_at: Mapped[CreatedAt]
    finished_at: Mapped[datetime | None]
