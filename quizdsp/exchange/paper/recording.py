"""Entering graded scripts in a course's gradebook."""

from collections.abc import Hashable, Mapping, Sequence
from contextlib import nullcontext
from dataclasses import replace
from typing import NamedTuple

from sqlalchemy import Select, select
from sqlalchemy.orm import Session

from quizdsp.courses import stored_variants
from quizdsp.courses.errors import RefusedError
from quizdsp.courses.marks import explanations, grants, part_marks, reviews, scoring
from quizdsp.courses.people import membership
from quizdsp.courses.results import regrading
from quizdsp.courses.sitting import attempts, submission
from quizdsp.courses.sitting.answering import require_length
from quizdsp.exchange.errors import RowsError
from quizdsp.exchange.paper.answer_sheets import Script
from quizdsp.exchange.paper.versions import Exam
from quizdsp.exchange.rosters.importing import Directory
from quizdsp.store.database import writing
from quizdsp.store.models.accounts import User
from quizdsp.store.models.attempts import Attempt, Question
from quizdsp.store.models.marking import PartMark
from quizdsp.store.models.quizzes import Quiz

_Overrides = dict[Hashable, tuple[float | None, str]]  # a score and its comment, by what was answered


class _Given(NamedTuple):
    marker: User | None
    score: float | None
    comment: str
    ticked: list[str] | None


def students_of(
    session: Session, quiz: Quiz, scripts: Sequence[Script], exam: Exam | None = None
) -> list[User]:
    """Whose each script is. Raises before anything is entered if a single one could not be.

    With `exam`, a cell may be as long as its kind of answer on screen.
    """
    directory = Directory(membership.members(session, quiz.course, "student"))
    students, problems = [], []
    first_rows: dict[int, int] = {}
    for script in scripts:
        try:
            _require_lengths(script, exam)
            students.append(_student(directory, script))
        except RefusedError as error:
            problems.append(f"Row {script.row}: {error}")
            continue
        if (first := first_rows.setdefault(students[-1].id, script.row)) != script.row:
            problems.append(f"Row {script.row}: {script.student} is the same student as in row {first}.")
    if problems:
        raise RowsError(problems)
    return students


def record(
    session: Session, actor: User | None, student: User, quiz: Quiz, exam: Exam, script: Script
) -> None:
    """It replaces the student's earlier script, so a corrected sheet can simply be graded again."""
    items = {item.id for item in quiz.items}
    version = [
        drawn if drawn.item_id in items else replace(drawn, item_id=None)
        for drawn in exam.versions[script.version - 1]
    ]
    sheets = list(zip(version, script.answers, strict=True))
    by_hand, marked = _overrides(session, student, quiz), _marked_parts(session, student, quiz)
    # What was given by hand goes with the old script, so it is put back in the same transaction.
    with writing(session) if by_hand or marked else nullcontext():
        attempt = attempts.record_paper(session, actor, student, quiz, sheets)
        if by_hand:
            _restore_overrides(session, actor, attempt, by_hand)
        if marked:
            _restore_parts(session, attempt, marked)


def cautions(session: Session, quiz: Quiz) -> list[str]:
    """What whoever enters scripts should know, once they are entered."""
    found = []
    if not all(job.params["dry_run"] for job in regrading.history(session, quiz)):
        found.append(
            "This quiz has been regraded, but a new or changed script is graded as it was printed. "
            "Enter the marks in the gradebook and regrade again, so that the same changes reach them."
        )
    on_paper, online = (
        select(Attempt.user_id).filter_by(quiz_id=quiz.id, kind=kind) for kind in ("paper", "quiz")
    )
    if both := session.scalars(on_paper.intersect(online)).all():
        found.append(
            f"Students with a paper script as well as work done online: {len(both)}. "
            f"{explanations.paper_rule(quiz)} The quiz's Results page shows who they are."
        )
    return found


def _overrides(session: Session, student: User, quiz: Quiz) -> _Overrides:
    query = _earlier_questions(student, quiz).where(Question.override.is_not(None))
    return {_answered(question): (question.override, question.comment) for question in session.scalars(query)}


def _restore_overrides(session: Session, actor: User | None, attempt: Attempt, by_hand: _Overrides) -> None:
    """A mark given by hand stands for as long as the answers that it was given for."""
    for question in submission.load_questions(session, attempt):
        if question.override is None and (earlier := by_hand.get(_answered(question))):
            before = question.counted_score
            question.override, question.comment = earlier
            scoring.audit_question(session, question, before, "override", actor, question.comment)
            reviews.withdraw_automatic(session, [question.id])
    scoring.score_attempt(session, attempt)
    scoring.update_mark_for(session, attempt, "override", actor)


def _marked_parts(session: Session, student: User, quiz: Quiz) -> dict[Hashable, _Given]:
    marked = select(PartMark.question_id).where(
        PartMark.question_id == Question.id, PartMark.score.is_not(None)
    )
    return {
        _answered(question, part): _Given(mark.marker, mark.score, mark.comment, mark.ticked)
        for question in session.scalars(_earlier_questions(student, quiz).where(marked.exists())).all()
        for part, mark in part_marks.of_questions(session, [question.id])[question.id].items()
    }


def _restore_parts(session: Session, attempt: Attempt, marked: Mapping[Hashable, _Given]) -> None:
    for question in submission.load_questions(session, attempt):
        for part in question.texts:
            if (given := marked.get(_answered(question, part))) and given.score is not None:
                marker, score, comment, ticked = given
                part_marks.award(session, marker, question, part, score, comment=comment, ticked=ticked)
                grants.settle(session, marker, question)


def _earlier_questions(student: User, quiz: Quiz) -> Select[Question]:
    theirs = select(Attempt.id).filter_by(quiz_id=quiz.id, user_id=student.id, kind="paper")
    return submission.questions_query().where(Question.attempt_id.in_(theirs))


def _answered(question: Question, part: str | None = None) -> Hashable:
    """What points were given for. A written part is marked from the script, whatever its cell holds."""
    shown = stored_variants.as_shown(question, solved=False)
    written = any(known.name == part and known.kind == "text" for known in shown.parts)
    return (
        question.number,
        shown.template,
        shown.seed,
        part,
        frozenset(() if written else question.texts.items()),
    )


def _require_lengths(script: Script, exam: Exam | None) -> None:
    for index, cells in enumerate(script.answers):
        parts = exam.versions[script.version - 1][index].variant.parts if exam else ()
        kinds = {part.name: part.kind for part in parts}
        for name, cell in cells.items():
            require_length(cell, kinds.get(name))


def _student(directory: Directory, script: Script) -> User:
    found = directory.find("login", script.student) | directory.find("student_number", script.student)
    found = found or directory.find("name", script.student)
    if not found:
        raise RefusedError(f"no student in this course has the number, login or name “{script.student}”.")
    if len(found) > 1:
        raise RefusedError(f"“{script.student}” could be {len(found)} students. Give the login instead.")
    return next(iter(found)).user
