"""Background work inside the server process: queued jobs and periodic tasks."""

import logging
import threading
from collections.abc import Callable
from functools import partial
from typing import Self

from sqlalchemy.exc import OperationalError
from sqlalchemy.orm import Session

from quizdsp import registry
from quizdsp.courses.background import jobs
from quizdsp.store.database import Database, StorageError, cause_of

Task = Callable[[Session], None]

_JOB_POLL_SECONDS = 0.5
_STOP_WAIT_SECONDS = 5.0
_tasks: dict[Task, float] = {}
_log = logging.getLogger(__name__)


def periodic(*, seconds: float) -> Callable[[Task], Task]:
    """Register a task to run at start-up, then at intervals. Every server runs it, so it must bear racing."""

    def register(task: Task) -> Task:
        _tasks[task] = seconds
        return task

    return register


class Worker:
    """A thread for the job queue and one for each task, so that a long job never delays closing an exam."""

    def __init__(self, database: Database) -> None:
        self._database = database
        self._stopping = threading.Event()
        self._threads: list[threading.Thread] = []

    def __enter__(self) -> Self:
        self.start()
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()

    def run(self) -> None:
        """As the whole work of a process, until it is interrupted."""
        with self:
            self._stopping.wait()

    def start(self) -> None:
        registry.load(registry.JOBS_AND_TASKS)
        self._repeat("jobs", partial(jobs.run_pending, self._database, self._stopping), _JOB_POLL_SECONDS)
        for task, seconds in _tasks.items():
            self._repeat(task.__name__, partial(self._run_task, task), seconds)

    def stop(self) -> None:
        """A running job stops at its next checkpoint, and carries on from there after a restart."""
        self._stopping.set()
        for thread in self._threads:
            thread.join(_STOP_WAIT_SECONDS)

    def _run_task(self, task: Task) -> None:
        with self._database.session() as session:
            task(session)

    def _repeat(self, name: str, step: Callable[[], None], seconds: float) -> None:
        def loop() -> None:
            while not self._stopping.is_set():
                try:
                    step()
                except StorageError as error:
                    _log.warning("Background task %s must wait: %s", name, error)
                except OperationalError as error:
                    _log.warning("Background task %s must wait: %s", name, cause_of(error))
                except Exception:
                    _log.exception("Background task %s failed", name)
                self._stopping.wait(seconds)

        self._threads.append(threading.Thread(target=loop, name=f"quizdsp-{name}", daemon=True))
        self._threads[-1].start()
