"""Granting or declining the follow-through that waits under Reviews."""

import re

from flask import Blueprint, flash, redirect, request, url_for
from flask.typing import ResponseReturnValue

from quizdsp.courses.marks import grants
from quizdsp.store.models.courses import Course
from quizdsp.web import rules
from quizdsp.web.context import db, user
from quizdsp.web.forms import page_number
from quizdsp.web.templating import counted

bp = Blueprint("grants", __name__, url_prefix="/courses/<int:course_id>/reviews")

_STEP = re.compile(r"([0-9]{1,18}):(\w{1,40})")


@bp.post("/grant")
@rules.course("assistant")
def grant(course: Course) -> ResponseReturnValue:
    steps = _posted_steps()
    _report(grants.grant(db(), user(), course, steps), len(steps), "part", "granted")
    return _back()


@bp.post("/decline")
@rules.course("assistant")
def decline(course: Course) -> ResponseReturnValue:
    review_ids = {step.review_id for step in _posted_steps()}
    _report(
        grants.decline(db(), user(), course, sorted(review_ids)),
        len(review_ids),
        "question",
        "left as graded",
    )
    return _back()


def _posted_steps() -> list[grants.Step]:
    """Those that the pressed button names or, if it names none, those that are ticked."""
    posted = request.form.get("steps", "").split() or request.form.getlist("ticked")
    found = [match for text in dict.fromkeys(posted) if (match := _STEP.fullmatch(text))]
    return [grants.Step(int(match[1]), match[2]) for match in found]


def _report(done: int, asked: int, noun: str, outcome: str) -> None:
    if not asked:
        flash("Nothing was ticked.", "warning")
    if done:
        flash(f"{counted(done, noun)} {outcome}.")
    if done < asked:
        flash(f"{counted(asked - done, noun)} had changed meanwhile, so nothing was done there.", "warning")


def _back() -> ResponseReturnValue:
    """A part's own button leaves the ticks as they were."""
    ticked = request.form.getlist("ticked") if "steps" in request.form else []
    return redirect(url_for("teaching.marking.queue", page=page_number(), ticked=ticked))
