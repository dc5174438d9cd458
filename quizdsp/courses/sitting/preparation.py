"""Drawing a large class's exam questions in the hours before, so that a thousand can start together.

This only saves time. A student who has no sheet waiting, or one made before an edit, gets a fresh draw.
"""

import logging
import random
import secrets
import time
from datetime import timedelta

from sqlalchemy import ColumnElement, bindparam, delete, exists, func, select
from sqlalchemy.orm import Session

from quizdsp.courses import stored_variants
from quizdsp.courses.background import worker
from quizdsp.courses.planning import templates
from quizdsp.courses.sitting import dealing
from quizdsp.courses.sitting.dealing import Sheet
from quizdsp.courses.timing import schedule
from quizdsp.errors import QuizdspError
from quizdsp.store import bulk, clock
from quizdsp.store.database import StorageError, insert_for, writing
from quizdsp.store.models.attempts import Attempt, PreparedSheet
from quizdsp.store.models.courses import Membership
from quizdsp.store.models.quizzes import OwnDates, Quiz
from quizdsp.store.prebuilt import Prebuilt

AHEAD = timedelta(hours=24)
SMALLEST_CLASS = 50
_SECONDS_BETWEEN_TURNS = 2.0
_SECONDS_A_TURN = 2.0
_SECONDS_A_TURN_DURING_EXAMS = 0.2

_THEIRS = (PreparedSheet.quiz_id == bindparam("quiz")) & (PreparedSheet.user_id == bindparam("user"))
_WAITING = Prebuilt(select(PreparedSheet.signature, PreparedSheet.contents).where(_THEIRS))
_DISCARD = Prebuilt(delete(PreparedSheet).where(_THEIRS))
_log = logging.getLogger(__name__)


def sheet_for(session: Session, quiz: Quiz, user_id: int) -> Sheet:
    """The student's prepared questions if they are still current, or else a new draw.

    Nobody sees an exam's solutions for an hour, so a student does not wait for them.
    """
    waiting = _WAITING.first(session, {"quiz": quiz.id, "user": user_id})
    if waiting and waiting.signature.startswith(f"{quiz.revision} "):
        sheet, resolve = Sheet(waiting.contents["rows"]), templates.resolver(session, quiz.course_id)
        if all(stored_variants.digest_of(resolve(name).source) == digest for name, digest in sheet.versions):
            return sheet
    return secret_sheet(session, quiz, solved=quiz.kind != "exam")


def secret_sheet(session: Session, quiz: Quiz, *, solved: bool = True) -> Sheet:
    return Sheet.of(dealing.draw_quiz(session, quiz, secrets.randbits(128), solved))


def discard(session: Session, quiz: Quiz, user_id: int) -> None:
    _DISCARD.rows(session, {"quiz": quiz.id, "user": user_id})


def prepare(session: Session, quiz: Quiz, *, until: float = float("inf")) -> int:
    """Draw for the students who have yet to begin, stopping at that `time.monotonic()`. Says for how many."""
    signature = _signature(session, quiz)
    begun = exists().where(Attempt.quiz_id == quiz.id, Attempt.user_id == Membership.user_id)
    ready = exists().where(
        PreparedSheet.quiz_id == quiz.id,
        PreparedSheet.user_id == Membership.user_id,
        PreparedSheet.signature == signature,
    )
    students = select(Membership.user_id).filter_by(course_id=quiz.course_id, role="student")
    waiting = list(session.scalars(students.where(~begun, ~ready)))
    random.shuffle(waiting)  # So that several servers seldom draw for the same student.
    has_time = not schedule.exam_under_way(session)
    for done, user_id in enumerate(waiting):
        if time.monotonic() >= until:
            return done
        sheet = secret_sheet(session, quiz, solved=has_time)
        values = {"signature": signature, "contents": {"rows": sheet.rows}}
        row = insert_for(session, PreparedSheet).values(quiz_id=quiz.id, user_id=user_id, **values)
        with writing(session):
            stored_variants.keep_sources(session, sheet.sources)
            session.execute(row.on_conflict_do_update(index_elements=["quiz_id", "user_id"], set_=values))
    return len(waiting)


@worker.periodic(seconds=_SECONDS_BETWEEN_TURNS)
def prepare_coming_exams(session: Session) -> None:
    until = time.monotonic() + (
        _SECONDS_A_TURN_DURING_EXAMS if schedule.exam_under_way(session) else _SECONDS_A_TURN
    )
    for quiz in session.scalars(select(Quiz).where(_is_coming()).order_by(Quiz.opens_at)).all():
        try:
            prepare(session, quiz, until=until)
        except StorageError:
            raise
        except QuizdspError as error:  # A preview tells the instructor; other exams must not wait on it.
            _log.debug("Quiz %d cannot be drawn: %s", quiz.id, error)


@worker.periodic(seconds=3600)
def discard_unused(session: Session) -> None:
    unused = select(PreparedSheet.quiz_id).join(Quiz).where(~_is_coming()).distinct()
    for quiz_id in session.scalars(unused).all():
        bulk.delete_in_slices(session, PreparedSheet, PreparedSheet.quiz_id == quiz_id)


def _is_coming() -> ColumnElement[bool]:
    now = clock.now()
    class_size = select(func.count()).where(Membership.course_id == Quiz.course_id).scalar_subquery()
    opens_soon = Quiz.opens_at.is_(None) | (Quiz.opens_at < now + AHEAD)
    not_over = Quiz.over_at.is_(None) | (Quiz.over_at > now)
    for_a_section = exists().where(
        OwnDates.quiz_id == Quiz.id,
        OwnDates.user_id.is_(None),
        OwnDates.opens_at < now + AHEAD,
        OwnDates.over_at > now,
    )
    is_near = (opens_soon & not_over) | for_a_section
    return Quiz.published & (Quiz.kind == "exam") & is_near & (class_size >= SMALLEST_CLASS)


def _signature(session: Session, quiz: Quiz) -> str:
    """Changes whenever the quiz's questions do, or any template that they come from."""
    names = sorted({name for item in quiz.items for name in item.template_ids})
    resolve = templates.resolver(session, quiz.course_id)
    digests = (stored_variants.digest_of(resolve(name).source) for name in names)
    return f"{quiz.revision} {stored_variants.digest_of(' '.join(digests))}"
