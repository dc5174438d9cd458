"""The page to keep open during an exam: where everyone is, and announcements to their papers."""

from datetime import timedelta
from typing import Any

from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from quizdsp.courses import paging
from quizdsp.courses.planning import announcements, templates
from quizdsp.courses.results import live
from quizdsp.store import clock
from quizdsp.store.models.courses import Course
from quizdsp.store.models.quizzes import Quiz
from quizdsp.web import inputs, navigation, rules
from quizdsp.web.context import db
from quizdsp.web.forms import page_number, refusals
from quizdsp.web.safeguards import edits
from quizdsp.web.templating import duration

bp = Blueprint("live", __name__, url_prefix="/courses/<int:course_id>/manage/quizzes/<int:quiz_id>/live")


@bp.app_template_filter()
def roughly(seconds: float) -> str:
    """In whole minutes, from two of them up."""
    return duration(timedelta(seconds=max(0, seconds if seconds < 120 else seconds // 60 * 60)))


@bp.get("/")
@navigation.entry("quiz", "Live", order=32)
@rules.course("assistant")
def index(course: Course, quiz: Quiz) -> ResponseReturnValue:
    """The page's script asks for JSON, which has only the part that changes."""
    if request.accept_mimetypes.best == "application/json":
        return {"html": render_template("teaching/live_room.html", **_room(quiz))}
    return _page(quiz)


@bp.post("/")
@rules.course("instructor")
def announce(course: Course, quiz: Quiz) -> ResponseReturnValue:
    with refusals():
        with edits.editing(lambda: _said(quiz), quiz, together=True):
            template_id, replaces = inputs.text("template_id") or None, inputs.text("replaces")
            announcements.make(db(), quiz, inputs.text("text"), template_id=template_id, replaces=replaces)
        flash("Sent. Open papers show it within ten seconds.")
        return redirect(url_for(".index"))
    return _page(quiz)


@bp.post("/announcements/<int:announcement_id>/withdraw")
@rules.course("instructor")
def withdraw(course: Course, quiz: Quiz, announcement_id: int) -> ResponseReturnValue:
    announcements.withdraw(db(), quiz, announcement_id)
    flash("Withdrawn.")
    return redirect(url_for(".index"))


def _said(quiz: Quiz) -> edits.Fields:
    """So that two people who saw the same misprint, or one who saw no reply, do not say it twice."""
    return {"announced": quiz.announced}


def _room(quiz: Quiz) -> dict[str, Any]:
    state = next((name for name in live.STATES if name == request.args.get("state")), None)
    room = live.room(db(), quiz, state=state, search=request.args.get("search", ""))
    size, total = paging.PAGE_SIZE, len(room.seats)
    number = paging.nearest(page_number(), total, size)
    page = paging.Page(room.seats[(number - 1) * size : number * size], number, total)
    return {"counts": room.counts, "state": state, "page": page, "now": clock.now()}


def _page(quiz: Quiz) -> str:
    titles = {summary.id: summary.title for summary in templates.summaries(db(), quiz.course_id)}
    return render_template(
        "teaching/live.html",
        quiz=quiz,
        made=announcements.of_quiz(db(), quiz),
        questions={name: titles.get(name, name) for item in quiz.items for name in item.template_ids},
        said=_said(quiz),
        **_room(quiz),
    )
