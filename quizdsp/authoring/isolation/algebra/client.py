"""Asking the algebra process, and killing it when it takes too long."""

import atexit
import json
import subprocess
import sys
import threading
from contextlib import suppress
from functools import lru_cache

from quizdsp.authoring.errors import FormulaError, LimitError
from quizdsp.authoring.formula.budget import MAX_ALGEBRA_MEGABYTES, MAX_SECONDS, Budget
from quizdsp.authoring.formula.terms import Operand
from quizdsp.authoring.isolation.algebra import wire

_START_SECONDS = 60
# The process limits its own processor time, so that a busy server fails nothing sound. This is the backstop.
_WAIT_SECONDS = 10 * MAX_SECONDS


class _Worker:
    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._process: subprocess.Popen[str] | None = None
        atexit.register(self._stop)

    def ask(self, request: str) -> str:
        with self._lock:
            if self._process is None or self._process.poll() is not None:
                command = [sys.executable, "-P", "-m", "quizdsp.authoring.isolation.algebra.worker"]
                self._process = subprocess.Popen(
                    command,
                    stdin=subprocess.PIPE,
                    stdout=subprocess.PIPE,
                    stderr=subprocess.DEVNULL,
                    text=True,
                )
                self._exchange("", _START_SECONDS)
            return self._exchange(request + "\n", _WAIT_SECONDS)

    def _exchange(self, request: str, seconds: float) -> str:
        process = self._process
        assert process and process.stdin and process.stdout
        timer = threading.Timer(seconds, process.kill)
        timer.start()
        reply = ""
        with suppress(OSError):
            process.stdin.write(request)
            process.stdin.flush()
            reply = process.stdout.readline()
        timer.cancel()
        if not reply.endswith("\n"):
            self._stop()
            raise LimitError(
                f"The algebra needs more than {MAX_SECONDS:g} seconds or {MAX_ALGEBRA_MEGABYTES} MB."
            )
        return reply

    def _stop(self) -> None:
        process, self._process = self._process, None
        if process:
            with suppress(OSError), process:
                process.kill()


_ask = lru_cache(maxsize=256)(_Worker().ask)


def rewrite(operation: str, budget: Budget, expression: Operand) -> Operand:
    reply = json.loads(_ask(json.dumps([operation, wire.encode(expression)])))
    budget.check_clock(spent_elsewhere=reply["seconds"])
    if "error" in reply:
        raise FormulaError(reply["error"])
    return wire.decode(reply["result"])
