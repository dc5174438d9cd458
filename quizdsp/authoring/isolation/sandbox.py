"""Running an untested template in a process of its own, which is killed past a limit of time or memory.

Formulas have their own budget. This is for all that it cannot count: parsing, typesetting, a hundred seeds.
"""

import atexit
import os
import sys
import threading
from collections.abc import Callable
from typing import Any, TypeVar

from quizdsp import children
from quizdsp.authoring.errors import TemplateError
from quizdsp.authoring.isolation.process_limits import limit_memory, limit_processor_time
from quizdsp.errors import QuizdspError

Result = TypeVar("Result")

MEGABYTES = 256
# The limit is on processor time, so that a busy server does not fail a sound template. This is the backstop.
_PATIENCE = 4
_TURN_SECONDS = 1.0
_CALLS_BEFORE_RESTART = 200  # Caches would otherwise eat into the memory limit.
_NICENESS = 5
_IDLE_SECONDS = 600.0


class BusyError(QuizdspError):
    """The template was not run, through no fault of its own. Waiting would hold one of the few threads."""


class Sandbox:
    """One child process, kept while it is in use, for one call at a time of at most `seconds`."""

    def __init__(self, seconds: float) -> None:
        self.seconds = seconds
        self._lock = threading.Lock()
        self._process: children.Child | None = None
        self._calls = 0
        self._idle: threading.Timer | None = None

    def run(self, work: Callable[[], Result]) -> Result:
        """`work` and its result must pickle. A QuizdspError that it raises is raised here."""
        if not self._lock.acquire(timeout=_TURN_SECONDS):
            raise BusyError("Another question is being checked. Try again in a few seconds.")
        try:
            if not self._process or self._process.poll() is not None or self._calls >= _CALLS_BEFORE_RESTART:
                self._start()
            self._calls += 1
            outcome = self._outcome_of(work)
            self._close_when_idle()
        finally:
            self._lock.release()
        if isinstance(outcome, QuizdspError):
            raise outcome
        result: Result = outcome
        return result

    def close(self) -> None:
        process, self._process = self._process, None
        atexit.unregister(self.close)
        if self._idle:
            self._idle.cancel()
        if process:
            process.close()

    def _close_when_idle(self) -> None:
        if self._idle:
            self._idle.cancel()
        self._idle = children.after(_IDLE_SECONDS, self._close_unless_busy)

    def _close_unless_busy(self) -> None:
        if self._lock.acquire(blocking=False):
            self.close()
            self._lock.release()

    def _start(self) -> None:
        self.close()
        atexit.register(self.close)
        self._calls = 0
        try:
            self._process = children.Child(__name__)
        except children.ChildStoppedError:
            raise BusyError("The server could not start checking questions. Try again in a minute.") from None

    def _outcome_of(self, work: Callable[[], object]) -> Any:
        assert self._process
        try:
            self._process.send((work, self.seconds))
            return self._process.receive(_PATIENCE * self.seconds)
        except children.ChildStoppedError:
            self.close()
            raise TemplateError(
                f"It was stopped, as it needs more than {self.seconds:g} seconds or {MEGABYTES} MB."
            ) from None


def _outcome(request: tuple[Callable[[], object], float], _: children.Send) -> object:
    work, seconds = request
    limit_processor_time(seconds)
    try:
        return work()
    except QuizdspError as error:
        return error
    except MemoryError:
        os._exit(1)
    except Exception as error:
        sys.excepthook(type(error), error, error.__traceback__)
        return TemplateError("The engine failed on this template. The server's log has the cause.")


if __name__ == "__main__":
    import quizdsp.authoring.isolation.trials  # noqa: F401  Loaded before the limits apply.

    limit_memory(MEGABYTES)
    children.serve(_outcome, niceness=_NICENESS)
