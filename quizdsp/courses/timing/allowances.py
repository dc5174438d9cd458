"""What a student gets in place of a quiz's own rules, or beyond them."""

from dataclasses import dataclass
from datetime import datetime
from typing import Any

from sqlalchemy import Select, bindparam, exists
from sqlalchemy.orm import aliased

from quizdsp.store.models.courses import Membership, in_section
from quizdsp.store.models.quizzes import Extension, OwnDates, Quiz

_OWN, _SHARED = aliased(OwnDates), aliased(OwnDates)
_TIMES = ("opens_at", "closes_at", "time_limit_minutes")

# For a query that has been `joined`.
HAS_ANY = (
    (Membership.extra_time_percent > 0)
    | Extension.user_id.is_not(None)
    | _OWN.id.is_not(None)
    | _SHARED.id.is_not(None)
)
# Whether own dates are a member's, or their section's.
APPLY = (OwnDates.user_id == Membership.user_id) | in_section(OwnDates.section)
# Whether the student "user" has a closing time of their own for the quiz "quiz".
CLOSES_APART = exists().where(
    OwnDates.quiz_id == bindparam("quiz"),
    OwnDates.closes_at.is_not(None),
    Quiz.course_id == Membership.course_id,
    Membership.user_id == bindparam("user"),
    APPLY,
)


@dataclass(frozen=True)
class Allowance:
    """The first three add to a quiz's rules. The others, unless None, stand in for its times."""

    percent: int = 0
    minutes: int = 0
    attempts: int = 0
    opens_at: datetime | None = None
    closes_at: datetime | None = None
    time_limit_minutes: int | None = None

    @classmethod
    def of(cls, row: Any) -> "Allowance":
        """From a `joined` row. A student's own dates replace both of their section's."""
        has_dates = row.own_opens_at or row.own_closes_at
        return cls(
            row.extra_time_percent or 0,
            row.minutes or 0,
            row.attempts or 0,
            row.own_opens_at if has_dates else row.shared_opens_at,
            row.own_closes_at if has_dates else row.shared_closes_at,
            row.own_time_limit_minutes or row.shared_time_limit_minutes,
        )


def joined(query: Select[*tuple[Any, ...]]) -> Select[*tuple[Any, ...]]:
    """Add allowances to a query of quizzes and memberships.

    A student in two sections with dates gets two rows. The last, which closes later, is the one that holds.
    """
    theirs = Membership.user_id
    times = [
        getattr(dates, name).label(f"{whose}_{name}")
        for whose, dates in (("own", _OWN), ("shared", _SHARED))
        for name in _TIMES
    ]
    return (
        query.add_columns(Membership.extra_time_percent, Extension.minutes, Extension.attempts, *times)
        .outerjoin(Extension, (Extension.quiz_id == Quiz.id) & (Extension.user_id == theirs))
        .outerjoin(_OWN, (_OWN.quiz_id == Quiz.id) & (_OWN.user_id == theirs))
        .outerjoin(
            _SHARED, (_SHARED.quiz_id == Quiz.id) & _SHARED.user_id.is_(None) & in_section(_SHARED.section)
        )
        .order_by(_SHARED.closes_at.nulls_first(), _SHARED.id)
    )
