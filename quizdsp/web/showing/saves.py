"""The busiest request: one statement saves a box's text, and the reply also says how it is read."""

from typing import Any

from sqlalchemy.orm import Session
from werkzeug.exceptions import BadRequest

from quizdsp.courses.sitting import answering
from quizdsp.courses.sitting.pulse import Pulse
from quizdsp.web.showing import questions


def store(session: Session, state: Pulse, question_id: int, part: str, sent: object) -> dict[str, Any]:
    """`sent` is the request's JSON, and the result the reply's."""
    match sent:
        case {
            "text": str(text),
            "version": int(seen),
            "tab": str(tab),
            "sequence": int(count),
            "seconds": int(spent),
        }:
            box = answering.Typed(question_id, part, text, seen, tab, count, spent)
            (saved,) = answering.save_boxes(session, state.user_id, [box])
            readable, html = questions.part_reading(saved.format, saved.text)
            return {
                "status": saved.status,
                "version": saved.version,
                "text": saved.text,
                "readable": readable,
                "html": html,
                **state.to_json(),
            }
    raise BadRequest
