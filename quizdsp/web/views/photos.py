"""A student's photos and scans. Scripts use the photos' routes in place; without them, there is a page."""

from flask import Blueprint, Response, get_template_attribute, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from quizdsp.courses.errors import NotFoundError, RefusedError
from quizdsp.courses.sitting import photos, viewing
from quizdsp.store.models.attempts import Attempt, Question
from quizdsp.web import rules
from quizdsp.web.context import db
from quizdsp.web.errors import wants_json
from quizdsp.web.security import accepts_upload
from quizdsp.web.showing.pictures import picture_response

bp = Blueprint("photos", __name__)

_QUESTION = "/questions/<int:question_id>"


@bp.get(f"{_QUESTION}/photos/<part>")
@rules.owner
def show(question: Question, part: str) -> ResponseReturnValue:
    view = viewing.view_question(db(), question)
    if part not in view.answers:
        raise NotFoundError("The question has no such part.")
    if wants_json():
        return {"html": get_template_attribute("attempts/photos.html", "gallery")(view, part)}
    return render_template("attempts/photo_page.html", question=view, part=part, attempt=question.attempt)


@bp.post(f"{_QUESTION}/photos/<part>")
@accepts_upload
@rules.owner
def add(question: Question, part: str) -> ResponseReturnValue:
    file = request.files.get("photo")
    if not (file and file.filename):
        raise RefusedError("Choose a photo.")
    photos.attach(db(), question, part, file.read())
    return redirect(url_for(".show", question_id=question.id, part=part))


@bp.post(f"{_QUESTION}/photos/<part>/<int:picture_id>/remove")
@rules.owner
def remove(question: Question, part: str, picture_id: int) -> ResponseReturnValue:
    photos.remove(db(), question, part, picture_id)
    return redirect(url_for(".show", question_id=question.id, part=part))


@bp.get(f"{_QUESTION}/pictures/<int:picture_id>")
@rules.owner
def picture(question: Question, picture_id: int) -> Response:
    photos.require_released(question.attempt)
    return picture_response(photos.find(db(), question, picture_id))


@bp.get("/attempts/<int:attempt_id>/scans/<int:page_id>")
@rules.owner
def scan(attempt: Attempt, page_id: int) -> Response:
    photos.require_released(attempt)
    return picture_response(photos.find_scan(db(), attempt, page_id))
