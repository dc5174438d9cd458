"""Working through an attempt of any kind: practice, a mock exam, a course's quiz or a preview of one.

Scripts save each answer as it is typed. Without them, every button sends and saves the whole form.
"""

from collections.abc import Mapping

from flask import (
    Blueprint,
    abort,
    flash,
    g,
    get_template_attribute,
    redirect,
    render_template,
    request,
    url_for,
)
from flask.typing import ResponseReturnValue
from werkzeug.exceptions import BadRequest

from quizdsp.courses import stored_variants
from quizdsp.courses.errors import RefusedError
from quizdsp.courses.marks import explanations, reviews
from quizdsp.courses.people import access
from quizdsp.courses.planning.announcements import Notice, for_attempt
from quizdsp.courses.sitting import answering, pulse, submission, tries, viewing
from quizdsp.courses.sitting.pulse import Pulse
from quizdsp.courses.sitting.viewing import AttemptView
from quizdsp.store.models.attempts import Attempt, Question
from quizdsp.web import questions, rules
from quizdsp.web.context import db, visitor
from quizdsp.web.serving import rush

bp = Blueprint("attempts", __name__)

# Notes cross a redirect in the session cookie, which holds about 4,000 bytes.
_NOTE_LENGTH = 250
_UNSAVED = {
    "stale": "A newer answer from another tab or device is shown above. This page had:",
    "closed": "This came too late to be saved:",
}


@bp.get("/attempts/<int:attempt_id>")
@rules.owner
def show(attempt: Attempt) -> ResponseReturnValue:
    submission.stop_clock(db(), attempt)
    if viewing.awaits_release(attempt) and "answers" not in request.args:
        return _render("attempts/results.html", viewing.receipt(attempt))
    view = viewing.view_attempt(db(), attempt)
    if attempt.kind == "practice" and (view.is_open or len(view.questions) == 1):
        waiting = next((each for each in view.questions if each.is_open), view.questions[0])
        return redirect(url_for(".step", attempt_id=attempt.id, number=waiting.number))
    return _render("attempts/paper.html" if view.is_open else "attempts/results.html", view)


@bp.get("/practice/<int:attempt_id>/<int:number>")
@rules.owner
def step(attempt: Attempt, number: int) -> ResponseReturnValue:
    """Practice goes a question at a time."""
    view = viewing.view_attempt(db(), attempt)
    if attempt.kind != "practice" or not 1 <= number <= len(view.questions):
        abort(404)
    return _render("attempts/step.html", view, question=view.questions[number - 1])


@bp.post("/attempts/<int:attempt_id>")
@rules.owner
def save(attempt: Attempt) -> ResponseReturnValue:
    """Save, then stay or go where `then` says: to a question's number, or to the summary."""
    all_saved, then = _save_form(attempt), request.args.get("then", "")
    if all_saved and then == "summary":
        return redirect(url_for(".summary", attempt_id=attempt.id))
    if number := request.args.get("then", type=int):
        return redirect(_place(attempt, number))
    if all_saved:
        flash("Your answers are saved.")
    return _show_again(attempt, all_saved)


@bp.get("/attempts/<int:attempt_id>/summary")
@rules.owner
def summary(attempt: Attempt) -> ResponseReturnValue:
    """What the server holds, with whatever is blank or unreadable pointed out."""
    view = viewing.view_attempt(db(), attempt)
    if not view.is_open:
        return redirect(url_for(".show", attempt_id=attempt.id))
    return _render("attempts/summary.html", view)


@bp.post("/attempts/<int:attempt_id>/submit")
@rules.owner
def submit(attempt: Attempt) -> ResponseReturnValue:
    if all_saved := _save_form(attempt):
        submission.hand_in(db(), attempt)
        if rush.may_grade_now():
            submission.close_if_expired(db(), attempt)
    return _show_again(attempt, all_saved)


@bp.get("/attempts/<int:attempt_id>/clock")
@rules.writer
def clock(state: Pulse, attempt_id: int) -> ResponseReturnValue:
    if not state.is_open:
        attempt = access.own_attempt(db(), visitor(), attempt_id)
        submission.stop_clock(db(), attempt)
        if rush.may_grade_now():
            submission.close_if_expired(db(), attempt)
    pulse.note_heard(db(), attempt_id, state)
    return state.to_json()


@bp.get("/attempts/<int:attempt_id>/announcements")
@rules.owner
def announcements(attempt: Attempt) -> ResponseReturnValue:
    """Fetched only when a pulse says that they have changed."""
    announced = 0
    if attempt.quiz:
        g.course, announced = attempt.quiz.course, attempt.quiz.announced
    items = get_template_attribute("attempts/announcements.html", "items")
    return {"announced": announced, "html": items(notices_for(attempt))}


@bp.app_template_global()
def notices_for(attempt: Attempt) -> list[Notice]:
    return for_attempt(db(), attempt)


@bp.post("/answers/<int:asked_id>/<part>")
@rules.writer
def autosave(state: Pulse, asked_id: int, part: str) -> ResponseReturnValue:
    """The busiest request: one statement saves the text, and the reply also says how it is read."""
    match request.get_json():
        case {
            "text": str(text),
            "version": int(seen),
            "tab": str(tab),
            "sequence": int(count),
            "seconds": int(spent),
        }:
            saved = answering.save_answer(
                db(),
                state.user_id,
                asked_id,
                part,
                text,
                version=seen,
                tab=tab,
                sequence=count,
                seconds=spent,
            )
            readable, html = questions.part_reading(saved.format, saved.text)
            return {
                "status": saved.status,
                "version": saved.version,
                "text": saved.text,
                "readable": readable,
                "html": html,
                **state.to_json(),
            }
    raise BadRequest


@bp.post("/questions/<int:question_id>/check")
@rules.owner
def check(question: Question) -> ResponseReturnValue:
    """With `ask`, which a limited try has, blank parts are pointed out first."""
    if not _save_form(question.attempt):
        return _back_to(question)
    if "ask" in request.args and (blank := _first_blank(question)):
        anchor = f"answer-{question.id}-{blank}"
        return redirect(url_for(".show", attempt_id=question.attempt_id, blanks=question.id, _anchor=anchor))
    checked = tries.check(db(), question)
    if not checked.counted and not question.closed_at:
        _explain_no_marks(question, checked.unreadable)
    to_mend = next(iter(checked.unreadable or checked.unsolved), None)
    return _back_to(question, to_mend and f"answer-{question.id}-{to_mend}")


def _first_blank(question: Question) -> str | None:
    """None also if a check would use no try."""
    submission.load_questions(db(), question.attempt, question.id)
    parts = (
        stored_variants.current(question, solved=False).parts if submission.has_new_answers(question) else ()
    )
    return next((part.name for part in parts if not question.texts.get(part.name, "").strip()), None)


def _explain_no_marks(question: Question, unreadable: Mapping[str, str]) -> None:
    view = viewing.view_question(db(), question)
    for part, message in unreadable.items():
        already_shown = view.answers[part].unreadable
        _note(question.id, part, f"Not marked, and no try used. {'' if already_shown else message}")
    if view.is_open and not unreadable:
        _note(question.id, "", "There is nothing new to check, so no try was used.")


@bp.post("/questions/<int:question_id>/hint/<part>")
@rules.owner
def hint(question: Question, part: str) -> ResponseReturnValue:
    _save_form(question.attempt)
    tries.use_hint(db(), question, part)
    return _back_to(question, f"hint-{question.id}-{part}")


@bp.post("/questions/<int:question_id>/solution")
@rules.owner
def reveal(question: Question) -> ResponseReturnValue:
    _save_form(question.attempt)
    tries.reveal_solution(db(), question)
    return _back_to(question, f"steps-{question.id}" if "steps" in request.args else None)


@bp.post("/questions/<int:question_id>/review")
@rules.owner
def request_review(question: Question) -> ResponseReturnValue:
    reviews.request(db(), question, request.form["message"])
    return _back_to(question, f"reviews-{question.id}")


def _render(template: str, view: AttemptView, **more: object) -> str:
    attempt, explanation = view.attempt, explanations.Explanation()
    if attempt.quiz:
        g.course = attempt.quiz.course
        if attempt.kind != "preview":
            explanation = explanations.of_quiz(db(), attempt.user_id, attempt.quiz)
    return render_template(template, view=view, attempt=attempt, explanation=explanation, **more)


def _save_form(attempt: Attempt) -> bool:
    """Save the boxes that came with the version they were drawn from. False if any was turned away."""
    if not any(name.startswith("version-") for name in request.form):
        return True
    changed, troubles = [], {}
    for (question_id, part), stored in sorted(answering.saved_texts(db(), attempt).items()):
        version = request.form.get(f"version-{question_id}-{part}", type=int)
        text = questions.read_answer(request.form, f"answer-{question_id}-{part}")
        if version is None or text in (stored, request.form.get(f"shown-{question_id}-{part}")):
            continue
        try:
            box = answering.Typed(question_id, part, text, version)
            changed.append(answering.require_fit(db(), attempt.user_id, box))
        except RefusedError as error:
            troubles[question_id, part] = f"Not saved. {error}"
    for box, saved in zip(changed, answering.save_boxes(db(), attempt.user_id, changed), strict=True):
        if saved.status != "saved":
            troubles[box.question_id, box.part] = f"{_UNSAVED[saved.status]} {box.text or '(nothing)'}"
    for place, trouble in troubles.items():
        _note(*place, trouble)
    if troubles:
        flash("Not every answer was saved. The reason is under its box.", "warning")
    return not troubles


def _note(question_id: int, part: str, message: str) -> None:
    """Shown once, under that part, or under the question for no part."""
    flash(message[:_NOTE_LENGTH], f"{question_id}-{part}")


def _show_again(attempt: Attempt, all_saved: bool) -> ResponseReturnValue:
    """A receipt has no boxes under which to show the text that was turned away."""
    return redirect(url_for(".show", attempt_id=attempt.id, answers=None if all_saved else ""))


def _place(attempt: Attempt, number: int, anchor: str | None = None) -> str:
    if attempt.kind == "practice":
        return url_for(".step", attempt_id=attempt.id, number=number, _anchor=anchor)
    return url_for(".show", attempt_id=attempt.id, _anchor=anchor or f"question-{number}")


def _back_to(question: Question, anchor: str | None = None) -> ResponseReturnValue:
    return redirect(_place(question.attempt, question.number, anchor or f"question-{question.number}"))
