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
    """Where a quiz's students stand. Each set is of user ids."""

    ends: dict[int, datetime]
    handed_in: set[int]
    marks_shown: bool
    solutions_shown: bool
    see_marks: set[int]
    see_solutions: set[int]


@contextmanager
def watching(session: Session, quizzes: Sequence[Quiz]) -> Iterator[list[Consequence]]:
    """A transaction whose consequences are in the list once the block ends. An outer one can undo it."""
    found: list[Consequence] = []
    with writing(session):
        ordered = sorted(quizzes, key=lambda quiz: quiz.id)
        for quiz in ordered:
            lock(session, quiz)
        before = [_standing(session, quiz) for quiz in ordered]
        yield found
        session.flush()
        for quiz, old in zip(ordered, before, strict=True):
            for kind, people in _touched(old, _standing(session, quiz)).items():
                if people:
                    effect = _EFFECTS[kind].format(quiz.title)
                    found.append(Consequence(f"{kind}:{quiz.id}", effect, _names(session, people)))


def _touched(old: _Standing, new: _Standing) -> dict[str, set[int]]:
    now, working = clock.now(), set(new.ends)
    earlier = {student for student, end in old.ends.items() if new.ends.get(student, now) < end}
    # On PostgreSQL a student can hand in between the two looks.
    earlier -= new.handed_in - old.handed_in
    ended = {student for student in earlier if new.ends.get(student, now) <= now}
    lose_marks = old.see_marks - new.see_marks
    shows_solutions = new.solutions_shown and not old.solutions_shown
    return {
        "ends": ended,
        "shortens": earlier - ended,
        "hides-marks": lose_marks,
        "hides-solutions": old.see_solutions - new.see_solutions - lose_marks,
        "shows-marks": working if new.marks_shown and not (old.marks_shown or shows_solutions) else set(),
        "shows-solutions": working if shows_solutions else set(),
        "reopens": (working - set(old.ends)) & old.see_solutions,
    }


def _standing(session: Session, quiz: Quiz) -> _Standing:
    members = select(Membership.user_id).filter_by(course_id=quiz.course_id)
    attempts = select(Attempt.user_id, Attempt.submitted_at, Attempt.ends_at).where(
        Attempt.quiz_id == quiz.id, Attempt.kind.in_(COUNTED_KINDS), Attempt.user_id.in_(members)
    )
    ends, handed_in, cutoff = {}, set(), clock.now() - schedule.GRACE
    for student, submitted_at, ends_at in session.execute(attempts):
        if submitted_at is None and (ends_at or _NEVER) > cutoff:
            ends[student] = ends_at or _NEVER
        else:
            handed_in.add(student)
    marks, solutions = release.marks_shown(quiz), release.solutions_shown(quiz)
    by_hand = select(Mark.user_id).where(Mark.quiz_id == quiz.id, Mark.override.is_not(None))
    see_marks = handed_in | set(session.scalars(by_hand.where(Mark.user_id.in_(members)))) if marks else set()
    see_solutions = set(handed_in) if solutions else set()
    for seeing, setting in ((see_marks, quiz.show_marks), (see_solutions, quiz.show_solutions)):
        seeing.update(ends if setting == "immediately" else ())
    return _Standing(ends, handed_in, marks, solutions, see_marks, see_solutions)


def _listed(names: Sequence[str]) -> str:
    more = len(names) - _NAMES_IN_MESSAGE
    return ", ".join(names[:_NAMES_IN_MESSAGE]) + (f" and {more} more" if more > 0 else "")


def _names(session: Session, people: set[int]) -> list[str]:
    return sorted(session.scalars(select(User.name).where(User.id.in_(people))), key=str.casefold)
