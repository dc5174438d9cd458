"""The pictures that a course's questions can show."""

from flask import Blueprint, Response, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from quizdsp.courses.errors import RefusedError
from quizdsp.courses.planning import pictures
from quizdsp.figures.pictures import IN_QUESTION, MAX_UPLOAD_BYTES
from quizdsp.store.models.courses import Course
from quizdsp.web import inputs, rules, security
from quizdsp.web.context import db
from quizdsp.web.errors import wants_json
from quizdsp.web.forms import refusals
from quizdsp.web.showing.pictures import address_of, at_address, picture_response

bp = Blueprint("pictures", __name__)

_LIST = "/courses/<int:course_id>/bank/pictures"


@bp.route(_LIST, methods=["GET", "POST"])
@security.accepts_upload
@rules.course("instructor")
def index(course: Course) -> ResponseReturnValue:
    if request.method == "POST" and wants_json():
        return {"name": _add(course)}
    if request.method == "POST":
        with refusals():
            flash(f"Added. Place it in a question with ![description]({_add(course)})")
            return redirect(url_for(".index"))
    return render_template(
        "banks/pictures.html",
        pictures=[(picture, address_of(picture)) for picture in pictures.of_course(db(), course.id)],
        in_use=pictures.in_use(db(), course.id),
        megabytes=MAX_UPLOAD_BYTES // 2**20,
        side=IN_QUESTION.side,
    )


@bp.post(f"{_LIST}/remove")
@rules.course("instructor")
def remove(course: Course) -> ResponseReturnValue:
    pictures.remove(db(), course.id, inputs.text("name"))
    flash("Removed.")
    return redirect(url_for(".index"))


@bp.get("/pictures/<ticket>")
@rules.signed_in
def show(ticket: str) -> Response:
    return picture_response(at_address(ticket))


def _add(course: Course) -> str:
    file = request.files.get("picture")
    if not (file and file.filename):
        raise RefusedError("Choose a picture.", "picture")
    return pictures.add(db(), course.id, file.filename, file.read())
