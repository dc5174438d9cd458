"""Writing the solutions that an exam's start left out, once the server has the time.

Whoever needs one sooner writes it then; see `stored_variants.as_shown`.
"""

import time

from sqlalchemy import select
from sqlalchemy.orm import Session

from quizdsp.courses import stored_variants
from quizdsp.courses.background import worker
from quizdsp.courses.sitting import loading
from quizdsp.courses.timing import schedule
from quizdsp.store.models.attempts import Attempt, Question
from quizdsp.store.models.solutions import LateSolution

_SECONDS_A_TURN = 3.0
_BUSY_ATTEMPTS = 100
_UNWRITTEN = (
    select(Question.id)
    .join(LateSolution)
    .join(Attempt)
    .where(LateSolution.packed.is_(None), Attempt.graded_at.is_not(None))
    .limit(50)
)
_UNGRADED = select(Attempt.id).where(Attempt.submitted_at.is_not(None), Attempt.graded_at.is_(None))


@worker.periodic(seconds=5)
def write_solutions(session: Session) -> None:
    until = time.monotonic() + _SECONDS_A_TURN
    while time.monotonic() < until and not _is_busy(session):
        batch = session.scalars(_UNWRITTEN).all()
        if not batch:
            return
        for question in session.scalars(loading.questions_query().where(Question.id.in_(batch))).all():
            stored_variants.as_shown(question)


def _is_busy(session: Session) -> bool:
    """Whether a large class is writing, or waiting for its marks."""
    many_wait = session.scalar(_UNGRADED.offset(_BUSY_ATTEMPTS - 1).limit(1)) is not None
    return many_wait or schedule.exam_under_way(session, at_least=_BUSY_ATTEMPTS)
