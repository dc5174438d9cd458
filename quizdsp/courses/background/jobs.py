"""A durable queue of long jobs.

A server runs a job while it holds the job's lease. If it dies, the lease lapses and any server carries on
from the last checkpoint. A checkpoint fails once the lease has passed on, so no step is committed twice.
"""

import logging
import secrets
import threading
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from datetime import timedelta
from functools import partial
from typing import Any

from sqlalchemy import ColumnElement, select, update
from sqlalchemy.orm import Session

from quizdsp import registry
from quizdsp.courses.timing import schedule
from quizdsp.errors import QuizdspError
from quizdsp.store import clock
from quizdsp.store.database import Database, StorageError, writing
from quizdsp.store.models.accounts import User
from quizdsp.store.models.jobs import Job

LEASE = timedelta(seconds=30)
MAX_STARTS_WITHOUT_PROGRESS = 3
UNFINISHED = ("queued", "running")
# While any timed attempt runs, a job rests this many times as long as it works.
_REST_DURING_EXAMS = 4

Handler = Callable[[Session, "Running"], Mapping[str, Any] | None]
_handlers: dict[str, Handler] = {}
_log = logging.getLogger(__name__)


class JobInterruptedError(Exception):
    """The server is stopping, or the job is no longer its own. Either way, it will be picked up again."""


class Running:
    """A job in the hands of its handler."""

    def __init__(self, job: Job, stopping: threading.Event) -> None:
        self.id, self.kind, self.params, self.state = job.id, job.kind, job.params, job.state
        self.course_id, self.creator_id = job.course_id, job.creator_id
        self.starts = job.starts_without_progress
        self._lease = job.lease
        self._stopping = stopping

    def creator(self, session: Session) -> User | None:
        return session.get(User, self.creator_id) if self.creator_id else None

    def checkpoint(self, session: Session, state: Mapping[str, Any], done: int, total: int) -> None:
        """Record progress. Inside a `writing` block, it stands or falls with the block's work."""
        if self._stopping.is_set():
            raise JobInterruptedError
        self.update(session, state=dict(state), done=done, total=total, starts_without_progress=0)
        self.state = dict(state)

    def each(self, session: Session, ids: Sequence[int]) -> Iterator[tuple[int, Callable[[], None]]]:
        """Those of these ascending ids that remain, each with the checkpoint that marks it done."""
        for done, row_id in enumerate(ids, start=1):
            if row_id > self.state.get("after", 0):
                began = time.monotonic()
                yield row_id, partial(self.checkpoint, session, {"after": row_id}, done, len(ids))
                self.give_way(session, time.monotonic() - began)

    def give_way(self, session: Session, seconds_worked: float) -> None:
        """Leave most of the processor to students who are working against the clock."""
        if schedule.exam_under_way(session):
            self._stopping.wait(_REST_DURING_EXAMS * seconds_worked)

    def update(self, session: Session, **columns: Any) -> None:
        """Change the job's row and renew the lease, provided that it is still ours."""
        ours = update(Job).filter_by(id=self.id, lease=self._lease, status="running")
        statement = ours.values({"leased_until": clock.now() + LEASE} | columns).returning(Job.id)
        with writing(session):
            if not session.connection().execute(statement).all():
                raise JobInterruptedError


def kind(name: str) -> Callable[[Handler], Handler]:
    """Register the handler for a kind of job. What it returns becomes the job's result."""

    def register(handler: Handler) -> Handler:
        _handlers[name] = handler
        return handler

    return register


def enqueue(
    session: Session,
    kind: str,
    params: Mapping[str, Any],
    *,
    title: str,
    course_id: int | None = None,
    creator_id: int | None = None,
) -> Job:
    job = Job(kind=kind, params=dict(params), title=title, course_id=course_id, creator_id=creator_id)
    with writing(session):
        session.add(job)
    return job


def retry(session: Session, job: Job) -> None:
    """Carry a failed job on from its last checkpoint."""
    failed = update(Job).filter_by(id=job.id, status="failed")
    with writing(session):
        session.execute(
            failed.values(
                status="queued", error="", starts_without_progress=0, leased_until=None, finished_at=None
            )
        )


def of_course(session: Session, course_id: int, kind: str | None = None, limit: int = 50) -> Sequence[Job]:
    query = select(Job).filter_by(course_id=course_id).order_by(Job.id.desc()).limit(limit)
    return session.scalars(query if kind is None else query.filter_by(kind=kind)).all()


def run_pending(database: Database, stopping: threading.Event | None = None) -> None:
    """Run jobs, oldest first, until none is waiting."""
    stopping = stopping or threading.Event()
    while not stopping.is_set():
        with database.session() as session:
            job = _claim(session, stopping)
            if job is None:
                return
            _run(database, session, job)


def _claimable() -> ColumnElement[bool]:
    registry.load(registry.JOBS_AND_TASKS)
    free = Job.leased_until.is_(None) | (Job.leased_until <= clock.now())
    return Job.status.in_(UNFINISHED) & free & Job.kind.in_(list(_handlers))


def _claim(session: Session, stopping: threading.Event) -> Running | None:
    while job_id := session.scalar(select(Job.id).where(_claimable()).order_by(Job.id).limit(1)):
        take = update(Job).where(Job.id == job_id, _claimable()).returning(Job)
        lease = {"lease": secrets.token_hex(16), "leased_until": clock.now() + LEASE}
        with writing(session):
            job = session.scalar(
                take.values(
                    status="running", starts_without_progress=Job.starts_without_progress + 1, **lease
                )
            )
        if job:
            return Running(job, stopping)
    return None


def _run(database: Database, session: Session, job: Running) -> None:
    finished = threading.Event()
    heartbeat = threading.Thread(target=_keep_lease, args=(database, job, finished), daemon=True)
    heartbeat.start()
    try:
        outcome = _outcome(session, job)
    finally:
        finished.set()
        heartbeat.join()
    session.rollback()
    try:
        job.update(session, **outcome)
    except JobInterruptedError:
        _log.info("Job %d has passed to another server", job.id)


def _outcome(session: Session, job: Running) -> dict[str, Any]:
    """Run the handler, and say what the job's row should become."""
    if job.starts > MAX_STARTS_WITHOUT_PROGRESS:
        return _failure("The job kept stopping without getting any further. The server's log has the cause.")
    try:
        result = _handlers[job.kind](session, job)
    except JobInterruptedError:
        return {"leased_until": None, "starts_without_progress": 0}
    except StorageError as error:
        _log.warning("Job %d will be tried again: %s", job.id, error)
        return {"starts_without_progress": 0}
    except QuizdspError as error:
        return _failure(str(error))
    except Exception:
        _log.exception("Job %d (%s) failed", job.id, job.kind)
        return {"leased_until": None}
    return {"status": "done", "result": dict(result or {}), "done": Job.total, "finished_at": clock.now()}


def _failure(message: str) -> dict[str, Any]:
    return {"status": "failed", "error": message, "finished_at": clock.now()}


def _keep_lease(database: Database, job: Running, finished: threading.Event) -> None:
    while not finished.wait(LEASE.total_seconds() / 3):
        try:
            with database.session() as session:
                job.update(session)
        except StorageError as error:
            _log.warning("Could not renew the lease of job %d: %s", job.id, error)
        except JobInterruptedError:
            return
