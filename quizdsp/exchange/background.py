"""Heavy work in a process of its own at low priority, so that a running exam keeps the server."""

import pickle
from collections.abc import Callable
from contextlib import closing
from functools import partial
from typing import Any, TypeVar

from quizdsp import children
from quizdsp.authoring.format.template import Template, parse_template
from quizdsp.errors import QuizdspError
from quizdsp.exchange.dealing import Progress
from quizdsp.exchange.errors import ExportError

Result = TypeVar("Result")


class _Pickler(pickle.Pickler):
    def reducer_override(self, value: object) -> Any:
        if isinstance(value, Template):
            return parse_template, (value.id, value.source)
        return NotImplemented


def run_apart(work: partial[Result], progress: Progress) -> Result:
    """Call `work(progress=...)` in a child process, which stops at its next report if this one ends."""
    try:
        with closing(children.Child(__name__, pickler=_Pickler)) as child:
            child.send(work)
            result: Result = _await_result(child, progress)
    except children.ChildStoppedError:
        raise ExportError("The work stopped unexpectedly. The server's log may say why.") from None
    return result


def _await_result(child: children.Child, progress: Progress) -> Any:
    while True:
        match child.receive():
            case "progress", done, total:
                progress(done, total)
            case "refused", message:
                raise ExportError(message)
            case "result", result:
                return result


def _outcome(work: Callable[..., object], send: children.Send) -> tuple[str, object]:
    try:
        return "result", work(progress=lambda done, total: send(("progress", done, total)))
    except QuizdspError as error:
        return "refused", str(error)


if __name__ == "__main__":
    children.serve(_outcome, niceness=children.LOWEST_PRIORITY)
