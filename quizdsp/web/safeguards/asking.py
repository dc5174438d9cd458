"""Saying whom a change touches, and asking before it is kept.

    with refusals():
        with asking.about(quiz):
            ...                 any change at all
        flash("Saved.")         after the block, which may still undo the change

The page then comes back with the question on top, and its button sends the same form again, agreed to.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from flask import request

from quizdsp.courses.planning import consequences, quizzes
from quizdsp.courses.planning.consequences import Consequence, UnconfirmedError
from quizdsp.store.database import lock, writing
from quizdsp.store.models.courses import Course
from quizdsp.store.models.quizzes import Quiz
from quizdsp.web.context import db

# A large class keeps starting and handing in, so a count that grows by a tenth is not asked about again.
_DRIFT = 1.1


@contextmanager
def about(subject: Quiz | Course) -> Iterator[None]:
    """A transaction that is undone if it has consequences, in that quiz or course, not yet agreed to."""
    with writing(db()):
        lock(db(), subject)
        watched = [subject] if isinstance(subject, Quiz) else quizzes.of_course(db(), subject)
        with consequences.watching(db(), watched) as found:
            yield
        require_agreement(found)


def require_agreement(found: Sequence[Consequence]) -> None:
    """Also for a view that works out consequences of its own."""
    if not all(map(_is_agreed, found)):
        raise UnconfirmedError(found)


def _is_agreed(consequence: Consequence) -> bool:
    agreed = request.form.get(f"agreed-{consequence.key}", -1, type=int)
    return len(consequence.names) / _DRIFT <= agreed
