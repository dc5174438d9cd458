"""Asking for paper exams and LMS question banks, and collecting the files."""

from flask import Blueprint, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from quizdsp.courses.errors import NotFoundError
from quizdsp.courses.planning import quizzes, templates
from quizdsp.exchange import files, jobs
from quizdsp.exchange.paper import papers
from quizdsp.exchange.paper.typesetting import PageSetup
from quizdsp.store.models.courses import Course
from quizdsp.store.models.exchange import CourseFile
from quizdsp.store.models.jobs import Job
from quizdsp.store.models.quizzes import Quiz
from quizdsp.web import inputs, navigation, rules
from quizdsp.web.context import db, user
from quizdsp.web.downloads import download
from quizdsp.web.forms import refusals

bp = Blueprint("exports", __name__, url_prefix="/courses/<int:course_id>")


@bp.route("/exchange/", methods=["GET", "POST"])
@navigation.entry("course", "Import and export", order=60)
@rules.course("assistant")
def index(course: Course) -> ResponseReturnValue:
    if request.method == "POST":
        with refusals():
            return _request_bank(course, inputs.text("topic"))
    return render_template(
        "exchange/index.html",
        quizzes=quizzes.of_course(db(), course),
        topics=templates.topics(db(), course.id) | {"": "The whole bank"},
        recent=jobs.recent(db(), course.id),
    )


@bp.route("/manage/quizzes/<int:quiz_id>/export/", methods=["GET", "POST"])
@navigation.entry("quiz", "Export", order=70)
@rules.course("assistant")
def quiz(course: Course, quiz: Quiz) -> ResponseReturnValue:
    if request.method == "POST":
        with refusals():
            if "platform" in request.form:
                return _request_bank(course, quiz)
            return to_job(jobs.request_paper(db(), user(), quiz, inputs.whole("versions"), page_setup()))
    recent = [job for job in jobs.recent(db(), course.id) if job.params.get("quiz_id") == quiz.id]
    return render_template("exchange/quiz.html", quiz=quiz, papers=papers.of_quiz(db(), quiz), recent=recent)


@bp.get("/exchange/jobs/<int:job_id>")
@rules.course("assistant")
def outcome(course: Course, job_id: int) -> ResponseReturnValue:
    job = rules.load(Job, job_id)
    if job.kind not in jobs.KINDS:
        raise NotFoundError("This course has no such page.")
    outputs = files.outputs_of(db(), job.id)
    return render_template("exchange/job.html", job=job, outputs=outputs, doubts=jobs.doubts_in(outputs))


@bp.get("/exchange/files/<int:file_id>")
@rules.course("assistant")
def file(course: Course, file_id: int) -> ResponseReturnValue:
    output = rules.load(CourseFile, file_id)
    if not output.job_id:
        raise NotFoundError("This course has no such page.")
    return download(output.name, output.data)


def page_setup() -> PageSetup:
    copies = inputs.optional_whole("copies")
    paper, two_sided = inputs.text("paper"), bool(inputs.text("two_sided"))
    return PageSetup(paper, two_sided, inputs.number("space"), 1 if copies is None else copies)


def to_job(job: Job) -> ResponseReturnValue:
    return redirect(url_for("exchange.exports.outcome", job_id=job.id))


def _request_bank(course: Course, source: Quiz | str) -> ResponseReturnValue:
    return to_job(
        jobs.request_bank(db(), user(), course, source, inputs.text("platform"), inputs.whole("variants"))
    )
