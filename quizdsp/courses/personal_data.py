"""Everything that the site holds about one person: a copy for them, and deleting it."""

import json
from base64 import b64encode
from collections.abc import Iterator, Mapping
from datetime import datetime
from typing import Any

from sqlalchemy import ColumnElement, Table, delete, select
from sqlalchemy.orm import Session

from quizdsp.courses import stored_variants
from quizdsp.courses.errors import RefusedError
from quizdsp.courses.people import accounts, administration, membership
from quizdsp.courses.sitting import submission
from quizdsp.courses.timing import schedule
from quizdsp.store import clock
from quizdsp.store.database import writing
from quizdsp.store.models.accounts import User
from quizdsp.store.models.attempts import Attempt, Question
from quizdsp.store.models.base import Base
from quizdsp.store.models.courses import Course, Membership
from quizdsp.store.models.quizzes import Quiz
from quizdsp.store.models.scans import ScanScript

# The tables whose rows belong to a person and go with them, each with the columns that a copy leaves out:
# whatever opens the account, and whatever gives away an answer or a question not yet asked.
OWN: Mapping[str, tuple[str, ...]] = {
    "users": ("password_hash", "session_key"),
    "account_links": ("token_hash",),
    "api_tokens": ("token_hash",),
    "campus_identities": (),
    "outgoing_mail": (),
    "merged_accounts": (),
    "roster_entries": (),
    "link_requests": (),
    "memberships": (),
    "former_memberships": (),
    "extensions": (),
    "own_dates": (),
    "attempts": (),
    "questions": (),
    "variants": ("drawn_values", "packed", "corrected_packed"),
    "late_solutions": ("packed",),
    "prepared_sheets": ("signature", "contents"),
    "waiting_starts": (),
    "answers": (),
    "tries": (),
    "unreadable_inputs": (),
    "answer_pictures": (),
    "scan_scripts": (),
    "scan_pages": (),
    "part_marks": (),
    "marks": (),
    "mark_changes": (),
    "reviews": (),
    "regrade_outcomes": (),
    "formula_memories": (),
    "exam_plans": (),
    "bank_drafts": (),
    "lti_identities": (),
    "lti_matches": (),
    "lti_scores": (),
}
# What a person did as staff, by table: the column that names them, and the time. These rows are about other
# people or belong to a course, so a copy only lists them, and they outlast the person, unsigned.
SIGNED: Mapping[str, tuple[str, str]] = {
    "mark_changes": ("actor_id", "created_at"),
    "reviews": ("resolver_id", "resolved_at"),
    "part_marks": ("marker_id", "marked_at"),
    "jobs": ("creator_id", "created_at"),
    "merged_accounts": ("actor_id", "created_at"),
    "bank_versions": ("author_id", "created_at"),
}
_ATTEMPTS_AT_ONCE = 50


def export(session: Session, user: User) -> bytes:
    """As JSON. It has the marks that are not yet released too, but no answer key."""
    tables = {name: _own_rows(session, Base.metadata.tables[name], user.id) for name in OWN}
    wordings = dict(_wordings(session, user))
    for question in tables["questions"]:
        question |= wordings.get(question["id"], {})
    copy = {
        "exported_at": clock.now(),
        **tables,
        "courses": _titles(session, Course, "course_id", tables),
        "quizzes": _titles(session, Quiz, "quiz_id", tables),
        "done_as_staff": {name: _signed_rows(session, name, user.id) for name in SIGNED},
    }
    text = json.dumps(copy, indent=1, ensure_ascii=False, default=_as_text)
    return text.encode(errors="backslashreplace")


def erase(session: Session, user: User) -> None:
    """Delete the account with all its work and marks. If this is cut short, only practice has gone."""
    with writing(session):
        _require_dispensable(session, user)
    practice = select(Attempt.id).filter_by(user_id=user.id, quiz_id=None)
    # A few at a time, so that an exam's saves never wait long.
    while batch := session.scalars(practice.limit(_ATTEMPTS_AT_ONCE)).all():
        with writing(session):
            session.execute(delete(Attempt).where(Attempt.id.in_(batch)))
    with writing(session):
        _require_dispensable(session, user)
        accounts.forgive_wrong_passwords(session, user)
        session.execute(delete(User).filter_by(id=user.id))


def _as_text(value: datetime | bytes) -> str:
    return b64encode(value).decode() if isinstance(value, bytes) else value.isoformat()


def _require_dispensable(session: Session, user: User) -> None:
    administration.require_another_admin(session, user)
    for member in membership.courses_of(session, user):
        if member.role == "instructor":
            _require_successor(session, member)
    timed = select(Attempt).filter_by(user_id=user.id, kind="quiz", submitted_at=None).join(Quiz)
    for attempt in session.scalars(timed.where(Quiz.kind == "exam", Attempt.ends_at.is_not(None))):
        if schedule.is_open(attempt):
            raise RefusedError(f"{user.name} is sitting “{attempt.title}”. Wait until it is handed in.")


def _require_successor(session: Session, member: Membership) -> None:
    try:
        membership.require_another_instructor(session, member)
    except RefusedError:
        raise RefusedError(
            f"{member.user.name} is the only instructor of “{member.course.title}”. "
            "Make someone else one first."
        ) from None


def _belongs_to(table: Table, user_id: int) -> ColumnElement[bool]:
    if table.name == "users":
        return table.c.id == user_id
    if "user_id" in table.c:
        return table.c.user_id == user_id
    if table.name == "scan_pages":  # One that only repeats a page of theirs may be someone else's.
        theirs = select(ScanScript.id).filter_by(user_id=user_id)
        return table.c.script_id.in_(theirs) & (table.c.status == "placed")
    if "question_id" in table.c:
        return table.c.question_id.in_(select(Question.id).join(Attempt).filter_by(user_id=user_id))
    return table.c.attempt_id.in_(select(Attempt.id).filter_by(user_id=user_id))


def _own_rows(session: Session, table: Table, user_id: int) -> list[dict[str, Any]]:
    shown = [column for column in table.c if column.name not in OWN[table.name]]
    query = select(*shown).where(_belongs_to(table, user_id)).order_by(*table.primary_key)
    return [dict(row) for row in session.execute(query).mappings()]


def _signed_rows(session: Session, name: str, user_id: int) -> list[dict[str, Any]]:
    table, (signer, time) = Base.metadata.tables[name], SIGNED[name]
    query = select(*table.primary_key, table.c[time]).where(table.c[signer] == user_id)
    return [dict(row) for row in session.execute(query.order_by(*table.primary_key)).mappings()]


def _wordings(session: Session, user: User) -> Iterator[tuple[int, dict[str, Any]]]:
    """Each question as it was put, without which the answers would mean nothing."""
    for attempt in session.scalars(select(Attempt).filter_by(user_id=user.id)).all():
        for question in submission.load_questions(session, attempt):
            shown = stored_variants.as_shown(question, solved=False)
            parts = {
                part.name: {"ask": part.ask, "options": {option.key: option.text for option in part.options}}
                for part in shown.parts
            }
            yield question.id, {"title": shown.title, "prompt": shown.prompt, "parts": parts}
        session.expire(attempt)  # Lets go of its variants.


def _titles(
    session: Session,
    model: type[Course] | type[Quiz],
    column: str,
    tables: Mapping[str, list[dict[str, Any]]],
) -> list[dict[str, Any]]:
    mentioned = {row[column] for rows in tables.values() for row in rows if row.get(column)}
    query = select(model.id, model.title).where(model.id.in_(mentioned)).order_by(model.id)
    return [dict(row) for row in session.execute(query).mappings()]
