"""Saving answers as the student types them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, Literal

from sqlalchemy import bindparam, select, update
from sqlalchemy.orm import Session

from quizdsp.answers import Kind
from quizdsp.answers.grading import max_length
from quizdsp.courses.errors import NotFoundError, RefusedError
from quizdsp.courses.stored_variants import AnswerFormat, box_format
from quizdsp.courses.timing import schedule
from quizdsp.store import clock
from quizdsp.store.database import write_steps
from quizdsp.store.models.attempts import Answer, Attempt, Question
from quizdsp.store.models.base import MAX_INTEGER, storable
from quizdsp.store.prebuilt import Prebuilt, Step

MAX_ANSWER_LENGTH = 2_000
MAX_SECONDS_PER_SAVE = 1_800
_MAX_TAB_LENGTH = 64
_NO_SUCH_BOX = "There is no such answer box, or it is not yours."

# Autosave is the busiest request by far, so its statements are built once.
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
class Typed:
    """A box's text, as a page sends it.

    `version` is the last one that the page saw, so a stale page cannot overwrite a newer answer. A page that
    names itself (`tab`) and counts its saves (`sequence`) can also go on after a reply was lost.
    """

    question_id: int
    part: str
    text: str
    version: int
    tab: str = ""
    sequence: int = 0
    seconds: int = 0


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
    """Save one box."""
    return save_boxes(session, user_id, [Typed(question_id, part, text, version, tab, sequence, seconds)])[0]


def save_boxes(session: Session, user_id: int, boxes: Sequence[Typed]) -> list[Saved]:
    """In one commit. Each box's one statement itself checks the owner, the clock and the version."""
    steps = [Step(_SAVE, _values(user_id, require_fit(session, user_id, box))) for box in boxes]
    return [
        _outcome(session, step.values, rows)
        for step, rows in zip(steps, write_steps(session, steps), strict=True)
    ]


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
        box.part: Saved(
            "saved", box.version, box.text, box_format(session, question.id, box.part, box.format)
        )
        for box in boxes.all()
    }
    if not texts.keys() <= saved.keys():
        raise NotFoundError(_NO_SUCH_BOX)
    changed = sorted(part for part, text in texts.items() if text != saved[part].text)
    seen = {part: box.version for part, box in saved.items()} | dict(versions or {})
    typed = [
        Typed(question.id, part, texts[part], seen[part], seconds=seconds if part == changed[0] else 0)
        for part in changed
    ]
    saved |= zip(changed, save_boxes(session, question.attempt.user_id, typed), strict=True)
    return {part: saved[part] for part in texts}


def saved_texts(session: Session, attempt: Attempt) -> dict[tuple[int, str], str]:
    """Every box of an attempt by question id and part, without the cost of loading its questions."""
    boxes = _TEXTS.rows(session, {"attempt": attempt.id})
    return {(box.question_id, box.part): box.text for box in boxes}


def require_length(text: str, kind: Kind | None = None) -> str:
    if len(text) > (most := max_length(kind) if kind else MAX_ANSWER_LENGTH):
        raise RefusedError(f"An answer can have at most {most:,} characters.")
    return text


def require_fit(session: Session, user_id: int, box: Typed) -> Typed:
    """Refuse a text that is too long for its kind of answer. Only a long one costs a look at the kind."""
    if len(box.text) > MAX_ANSWER_LENGTH:
        stored = _LOOK.first(session, _values(user_id, box))
        require_length(box.text, stored.format["kind"] if stored else None)
    return box


def _values(user_id: int, box: Typed) -> dict[str, Any]:
    now = clock.now()
    return {
        "user": user_id,
        "question": _clamped(box.question_id, MAX_INTEGER),
        "box": box.part,
        "typed": box.text,
        "seen": _clamped(box.version, MAX_INTEGER),
        "from_tab": box.tab[:_MAX_TAB_LENGTH],
        "count": _clamped(box.sequence, MAX_INTEGER),
        "spent": _clamped(box.seconds, MAX_SECONDS_PER_SAVE),
        "now": now,
        "cutoff": now - schedule.GRACE,
    }


def _outcome(session: Session, values: Mapping[str, Any], written: Sequence[Any]) -> Saved:
    format_of = partial(box_format, session, values["question"], values["box"])
    for saved in written:
        return Saved("saved", saved.version, values["typed"], format_of(saved.format))
    box = _LOOK.first(session, values)
    if box is None:
        raise NotFoundError(_NO_SUCH_BOX)
    status: Literal["saved", "stale", "closed"] = "stale" if box.is_open else "closed"
    if box.text == storable(values["typed"]) or (box.is_open and box.same_tab):
        status = "saved"  # A repeat, or overtaken by a later save from the same page.
    return Saved(status, box.version, box.text, format_of(box.format))


def _clamped(number: int, limit: int) -> int:
    return max(0, min(number, limit))
