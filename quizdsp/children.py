"""The one way to run a child process: `Child` starts a module, and that module calls `serve`.

The two exchange pickles over the child's standard input and output. The child ends when its parent does.
"""

import io
import os
import pickle
import signal
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import IO, Any

Send = Callable[[object], None]

LOWEST_PRIORITY = 19
_START_SECONDS = 60
# A terminal or a service manager sends these to every process. They are the parent's to act on: a child that
# died of one would pass for work that had failed.
_STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM)


class ChildStoppedError(Exception):
    """The child died, or was killed for not replying in time."""


class Child:
    """A running `python -m module`, ready for requests.

    `leads_group` makes stopping it stop its own children too. Without it, it stops with its parent's group.
    """

    def __init__(
        self, module: str, *, leads_group: bool = True, pickler: type[pickle.Pickler] = pickle.Pickler
    ) -> None:
        self._pickler = pickler
        self._leads_group = leads_group and os.name == "posix"
        with _stop_signals_blocked():
            self._process = subprocess.Popen(
                # -P keeps the working directory, which may hold anything, off the import path.
                [sys.executable, "-P", "-m", module],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
                process_group=0 if self._leads_group else None,
            )
        self.receive(_START_SECONDS)

    def poll(self) -> int | None:
        """The exit status, or None while it runs."""
        return self._process.poll()

    def send(self, message: object) -> None:
        assert self._process.stdin
        with suppress(OSError):  # `receive` reports a child that has died.
            _write(self._process.stdin, message, self._pickler)

    def receive(self, seconds: float | None = None) -> Any:
        """The next message. The child is killed if none comes within `seconds`."""
        assert self._process.stdout
        timer = None if seconds is None else after(seconds, self._kill)
        try:
            return pickle.load(self._process.stdout)
        except (EOFError, OSError, pickle.UnpicklingError):
            self.close()
            raise ChildStoppedError from None
        finally:
            if timer:
                timer.cancel()

    def close(self) -> None:
        with suppress(OSError), self._process:
            self._kill()

    def _kill(self) -> None:
        if sys.platform != "win32" and self._leads_group and self._process.returncode is None:
            with suppress(OSError):
                os.killpg(self._process.pid, signal.SIGKILL)
        self._process.kill()


def serve(answer: Callable[[Any, Send], object], *, niceness: int = 0) -> None:
    """In the child: reply to each request with `answer(request, send)`, where `send` is for interim news."""
    for number in _STOP_SIGNALS:
        signal.signal(number, signal.SIG_IGN)
    yield_processor(niceness)
    # A descriptor of its own, so that nothing printed, even from C, can corrupt a reply.
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)

    def send(message: object) -> None:
        _write(replies, message, pickle.Pickler)

    with suppress(EOFError, BrokenPipeError, pickle.UnpicklingError), replies:  # The parent has ended.
        send("ready")
        while True:
            send(answer(pickle.load(sys.stdin.buffer), send))


def after(seconds: float, action: Callable[[], None]) -> threading.Timer:
    """Start a timer that does not keep the process alive."""
    timer = threading.Timer(seconds, action)
    timer.daemon = True
    timer.start()
    return timer


@contextmanager
def _stop_signals_blocked() -> Iterator[None]:
    """A child inherits the block, which covers it during its imports."""
    if sys.platform == "win32":
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, _STOP_SIGNALS)
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _write(pipe: IO[bytes], message: object, pickler: type[pickle.Pickler]) -> None:
    whole = io.BytesIO()  # What fails to pickle must not leave half a message in the pipe.
    pickler(whole).dump(message)
    pipe.write(whole.getbuffer())
    pipe.flush()


def yield_processor(niceness: int) -> None:
    """Lower this process's priority."""
    if sys.platform != "win32":
        os.nice(niceness)
    elif niceness == LOWEST_PRIORITY:
        import ctypes

        this_process = ctypes.c_void_p(-1)
        ctypes.windll.kernel32.SetPriorityClass(this_process, subprocess.IDLE_PRIORITY_CLASS)
