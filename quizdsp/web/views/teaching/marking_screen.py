"""Marking by hand: one part at a time through the class, by a rubric that markers can change."""

from dataclasses import replace

from flask import Blueprint, Response, flash, redirect, render_template, request, session, url_for
from flask.typing import ResponseReturnValue

from quizdsp.courses import validation
from quizdsp.courses.errors import NotFoundError, RefusedError
from quizdsp.courses.marks import grants, part_marks, rubrics
from quizdsp.courses.people import sections
from quizdsp.courses.results import marking_piles, transcribing
from quizdsp.courses.sitting import photos, submission, viewing
from quizdsp.store.models.attempts import COUNTED_KINDS, Attempt, Question
from quizdsp.store.models.courses import Course
from quizdsp.store.models.quizzes import Quiz
from quizdsp.web import inputs, navigation, rules
from quizdsp.web.context import db, user
from quizdsp.web.forms import refusals
from quizdsp.web.showing.pictures import picture_response
from quizdsp.web.templating import points

bp = Blueprint("marking_screen", __name__, url_prefix="/courses/<int:course_id>")

_PILES = "/manage/quizzes/<int:quiz_id>/marking"
_SCREEN = "/gradebook/marking/<int:question_id>/<part>"
_NAMES_HIDDEN = "names_hidden"


@bp.get(_PILES)
@navigation.entry("quiz", "Marking", order=35)
@rules.course("assistant")
def index(course: Course, quiz: Quiz) -> ResponseReturnValue:
    return render_template(
        "marking/piles.html",
        quiz=quiz,
        ungraded=submission.being_marked(db(), [quiz.id]),
        templates=marking_piles.of_quiz(db(), quiz),
        names_hidden=session.get(_NAMES_HIDDEN, False),
    )


@bp.post(f"{_PILES}/names")
@rules.course("assistant")
def set_names(course: Course, quiz: Quiz) -> ResponseReturnValue:
    """Hide or show names, for this login, and go back to the screen or the list that asked."""
    session[_NAMES_HIDDEN] = inputs.text("hide") == "yes"
    if question_id := request.form.get("question", type=int):
        return redirect(url_for(".show", question_id=question_id, part=inputs.text("part")))
    return redirect(url_for(".index"))


@bp.post(f"{_SCREEN}/start")
@rules.course("assistant")
def start(course: Course, question: Question, part: str) -> ResponseReturnValue:
    waiting_id = marking_piles.take_next(db(), user(), rubrics.Place.of(question, part))
    return redirect(url_for(".show", question_id=waiting_id or question.id, part=part))


@bp.get(_SCREEN)
@rules.course("assistant")
def show(course: Course, question: Question, part: str) -> ResponseReturnValue:
    return _screen(question, part)


@bp.post(_SCREEN)
@rules.course("assistant")
def save(course: Course, question: Question, part: str) -> ResponseReturnValue:
    overtaken = False
    with refusals():
        try:
            _save(question, part, inputs.text("action"), inputs.whole("version"))
        except part_marks.MarkedMeanwhileError:
            overtaken = True
            raise
        if inputs.text("action") == "clear":
            return redirect(url_for(".show", question_id=question.id, part=part))
        return _onward(question, part)
    return _screen(question, part, overtaken=overtaken)


@bp.post(f"{_SCREEN}/rubric")
@rules.course("assistant")
def change_rubric(course: Course, question: Question, part: str) -> ResponseReturnValue:
    sections.require_whole_class(db())
    worth = part_marks.worth_of(question, part)
    with refusals():
        lines = [
            replace(
                line,
                text=request.form.get(f"text-{line.name}", line.text),
                share=_share(f"worth-{line.name}", worth, line.share, 1),
            )
            for line in rubrics.scheme_for(db(), question, part).lines
            if f"worth-{line.name}" in request.form and f"remove-{line.name}" not in request.form
        ]
        if inputs.text("new_text").strip() or inputs.text("new_worth").strip():
            lines.append(rubrics.Line("", inputs.text("new_text"), _share("new_worth", worth, 1, -1)))
        rubrics.change(db(), user(), question, part, lines, inputs.whole("rubric_version"))
        flash("The rubric is changed, also for those already marked by it.")
        return redirect(url_for(".show", question_id=question.id, part=part))
    return _screen(question, part)


@bp.get("/gradebook/questions/<int:question_id>/pictures/<int:picture_id>")
@rules.course("assistant")
def picture(course: Course, question: Question, picture_id: int) -> Response:
    return picture_response(photos.find(db(), question, picture_id))


@bp.get("/gradebook/attempts/<int:attempt_id>/scans/<int:page_id>")
@rules.course("assistant")
def scan(course: Course, attempt: Attempt, page_id: int) -> Response:
    return picture_response(photos.find_scan(db(), attempt, page_id))


def _type_in(question: Question, part: str, version: int) -> None:
    graded = transcribing.transcribe(db(), user(), question, part, inputs.text("written"), version)
    worth, remark = part_marks.worth_of(question, part), " by follow-through" * graded.follow_through
    flash(
        f"{graded.read_as} earned {points(graded.score * worth)} of {points(worth)}{remark}. {graded.message}"
    )


def _save(question: Question, part: str, action: str, version: int) -> None:
    comment, ticked = inputs.text("comment"), request.form.getlist("ticked")
    if action == "clear":
        part_marks.award(db(), user(), question, part, None, version=version)
    elif action == "type":
        _type_in(question, part, version)
    elif action == "right":
        part_marks.award(db(), user(), question, part, 1.0, comment=comment, version=version)
    elif action == "wrong":
        rubrics.mark(db(), user(), question, part, [], comment=comment, version=version)
    elif inputs.text("points").strip():
        worth, given = part_marks.worth_of(question, part), part_marks.find(db(), question, part)
        score = _share("points", worth, 1, (given and given.score) or 0)
        validation.within(score * worth, 0, worth, "points", "Points")
        part_marks.award(db(), user(), question, part, score, comment=comment, version=version)
    elif ticked:
        rubrics.mark(db(), user(), question, part, ticked, comment=comment, version=version)
    else:
        raise RefusedError("Tick what the answer has or type its points. For none, choose “No points”.")
    grants.settle(db(), user(), question)


def _share(name: str, worth: float, *exact: float) -> float:
    """A field's points as a share of the part. Points that read like one of `exact`, rounded, are that."""
    typed = inputs.number(name)
    return next((share for share in exact if typed == float(points(share * worth))), typed / worth)


def _onward(question: Question, part: str) -> ResponseReturnValue:
    place = rubrics.Place.of(question, part)
    next_id = marking_piles.take_next(db(), user(), place, after=question.id)
    if next_id := next_id or marking_piles.position(db(), question, part).next_id:
        return redirect(url_for(".show", question_id=next_id, part=part))
    flash("Saved. That was the last answer to this part, and none is waiting.")
    return redirect(url_for(".index", quiz_id=place.quiz_id))


def _screen(question: Question, part: str, *, overtaken: bool = False) -> str:
    view = viewing.view_question(db(), question, staff=True)
    if question.attempt.kind not in COUNTED_KINDS:
        raise NotFoundError("A preview is not marked.")
    given = part_marks.find(db(), question, part)
    return render_template(
        "marking/screen.html",
        scheme=rubrics.scheme_for(db(), question, part),
        quiz=question.attempt.quiz,
        attempt=question.attempt,
        question=view,
        part=next(known for known in view.variant.parts if known.name == part),
        worth=part_marks.worth_of(question, part),
        given=given,
        scans=photos.scans_of(db(), question.attempt),
        mark_version=part_marks.version_of(question, part, given),
        position=marking_piles.position(db(), question, part),
        names_hidden=session.get(_NAMES_HIDDEN, False),
        overtaken=overtaken,
    )
