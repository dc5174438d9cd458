"""Working through an attempt of any kind: practice, a mock exam, a course's quiz or a preview of one.

Scripts save each answer as it is typed. Without them, every button sends and saves the whole form.
"""

from collections.abc import Mapping
from dataclasses import replace

from flask import (
    Blueprint,
    abort,
    flash,
    g,
    get_template_attribute,
    make_response,
    redirect,
    render_template,
    request,
    url_for,
)
from flask.typing import ResponseReturnValue

from quizdsp.authoring.variants.variant import Part
from quizdsp.courses import stored_variants
from quizdsp.courses.errors import RefusedError
from quizdsp.courses.marks import explanations, reviews
from quizdsp.courses.people import access
from quizdsp.courses.planning.announcements import Notice, for_attempt
from quizdsp.courses.sitting import answering, pulse, submission, tries, viewing
from quizdsp.courses.sitting.pulse import Pulse
from quizdsp.courses.sitting.viewing import AttemptView
from quizdsp.store.models.attempts import Attempt, Question
from quizdsp.web import rules
from quizdsp.web.context import db, visitor
from quizdsp.web.serving import rush
from quizdsp.web.showing import questions, saves

bp = Blueprint("attempts", __name__)

# A check's notes cross a redirect in the session cookie, which holds about 4,000 bytes.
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
    return _render_whole(view)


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
    _save_form(attempt)
    if request.args.get("then") == "summary":
        return redirect(url_for(".summary", attempt_id=attempt.id))
    if number := request.args.get("then", type=int):
        return redirect(_place(attempt, number))
    flash("Your answers are saved.")
    return redirect(url_for(".show", attempt_id=attempt.id))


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
    _save_form(attempt)
    submission.hand_in(db(), attempt)
    if rush.may_grade_now():
        submission.close_if_expired(db(), attempt)
    return redirect(url_for(".show", attempt_id=attempt.id))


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


@bp.app_template_global()
def saving(view: AttemptView, question: viewing.QuestionView, part: Part, held: str) -> dict[str, object]:
    """The attributes by which scripts save a part, and keep its draft."""
    address = question.is_open and url_for("attempts.autosave", asked_id=question.id, part=part.name)
    draft = f"{int(view.attempt.started_at.timestamp())}-{question.id}-{part.name}"
    return {"data_save": address, "data_draft": draft, "data_saved": held}


@bp.post("/answers/<int:asked_id>/<part>")
@rules.writer
def autosave(state: Pulse, asked_id: int, part: str) -> ResponseReturnValue:
    """Most of these, and most questions to `clock`, never get this far: see `serving.shortcut`."""
    return saves.store(db(), state, asked_id, part, request.get_json())


@bp.post("/questions/<int:question_id>/check")
@rules.owner
def check(question: Question) -> ResponseReturnValue:
    """With `ask`, which a limited try has, blank parts are pointed out first."""
    _save_form(question.attempt)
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
        note = f"Not marked, and no try used. {'' if already_shown else message}"
        _note(question.id, part, note[:_NOTE_LENGTH])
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


def _save_form(attempt: Attempt) -> None:
    """Save the boxes that came with the version they were drawn from.

    If any is turned away, the button does nothing more: the request ends with a page that still has the text.
    """
    if not any(name.startswith("version-") for name in request.form):
        return
    changed, unsaved = [], {}
    for (question_id, part), stored in sorted(answering.saved_texts(db(), attempt).items()):
        version = request.form.get(f"version-{question_id}-{part}", type=int)
        text = questions.read_answer(request.form, f"answer-{question_id}-{part}")
        if version is None or text in (stored, request.form.get(f"shown-{question_id}-{part}")):
            continue
        box = answering.Typed(question_id, part, text, version)
        try:
            changed.append(answering.require_fit(db(), attempt.user_id, box))
        except RefusedError as error:
            unsaved[box] = f"Not saved. {error} This has {len(text):,}."
    for box, saved in zip(changed, answering.save_boxes(db(), attempt.user_id, changed), strict=True):
        if saved.status != "saved":
            unsaved[box] = saved.status
    if unsaved:
        abort(make_response(_page_with_unsaved(attempt, unsaved)))


def _page_with_unsaved(attempt: Attempt, unsaved: Mapping[answering.Typed, str]) -> str:
    """Drawn at once, since no long text would cross a redirect. A reason is a save's status, or a refusal."""
    submission.stop_clock(db(), attempt)
    view = viewing.view_attempt(db(), attempt)
    by_id = {question.id: question for question in view.questions}
    for box, reason in unsaved.items():
        question = by_id[box.question_id]
        if reason in _UNSAVED or not question.is_open:
            reason = f"{_UNSAVED.get(reason, _UNSAVED['closed'])} {box.text or '(nothing)'}"
        else:  # Back in its box to be shortened, with the version that keeps it from replacing a newer one.
            answer = question.answers[box.part]
            question.answers[box.part] = replace(answer, text=box.text, version=box.version, grade=None)
        _note(box.question_id, box.part, reason)
    flash("Not every answer was saved. The reason is under its box.", "warning")
    if attempt.kind == "practice":
        return _render("attempts/step.html", view, question=by_id[next(iter(unsaved)).question_id])
    return _render_whole(view)


def _render_whole(view: AttemptView) -> str:
    return _render("attempts/paper.html" if view.is_open else "attempts/results.html", view)


def _note(question_id: int, part: str, message: str) -> None:
    """Shown once, under that part, or under the question for no part."""
    flash(message, f"{question_id}-{part}")


def _place(attempt: Attempt, number: int, anchor: str | None = None) -> str:
    if attempt.kind == "practice":
        return url_for(".step", attempt_id=attempt.id, number=number, _anchor=anchor)
    return url_for(".show", attempt_id=attempt.id, _anchor=anchor or f"question-{number}")


def _back_to(question: Question, anchor: str | None = None) -> ResponseReturnValue:
    return redirect(_place(question.attempt, question.number, anchor or f"question-{question.number}"))
