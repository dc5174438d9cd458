"""Starting a quiz in one's turn, and the page on which a student waits for it."""

from flask import Blueprint, flash, redirect, render_template, url_for
from flask.typing import ResponseReturnValue

from quizdsp.courses.errors import RefusedError, WaitingError
from quizdsp.courses.people import access
from quizdsp.courses.sitting import attempts, waiting
from quizdsp.courses.timing import networks
from quizdsp.store.models.quizzes import Quiz
from quizdsp.web import rules
from quizdsp.web.context import address, db, user
from quizdsp.web.serving import lanes

bp = Blueprint("waiting", __name__)


def start(quiz: Quiz, access_code: str) -> ResponseReturnValue:
    """The way to the student's paper, or else their place in the line."""
    networks.require_allowed(quiz.allowed_networks, address())
    turn = waiting.turn_of(db(), quiz.id, user().id, lanes.queued_seconds())
    try:
        return _begin(quiz, turn, access_code)
    except WaitingError as wait:
        return _waiting_page(quiz.id, wait)


@bp.get("/waiting/<int:awaited_id>")
@rules.in_line
def ask_again(user_id: int, awaited_id: int) -> ResponseReturnValue:
    """Thousands ask this, so it loads no row until the turn has come. Only Start gives a place in line."""
    turn = waiting.turn_of(db(), awaited_id, user_id, lanes.queued_seconds())
    try:
        if turn.in_line:
            waiting.require_turn(db(), turn)
    except WaitingError as wait:
        return _waiting_page(awaited_id, wait)
    quiz = access.quiz_for(db(), user(), awaited_id)
    try:
        if turn.in_line:
            return _begin(quiz, turn)
        flash("You are not waiting for a paper. If you have yet to get yours, press Start.", "info")
    except RefusedError as refusal:
        flash(str(refusal), "error")
    return redirect(url_for("student.quiz", course_id=quiz.course_id, quiz_id=quiz.id))


def _begin(quiz: Quiz, turn: waiting.Turn, access_code: str = "") -> ResponseReturnValue:
    attempt = attempts.start_quiz(db(), user(), quiz, access_code, turn=turn)
    return redirect(url_for("attempts.show", attempt_id=attempt.id))


def _waiting_page(quiz_id: int, wait: WaitingError) -> ResponseReturnValue:
    """202, since a proxy may put a page of its own in place of a 503, or take the server for dead."""
    again = url_for("waiting.ask_again", awaited_id=quiz_id)
    page = render_template("student/waiting.html", place=wait.place, seconds=wait.retry_after, again=again)
    return page, 202, {"Refresh": f"{wait.retry_after}; url={again}"}
