"""Announcements and corrected wordings, which are shown beside a paper. No stored variant changes."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from sqlalchemy import delete, select
from sqlalchemy.orm import Session

from quizdsp.courses import validation
from quizdsp.courses.errors import RefusedError
from quizdsp.courses.timing import schedule
from quizdsp.store.database import lock, writing
from quizdsp.store.models.attempts import Attempt, Question
from quizdsp.store.models.quizzes import Announcement, Quiz

MAX_ANNOUNCEMENTS = 100


@dataclass(frozen=True)
class Notice:
    """An announcement as one student gets it. A correction has the numbers of their questions."""

    announcement: Announcement
    numbers: Sequence[int]


def of_quiz(session: Session, quiz: Quiz) -> Sequence[Announcement]:
    """Newest first."""
    made = select(Announcement).filter_by(quiz_id=quiz.id).order_by(Announcement.id.desc())
    return session.scalars(made).all()


def for_attempt(session: Session, attempt: Attempt) -> list[Notice]:
    """Whoever sits later gets the corrections, but not what was said to an earlier sitting."""
    quiz = attempt.quiz
    if not (quiz and quiz.announced) or attempt.kind == "paper":
        return []
    since = schedule.allowance_of(session, quiz, attempt.user_id).opens_at
    in_order = select(Question.number, Question.template_id).order_by(Question.number)
    asked = session.execute(in_order.filter_by(attempt_id=attempt.id)).all()
    notices = []
    for each in of_quiz(session, quiz):
        numbers = [number for number, template_id in asked if template_id == each.template_id]
        is_earlier = since and each.created_at < min(since, attempt.started_at)
        if numbers or not (each.template_id or is_earlier):
            notices.append(Notice(each, numbers))
    return notices


def make(
    session: Session, quiz: Quiz, text: str, *, template_id: str | None = None, replaces: str = ""
) -> Announcement:
    """With a template, it is a correction, and only those who were asked that template get it."""
    made = Announcement(
        quiz_id=quiz.id,
        text=validation.paragraph(text, "text", "The text", required=True),
        template_id=template_id,
        replaces=validation.line(replaces, "replaces", "The words to replace", required=False),
    )
    if made.replaces and template_id is None:
        raise RefusedError("Choose the question that has these words.", "template_id")
    if template_id is not None and not any(template_id in item.template_ids for item in quiz.items):
        raise RefusedError("That question is not in this quiz.", "template_id")
    with writing(session):
        _note_change(session, quiz)
        if len(of_quiz(session, quiz)) >= MAX_ANNOUNCEMENTS:
            raise RefusedError(f"A quiz can have {MAX_ANNOUNCEMENTS} announcements. Withdraw one first.")
        session.add(made)
    return made


def withdraw(session: Session, quiz: Quiz, announcement_id: int) -> None:
    with writing(session):
        _note_change(session, quiz)
        session.execute(delete(Announcement).filter_by(quiz_id=quiz.id, id=announcement_id))


def rename_templates(session: Session, quiz: Quiz, renamed: Mapping[str, str]) -> None:
    """Inside a regrade's transaction, so that corrections stay with their questions."""
    for each in of_quiz(session, quiz):
        each.template_id = each.template_id and renamed.get(each.template_id, each.template_id)


def _note_change(session: Session, quiz: Quiz) -> None:
    lock(session, quiz)
    quiz.announced += 1
