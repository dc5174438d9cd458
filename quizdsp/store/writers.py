"""SQLite's one writer: queueing for it, and letting the saves that wait together share one sync to disk."""

import sqlite3
import sys
import tempfile
import threading
from collections.abc import Iterator, Sequence
from concurrent.futures import Future
from contextlib import closing, contextmanager
from time import monotonic
from typing import IO, Any, NamedTuple

from sqlalchemy import Engine
from sqlalchemy.exc import OperationalError

from quizdsp.store.connections import Connections
from quizdsp.store.errors import StorageError, cause_of
from quizdsp.store.prebuilt import Step, run_steps

_BUSY = "Nothing was saved: the database is busy. Try again."


class _Write(NamedTuple):
    steps: Sequence[Step]
    outcome: Future[list[list[Any]]]


class WriterQueue:
    """SQLite's own wait for its lock polls, sleeping up to 100 ms at a time. This one hands over at once."""

    def __init__(self, engine: Engine, patience: float) -> None:
        self._engine, self._patience, self.connections = engine, patience, Connections(engine)
        self._threads = threading.Lock()
        self._processes: IO[bytes] | None = None
        self._guard = threading.Lock()
        self._batch: list[_Write] | None = None

    def share_with_forks(self) -> None:
        """Queue the processes forked after this too. The system frees a lock whose holder dies."""
        self._processes = tempfile.TemporaryFile()  # noqa: SIM115

    def close(self) -> None:
        if self._processes:
            self._processes.close()

    @contextmanager
    def turn(self) -> Iterator[None]:
        began = monotonic()
        if not self._threads.acquire(timeout=self._patience):
            raise StorageError(_BUSY)
        try:
            with _locked(self._processes):
                if (waited := monotonic() - began) > self._patience / 20:
                    self._await_outsiders(self._patience - waited)
                yield
        finally:
            self._threads.release()

    def _await_outsiders(self, seconds: float) -> None:
        """Another program may hold the database, and SQLite would start its wait afresh for each of us."""
        with closing(self._engine.raw_connection()) as connection, closing(connection.cursor()) as cursor:
            try:
                cursor.execute(f"PRAGMA busy_timeout = {max(seconds, 0) * 1000:.0f}")
                cursor.execute("BEGIN IMMEDIATE")
                cursor.execute("ROLLBACK")
            except sqlite3.OperationalError as error:
                raise StorageError(f"Nothing was saved: {error}.") from error
            finally:
                cursor.execute(f"PRAGMA busy_timeout = {self._patience * 1000:.0f}")

    def write(self, steps: Sequence[Step]) -> list[list[Any]]:
        """Returns once the steps are on disk. The first to wait commits for all who join it meanwhile."""
        write = _Write(steps, Future())
        with self._guard:
            batch = self._batch = self._batch or []
            leads = not batch
            batch.append(write)
        if leads:
            self._lead(batch)
        return write.outcome.result()

    def _lead(self, batch: list[_Write]) -> None:
        try:
            with self.turn():
                self._seal(batch)
                self._settle(batch)
        except BaseException as error:
            self._seal(batch)
            for write in batch:
                if not write.outcome.done():
                    write.outcome.set_exception(error)

    def _settle(self, batch: list[_Write]) -> None:
        try:
            found = self._commit(batch)
        except StorageError:
            raise
        except Exception as error:  # One faulty write must not take the others with it.
            if len(batch) == 1:
                batch[0].outcome.set_exception(error)
            else:
                for write in batch:
                    self._settle([write])
        else:
            for write, rows in zip(batch, found, strict=True):
                write.outcome.set_result(rows)

    def _seal(self, batch: list[_Write]) -> None:
        with self._guard:
            if self._batch is batch:
                self._batch = None

    def _commit(self, batch: list[_Write]) -> list[list[list[Any]]]:
        def all_or_nothing(connection: sqlite3.Connection) -> list[list[list[Any]]]:
            if sum(len(write.steps) for write in batch) > 1:
                connection.execute("BEGIN IMMEDIATE")
            found = [
                run_steps(write.steps, lambda step: step.statement.run(self._engine, connection, step.values))
                for write in batch
            ]
            connection.commit()
            return found

        try:
            return self.connections.lend(all_or_nothing)
        except OperationalError as error:
            raise StorageError(f"Nothing was saved: {cause_of(error)}.") from error
        except sqlite3.OperationalError as error:
            raise StorageError(f"Nothing was saved: {error}.") from error


@contextmanager
def _locked(file: IO[bytes] | None) -> Iterator[None]:
    if file is None or sys.platform == "win32":
        yield
        return
    import fcntl

    fcntl.lockf(file, fcntl.LOCK_EX)
    try:
        yield
    finally:
        fcntl.lockf(file, fcntl.LOCK_UN)
