"""Heavy work in a process of its own at low priority, so that a running exam keeps the server."""

import os
import pickle
import subprocess
import sys
from collections.abc import Callable
from functools import partial
from typing import IO, Any, TypeVar

from quizdsp.authoring.format.template import Template, parse_template
from quizdsp.errors import QuizdspError
from quizdsp.exchange.dealing import Progress
from quizdsp.exchange.errors import ExportError

Result = TypeVar("Result")

_LOWEST_PRIORITY = 19
_WINDOWS_PRIORITY = getattr(subprocess, "IDLE_PRIORITY_CLASS", 0)


class _Pickler(pickle.Pickler):
    def reducer_override(self, value: object) -> Any:
        if isinstance(value, Template):
            return parse_template, (value.id, value.source)
        return NotImplemented


def run_apart(work: partial[Result], progress: Progress) -> Result:
    """Call `work(progress=...)` in a child process, which stops at its next report if this one ends."""
    # -P keeps the working directory, which may hold anything, off the child's import path.
    command = [sys.executable, "-P", "-m", __name__]
    with subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, creationflags=_WINDOWS_PRIORITY
    ) as child:
        assert child.stdin and child.stdout
        try:
            _send(child.stdin, work)
            result: Result = _await_result(child.stdout, progress)
        except (EOFError, BrokenPipeError, pickle.UnpicklingError):
            raise ExportError("The work stopped unexpectedly. The server's log may say why.") from None
        finally:
            child.kill()
    return result


def _await_result(pipe: IO[bytes], progress: Progress) -> Any:
    while True:
        match pickle.load(pipe):
            case "progress", done, total:
                progress(done, total)
            case "refused", message:
                raise ExportError(message)
            case "result", result:
                return result


def _send(pipe: IO[bytes], message: object) -> None:
    _Pickler(pipe).dump(message)
    pipe.flush()


def _serve() -> None:
    if hasattr(os, "nice"):
        os.nice(_LOWEST_PRIORITY)
    pipe, sys.stdout = sys.stdout.buffer, sys.stderr
    try:
        work: Callable[..., object] = pickle.load(sys.stdin.buffer)
        _send(pipe, ("result", work(progress=lambda done, total: _send(pipe, ("progress", done, total)))))
    except QuizdspError as error:
        _send(pipe, ("refused", str(error)))


if __name__ == "__main__":
    _serve()
