"""Regrading a quiz: the plan, its dry run, and applying it."""

from flask import Blueprint, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from quizdsp.courses.errors import NotFoundError
from quizdsp.courses.planning import templates
from quizdsp.courses.results import regrading
from quizdsp.follow_through_rules import rule_named
from quizdsp.store.models.courses import Course
from quizdsp.store.models.jobs import Job
from quizdsp.store.models.quizzes import Quiz
from quizdsp.web import inputs, navigation, rules
from quizdsp.web.context import db, user
from quizdsp.web.forms import page_number, refusals
from quizdsp.web.safeguards import edits

bp = Blueprint(
    "regrading", __name__, url_prefix="/courses/<int:course_id>/manage/quizzes/<int:quiz_id>/regrade"
)


@bp.route("/", methods=["GET", "POST"])
@navigation.entry("quiz", "Regrade", order=50)
@rules.course("instructor")
def plan(course: Course, quiz: Quiz) -> ResponseReturnValue:
    if request.method == "POST":
        with refusals():
            with edits.editing(lambda: _fields(quiz), quiz):
                posted = _posted_plan(quiz)
            job = regrading.start(db(), user(), quiz, posted, dry_run=True)
            return redirect(url_for(".outcome", job_id=job.id))
    uses = regrading.template_uses(db(), quiz)
    return render_template(
        "teaching/regrade.html",
        quiz=quiz,
        fields=_fields(quiz),
        uses={use.id: use for use in uses},
        replaceable=[(use.id, use.title) for use in uses],
        bank=[
            (summary.id, f"{summary.title} ({summary.id})")
            for summary in templates.summaries(db(), course.id)
        ],
        history=regrading.history(db(), quiz),
    )


def _fields(quiz: Quiz) -> edits.Fields:
    points = {f"points-{item.id}": f"{item.points:.10g}" for item in quiz.items}
    return {
        **points,
        "rtol": inputs.percentage(quiz.rtol),
        "drop": quiz.dropped_templates,
        "follow_through": quiz.follow_through,
    }


def _posted_plan(quiz: Quiz) -> regrading.Plan:
    corrections = {name: name for name in request.form.getlist("correct")}
    if replaced := inputs.text("replaced"):
        corrections[replaced] = inputs.text("replacement") or replaced
    return regrading.Plan(
        rtol=inputs.optional_percentage("rtol", quiz.rtol),
        dropped=request.form.getlist("drop"),
        corrections=corrections,
        points={item.id: inputs.number(f"points-{item.id}") for item in quiz.items},
        comment=inputs.text("comment"),
        follow_through=rule_named(inputs.text("follow_through") or quiz.follow_through),
    )


@bp.get("/<int:job_id>")
@rules.course("instructor")
def outcome(course: Course, quiz: Quiz, job_id: int) -> ResponseReturnValue:
    job = _regrade(quiz, job_id)
    page = regrading.outcomes(db(), job, page_number())
    return render_template("teaching/regrade_outcome.html", quiz=quiz, job=job, page=page)


@bp.post("/<int:job_id>/apply")
@rules.course("instructor")
def apply(course: Course, quiz: Quiz, job_id: int) -> ResponseReturnValue:
    return redirect(url_for(".outcome", job_id=regrading.apply(db(), user(), _regrade(quiz, job_id)).id))


def _regrade(quiz: Quiz, job_id: int) -> Job:
    job = rules.load(Job, job_id)
    if job.kind != regrading.KIND or job.params["quiz_id"] != quiz.id:
        raise NotFoundError("This quiz has no such regrade.")
    return job
