"""A ceiling on what guests keep, so that visitors without an account cannot fill the disk."""

from sqlalchemy import delete, func, select
from sqlalchemy.orm import Session

from quizdsp.courses import worker
from quizdsp.store.database import writing
from quizdsp.store.models.accounts import User
from quizdsp.store.models.attempts import Attempt, Question

MAX_RECORDS = 100_000
_ATTEMPTS_AT_ONCE = 50


@worker.periodic(seconds=600)
def trim(session: Session) -> None:
    """Keep the newest MAX_RECORDS questions and tries of all guests together, and delete older sittings."""
    guests = select(User.id).where(User.is_guest)
    theirs = select(Attempt.id).where(Attempt.user_id.in_(guests))
    so_far = func.sum(1 + Question.tries_used).over(order_by=Attempt.id.desc()).label("records")
    totals = theirs.add_columns(so_far).join(Question).subquery()
    first_too_many = session.scalar(select(func.max(totals.c.id)).where(totals.c.records > MAX_RECORDS))
    if first_too_many is None:
        return
    # A few at a time, so that an exam's saves never wait long.
    while batch := session.scalars(theirs.where(Attempt.id <= first_too_many).limit(_ATTEMPTS_AT_ONCE)).all():
        with writing(session):
            session.execute(delete(Attempt).where(Attempt.id.in_(batch), Attempt.user_id.in_(guests)))
