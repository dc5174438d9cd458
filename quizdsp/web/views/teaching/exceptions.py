"""Exceptions on one quiz: own dates for a student or a section, excusing, and bonus points."""

from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from quizdsp.courses.people import access
from quizdsp.courses.planning import own_dates
from quizdsp.courses.results import overrides
from quizdsp.courses.timing import schedule
from quizdsp.store.models.courses import Course
from quizdsp.store.models.marks import Mark
from quizdsp.store.models.quizzes import Quiz
from quizdsp.web import inputs, rules
from quizdsp.web.context import db, user
from quizdsp.web.forms import refusals
from quizdsp.web.safeguards import asking, edits
from quizdsp.web.views.teaching.notices import warn_of_ended_attempts

bp = Blueprint(
    "exceptions", __name__, url_prefix="/courses/<int:course_id>/manage/quizzes/<int:quiz_id>/time"
)

_STUDENT = "/students/<int:user_id>"


@bp.route("/section", methods=["GET", "POST"])
@rules.course("instructor")
def section(course: Course, quiz: Quiz) -> ResponseReturnValue:
    """The name is in the query string, since it may hold any character."""
    name = request.args.get("name", "")
    if request.method == "POST":
        with refusals():
            _save_dates(quiz, name)
            return redirect(url_for("teaching.results.time"))
    return render_template(
        "teaching/exceptions.html", quiz=quiz, section=name, dates=_date_fields(quiz, name)
    )


@bp.route(_STUDENT, methods=["GET", "POST"])
@rules.course("instructor")
def student(course: Course, quiz: Quiz, user_id: int) -> ResponseReturnValue:
    member = access.member_of(db(), course.id, user_id)
    if request.method == "POST":
        with refusals():
            if "reason" in request.form:
                _save_adjustment(quiz, user_id)
            else:
                _save_dates(quiz, user_id)
            return redirect(url_for("teaching.gradebook.record", user_id=user_id))
    return render_template(
        "teaching/exceptions.html",
        quiz=quiz,
        member=member,
        dates=_date_fields(quiz, user_id),
        adjustment=_adjustment_fields(quiz, user_id),
    )


def _date_fields(quiz: Quiz, holder: own_dates.Holder) -> edits.Fields:
    times, zone = own_dates.times_of(db(), quiz, holder), quiz.course.time_zone
    return {
        "opens_at": schedule.format_local(times.opens_at, zone),
        "closes_at": schedule.format_local(times.closes_at, zone),
        "time_limit_minutes": times.time_limit_minutes,
    }


def _save_dates(quiz: Quiz, holder: own_dates.Holder) -> None:
    clearing, zone = "clear" in request.form, quiz.course.time_zone
    with asking.about(quiz), edits.editing(lambda: _date_fields(quiz, holder), together=clearing):
        old, times = own_dates.times_of(db(), quiz, holder), own_dates.Times()
        if not clearing:
            times = own_dates.Times(
                inputs.optional_time("opens_at", zone, old.opens_at),
                inputs.optional_time("closes_at", zone, old.closes_at),
                inputs.optional_whole("time_limit_minutes"),
            )
        own_dates.give(db(), user(), quiz, holder, times)
    flash("Dates saved.")
    warn_of_ended_attempts(quiz, holder if isinstance(holder, int) else None)


def _adjustment_fields(quiz: Quiz, user_id: int) -> edits.Fields:
    mark = db().get(Mark, (quiz.id, user_id), populate_existing=True)
    return {
        "excused": bool(mark and mark.excused),
        "bonus": f"{mark.bonus:.10g}" if mark and mark.bonus else "",
    }


def _save_adjustment(quiz: Quiz, user_id: int) -> None:
    with edits.editing(lambda: _adjustment_fields(quiz, user_id), quiz, together=True):
        excused, bonus = bool(inputs.text("excused")), inputs.optional_number("bonus") or 0.0
        overrides.adjust_mark(
            db(), user(), quiz, user_id, excused=excused, bonus=bonus, comment=inputs.text("reason")
        )
    flash("Saved.")
