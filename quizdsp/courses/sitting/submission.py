"""Ending an attempt.

One statement fixes the answers, grading runs with no lock held, and a second transaction stores the marks.
If the server dies in between, the next look at the attempt, or the worker, finishes the job.
"""

import logging
import time
from collections.abc import Collection, Mapping
from datetime import datetime
from typing import Any, NamedTuple

from sqlalchemy import bindparam, func, insert, select, union_all, update
from sqlalchemy.orm import Session
from sqlalchemy.orm.attributes import set_committed_value

from quizdsp.authoring.variants import grading
from quizdsp.authoring.variants.variant import Grade, Variant
from quizdsp.courses import stored_variants
from quizdsp.courses.background import hooks, worker
from quizdsp.courses.errors import RefusedError
from quizdsp.courses.marks import grants, part_marks, reviews, scoring
from quizdsp.courses.sitting.loading import load_questions as load_questions
from quizdsp.courses.sitting.loading import questions_query as questions_query
from quizdsp.courses.timing import schedule
from quizdsp.courses.timing.schedule import GRACE as GRACE
from quizdsp.follow_through_rules import DEFAULT, FollowThrough
from quizdsp.store import clock
from quizdsp.store.database import StorageError, change, lock, reread, write_one, writing
from quizdsp.store.models.accounts import User
from quizdsp.store.models.attempts import COUNTED_KINDS, Attempt, Question, Try, UnreadableInput
from quizdsp.store.models.marks import Cause, MarkChange
from quizdsp.store.prebuilt import Prebuilt
from quizdsp.store.row_loader import note_inserted

FULL_MARKS = 1 - 1e-9
MAX_UNREADABLE_KEPT = 20

# While more than this many are working against the clock, grading rests for longer than it works.
_BUSY_ATTEMPTS = 100
_REST_WHEN_BUSY = 3

_CLOSE = update(Attempt).where(Attempt.id == bindparam("attempt"), Attempt.submitted_at.is_(None))
_HAND_IN = Prebuilt(_CLOSE.values(submitted_at=bindparam("now")))
_RUN_OUT = Prebuilt(
    _CLOSE.where(Attempt.ends_at <= bindparam("cutoff")).values(submitted_at=Attempt.ends_at, timed_out=True)
)
ADD_TRY = Prebuilt(insert(Try))
_log = logging.getLogger(__name__)


class Unmarked(NamedTuple):
    id: int
    quiz_id: int | None
    user_id: int
    kind: str


def submit(session: Session, attempt: Attempt) -> None:
    """Hand an attempt in and grade it. Doing so again changes nothing."""
    hand_in(session, attempt)
    close_if_expired(session, attempt)


def hand_in(session: Session, attempt: Attempt) -> None:
    """Fix an attempt's answers. If nobody asks for its marks, the worker grades it within seconds."""
    if schedule.is_open(attempt):
        write_one(session, _HAND_IN, {"attempt": attempt.id, "now": clock.now()})
    reread(session, attempt)
    stop_clock(session, attempt)


def stop_clock(session: Session, attempt: Attempt) -> None:
    """Fix the answers of an attempt whose time has run out."""
    if attempt.submitted_at is None and schedule.has_run_out(attempt):
        write_one(session, _RUN_OUT, {"attempt": attempt.id, "cutoff": clock.now() - GRACE})
        reread(session, attempt)


def close_if_expired(session: Session, attempt: Attempt) -> None:
    """Close an attempt whose time has run out, and grade one that is closed but has no marks."""
    stop_clock(session, attempt)
    while attempt.submitted_at and not attempt.graded_at:
        _grade(session, attempt)


@worker.periodic(seconds=2)
def close_expired(session: Session) -> None:
    """Grade what was saved, for students whose browsers have gone."""
    for attempt in _unmarked(session, handed_in_by=clock.now() - GRACE):
        began = time.monotonic()
        _close(session, attempt.id)
        if schedule.exam_under_way(session, at_least=_BUSY_ATTEMPTS):
            time.sleep(min(1, _REST_WHEN_BUSY * (time.monotonic() - began)))


def being_marked(session: Session, quiz_ids: Collection[int]) -> list[Unmarked]:
    """The attempts at these quizzes that have ended, but whose marks the gradebook still lacks."""
    found = _unmarked(session, handed_in_by=clock.now())
    return [attempt for attempt in found if attempt.quiz_id in quiz_ids and attempt.kind in COUNTED_KINDS]


def catch_up(session: Session, quiz_ids: Collection[int], seconds: float = float("inf")) -> None:
    """Grade what is being marked, before marks leave the site. Refuses if that takes longer than allowed."""
    until = time.monotonic() + seconds
    for attempt in being_marked(session, quiz_ids):
        if time.monotonic() >= until:
            raise RefusedError("Some attempts are still being marked. Try again in a minute.")
        _close(session, attempt.id)


def _unmarked(session: Session, handed_in_by: datetime) -> list[Unmarked]:
    """For the whole site: each condition has a small index, which naming a quiz could pass over."""
    run_out = Attempt.submitted_at.is_(None) & (Attempt.ends_at <= clock.now() - GRACE)
    ungraded = Attempt.graded_at.is_(None) & (Attempt.submitted_at <= handed_in_by)
    columns = select(Attempt.id, Attempt.quiz_id, Attempt.user_id, Attempt.kind)
    both = union_all(columns.where(run_out), columns.where(ungraded))
    return [Unmarked(*row) for row in session.execute(both)]


def _close(session: Session, attempt_id: int) -> None:
    session.expire_all()  # A class takes long enough for its quiz's penalty or counting rule to change.
    try:
        if attempt := session.get(Attempt, attempt_id, populate_existing=True):
            close_if_expired(session, attempt)
    except StorageError:
        raise
    except Exception:  # One damaged attempt must not hold up the rest of the class.
        _log.exception("Closing attempt %d failed", attempt_id)


def has_new_answers(question: Question) -> bool:
    typed = {part: text.strip() for part, text in question.texts.items()}
    tried = (
        {part: text.strip() for part, text in question.tries[-1].answers.items()} if question.tries else {}
    )
    return any(typed.values()) and typed != tried


def grade_texts(
    variant: Variant, texts: Mapping[str, str], rtol: float | None, follow_through: FollowThrough = DEFAULT
) -> Grade:
    """A corrected template may have lost a part, whose text is then kept but not graded."""
    typed = {part.name: texts.get(part.name, "") for part in variant.parts}
    return grading.grade(variant, typed, rtol=rtol, follow_through=follow_through)


def grade_saved(question: Question) -> Grade:
    """Grade what is now in a question's boxes, by its quiz's rules."""
    quiz = question.attempt.quiz
    rule = quiz.follow_through if quiz else DEFAULT
    return grade_texts(stored_variants.current(question, solved=False), question.texts, question.rtol, rule)


def reread_rules(session: Session, attempt: Attempt) -> None:
    """Before grading again: it may have been a regrade that got in first, and changed the quiz."""
    reread(session, attempt)
    if attempt.quiz:
        reread(session, attempt.quiz)


def next_try(question: Question, grade: Grade, *, at_submission: bool = False) -> Try:
    """Not yet stored."""
    return Try(**_try_columns(question, grade, at_submission))


def _try_columns(question: Question, grade: Grade, at_submission: bool) -> dict[str, Any]:
    """In a quiz an unmarked part counts as 0 for now; in practice it is left out for good."""
    return {
        "question_id": question.id,
        "number": question.tries_used + 1,
        "answers": question.texts,
        "parts": stored_variants.parts_json(grade),
        "score": grade.earned if question.attempt.quiz_id else grade.score,
        "at_submission": at_submission,
        "created_at": clock.now(),
    }


def _add_last_tries(session: Session, grades: Mapping[Question, Grade]) -> dict[Question, Try]:
    """Past the ORM, whose flush would take several times as long, with the lock held."""
    session.flush()
    rows = {each: _try_columns(each, grade, True) for each, grade in grades.items() if has_new_answers(each)}
    ADD_TRY.insert_all(session, list(rows.values()))
    for question, row in rows.items():
        used, best = row["number"], max(question.score or 0.0, row["score"])
        spent = sum(answer.seconds for answer in question.answers)
        change(session, question, tries_used=used, score=best, seconds=spent)
        set_committed_value(question, "tries", [*question.tries, note_inserted(session, Try, row)])
    return {question: question.tries[-1] for question in rows}


def keep_unreadable(session: Session, question: Question, parts: Collection[str]) -> None:
    """For the statistics on what students type that the grader cannot read."""
    known = select(UnreadableInput.part, UnreadableInput.text).filter_by(question_id=question.id)
    kept = {(part, text) for part, text in session.execute(known)}
    for part in parts:
        if (part, question.texts[part]) not in kept and len(kept) < MAX_UNREADABLE_KEPT:
            session.add(UnreadableInput(question_id=question.id, part=part, text=question.texts[part]))


def finish(
    session: Session,
    attempt: Attempt,
    grades: Mapping[Question, Grade],
    *,
    cause: Cause = "submission",
    actor: User | None = None,
    checked: Collection[Question] = (),
) -> None:
    """Store the last tries and the marks of a submitted attempt, which the caller has locked.

    `checked` are the questions whose last try was made before it was handed in.
    """
    last_tries = _add_last_tries(session, grades)
    if attempt.revision:  # Reopening raises it.
        _drop_outdated_overrides(session, attempt)
        part_marks.renew(session, attempt)
    if attempt.kind in COUNTED_KINDS:
        part_marks.note_waiting(session, attempt, afresh=not attempt.revision)
    for question, graded in last_tries.items():
        hooks.question_graded.fire(session, question, graded)
        if unreadable := reviews.unreadable_parts(graded.answers, grades[question]):
            keep_unreadable(session, question, unreadable)
            reviews.queue_if_unreadable(session, question)
    for question in (*last_tries, *checked):
        grants.queue(session, question)
    if not attempt.quiz_id:
        hooks.practice_finished.fire(session, attempt, [*grades, *checked])
    scoring.score_attempt(session, attempt)
    change(session, attempt, graded_at=clock.now())
    scoring.update_mark_for(session, attempt, cause, actor)


def _drop_outdated_overrides(session: Session, attempt: Attempt) -> None:
    """A mark given by hand stands for as long as the answers that it was given for."""
    overridden = select(Question).where(Question.attempt_id == attempt.id, Question.override.is_not(None))
    given = select(func.max(MarkChange.created_at)).filter_by(attempt_id=attempt.id, cause="override")
    for question in session.scalars(overridden).all():
        given_at = session.scalar(given.filter_by(question_number=question.number))
        if given_at and any(answer.saved_at and answer.saved_at > given_at for answer in question.answers):
            before = question.counted_score
            question.override, question.comment = None, ""
            why = "The answer changed, so the mark given by hand no longer applies."
            scoring.audit_question(session, question, before, "reopened", None, why)


def _grade(session: Session, attempt: Attempt) -> None:
    revision, questions = attempt.revision, load_questions(session, attempt)
    grades = {
        question: grade_saved(question)
        for question in questions
        if not question.closed_at and has_new_answers(question)
    }
    with writing(session):
        lock(session, attempt)
        if attempt.revision == revision and attempt.submitted_at and not attempt.graded_at:
            finish(session, attempt, grades, checked=[each for each in questions if each not in grades])
        else:
            reread_rules(session, attempt)
