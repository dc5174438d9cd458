"""What the editor sends: its form, or from its script the same fields as JSON."""

from flask import abort, request
from werkzeug.datastructures import MultiDict

from quizdsp.courses.banks import drafts, previews
from quizdsp.store.models.base import storable
from quizdsp.web.showing.questions import read_answer

_ANSWER = "answer-"
_LONGEST_TAB = 64
_LARGEST = 2**31 - 1


def fields() -> MultiDict[str, str]:
    if not request.is_json:
        return request.form
    sent = request.get_json()
    if not (isinstance(sent, dict) and all(isinstance(value, str) for value in sent.values())):
        abort(400)
    return MultiDict(sent)


def whole(name: str) -> int | None:
    number = fields().get(name, type=int)
    return number if number is not None and 0 <= number <= _LARGEST else None


def text() -> drafts.Text:
    sent = fields()
    return drafts.Text(
        previews.clean(sent["source"]),
        storable(sent.get("name", "")),
        whole("base"),
        whole("draft_id"),
        whole("revision") or 0,
        storable(sent.get("tab", ""))[:_LONGEST_TAB],
        whole("sequence") or 0,
    )


def answers() -> dict[str, str]:
    sent = fields()
    return {name.removeprefix(_ANSWER): read_answer(sent, name) for name in sent if name.startswith(_ANSWER)}
