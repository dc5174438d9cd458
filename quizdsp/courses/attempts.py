"""Starting an attempt: drawing its questions outside the write lock, then storing them in one go."""

import hmac
import random
import secrets
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import timedelta

from sqlalchemy import delete, func, insert, select, update
from sqlalchemy.orm import Session

from quizdsp.authoring.drawing import draw_variant
from quizdsp.authoring.errors import TemplateError
from quizdsp.authoring.template import Template
from quizdsp.authoring.variant import Variant
from quizdsp.courses import access, overview, schedule, submission, templates, throttle, variants
from quizdsp.courses.answering import require_length
from quizdsp.courses.errors import RefusedError
from quizdsp.courses.throttle import Limit
from quizdsp.store import clock
from quizdsp.store.database import insert_for, lock, writing
from quizdsp.store.models.accounts import User
from quizdsp.store.models.attempts import Answer, Attempt, Question, StoredVariant
from quizdsp.store.models.courses import Membership
from quizdsp.store.models.quizzes import Quiz

MAX_PRACTICE_QUESTIONS = 50
PRACTICE_QUESTIONS = Limit(1_000, 3600, "That is a great many questions in one hour.")
QUESTIONS_FOR_ALL_GUESTS = Limit(
    20_000, 86_400, "Guest practice has reached its limit for today; logging in lifts it."
)
WRONG_ACCESS_CODES = Limit(10, 300, "Too many wrong access codes.")


@dataclass(frozen=True)
class Drawn:
    variant: Variant
    points: float = 1.0
    item_id: int | None = None
    rtol: float | None = None


def draw_quiz(session: Session, quiz: Quiz, seed: int) -> list[Drawn]:
    """One version of a quiz. A template comes up twice only if its pool has run out of others."""
    dice = random.Random(seed)
    used = [item.template_ids[0] for item in quiz.items if len(item.template_ids) == 1]
    drawn = []
    for item in quiz.items:
        pool = [name for name in item.template_ids if name not in quiz.dropped_templates]
        for _ in range(item.count if pool else 0):
            template_id = min(pool, key=lambda name: (used.count(name), dice.random()))
            used.append(template_id)
            variant = _draw(templates.resolve(session, quiz.course_id, template_id), dice)
            drawn.append(Drawn(variant, item.points, item.id, quiz.rtol))
    if not drawn:
        raise RefusedError("This quiz has no questions yet.")
    return sorted(drawn, key=lambda _: dice.random()) if quiz.shuffle else drawn


def start_quiz(session: Session, user: User, quiz: Quiz, access_code: str = "") -> Attempt:
    """The student's open attempt or, if the rules allow one, a new one with its own secret draws."""
    standing = overview.standing(session, user, quiz)
    if standing.open_attempt:
        return standing.open_attempt
    if standing.refusal:
        raise RefusedError(standing.refusal)
    access.require_no_exam(session, user)
    _require_access_code(session, user, quiz, access_code)
    sheet = _Sheet(draw_quiz(session, quiz, secrets.randbits(128)))
    number = 1 + max((attempt.number for attempt in standing.attempts), default=0)
    with writing(session):
        lock(session, quiz, shared=True)
        times, now = schedule.window(quiz, schedule.allowance_of(session, quiz, user.id)), clock.now()
        attempt = _claim(
            session,
            user,
            quiz,
            "quiz",
            number,
            started_at=now,
            due_at=times.due_at,
            ends_at=times.end_of(now),
        )
        if attempt:
            sheet.store(session, attempt)
            unconfirmed = update(Membership).filter_by(
                course_id=quiz.course_id, user_id=user.id, confirmed=False
            )
            session.execute(unconfirmed.values(confirmed=True))
    return attempt or _latest(session, user, quiz)


def start_preview(session: Session, user: User, quiz: Quiz) -> Attempt:
    """A member of staff's trial run, at any time and with the time limit. It replaces their last one."""
    sheet = _Sheet(draw_quiz(session, quiz, secrets.randbits(128)))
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
    dice = random.SystemRandom()
    sheet = _Sheet([Drawn(_draw(templates.resolve(session, course_id, name), dice)) for name in template_ids])
    attempt = Attempt(
        user_id=user.id,
        kind="mock" if time_limit else "practice",
        title=title or (sheet.drawn[0].variant.title if len(template_ids) == 1 else "Practice"),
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
    sheet = _Sheet([drawn for drawn, _ in sheets], [texts for _, texts in sheets])
    earlier = session.scalar(select(Attempt).filter_by(quiz_id=quiz.id, user_id=user.id, kind="paper"))
    if earlier and sheet.is_stored_as(session, earlier):
        return earlier
    grades = [submission.grade_texts(drawn.variant, texts, drawn.rtol) for drawn, texts in sheets]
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


class _Sheet:
    """Drawn questions, packed before the write lock is taken."""

    def __init__(self, drawn: Sequence[Drawn], texts: Sequence[Mapping[str, str]] = ()) -> None:
        self.drawn = drawn
        self._packed = [variants.pack(one.variant) for one in drawn]
        self._texts = [
            {part.name: require_length(typed.get(part.name, "")) for part in one.variant.parts}
            for one, typed in zip(drawn, texts or [{}] * len(drawn), strict=True)
        ]

    def store(self, session: Session, attempt: Attempt) -> None:
        variants.keep_sources(session, (one.variant.source for one in self.drawn))
        dropped = attempt.quiz.dropped_templates if attempt.quiz else []
        rows = [
            {
                "attempt_id": attempt.id,
                "number": number,
                "item_id": one.item_id,
                "template_id": one.variant.template,
                "points": one.points,
                "rtol": one.rtol,
                "dropped": one.variant.template in dropped,
            }
            for number, one in enumerate(self.drawn, start=1)
        ]
        numbered = session.connection().execute(
            insert(Question).returning(Question.number, Question.id), rows
        )
        self._store_contents(session, [question_id for _, question_id in sorted(map(tuple, numbered))])

    def _store_contents(self, session: Session, question_ids: Sequence[int]) -> None:
        stored, boxes = [], []
        for question_id, one, packed, texts in zip(
            question_ids, self.drawn, self._packed, self._texts, strict=True
        ):
            digest, values = variants.digest_of(one.variant.source), dict(one.variant.values)
            stored.append(
                {"question_id": question_id, "digest": digest, "drawn_values": values, "packed": packed}
            )
            boxes += [
                {
                    "question_id": question_id,
                    "part": part.name,
                    "format": variants.AnswerFormat.of(part).to_json(),
                    "text": texts[part.name],
                }
                for part in one.variant.parts
            ]
        session.connection().execute(insert(StoredVariant), stored)
        session.connection().execute(insert(Answer), boxes)

    def is_stored_as(self, session: Session, attempt: Attempt) -> bool:
        stored = [
            (question.template_id, variants.as_shown(question).seed, question.texts)
            for question in submission.load_questions(session, attempt)
        ]
        pairs = zip(self.drawn, self._texts, strict=True)
        return stored == [(one.variant.template, one.variant.seed, texts) for one, texts in pairs]


def _draw(template: Template, dice: random.Random) -> Variant:
    """A template that fails on a rare draw must not keep a student out of an exam."""
    for _ in range(3):
        try:
            return draw_variant(template, dice.getrandbits(62))
        except TemplateError as error:
            failure = error
    raise failure


def _claim(
    session: Session, user: User, quiz: Quiz, kind: str, number: int, **times: object
) -> Attempt | None:
    """Insert an attempt. Of racing requests, the unique indexes let one through; the others get None."""
    row = insert_for(session, Attempt).values(
        user_id=user.id, quiz_id=quiz.id, kind=kind, number=number, title=quiz.title, **times
    )
    return session.scalar(row.on_conflict_do_nothing().returning(Attempt))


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
