"""Uploading a paper exam's scans, and settling by hand whatever could not be read."""

import json
from typing import TypeVar

from flask import Blueprint, Response, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from quizdsp.courses.errors import NotFoundError, RefusedError
from quizdsp.courses.people import membership
from quizdsp.exchange.paper import corner_codes, papers
from quizdsp.exchange.scans import limits, scripts, sorting, uploads
from quizdsp.extras import install_command
from quizdsp.store.models.base import MAX_INTEGER
from quizdsp.store.models.courses import Course
from quizdsp.store.models.quizzes import Quiz
from quizdsp.store.models.scans import ScanPage, ScanScript
from quizdsp.web import inputs, navigation, rules, security
from quizdsp.web.context import db, user
from quizdsp.web.forms import refusals
from quizdsp.web.showing.pictures import picture_response

Row = TypeVar("Row", ScanPage, ScanScript)

bp = Blueprint("scans", __name__, url_prefix="/courses/<int:course_id>/manage/quizzes/<int:quiz_id>/scans")


@bp.route("/", methods=["GET", "POST"])
@navigation.entry("quiz", "Scans", order=75)
@security.accepts_upload
@rules.course("assistant", whole_class=True)
def index(course: Course, quiz: Quiz) -> ResponseReturnValue:
    if request.method == "POST":
        with refusals():
            uploads.request_reading(
                db(), user(), quiz, [] if inputs.text("action") == "enter" else _uploads(quiz)
            )
            return redirect(url_for(".index", quiz_id=quiz.id))
    standings = scripts.standings(db(), quiz)
    with_script = {standing.script.user_id for standing in standings}
    return render_template(
        "scans/index.html",
        quiz=quiz,
        install=None if corner_codes.are_available() else install_command("scan"),
        printings=papers.printings_of(db(), quiz),
        jobs=uploads.recent(db(), quiz),
        standings=standings,
        strays=scripts.strays(db(), quiz),
        absent=[one for one in membership.members(db(), course, "student") if one.user_id not in with_script],
        limits=limits,
        piece_bytes=uploads.PIECE_BYTES,
    )


@bp.post("/pieces")
@security.accepts_upload
@rules.course("assistant", whole_class=True)
def add_piece(course: Course, quiz: Quiz) -> ResponseReturnValue:
    """Keep one piece of a file. The first comes with the whole file's `size`."""
    data = request.files["piece"].read()
    if size := inputs.optional_whole("size"):
        limits.check_upload(1, size)
    if size is not None:
        limits.check_file(data, size)
    return {"id": uploads.keep_piece(db(), quiz, data)}


@bp.route("/scripts/<int:script_id>", methods=["GET", "POST"])
@rules.course("assistant", whole_class=True)
def script(course: Course, quiz: Quiz, script_id: int) -> ResponseReturnValue:
    row = _load(ScanScript, quiz, script_id)
    if request.method == "POST":
        with refusals():
            if inputs.text("action") == "enter":
                sorting.enter_anyway(db(), user(), quiz, row)
            else:
                student, was = inputs.optional_whole("student"), inputs.optional_whole("was")
                sorting.assign(db(), user(), quiz, row, student, was=was)
            return _done(quiz, "The script is saved.")
    standing = next(one for one in scripts.standings(db(), quiz) if one.script is row)
    students = membership.members(db(), course, "student")
    return render_template("scans/script.html", quiz=quiz, standing=standing, students=students)


@bp.route("/pages/<int:page_id>", methods=["GET", "POST"])
@rules.course("assistant", whole_class=True)
def page(course: Course, quiz: Quiz, page_id: int) -> ResponseReturnValue:
    row, printings = _load(ScanPage, quiz, page_id), papers.printings_of(db(), quiz)
    if request.method == "POST":
        with refusals():
            if inputs.text("action") == "take out":
                sorting.take_out(db(), user(), quiz, row)
                return redirect(url_for(".page", quiz_id=quiz.id, page_id=row.id))
            printing = next((one for one in printings if str(one.id) == inputs.text("printing")), None)
            if printing is None:
                raise RefusedError("Choose one of this quiz’s exams.", "printing")
            numbers = inputs.whole("version"), inputs.whole("copy"), inputs.optional_whole("number")
            placed_in = sorting.place(db(), user(), quiz, row, sorting.Place(printing, *numbers))
            flash("The page is placed.")
            return redirect(url_for(".script", quiz_id=quiz.id, script_id=placed_in.id))
    return render_template(
        "scans/page.html",
        quiz=quiz,
        page=row,
        script=row.script_id and db().get(ScanScript, row.script_id),
        code=corner_codes.PageCode.parse(row.code),
        printings=printings,
    )


@bp.get("/pages/<int:page_id>/picture")
@rules.course("assistant", whole_class=True)
def picture(course: Course, quiz: Quiz, page_id: int) -> Response:
    return picture_response(_load(ScanPage, quiz, page_id))


@bp.post("/delete")
@rules.course("assistant", whole_class=True)
def delete(course: Course, quiz: Quiz) -> ResponseReturnValue:
    ids = [int(one) for one in inputs.text("pages").split() if one.isdecimal() and len(one) < 19]
    return _done(quiz, f"Pages deleted: {sorting.delete_pages(db(), user(), quiz, ids)}.")


def _load(model: type[Row], quiz: Quiz, row_id: int) -> Row:
    row = rules.load(model, row_id)
    if row.quiz_id != quiz.id:
        raise NotFoundError("This quiz has no such scan.")
    return row


def _done(quiz: Quiz, message: str) -> ResponseReturnValue:
    flash(message)
    return redirect(url_for(".index", quiz_id=quiz.id))


def _uploads(quiz: Quiz) -> list[uploads.Upload]:
    """The files that the page's script has sent ahead in pieces, or else those in this request."""
    if not inputs.text("sent"):
        chosen = [file for file in request.files.getlist("files") if file.filename]
        limits.check_upload(len(chosen), 0)
        return [uploads.keep_whole(db(), quiz, file.filename or "", file.read()) for file in chosen]
    try:
        listed = json.loads(inputs.text("sent"))
        found = [uploads.Upload(str(name), int(size), list(map(int, ids))) for name, size, ids in listed]
        if all(0 < number <= MAX_INTEGER for one in found for number in (one.size, *one.pieces)):
            return found
    except (ValueError, TypeError, OverflowError, RecursionError):
        pass
    raise RefusedError("The list of files cannot be read. Choose them again.", "files")
