"""Queueing marks for an LMS's gradebook. `exchange.lti` sends them; here, every process queues them."""

from sqlalchemy import ColumnElement, bindparam, literal, select
from sqlalchemy.orm import Session

from quizdsp.courses.background import hooks
from quizdsp.store import clock
from quizdsp.store.database import insert_for, writing
from quizdsp.store.models.accounts import User
from quizdsp.store.models.lti import LtiColumn, LtiScore
from quizdsp.store.models.marks import Mark
from quizdsp.store.models.quizzes import Quiz
from quizdsp.store.prebuilt import Prebuilt

# The lock keeps a column from being deleted before its row is queued, which would fail the mark's change.
_COLUMNS = Prebuilt(
    select(LtiColumn.id)
    .where(LtiColumn.quiz_id == bindparam("quiz"))
    .order_by(LtiColumn.id)
    .with_for_update(read=True, key_share=True)
)


def add_column(session: Session, quiz: Quiz, url: str) -> None:
    """Send a quiz's marks to this column from now on, beginning with those that it has already."""
    if session.scalar(select(LtiColumn.id).filter_by(quiz_id=quiz.id, url=url)):
        return
    column = insert_for(session, LtiColumn).values(course_id=quiz.course_id, quiz_id=quiz.id, url=url)
    column = column.on_conflict_do_update(index_elements=["course_id", "url"], set_={"quiz_id": quiz.id})
    with writing(session):
        # A changing mark's audit entry refers to the quiz, so it cannot overlap this strongest of locks:
        # either the mark is read below, or its listener finds the column.
        session.execute(select(Quiz.id).filter_by(id=quiz.id).with_for_update())
        column_id = session.execute(column.returning(LtiColumn.id)).scalar_one()
        marked = select(Mark.user_id).where(Mark.quiz_id == quiz.id, Mark.score.is_not(None))
        # If the column was another quiz's, that quiz's marks must leave it.
        earlier = select(LtiScore.user_id).filter_by(column_id=column_id)
        _queue(session, column_id, User.id.in_(marked.union(earlier)))


@hooks.mark_changed.connect
def _queue_changed_mark(session: Session, quiz: Quiz, user_id: int, _: float | None) -> None:
    session.flush()
    for column in _COLUMNS.rows(session, {"quiz": quiz.id}):
        _queue(session, column.id, User.id == user_id)


def _queue(session: Session, column_id: int, whose: ColumnElement[bool]) -> None:
    """In one statement, since a whole class may be queued while its saves wait."""
    afresh = {"changed_at": clock.now(), "due_at": clock.now(), "failures": 0, "error": ""}
    given = {"column_id": column_id, **afresh}
    cells = (literal(value, getattr(LtiScore, name).type) for name, value in given.items())
    rows = select(User.id, *cells).where(whose).order_by(User.id)
    adding = insert_for(session, LtiScore).from_select(["user_id", *given], rows)
    statement = adding.on_conflict_do_update(
        index_elements=["column_id", "user_id"], set_={"version": LtiScore.version + 1, **afresh}
    )
    session.connection().execute(statement)
