"""Asking the algebra process, and killing it when it takes too long."""

import atexit
import json
import threading
from functools import lru_cache
from typing import Any

from quizdsp import children
from quizdsp.authoring.errors import FormulaError, LimitError
from quizdsp.authoring.formula.budget import MAX_ALGEBRA_MEGABYTES, MAX_SECONDS, Budget
from quizdsp.authoring.formula.terms import Operand
from quizdsp.authoring.isolation.algebra import wire

# The process limits its own processor time, so that a busy server fails nothing sound. This is the backstop.
_WAIT_SECONDS = 10 * MAX_SECONDS


class _Worker:
    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._process: children.Child | None = None
        atexit.register(self._stop)

    def ask(self, request: str) -> Any:
        with self._lock:
            try:
                if self._process is None or self._process.poll() is not None:
                    # In this process's group, so that a sandbox that is killed takes it along.
                    self._process = children.Child(f"{__package__}.worker", leads_group=False)
                self._process.send(request)
                return self._process.receive(_WAIT_SECONDS)
            except children.ChildStoppedError:
                raise LimitError(
                    f"The algebra needs more than {MAX_SECONDS:g} seconds or {MAX_ALGEBRA_MEGABYTES} MB."
                ) from None

    def _stop(self) -> None:
        if self._process:
            self._process.close()


_ask = lru_cache(maxsize=256)(_Worker().ask)


def rewrite(operation: str, budget: Budget, expression: Operand) -> Operand:
    reply = _ask(json.dumps([operation, wire.encode(expression)]))
    budget.check_clock(spent_elsewhere=reply["seconds"])
    if "error" in reply:
        raise FormulaError(reply["error"])
    return wire.decode(reply["result"])
