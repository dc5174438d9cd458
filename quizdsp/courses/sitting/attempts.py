"""Starting an attempt: drawing its questions outside the write lock, then storing them in one go."""

import hmac
import math
import random
from collections.abc import Mapping, Sequence
from datetime import datetime, timedelta

from sqlalchemy import bindparam, delete, func, select, update
from sqlalchemy.dialects import postgresql, sqlite
from sqlalchemy.orm import Session

from quizdsp.courses import stored_variants
from quizdsp.courses.errors import RefusedError, SittingExamError
from quizdsp.courses.people import access, throttle
from quizdsp.courses.people.throttle import Limit
from quizdsp.courses.planning import templates
from quizdsp.courses.sitting import overview, preparation, storage, submission, waiting
from quizdsp.courses.sitting.answering import require_length
from quizdsp.courses.sitting.dealing import Drawn as Drawn
from quizdsp.courses.sitting.dealing import Sheet, draw
from quizdsp.courses.sitting.dealing import draw_quiz as draw_quiz
from quizdsp.courses.timing import schedule
from quizdsp.store import clock
from quizdsp.store.database import lock, writing
from quizdsp.store.models.accounts import User
from quizdsp.store.models.attempts import Attempt
from quizdsp.store.models.courses import Membership
from quizdsp.store.models.quizzes import Quiz
from quizdsp.store.prebuilt import Prebuilt
from quizdsp.store.row_loader import RowLoader

MAX_PRACTICE_QUESTIONS = 50
PRACTICE_QUESTIONS = Limit(1_000, 3600, "That is a great many questions in one hour.")
QUESTIONS_FOR_ALL_GUESTS = Limit(
    20_000, 86_400, "Guest practice has reached its limit for today; logging in lifts it."
)
WRONG_ACCESS_CODES = Limit(10, 300, "Too many wrong access codes.")

# A whole class starts at once, so these are built only once.
_CLAIM = Prebuilt(
    *(each.insert(Attempt).on_conflict_do_nothing().returning(Attempt.id) for each in (sqlite, postgresql))
)
_BY_ID = RowLoader(select(Attempt).filter_by(id=bindparam("id")))
_CONFIRM = Prebuilt(
    update(Membership)
    .filter_by(course_id=bindparam("course"), user_id=bindparam("user"), confirmed=False)
    .values(confirmed=True)
)


def start_quiz(
    session: Session, user: User, quiz: Quiz, access_code: str = "", *, turn: waiting.Turn | None = None
) -> Attempt:
    """The student's open attempt or, if the rules allow one, a new one with its own secret draws.

    Given a `turn` that has not come, it puts the student in line and raises WaitingError. Whoever waits has
    the time that they would have had when they first asked.
    """
    asked_at = turn.waiting_since if turn else None
    while True:
        standing = overview.standing(session, user, quiz, asked_at)
        if standing.open_attempt:
            return standing.open_attempt
        if standing.refusal:
            raise RefusedError(standing.refusal)
        if exam := access.running_exam(session, user):
            if exam.quiz_id == quiz.id:  # A second press of the button has just begun it.
                return exam
            raise SittingExamError(exam.title, exam.id)
        if not (turn and turn.in_line):
            _require_access_code(session, user, quiz, access_code)
        if turn:
            waiting.require_turn(session, turn)
        revision, sheet = quiz.revision, preparation.sheet_for(session, quiz, user.id)
        number = 1 + max((attempt.number for attempt in standing.attempts), default=0)
        with writing(session):
            lock(session, quiz, shared=True)
            if quiz.revision == revision:
                attempt = _begin(session, user, quiz, number, sheet, asked_at)
                break
        session.expire_all()  # The quiz was edited while its questions were being drawn.
    waiting.hold_release(session, attempt)
    return attempt


def start_preview(session: Session, user: User, quiz: Quiz) -> Attempt:
    """A member of staff's trial run, at any time and with the time limit. It replaces their last one."""
    sheet = preparation.secret_sheet(session, quiz)
    ends_at = clock.now() + timedelta(minutes=quiz.time_limit_minutes) if quiz.time_limit_minutes else None
    with writing(session):
        session.execute(delete(Attempt).filter_by(quiz_id=quiz.id, user_id=user.id, kind="preview"))
        attempt = _claim(session, user, quiz, "preview", 0, ends_at=ends_at)
        if attempt:
            sheet.store(session, attempt)
    return attempt or _latest(session, user, quiz)


def start_practice(
    session: Session,
    user: User,
    template_ids: Sequence[str],
    *,
    title: str = "",
    course_id: int | None = None,
    time_limit: timedelta | None = None,
) -> Attempt:
    """Practice with feedback at every step or, given a time limit, a mock exam."""
    access.require_practice(session, user)
    if not 1 <= len(template_ids) <= MAX_PRACTICE_QUESTIONS:
        raise RefusedError(f"Choose from 1 to {MAX_PRACTICE_QUESTIONS} questions.")
    limits = {f"practice:{user.id}": PRACTICE_QUESTIONS}
    if user.is_guest:
        limits["practice:guests"] = QUESTIONS_FOR_ALL_GUESTS
    for key, limit in limits.items():
        throttle.require(session, key, limit)
    storage.require_room(session, user)
    dice = random.SystemRandom()
    drawn = [Drawn(draw(templates.resolve(session, course_id, name), dice)) for name in template_ids]
    sheet = Sheet.of(drawn)
    attempt = Attempt(
        user_id=user.id,
        kind="mock" if time_limit else "practice",
        title=title or (drawn[0].variant.title if len(template_ids) == 1 else "Practice"),
        ends_at=clock.now() + time_limit if time_limit else None,
    )
    with writing(session):
        for key, limit in limits.items():
            throttle.record(session, key, limit, len(template_ids))
        session.add(attempt)
        session.flush()
        sheet.store(session, attempt)
    return attempt


def record_paper(
    session: Session,
    actor: User | None,
    user: User,
    quiz: Quiz,
    sheets: Sequence[tuple[Drawn, Mapping[str, str]]],
) -> Attempt:
    """Grade a script into the gradebook. It replaces the student's earlier script, if that differs."""
    typed = [
        {part.name: require_length(texts.get(part.name, ""), part.kind) for part in drawn.variant.parts}
        for drawn, texts in sheets
    ]
    script = [
        (drawn.variant.template, drawn.variant.seed, texts)
        for (drawn, _), texts in zip(sheets, typed, strict=True)
    ]
    earlier = session.scalar(select(Attempt).filter_by(quiz_id=quiz.id, user_id=user.id, kind="paper"))
    if earlier and _script_of(session, earlier) == script:
        return earlier
    sheet = Sheet.of([drawn for drawn, _ in sheets], typed)
    grades = [
        submission.grade_texts(drawn.variant, texts, drawn.rtol, quiz.follow_through)
        for drawn, texts in sheets
    ]
    theirs = select(func.max(Attempt.number)).filter_by(quiz_id=quiz.id, user_id=user.id)
    with writing(session):
        session.execute(delete(Attempt).filter_by(quiz_id=quiz.id, user_id=user.id, kind="paper"))
        attempt = _claim(
            session, user, quiz, "paper", 1 + (session.scalar(theirs) or 0), submitted_at=clock.now()
        )
        if not attempt:
            raise RefusedError(f"{user.name}'s attempts changed meanwhile. Try again.")
        sheet.store(session, attempt)
        questions = submission.load_questions(session, attempt)
        submission.finish(
            session, attempt, dict(zip(questions, grades, strict=True)), cause="paper", actor=actor
        )
    return attempt


def _script_of(session: Session, attempt: Attempt) -> list[tuple[str, int, dict[str, str]]]:
    shown = [
        (stored_variants.as_shown(question), question.texts)
        for question in submission.load_questions(session, attempt)
    ]
    return [(variant.template, variant.seed, texts) for variant, texts in shown]


def _begin(
    session: Session, user: User, quiz: Quiz, number: int, sheet: Sheet, asked_at: datetime | None
) -> Attempt:
    window = schedule.window(quiz, schedule.allowance_of(session, quiz, user.id))
    attempt = _claim(session, user, quiz, "quiz", number, **_times(window, asked_at))
    if attempt is None:
        # A preview from their time as staff may hold the place of the one open attempt.
        preview = delete(Attempt).filter_by(quiz_id=quiz.id, user_id=user.id, kind="preview")
        if session.scalar(preview.returning(Attempt.id)):
            return _begin(session, user, quiz, number, sheet, asked_at)
        return _latest(session, user, quiz)
    sheet.store(session, attempt)
    preparation.discard(session, quiz, user.id)
    waiting.leave(session, quiz, user.id)
    _CONFIRM.rows(session, {"course": quiz.course_id, "user": user.id})
    return attempt


def _times(window: schedule.Window, asked_at: datetime | None) -> dict[str, object]:
    """An attempt's clock, from now. What the quiz's close would take of a wait is given back."""
    now = clock.now()
    waited = max(now - (asked_at or now), timedelta())
    end, end_when_asked = window.end_of(now), window.end_of(now - waited)
    granted = math.ceil((end_when_asked + waited - end).total_seconds()) if end and end_when_asked else 0
    waited_seconds = math.ceil(waited.total_seconds())
    return {
        "started_at": now,
        "due_at": window.due_after(waited_seconds),
        "ends_at": end and end + timedelta(seconds=granted),
        "granted_seconds": granted,
        "waited_seconds": waited_seconds,
    }


def _claim(
    session: Session, user: User, quiz: Quiz, kind: str, number: int, **times: object
) -> Attempt | None:
    """Insert an attempt. Of racing requests, the unique indexes let one through; the others get None."""
    row = {"user_id": user.id, "quiz_id": quiz.id, "kind": kind, "number": number, "title": quiz.title}
    claimed = _CLAIM.insert_one(session, row | times | {"waiting": False})
    return _BY_ID.first(session, {"id": claimed.id}) if claimed else None


def _latest(session: Session, user: User, quiz: Quiz) -> Attempt:
    theirs = select(Attempt).filter_by(quiz_id=quiz.id, user_id=user.id)
    return session.scalars(
        theirs.order_by(Attempt.submitted_at.is_not(None), Attempt.id.desc()).limit(1)
    ).one()


def _require_access_code(session: Session, user: User, quiz: Quiz, typed: str) -> None:
    if not quiz.access_code:
        return
    key = f"access-code:{quiz.id}:{user.id}"
    throttle.require(session, key, WRONG_ACCESS_CODES)
    given, wanted = (
        "".join(code.casefold().split()).encode(errors="replace") for code in (typed, quiz.access_code)
    )
    if not hmac.compare_digest(given, wanted):
        throttle.record(session, key, WRONG_ACCESS_CODES)
        raise RefusedError("That is not the access code. Your instructor has it.", "access_code")
