"""Opening a course's bank to other courses, and copying from theirs."""

from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from quizdsp.courses.banks import sharing
from quizdsp.store.models.courses import Course
from quizdsp.web import inputs, rules
from quizdsp.web.context import db, user
from quizdsp.web.forms import refusals
from quizdsp.web.safeguards import edits
from quizdsp.web.templating import counted

bp = Blueprint("sharing", __name__, url_prefix="/courses/<int:course_id>/bank/sharing")


@bp.route("/", methods=["GET", "POST"])
@rules.course("instructor")
def index(course: Course) -> ResponseReturnValue:
    if request.method == "POST":
        with refusals():
            with edits.editing(lambda: _fields(course), course):
                audience = sharing.Audience(
                    "everyone" in request.form, request.form.getlist("reader", type=int)
                )
                sharing.share(db(), user(), course, audience)
            flash("Sharing saved.")
            return redirect(url_for(".index"))
    return render_template(
        "banks/sharing.html",
        fields=_fields(course),
        candidates=sharing.candidates(db(), user(), course.id),
        lenders=sharing.lenders(db(), course.id),
    )


def _fields(course: Course) -> edits.Fields:
    audience = sharing.audience_of(db(), course.id)
    return {"everyone": audience.everyone, "reader": list(audience.course_ids)}


@bp.post("/take")
@rules.course("instructor")
def take(course: Course) -> ResponseReturnValue:
    copied, left_out = sharing.copy(
        db(), user(), course.id, inputs.whole("lender"), request.form.get("template")
    )
    if copied:
        flash(f"Copied {counted(copied, 'question')}.")
    if left_out:
        advice = "To take a newer version, open the shared one in the editor and publish it."
        flash(
            f"Left out {counted(left_out, 'question')} whose id this course already has. {advice}", "warning"
        )
    return redirect(url_for("banks.browsing.index", origin="own"))
