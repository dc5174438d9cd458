"""Running an untested template in a process of its own, which is killed past a limit of time or memory.

Formulas have their own budget. This is for all that it cannot count: parsing, typesetting, a hundred seeds.
"""

import atexit
import os
import pickle
import signal
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import IO, Any, TypeVar

from quizdsp.authoring.errors import TemplateError
from quizdsp.authoring.isolation.process_limits import limit_memory, limit_processor_time
from quizdsp.errors import QuizdspError

Result = TypeVar("Result")

MEGABYTES = 256
# The limit is on processor time, so that a busy server does not fail a sound template. This is the backstop.
_PATIENCE = 4
_START_SECONDS = 60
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
        self._process: subprocess.Popen[bytes] | None = None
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
            outcome = self._exchange((work, self.seconds), _PATIENCE * self.seconds)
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
            with suppress(OSError), process:
                _kill(process)

    def _close_when_idle(self) -> None:
        if self._idle:
            self._idle.cancel()
        self._idle = _after(_IDLE_SECONDS, self._close_unless_busy)

    def _close_unless_busy(self) -> None:
        if self._lock.acquire(blocking=False):
            self.close()
            self._lock.release()

    def _start(self) -> None:
        self.close()
        atexit.register(self.close)
        self._calls = 0
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
            process_group=0 if os.name == "posix" else None,
        )
        try:
            self._exchange((bool, self.seconds), _START_SECONDS)
        except TemplateError:
            raise BusyError("The server could not start checking questions. Try again in a minute.") from None

    def _exchange(self, request: object, seconds: float) -> Any:
        process = self._process
        assert process and process.stdin and process.stdout
        timer = _after(seconds, lambda: _kill(process))
        try:
            _send(process.stdin, request)
            return pickle.load(process.stdout)
        except (EOFError, OSError, pickle.UnpicklingError):
            self.close()
            raise TemplateError(
                f"It was stopped, as it needs more than {self.seconds:g} seconds or {MEGABYTES} MB."
            ) from None
        finally:
            timer.cancel()


def _after(seconds: float, action: Callable[[], None]) -> threading.Timer:
    timer = threading.Timer(seconds, action)
    timer.daemon = True
    timer.start()
    return timer


def _kill(process: subprocess.Popen[bytes]) -> None:
    """With its group, in which SymPy's process may be hard at work."""
    with suppress(OSError):
        if sys.platform == "win32":
            process.kill()
        else:
            os.killpg(process.pid, signal.SIGKILL)


def _send(pipe: IO[bytes], message: object) -> None:
    pipe.write(pickle.dumps(message))
    pipe.flush()


def _outcome(work: Callable[[], object]) -> object:
    try:
        return work()
    except QuizdspError as error:
        return error
    except MemoryError:
        os._exit(1)
    except Exception as error:
        sys.excepthook(type(error), error, error.__traceback__)
        return TemplateError("The engine failed on this template. The server's log has the cause.")


def _serve() -> None:
    import quizdsp.authoring.isolation.trials  # noqa: F401  Loaded before the limits apply.

    if hasattr(os, "nice"):
        os.nice(_NICENESS)
    limit_memory(MEGABYTES)
    replies, sys.stdout = sys.stdout.buffer, sys.stderr
    with suppress(EOFError, BrokenPipeError):
        while True:
            work, seconds = pickle.load(sys.stdin.buffer)
            limit_processor_time(seconds)
            _send(replies, _outcome(work))


if __name__ == "__main__":
    _serve()
