"""Adding a student's marks up to a course grade. Staff and students get the same sum, of what each may see.

Within a category, quizzes weigh by their points. A category in which nothing counts is left out, and the
others share its weight.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

from sqlalchemy.orm import Session

from quizdsp.courses.planning import categories
from quizdsp.courses.planning.categories import Category
from quizdsp.courses.sitting import overview
from quizdsp.courses.timing import schedule
from quizdsp.store.models.accounts import User
from quizdsp.store.models.courses import Course
from quizdsp.store.models.quizzes import Quiz

# "pending" is a mark that is still to come or to be released, and "waiting" one that lacks a marker's part.
State = Literal["marked", "missed", "dropped", "excused", "waiting", "pending"]

_ALL_QUIZZES = Category("All quizzes", 100)


@dataclass(frozen=True)
class Entry:
    """One quiz in a student's grade. A bonus can take `score` above 1."""

    quiz_id: int
    title: str
    category: str
    points: float
    state: State
    score: float | None = None

    @property
    def counts(self) -> bool:
        return self.state in ("marked", "missed") and self.points > 0


@dataclass(frozen=True)
class Subtotal:
    category: Category
    entries: Sequence[Entry]
    earned: float
    possible: float

    @property
    def score(self) -> float | None:
        return self.earned / self.possible if self.possible else None

    @property
    def waits(self) -> bool:
        return any(each.state == "waiting" for each in self.entries)


@dataclass(frozen=True)
class Grade:
    subtotals: Sequence[Subtotal]

    @property
    def score(self) -> float | None:
        """From 0 to 1, or above with bonuses. None while nothing counts."""
        parts = [self.share(subtotal) * (subtotal.score or 0.0) for subtotal in self.subtotals]
        return sum(parts) if self._weight else None

    @property
    def waits(self) -> bool:
        """Whether it lacks a mark that waits for a marker."""
        return any(subtotal.waits for subtotal in self.subtotals)

    def share(self, subtotal: Subtotal) -> float:
        """How much of the grade a category makes at present."""
        return subtotal.category.weight / self._weight if subtotal.possible and self._weight else 0.0

    @property
    def _weight(self) -> float:
        return sum(subtotal.category.weight for subtotal in self.subtotals if subtotal.possible)


def entry(quiz: Quiz, score: float | None, *, excused: bool, waiting: bool, too_late: bool) -> Entry:
    """A quiz with no mark is missed, and counts as 0, once it is `too_late` to take it."""
    state: State = "marked" if score is not None else "missed" if too_late else "pending"
    state = "excused" if excused else "waiting" if waiting else state
    return Entry(quiz.id, quiz.title, quiz.category, quiz.points, state, score if state == "marked" else None)


def add_up(weighted: Sequence[Category], entries: Sequence[Entry]) -> Grade:
    """With no categories, all the entries are in one."""
    if not weighted:
        return Grade([_subtotal(_ALL_QUIZZES, entries)])
    return Grade(
        [_subtotal(one, [each for each in entries if each.category == one.name]) for one in weighted]
    )


def has_ended(quiz: Quiz) -> bool:
    """A quiz that never closes ends when its marks are released by hand."""
    return schedule.is_over_for_all(quiz) if quiz.closes_at else quiz.marks_released


def of_student(session: Session, user: User, course: Course) -> Grade:
    """From the marks that have been released to this student, and no others."""
    entries = [
        entry(one.quiz, one.score, excused=one.excused, waiting=one.waiting, too_late=_has_missed(one))
        for one in overview.student_quizzes(session, user, course)
        if one.quiz.for_credit
    ]
    return add_up(categories.of_course(course), entries)


def _has_missed(standing: overview.QuizStanding) -> bool:
    is_over = has_ended(standing.quiz) and schedule.has_passed(standing.window.closes_at)
    return is_over and standing.marks_shown and not standing.attempts


def _subtotal(category: Category, entries: Sequence[Entry]) -> Subtotal:
    """The lowest percentages are dropped, the larger quiz first among equals, but never the last mark."""
    counted = [each for each in entries if each.counts]
    if category.drop_lowest and len(counted) > 1:
        counted.sort(key=lambda each: (round(each.score or 0.0, 9), -each.points))
        dropping = min(category.drop_lowest, len(counted) - 1)
        dropped, counted = {each.quiz_id for each in counted[:dropping]}, counted[dropping:]
        entries = [replace(each, state="dropped") if each.quiz_id in dropped else each for each in entries]
    earned = sum((each.score or 0.0) * each.points for each in counted)
    return Subtotal(category, entries, earned, sum(each.points for each in counted))
