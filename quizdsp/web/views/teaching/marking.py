"""An attempt exactly as it was seen and typed, overrides, and the review queue."""

from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from quizdsp.courses.marks import grants, reviews
from quizdsp.courses.planning import extra_time
from quizdsp.courses.results import listings, overrides
from quizdsp.courses.sitting import submission, viewing
from quizdsp.store.models.attempts import Attempt, Question
from quizdsp.store.models.courses import Course
from quizdsp.web import inputs, navigation, rules, templating
from quizdsp.web.context import db, user
from quizdsp.web.forms import page_number, refusals
from quizdsp.web.safeguards import asking, edits

bp = Blueprint("marking", __name__, url_prefix="/courses/<int:course_id>")


@bp.get("/reviews")
@navigation.entry("course", "Reviews", order=55)
@rules.course("assistant")
def queue(course: Course) -> ResponseReturnValue:
    resolved = "resolved" in request.args
    page = reviews.of_course(db(), course, resolved=resolved, page=page_number())
    cases = grants.cases(db(), page.items)
    return render_template("teaching/reviews.html", page=page, resolved=resolved, cases=cases)


@bp.get("/gradebook/attempts/<int:attempt_id>")
@rules.course("assistant")
def attempt(course: Course, attempt: Attempt) -> ResponseReturnValue:
    return _attempt_page(attempt)


@bp.post("/gradebook/questions/<int:question_id>")
@rules.course("assistant")
def mark(course: Course, question: Question) -> ResponseReturnValue:
    comment = inputs.text(f"comment-{question.id}")
    submission.close_if_expired(db(), question.attempt)  # Grading must not hold the write lock.
    with refusals(), inputs.row(question.id):
        with edits.editing(lambda: _mark_fields(question), question.attempt, question, together=True):
            if inputs.text("action") == "keep":
                reviews.resolve(db(), user(), question, comment)
            else:
                points = None if inputs.text("action") == "clear" else inputs.number(f"points-{question.id}")
                overrides.override_question(db(), user(), question, points, comment)
        flash(f"Question {question.number} saved.")
        if inputs.text("back") == "queue":
            return redirect(url_for(".queue"))
        return redirect(url_for(".attempt", attempt_id=question.attempt_id))
    return _attempt_page(question.attempt)


@bp.post("/gradebook/attempts/<int:attempt_id>/reopen")
@rules.course("instructor")
def reopen(course: Course, attempt: Attempt) -> ResponseReturnValue:
    with refusals():
        with asking.about(attempt.quiz or course):
            extra_time.reopen(db(), user(), attempt, inputs.whole("minutes"))
        flash("The attempt is open again.")
        return redirect(url_for(".attempt", attempt_id=attempt.id))
    return _attempt_page(attempt)


def _mark_fields(question: Question) -> edits.Fields:
    points = templating.points(question.counted_score * question.points)
    return {f"points-{question.id}": points, f"comment-{question.id}": question.comment}


def _attempt_page(attempt: Attempt) -> str:
    view = viewing.view_attempt(db(), attempt, staff=True)
    fields = {question.id: _mark_fields(question) for question in submission.load_questions(db(), attempt)}
    return render_template(
        "teaching/attempt.html", view=view, mark_fields=fields, neighbours=listings.neighbours(db(), attempt)
    )
