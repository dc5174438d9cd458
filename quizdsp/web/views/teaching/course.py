"""Creating a course, and its settings."""

from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from quizdsp.courses.background import jobs
from quizdsp.courses.people import access, membership
from quizdsp.courses.timing import schedule
from quizdsp.store.models.courses import Course
from quizdsp.web import inputs, navigation, rules
from quizdsp.web.context import db, user
from quizdsp.web.forms import refusals
from quizdsp.web.safeguards import edits

bp = Blueprint("course", __name__, url_prefix="/courses")


def _admit_teacher(_: rules.Arguments) -> None:
    rules.signed_in.admit({})
    access.require_teacher(user())


teacher = rules.Rule("teacher", _admit_teacher)


@bp.route("/new", methods=["GET", "POST"])
@teacher
def create() -> ResponseReturnValue:
    if request.method == "POST":
        with refusals():
            course = membership.create_course(
                db(), user(), title=inputs.text("title"), time_zone=inputs.text("time_zone")
            )
            flash("The course is ready. Add a quiz, then give your students the join code under People.")
            return redirect(url_for("teaching.quizzes.index", course_id=course.id))
    return render_template("teaching/new_course.html", zones=_zones())


@bp.route("/<int:course_id>/settings", methods=["GET", "POST"])
@navigation.entry("course", "Course settings", order=90)
@rules.course("instructor")
def settings(course: Course) -> ResponseReturnValue:
    if request.method == "POST":
        with refusals():
            with edits.editing(lambda: _fields(course), course):
                membership.update_course(
                    db(), course, title=inputs.text("title"), time_zone=inputs.text("time_zone")
                )
            flash("Saved.")
            return redirect(url_for(".settings"))
    recent = jobs.of_course(db(), course.id)
    return render_template(
        "teaching/course_settings.html", course=course, fields=_fields(course), zones=_zones(), jobs=recent
    )


def _fields(course: Course) -> edits.Fields:
    return {"title": course.title, "time_zone": course.time_zone}


def _zones() -> dict[str, str]:
    return {name: name.replace("_", " ") for name in schedule.zone_names()}
