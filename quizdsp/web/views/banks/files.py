"""A course's own questions as files: importing a zip or a folder, and exporting a zip."""

from flask import Blueprint, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from quizdsp.courses.background import jobs
from quizdsp.courses.banks import searching
from quizdsp.courses.errors import NotFoundError
from quizdsp.exchange.banks import transfer
from quizdsp.exchange.files import file_stem
from quizdsp.store.models.courses import Course
from quizdsp.store.models.jobs import Job
from quizdsp.web import rules, security
from quizdsp.web.context import db, user
from quizdsp.web.downloads import download
from quizdsp.web.forms import refusals

bp = Blueprint("files", __name__, url_prefix="/courses/<int:course_id>/bank/files")


@bp.route("/", methods=["GET", "POST"])
@security.accepts_upload
@rules.course("instructor")
def index(course: Course) -> ResponseReturnValue:
    if request.method == "POST":
        uploads = [
            (file.filename, file.read()) for _, file in request.files.items(multi=True) if file.filename
        ]
        with refusals():
            job = transfer.request_import(db(), user(), course.id, uploads)
            return redirect(url_for(".outcome", job_id=job.id))
    return render_template(
        "banks/files.html",
        own=len(searching.search(db(), course.id, origin="own")),
        imports=jobs.of_course(db(), course.id, transfer.KIND, limit=10),
        megabytes=security.MAX_UPLOAD_BYTES // 2**20,
    )


@bp.get("/imports/<int:job_id>")
@rules.course("instructor")
def outcome(course: Course, job_id: int) -> ResponseReturnValue:
    job = rules.load(Job, job_id)
    if job.kind != transfer.KIND:
        raise NotFoundError("This course has no such import.")
    return render_template("banks/import.html", job=job, outcomes=job.state.get("outcomes", []))


@bp.get("/export")
@rules.course("instructor")
def export(course: Course) -> ResponseReturnValue:
    return download(f"{file_stem(course.title)}-bank.zip", transfer.export(db(), course.id))
