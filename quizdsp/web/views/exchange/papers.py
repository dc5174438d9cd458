"""One printing of a quiz: grading its answer sheet, or printing it again."""

from flask import Blueprint, render_template, request
from flask.typing import ResponseReturnValue

from quizdsp.exchange import jobs
from quizdsp.store.models.courses import Course
from quizdsp.store.models.exchange import Paper
from quizdsp.web import inputs, rules, security
from quizdsp.web.context import db, user
from quizdsp.web.forms import refusals
from quizdsp.web.views.exchange.exports import page_setup, to_job
from quizdsp.web.views.exchange.uploads import ENCODINGS, chosen_encoding, uploaded

bp = Blueprint("papers", __name__, url_prefix="/courses/<int:course_id>/exchange/papers")


@bp.route("/<int:paper_id>", methods=["GET", "POST"])
@security.accepts_upload
@rules.course("assistant")
def show(course: Course, paper_id: int) -> ResponseReturnValue:
    paper = rules.load(Paper, paper_id)
    if request.method == "POST":
        with refusals():
            if inputs.text("action") == "reprint":
                return to_job(jobs.request_reprint(db(), user(), paper, page_setup()))
            encoding, into_gradebook = chosen_encoding(), inputs.text("destination") == "gradebook"
            return to_job(
                jobs.request_grading(
                    db(), user(), paper, uploaded()[1], encoding=encoding, into_gradebook=into_gradebook
                )
            )
    return render_template("exchange/paper.html", paper=paper, encodings=ENCODINGS)
