"""How to type answers: the guide, and the reading of a text that belongs to no stored question."""

from typing import Any

from flask import Blueprint, render_template, request
from flask.typing import ResponseReturnValue
from werkzeug.exceptions import BadRequest

from quizdsp import answers
from quizdsp.answers.wording import are_labels
from quizdsp.courses.stored_variants import AnswerFormat
from quizdsp.web import rules
from quizdsp.web.security import without_csrf
from quizdsp.web.showing import questions

bp = Blueprint("notation", __name__)

_MAX_VARIABLES = 16
_MAX_NAME_LENGTH = 32


@bp.get("/typing-answers")
@rules.public
def guide() -> ResponseReturnValue:
    return render_template("typing_answers.html", guide=answers.typing_guide())


@bp.post("/preview")
@without_csrf
@rules.public
def preview() -> ResponseReturnValue:
    """Takes `text` and a part's notation. It knows no reference and changes nothing."""
    match request.get_json():
        case {"kind": kind, "text": str(text), "variables": list(names), "unit": unit, "form": form} if (
            kind in answers.KINDS
            and form in (None, *answers.FORMS)
            and (unit is None or _is_name(unit))
            and len(names) <= _MAX_VARIABLES
            and all(map(_is_name, names))
            and ((start := request.get_json().get("start")) is None or _is_start(start, kind))
        ):
            wording = answers.Wording(_words("labels"), _words("items"))
            readable, html = questions.reading(
                kind, text, variables=names, unit=unit, form=form, start=start, wording=wording
            )
            marks = questions.plot_marks(AnswerFormat(kind, (), unit, None, (), wording=wording), text)
            return {"readable": readable, "html": html} | ({"marks": marks} if marks else {})
    raise BadRequest


def _words(field: str) -> tuple[str, ...]:
    words = request.get_json().get(field, [])
    if not isinstance(words, list) or not are_labels(words):
        raise BadRequest
    return tuple(words)


def _is_start(value: Any, kind: str) -> bool:
    return kind == "sequence" and type(value) is int and abs(value) < 10**9


def _is_name(value: Any) -> bool:
    return isinstance(value, str) and 0 < len(value) <= _MAX_NAME_LENGTH
