"""How much one caller may have drawn or checked in an hour, without any attempt being stored.

A drawn question comes with its key. A student therefore gets no more of them than practice gives.
"""

from sqlalchemy.orm import Session

from quizdsp.courses.people import throttle
from quizdsp.courses.people.throttle import Limit
from quizdsp.courses.sitting.attempts import PRACTICE_QUESTIONS
from quizdsp.store.models.accounts import User

STAFF_QUESTIONS = Limit(50_000, 3600, PRACTICE_QUESTIONS.message)
CHECKS = Limit(50_000, 3600, "That is a great many answers in one hour.")


def spend_questions(session: Session, user: User | None, address: str, count: int, *, staff: bool) -> None:
    """`staff` says that the caller is acting as a course's assistant or instructor."""
    if staff or (user and (user.can_teach or user.is_admin)):
        throttle.spend(session, _key("staff-questions", user, address), STAFF_QUESTIONS, count)
    else:
        throttle.spend(session, _key("questions", user, address), PRACTICE_QUESTIONS, count)


def spend_checks(session: Session, user: User | None, address: str, count: int) -> None:
    throttle.spend(session, _key("checks", user, address), CHECKS, count)


def _key(kind: str, user: User | None, address: str) -> str:
    return f"api:{kind}:user:{user.id}" if user else f"api:{kind}:address:{address}"
