"""Help with a question before the attempt is handed in: checks, hints and giving up."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from sqlalchemy import bindparam, select, update
from sqlalchemy.orm import Session

from quizdsp.authoring.variants.variant import Grade
from quizdsp.courses import stored_variants
from quizdsp.courses.background import hooks
from quizdsp.courses.errors import NotFoundError, RefusedError
from quizdsp.courses.marks import reviews
from quizdsp.courses.sitting import storage, submission
from quizdsp.courses.timing import release, schedule
from quizdsp.store import clock
from quizdsp.store.database import gathering, lock, reread, write_one, write_steps, writing
from quizdsp.store.models.attempts import Attempt, Question
from quizdsp.store.prebuilt import Prebuilt, Step

_SETTLED = ("correct", "unmarked")
_STILL_OPEN = (Attempt.id == bindparam("attempt")) & Attempt.submitted_at.is_(None)
_LOCK_UNCHANGED = Prebuilt(
    select(Attempt.id)
    .where(_STILL_OPEN, Attempt.revision == bindparam("seen"))
    .with_for_update(key_share=True)
)
_UNFINISHED = Question.closed_at.is_(None)
_USE_TRY = Prebuilt(
    update(Question)
    .where(Question.id == bindparam("question"), Question.tries_used == bindparam("used"), _UNFINISHED)
    .values(
        tries_used=Question.tries_used + 1,
        score=bindparam("best"),
        seconds=bindparam("spent"),
        closed_at=bindparam("closed"),
    )
    .returning(Question.id)
)
_HAND_IN_IF_FINISHED = Prebuilt(
    update(Attempt)
    .where(_STILL_OPEN, ~select(Question.id).where(Question.attempt_id == Attempt.id, _UNFINISHED).exists())
    .values(submitted_at=bindparam("now"))
    .returning(Attempt.id)
)


@dataclass(frozen=True)
class Checked:
    """`counted` says whether a try was used. If not, `unreadable` may say why, by part.

    `unsolved` names the parts that the try got wrong, if the student may go on.
    """

    counted: bool
    unreadable: Mapping[str, str] = field(default_factory=dict)
    unsolved: tuple[str, ...] = ()


def check(session: Session, question: Question) -> Checked:
    """Grade what is saved. Blank, unchanged or unreadable answers cost no try, and get no verdicts."""
    attempt = question.attempt
    if not release.rules_of(attempt).checks:
        raise RefusedError("These answers are graded after you hand them in.")
    while True:
        submission.load_questions(session, attempt, question.id)
        if question.closed_at or not schedule.is_open(attempt) or not submission.has_new_answers(question):
            return Checked(counted=False)
        storage.require_room_for_try(session, question)
        grade = submission.grade_saved(question)
        if unreadable := reviews.unreadable_parts(question.texts, grade):
            _keep_unreadable(session, question, grade, unreadable)
            return Checked(counted=False, unreadable=unreadable)
        if _store_try(session, question, grade):
            unsolved = tuple(name for name, part in grade.parts.items() if part.verdict not in _SETTLED)
            return Checked(counted=True, unsolved=() if question.closed_at else unsolved)
        submission.reread_rules(session, attempt)


def use_hint(session: Session, question: Question, part: str) -> None:
    if not release.rules_of(question.attempt).hints:
        raise RefusedError("There are no hints here.")
    if not any(known.name == part and known.hint for known in stored_variants.current(question).parts):
        raise NotFoundError("That part has no hint.")
    with writing(session):
        lock(session, question.attempt)
        lock(session, question)
        if (
            part not in question.hinted_parts
            and schedule.is_open(question.attempt)
            and not question.closed_at
        ):
            question.hinted_parts = [*question.hinted_parts, part]


def reveal_solution(session: Session, question: Question) -> None:
    """Give up on a question. It keeps the score of its best check so far."""
    attempt = question.attempt
    if not release.rules_of(attempt).reveals:
        raise RefusedError("Solutions are not shown yet.")
    with writing(session):
        lock(session, attempt)
        submission.load_questions(session, attempt, question.id)
        if question.closed_at or not schedule.is_open(attempt):
            return
        question.solution_revealed, question.closed_at = True, clock.now()
        question.seconds = sum(answer.seconds for answer in question.answers)
        hooks.solution_revealed.fire(session, question)
        session.flush()
        if write_one(session, _HAND_IN_IF_FINISHED, {"attempt": attempt.id, "now": clock.now()}):
            _mark(session, attempt)


def _store_try(session: Session, question: Question, grade: Grade) -> bool:
    """False, with nothing stored, if another check, a submission or a regrade got in first."""
    attempt, graded = question.attempt, submission.next_try(question, grade)
    allowed = release.rules_of(attempt).tries or release.MAX_TRIES
    # In a quiz a written part can still be improved. In practice its model answer is due.
    done = not attempt.quiz_id and all(part.verdict in _SETTLED for part in grade.parts.values())
    closes = done or graded.score >= submission.FULL_MARKS or graded.number >= allowed
    progress = {
        "question": question.id,
        "used": question.tries_used,
        "best": max(question.score or 0.0, graded.score),
        "spent": sum(answer.seconds for answer in question.answers),
        "closed": graded.created_at if closes else None,
    }
    with gathering(session) as consequences:
        hooks.question_graded.fire(session, question, graded)
    steps = [
        Step(_LOCK_UNCHANGED, {"attempt": attempt.id, "seen": attempt.revision}, guard=True),
        Step(_USE_TRY, progress, guard=True),
        Step(submission.ADD_TRY, vars(graded)),
        *consequences,
        Step(_HAND_IN_IF_FINISHED, {"attempt": attempt.id, "now": graded.created_at}),
    ]
    _, used, *_, handed_in = write_steps(session, steps)
    reread(session, question)
    session.expire(question, ["tries"])
    if handed_in:
        _mark(session, attempt)
    return bool(used)


def _mark(session: Session, attempt: Attempt) -> None:
    reread(session, attempt)
    submission.close_if_expired(session, attempt)


def _keep_unreadable(session: Session, question: Question, grade: Grade, parts: Mapping[str, str]) -> None:
    with writing(session):
        lock(session, question.attempt)
        submission.keep_unreadable(session, question, parts)
        if any(part.fault for part in grade.parts.values()):
            reviews.queue(session, question, "fault")
