"""Whom a change would cost time, or a mark that they can already see.

Nothing here knows what the change is. It compares where students stand before and after, inside the change's
own transaction, so a new kind of setting is covered without a word being added.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import UTC, datetime

from sqlalchemy import select
from sqlalchemy.orm import Session

from quizdsp.courses.errors import RefusedError
from quizdsp.courses.timing import release, schedule
from quizdsp.store import clock
from quizdsp.store.database import lock, writing
from quizdsp.store.models.accounts import User
from quizdsp.store.models.attempts import COUNTED_KINDS, Attempt
from quizdsp.store.models.courses import Membership
from quizdsp.store.models.marks import Mark
from quizdsp.store.models.quizzes import Quiz

_NEVER = datetime.max.replace(tzinfo=UTC)
_NAMES_IN_MESSAGE = 12
_EFFECTS = {
    "ends": "This ends the attempts under way at “{}” at once.",
    "shortens": "This takes time from the attempts under way at “{}”.",
    "hides-marks": "This hides marks for “{}” that are already released.",
    "hides-solutions": "This hides solutions to “{}” that are already released.",
    "shows-marks": "This shows marks for “{}” while some are still working on it.",
    "shows-solutions": "This shows solutions to “{}” while some are still working on it.",
    "reopens": "This reopens attempts at “{}” whose students may have seen the solutions.",
}


@dataclass(frozen=True)
class Consequence:
    """Something that a change does to students, and their names. `key` tells it from the others."""

    key: str
    effect: str
    names: Sequence[str]


class UnconfirmedError(RefusedError):
    """The change has consequences to which nobody has agreed yet."""

    def __init__(self, consequences: Sequence[Consequence]) -> None:
        effects = (f"{each.effect} It touches {_listed(each.names)}." for each in consequences)
        super().__init__(" ".join(["Nothing was changed.", *effects]))
        self.consequences = consequences


@dataclass(frozen=True)
class _Standing:
    """Where a quiz's class stands. `ends` has the deadline of each open attempt, by user id."""

    members: set[int]
    ends: dict[int, datetime]
    marks_shown: bool
    solutions_shown: bool
    marks_as_they_go: bool
    solutions_as_they_go: bool
    # Those from whom the class's marks are held back until their own closing time.
    held: set[int]


@contextmanager
def watching(session: Session, quizzes: Sequence[Quiz]) -> Iterator[list[Consequence]]:
    """A transaction whose consequences are in the list once the block ends. An outer one can undo it."""
    found: list[Consequence] = []
    with writing(session):
        ordered = sorted(quizzes, key=lambda quiz: quiz.id)
        for quiz in ordered:
            lock(session, quiz)
        before = _standings(session, ordered)
        yield found
        session.flush()
        for quiz, old, new in zip(ordered, before, _standings(session, ordered), strict=True):
            for kind, people in _touched(session, quiz, old, new).items():
                if people:
                    effect = _EFFECTS[kind].format(quiz.title)
                    found.append(Consequence(f"{kind}:{quiz.id}", effect, _names(session, people)))


def _standings(session: Session, quizzes: Sequence[Quiz]) -> list[_Standing]:
    """The write lock is held, so this reads no attempt that has been handed in."""
    courses = {quiz.course_id for quiz in quizzes}
    members = {
        course_id: set(session.scalars(select(Membership.user_id).filter_by(course_id=course_id)))
        for course_id in courses
    }
    ends: dict[int, dict[int, datetime]] = {quiz.id: {} for quiz in quizzes}
    unsubmitted = select(Attempt.quiz_id, Attempt.user_id, Attempt.ends_at).filter_by(
        kind="quiz", submitted_at=None
    )
    for quiz_id, student, ends_at in session.execute(unsubmitted.where(Attempt.quiz_id.in_(ends))):
        if quiz_id and (ends_at or _NEVER) > clock.now() - schedule.GRACE:
            ends[quiz_id][student] = ends_at or _NEVER
    return [
        _Standing(
            members[quiz.course_id],
            {student: end for student, end in ends[quiz.id].items() if student in members[quiz.course_id]},
            release.marks_shown(quiz),
            release.solutions_shown(quiz),
            quiz.show_marks == "immediately",
            quiz.show_solutions == "immediately",
            release.held_back(session, quiz),
        )
        for quiz in quizzes
    ]


def _touched(session: Session, quiz: Quiz, old: _Standing, new: _Standing) -> dict[str, set[int]]:
    now, nobody, working = clock.now(), set[int](), set(new.ends)
    removed = old.members - new.members
    earlier = {student for student in working & set(old.ends) if new.ends[student] < old.ends[student]}
    ended = {student for student in earlier if new.ends[student] <= now} | (removed & set(old.ends))
    reopened = (working - set(old.ends)) & old.members

    def losing(was_shown: bool, is_shown: bool, no_longer_as_they_go: bool) -> set[int]:
        as_they_go = set(old.ends) if no_longer_as_they_go else nobody
        if not was_shown:
            return as_they_go
        return as_they_go | reopened | _marked(session, quiz, removed if is_shown else old.members)

    marks = losing(old.marks_shown, new.marks_shown, old.marks_as_they_go > new.marks_as_they_go)
    if old.marks_shown:
        marks |= _marked(session, quiz, new.held - old.held)
    solutions = losing(
        old.solutions_shown, new.solutions_shown, old.solutions_as_they_go > new.solutions_as_they_go
    )
    shows_solutions = new.solutions_shown > old.solutions_shown
    return {
        "ends": ended,
        "shortens": earlier - ended,
        "hides-marks": marks,
        "hides-solutions": solutions - marks,
        "shows-marks": working if new.marks_shown > old.marks_shown and not shows_solutions else nobody,
        "shows-solutions": working if shows_solutions else nobody,
        "reopens": reopened if old.solutions_shown else nobody,
    }


def _marked(session: Session, quiz: Quiz, among: set[int]) -> set[int]:
    """Those who have a mark, or will have one as soon as their attempt is graded."""
    if not among:
        return set()
    handed_in = select(Attempt.user_id).where(
        Attempt.quiz_id == quiz.id, Attempt.kind.in_(COUNTED_KINDS), Attempt.submitted_at.is_not(None)
    )
    with_mark = select(Mark.user_id).where(Mark.quiz_id == quiz.id, Mark.score.is_not(None))
    return among & set(session.scalars(handed_in.union(with_mark)))


def _listed(names: Sequence[str]) -> str:
    more = len(names) - _NAMES_IN_MESSAGE
    return ", ".join(names[:_NAMES_IN_MESSAGE]) + (f" and {more} more" if more > 0 else "")


def _names(session: Session, people: set[int]) -> list[str]:
    return sorted(session.scalars(select(User.name).where(User.id.in_(people))), key=str.casefold)
