"""Work that keeps a processor busy, bounded so that an exam on the same server is not held up."""

import threading
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from time import monotonic
from typing import Any

from marshmallow import Schema

from quizdsp.courses.errors import ThrottledError
from quizdsp.errors import QuizdspError
from quizdsp.web.api import fields
from quizdsp.web.api.failures import ErrorSchema, Failure, failure_of

MAX_SECONDS = 10
# In each process. The rest of its threads stay free for pages and saves.
MAX_AT_ONCE = 4

Item = Mapping[str, Any]

_turns = threading.BoundedSemaphore(MAX_AT_ONCE)


def request_for(item: type[Schema], most: int) -> type[Schema]:
    return fields.Request.from_dict({"items": fields.list_of(item, most=most)}, name=_name(item, "Batch"))


def reply_for(result: type[Schema]) -> type[Schema]:
    outcome = fields.Reply.from_dict(
        {"result": fields.nested(result, null=True), "failure": fields.nested(ErrorSchema, null=True)},
        name=_name(result, "Outcome"),
    )
    about = "One for each item sent, in order. Exactly one of `result` and `failure` is null."
    return fields.Reply.from_dict({"items": fields.list_of(outcome, about)}, name=_name(result, "Batch"))


@contextmanager
def turn() -> Iterator[None]:
    """Refuses rather than waits, since waiting would hold a thread too."""
    if not _turns.acquire(blocking=False):
        raise ThrottledError("The server is busy with other questions. Try again in a second.", 1)
    try:
        yield
    finally:
        _turns.release()


def run(work: Callable[[Item], object], items: Sequence[Item]) -> object:
    """An item that fails leaves the others alone."""
    deadline = monotonic() + MAX_SECONDS
    return {"items": [_outcome(work, item, deadline) for item in items]}


def _outcome(work: Callable[[Item], object], item: Item, deadline: float) -> dict[str, object]:
    if monotonic() > deadline:
        late = Failure(f"A batch gets {MAX_SECONDS} seconds. Send this item again.", "not_reached")
        return {"result": None, "failure": late}
    try:
        return {"result": work(item), "failure": None}
    except QuizdspError as error:
        return {"result": None, "failure": failure_of(error)}


def _name(schema: type[Schema], suffix: str) -> str:
    return f"{schema.__name__.removesuffix('Schema')}{suffix}Schema"
