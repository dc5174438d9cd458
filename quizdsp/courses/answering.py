"""Working on a question: saving as the student types, checking, hints and giving up."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from sqlalchemy import bindparam, select, update
from sqlalchemy.orm import Session

from quizdsp.authoring.variant import Grade
from quizdsp.courses import hooks, release, reviews, schedule, submission, variants
from quizdsp.courses.errors import NotFoundError, RefusedError
from quizdsp.courses.variants import AnswerFormat
from quizdsp.store import clock
from quizdsp.store.database import lock, write_one, writing
from quizdsp.store.models.attempts import Answer, Attempt, Question
from quizdsp.store.models.base import MAX_INTEGER, storable
from quizdsp.store.prebuilt import Prebuilt

MAX_ANSWER_LENGTH = 2_000
MAX_SECONDS_PER_SAVE = 1_800
_MAX_TAB_LENGTH = 64
_NO_SUCH_BOX = "There is no such answer box, or it is not yours."

# Autosave is the busiest request by far, so its statements, like those of a check, are built once.
_BOX = (Answer.question_id == bindparam("question")) & (Answer.part == bindparam("box"))
_OWN = (Question.id == bindparam("question")) & (Attempt.user_id == bindparam("user"))
_OPEN = (
    Question.closed_at.is_(None)
    & Attempt.submitted_at.is_(None)
    & (Attempt.ends_at.is_(None) | (Attempt.ends_at > bindparam("cutoff")))
)
# On PostgreSQL the shared lock makes saving and submitting take turns, so an acknowledged answer is graded.
_MAY_WRITE = (
    select(Question.id).join(Attempt).where(_OWN, _OPEN).with_for_update(read=True, of=Attempt).exists()
)
_FROM_SAME_TAB = (Answer.tab == bindparam("from_tab")) & (Answer.tab != "")
_IS_NEWER = (Answer.version == bindparam("seen")) | (_FROM_SAME_TAB & (Answer.sequence < bindparam("count")))
_SAVE = Prebuilt(
    update(Answer)
    .where(_BOX, _IS_NEWER, _MAY_WRITE)
    .values(
        text=bindparam("typed"),
        version=Answer.version + 1,
        tab=bindparam("from_tab"),
        sequence=bindparam("count"),
        seconds=Answer.seconds + bindparam("spent"),
        saved_at=bindparam("now"),
    )
    .returning(Answer.version, Answer.format)
)
_LOOK = Prebuilt(
    select(
        Answer.text, Answer.version, Answer.format, _FROM_SAME_TAB.label("same_tab"), _OPEN.label("is_open")
    )
    .select_from(Answer)
    .join(Question)
    .join(Attempt)
    .where(_BOX, _OWN)
)
_UNFINISHED = select(Question.id).where(Question.closed_at.is_(None))
_UNCHECKED_SINCE = Prebuilt(
    _UNFINISHED.where(Question.id == bindparam("question"), Question.tries_used == bindparam("tries"))
)
_OTHERS_UNFINISHED = Prebuilt(
    _UNFINISHED.where(Question.attempt_id == bindparam("attempt"), Question.id != bindparam("question"))
)
_TEXTS = Prebuilt(
    select(Answer.question_id, Answer.part, Answer.text)
    .join(Question)
    .where(Question.attempt_id == bindparam("attempt"))
)
_BOXES = select(Answer.part, Answer.text, Answer.version, Answer.format).where(
    Answer.question_id == bindparam("question")
)


@dataclass(frozen=True)
class Saved:
    """How a save went, and what the box now holds on the server."""

    status: Literal["saved", "stale", "closed"]
    version: int
    text: str
    format: AnswerFormat


@dataclass(frozen=True)
class Checked:
    """`counted` says whether a try was used. If not, `unreadable` may say why, by part.

    `unsolved` names the parts that the try got wrong, if the student may go on.
    """

    counted: bool
    unreadable: Mapping[str, str] = field(default_factory=dict)
    unsolved: tuple[str, ...] = ()


def save_answer(
    session: Session,
    user_id: int,
    question_id: int,
    part: str,
    text: str,
    *,
    version: int,
    tab: str = "",
    sequence: int = 0,
    seconds: int = 0,
) -> Saved:
    """Save one box in one statement, which itself checks the owner, the clock and the version.

    `version` is the last one that the page saw, so a stale page cannot overwrite a newer answer. A page that
    names itself (`tab`) and counts its saves (`sequence`) can also go on after a reply was lost.
    """
    values = _box_values(user_id, question_id, part) | {
        "typed": require_length(text),
        "seen": _clamped(version, MAX_INTEGER),
        "from_tab": tab[:_MAX_TAB_LENGTH],
        "count": _clamped(sequence, MAX_INTEGER),
        "spent": _clamped(seconds, MAX_SECONDS_PER_SAVE),
        "now": clock.now(),
    }
    for saved in write_one(session, _SAVE, values):
        return Saved("saved", saved.version, text, AnswerFormat.from_json(saved.format))
    box = _look(session, values)
    status: Literal["saved", "stale", "closed"] = "stale" if box.is_open else "closed"
    if box.text == storable(text) or (box.is_open and box.same_tab):
        status = "saved"  # A repeat, or overtaken by a later save from the same page.
    return Saved(status, box.version, box.text, AnswerFormat.from_json(box.format))


def save_answers(
    session: Session,
    question: Question,
    texts: Mapping[str, str],
    versions: Mapping[str, int] | None = None,
    seconds: int = 0,
) -> dict[str, Saved]:
    """Save a form's boxes together. Those that have not changed cost no write."""
    boxes = session.connection().execute(_BOXES, {"question": question.id})
    saved = {
        box.part: Saved("saved", box.version, box.text, AnswerFormat.from_json(box.format)) for box in boxes
    }
    if not texts.keys() <= saved.keys():
        raise NotFoundError(_NO_SUCH_BOX)
    changed = {part: require_length(text) for part, text in texts.items() if text != saved[part].text}
    if changed:
        with writing(session):
            for part, text in changed.items():
                seen = (versions or {}).get(part, saved[part].version)
                user_id = question.attempt.user_id
                saved[part] = save_answer(
                    session, user_id, question.id, part, text, version=seen, seconds=seconds
                )
                seconds = 0
    return {part: saved[part] for part in texts}


def saved_texts(session: Session, attempt: Attempt) -> dict[tuple[int, str], str]:
    """Every box of an attempt by question id and part, without the cost of loading its questions."""
    boxes = _TEXTS.rows(session, {"attempt": attempt.id})
    return {(box.question_id, box.part): box.text for box in boxes}


def check(session: Session, question: Question) -> Checked:
    """Grade what is saved. Blank, unchanged or unreadable answers cost no try, and get no verdicts."""
    attempt = question.attempt
    if not release.rules_of(attempt).checks:
        raise RefusedError("These answers are graded after you hand them in.")
    while True:
        revision = attempt.revision
        submission.load_questions(session, attempt, question.id)
        if question.closed_at or not schedule.is_open(attempt) or not submission.has_new_answers(question):
            return Checked(counted=False)
        grade = submission.grade_texts(variants.current(question), question.texts, question.rtol)
        with writing(session):
            lock(session, attempt)
            if attempt.revision == revision and attempt.submitted_at is None:
                return _record_check(session, question, grade)


def use_hint(session: Session, question: Question, part: str) -> None:
    if not release.rules_of(question.attempt).hints:
        raise RefusedError("There are no hints here.")
    if not any(known.name == part and known.hint for known in variants.current(question).parts):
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
        _submit_if_last(session, question)


def require_length(text: str) -> str:
    if len(text) > MAX_ANSWER_LENGTH:
        raise RefusedError(f"An answer can have at most {MAX_ANSWER_LENGTH:,} characters.")
    return text


def _record_check(session: Session, question: Question, grade: Grade) -> Checked:
    """With the attempt locked. If a racing check got in first, this one counts for nothing."""
    if not _UNCHECKED_SINCE.rows(session, {"question": question.id, "tries": question.tries_used}):
        return Checked(counted=False)
    unreadable = reviews.unreadable_parts(question.texts, grade)
    if unreadable:
        submission.keep_unreadable(session, question, unreadable)
        if any(part.fault for part in grade.parts.values()):
            reviews.queue(session, question, "fault")
        return Checked(counted=False, unreadable=unreadable)
    hooks.question_graded.fire(session, question, submission.add_try(question, grade))
    allowed = release.rules_of(question.attempt).tries or release.MAX_TRIES
    if grade.score >= submission.FULL_MARKS or question.tries_used >= allowed:
        question.closed_at = clock.now()
        _submit_if_last(session, question)
        return Checked(counted=True)
    return Checked(
        counted=True, unsolved=tuple(name for name, part in grade.parts.items() if part.verdict != "correct")
    )


def _submit_if_last(session: Session, finished: Question) -> None:
    attempt = finished.attempt
    if not _OTHERS_UNFINISHED.rows(session, {"attempt": attempt.id, "question": finished.id}):
        attempt.submitted_at = clock.now()
        submission.finish(session, attempt, {})


def _box_values(user_id: int, question_id: int, part: str) -> dict[str, Any]:
    question_id = _clamped(question_id, MAX_INTEGER)
    return {"user": user_id, "question": question_id, "box": part, "cutoff": clock.now() - schedule.GRACE}


def _look(session: Session, values: Mapping[str, Any]) -> Any:
    box = _LOOK.first(session, values)
    if box is None:
        raise NotFoundError(_NO_SUCH_BOX)
    return box


def _clamped(number: int, limit: int) -> int:
    return max(0, min(number, limit))
