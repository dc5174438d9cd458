"""The process behind a `Reader`. It calls what it is sent, and replies with the result or the refusal."""

from collections.abc import Callable

from quizdsp import children
from quizdsp.errors import QuizdspError
from quizdsp.exchange.scans.limits import ScanError


def _outcome(work: Callable[[], object], _: children.Send) -> object:
    try:
        return work()
    except QuizdspError as error:
        return ScanError(str(error))


if __name__ == "__main__":
    children.serve(_outcome)
