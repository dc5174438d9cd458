"""Copying a course or a quiz to another term, and archiving, exporting and deleting a course."""

from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from quizdsp.courses.errors import RefusedError
from quizdsp.courses.people import access, membership
from quizdsp.courses.planning import quizzes
from quizdsp.courses.sitting import submission
from quizdsp.courses.terms import copying, dates, retiring
from quizdsp.exchange import whole_course
from quizdsp.exchange.files import file_stem
from quizdsp.store.models.courses import Course
from quizdsp.store.models.quizzes import Quiz
from quizdsp.web import downloads, inputs, rules
from quizdsp.web.context import db, user
from quizdsp.web.forms import refusals
from quizdsp.web.views.exchange.grades import SECONDS_TO_CATCH_UP

bp = Blueprint("next_term", __name__, url_prefix="/courses/<int:course_id>")

_even_if_archived = rules.course("instructor", even_if_archived=True)


@bp.route("/settings/copy", methods=["GET", "POST"])
@_even_if_archived
def copy_course(course: Course) -> ResponseReturnValue:
    if request.method == "POST":
        access.require_teacher(user())
        with refusals():
            copy = copying.copy_course(
                db(), user(), course, title=inputs.text("title"), first_day=inputs.optional_date("first_day")
            )
            flash("This is the copy. Its quizzes are drafts: check their dates, then publish them.")
            return redirect(url_for("teaching.quizzes.index", course_id=copy.id))
    return render_template(
        "teaching/copy_course.html", first=dates.first_day(quizzes.of_course(db(), course))
    )


@bp.route("/manage/quizzes/<int:quiz_id>/settings/copy", methods=["GET", "POST"])
@_even_if_archived
def copy_quiz(course: Course, quiz: Quiz) -> ResponseReturnValue:
    if request.method == "POST":
        with refusals():
            other = access.course_for(db(), user(), inputs.whole("course"), "instructor")
            copy = copying.copy_quiz(db(), user(), quiz, other, first_day=inputs.optional_date("first_day"))
            flash(f"This is the copy, in “{other.title}”. Check its times before you publish it.")
            return redirect(url_for("teaching.quizzes.settings", course_id=other.id, quiz_id=copy.id))
    others = [one for one in membership.instructed_by(db(), user()) if one != course and not one.archived_at]
    return render_template(
        "teaching/copy_quiz.html", quiz=quiz, courses=others, first=dates.first_day([quiz])
    )


@bp.post("/settings/archive")
@_even_if_archived
def archive(course: Course) -> ResponseReturnValue:
    try:
        retiring.set_archived(db(), course, inputs.text("archived") == "yes")
        flash("The course is archived." if course.archived_at else "The course is restored.")
    except RefusedError as refusal:
        flash(str(refusal), "error")
    return redirect(url_for("teaching.course.settings"))


@bp.get("/settings/export")
@rules.course("instructor")
def export(course: Course) -> ResponseReturnValue:
    submission.catch_up(db(), [quiz.id for quiz in quizzes.of_course(db(), course)], SECONDS_TO_CATCH_UP)
    pieces = whole_course.stream(db(), course.id)
    return downloads.streamed(f"{file_stem(course.title)}.zip", "application/zip", pieces)


@bp.route("/settings/delete", methods=["GET", "POST"])
@_even_if_archived
def remove(course: Course) -> ResponseReturnValue:
    if request.method == "POST":
        with refusals():
            retiring.remove(db(), course, inputs.text("title"))
            flash(f"“{course.title}” was deleted.")
            return redirect(url_for("student.courses"))
    students = membership.members_page(db(), course, role="student", size=1).total
    return render_template(
        "teaching/delete_course.html", students=students, quizzes=quizzes.of_course(db(), course)
    )
