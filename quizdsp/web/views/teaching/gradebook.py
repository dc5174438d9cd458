"""The class table, one student's record on a quiz, and the audit trail."""

from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from quizdsp.courses.people import access
from quizdsp.courses.planning import extra_time, quizzes
from quizdsp.courses.results import gradebook, listings, overrides
from quizdsp.courses.sitting import submission
from quizdsp.courses.timing import schedule
from quizdsp.store.models.courses import Course
from quizdsp.store.models.marks import Mark
from quizdsp.store.models.quizzes import Quiz
from quizdsp.web import inputs, navigation, rules, templating
from quizdsp.web.context import db, user
from quizdsp.web.forms import page_number, refusals
from quizdsp.web.lists.showing import shown
from quizdsp.web.safeguards import asking, edits
from quizdsp.web.views.teaching.notices import warn_of_ended_attempts

bp = Blueprint("gradebook", __name__, url_prefix="/courses/<int:course_id>/gradebook")

_RECORD = "/quizzes/<int:quiz_id>/students/<int:user_id>"


@bp.get("/")
@navigation.entry("course", "Gradebook", order=30)
@rules.course("assistant")
def index(course: Course) -> ResponseReturnValue:
    students = shown(listings.of_course(db(), course))
    progress = gradebook.progress(db(), course)
    unmarked = submission.being_marked(db(), progress.keys())
    book = gradebook.table(db(), course, students.page.items)
    return render_template(
        "teaching/gradebook.html", list=students, book=book, progress=progress, unmarked=unmarked
    )


@bp.get("/audit")
@rules.course("assistant")
def audit(course: Course) -> ResponseReturnValue:
    listed = quizzes.of_course(db(), course)
    chosen = next((quiz.id for quiz in listed if str(quiz.id) == request.args.get("quiz")), None)
    page = gradebook.audit_trail(db(), course, quiz_id=chosen, page=page_number())
    return render_template("teaching/audit.html", page=page, quizzes=listed, chosen=chosen)


@bp.get(_RECORD)
@rules.course("assistant")
def record(course: Course, quiz: Quiz, user_id: int) -> ResponseReturnValue:
    return _record_page(course, quiz, user_id)


@bp.post(f"{_RECORD}/override")
@rules.course("instructor")
def override(course: Course, quiz: Quiz, user_id: int) -> ResponseReturnValue:
    member = access.member_of(db(), course.id, user_id)
    with refusals():
        points = None if "clear" in request.form else inputs.number("points")
        with edits.editing(lambda: _mark_fields(quiz, user_id), quiz, together=True):
            overrides.override_mark(db(), user(), quiz, member.user_id, points, inputs.text("comment"))
        flash("Mark saved.")
        return redirect(url_for(".record", user_id=user_id))
    return _record_page(course, quiz, user_id)


@bp.post(f"{_RECORD}/extension")
@rules.course("instructor")
def extend(course: Course, quiz: Quiz, user_id: int) -> ResponseReturnValue:
    member = access.member_of(db(), course.id, user_id)
    with refusals():
        with asking.about(quiz), edits.editing(lambda: _extension_fields(quiz, user_id)):
            minutes, more = inputs.optional_whole("minutes") or 0, inputs.optional_whole("attempts") or 0
            extra_time.extend(db(), user(), quiz, member.user_id, minutes=minutes, attempts=more)
        flash("Extension saved.")
        warn_of_ended_attempts(quiz, member.user_id)
        return redirect(url_for(".record", user_id=user_id))
    return _record_page(course, quiz, user_id)


def _mark_fields(quiz: Quiz, user_id: int) -> edits.Fields:
    mark = db().get(Mark, (quiz.id, user_id), populate_existing=True)
    if mark is None or mark.override is None:
        return {"points": None, "comment": None}
    return {"points": templating.points(mark.override * quiz.points), "comment": mark.comment}


def _extension_fields(quiz: Quiz, user_id: int) -> edits.Fields:
    allowance = schedule.allowance_of(db(), quiz, user_id)
    return {"minutes": allowance.minutes or None, "attempts": allowance.attempts or None}


def _record_page(course: Course, quiz: Quiz, user_id: int) -> str:
    (result,) = gradebook.results(db(), quiz, [access.member_of(db(), course.id, user_id)])
    allowance = schedule.allowance_of(db(), quiz, user_id)
    return render_template(
        "teaching/record.html",
        quiz=quiz,
        result=result,
        mark_fields=_mark_fields(quiz, user_id),
        extension_fields=_extension_fields(quiz, user_id),
        window=schedule.window(quiz, allowance),
        page=gradebook.audit_trail(db(), course, quiz_id=quiz.id, user_id=user_id, page=page_number()),
    )
