"""The progress of a background job."""

from flask import Blueprint, jsonify, redirect, render_template, url_for
from flask.typing import ResponseReturnValue

from quizdsp.courses.background import jobs
from quizdsp.store.models.courses import Course
from quizdsp.store.models.jobs import Job
from quizdsp.web import rules
from quizdsp.web.context import db

bp = Blueprint("jobs", __name__, url_prefix="/courses/<int:course_id>/jobs/<int:job_id>")


@bp.get("/")
@rules.course("assistant")
def show(course: Course, job_id: int) -> ResponseReturnValue:
    return render_template("teaching/job.html", job=rules.load(Job, job_id))


@bp.get("/progress")
@rules.course("assistant")
def progress(course: Course, job_id: int) -> ResponseReturnValue:
    job = rules.load(Job, job_id)
    return jsonify(
        status=job.status, finished=job.status not in jobs.UNFINISHED, done=job.done, total=job.total
    )


@bp.post("/retry")
@rules.course("instructor")
def retry(course: Course, job_id: int) -> ResponseReturnValue:
    jobs.retry(db(), rules.load(Job, job_id))
    return redirect(url_for(".show", job_id=job_id))
