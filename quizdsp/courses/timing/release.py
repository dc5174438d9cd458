"""When a student may see marks, feedback and solutions."""

from dataclasses import dataclass
from datetime import datetime, timedelta

from sqlalchemy import exists
from sqlalchemy.orm import Session

from quizdsp.courses.timing import schedule
from quizdsp.store.models.attempts import Attempt
from quizdsp.store.models.quizzes import Quiz, Release

# From earliest to latest.
RELEASES: tuple[Release, ...] = ("immediately", "after_submit", "after_close", "manual")
# These come while others may still be working.
EARLY = RELEASES[:2]
# "Unlimited" tries stop here, so that nobody can fill the disk with them.
MAX_TRIES = 100

_SCRIPTS = Attempt.__table__.alias().c
_SAT_ON_PAPER = exists().where(_SCRIPTS.quiz_id == Quiz.id, _SCRIPTS.kind == "paper").correlate(Quiz)
# The quizzes that students know of. A paper exam need never be published, which would let it be sat online.
IS_LISTED = Quiz.published | (Quiz.marks_released | Quiz.solutions_released) & _SAT_ON_PAPER


@dataclass(frozen=True)
class Rules:
    """What an attempt allows at this moment."""

    checks: bool  # A question can be checked before the attempt is handed in.
    reveals: bool  # A question's solution appears as soon as the student is done with it.
    hints: bool
    tries: int | None
    marks_shown: bool  # For the attempt as a whole, like the next.
    solutions_shown: bool


def rules_of(attempt: Attempt) -> Rules:
    quiz, graded = attempt.quiz, attempt.graded_at is not None
    if quiz is None:
        casual = attempt.kind == "practice"
        return Rules(casual, casual, casual, None, marks_shown=graded, solutions_shown=graded)
    previewed, own_close = attempt.kind == "preview", close_for(attempt)
    return Rules(
        checks=quiz.show_marks == "immediately",
        reveals=quiz.show_solutions == "immediately",
        hints=quiz.hints,
        tries=quiz.tries,
        marks_shown=graded and (previewed or marks_shown(quiz, own_close)),
        solutions_shown=graded and (previewed or solutions_shown(quiz, own_close)),
    )


def marks_shown(quiz: Quiz, own_close: datetime | None = None) -> bool:
    """Whether students see the marks of the attempts that they have handed in.

    "After the close" is the class's close and, given one student's, that as well.
    """
    closed = schedule.is_over(quiz) and schedule.has_passed(own_close)
    return quiz.marks_released or _has_come(quiz, quiz.show_marks, closed) or solutions_shown(quiz, own_close)


def solutions_shown(quiz: Quiz, own_close: datetime | None = None) -> bool:
    """Unlike marks, these wait for whoever is still to sit on dates of their own."""
    closed = schedule.is_over_for_all(quiz) and schedule.has_passed(own_close)
    return quiz.solutions_released or _has_come(quiz, quiz.show_solutions, closed)


def held_back(session: Session, quiz: Quiz) -> set[int]:
    """The students who do not see their marks, though the class does, because they close later."""
    if not marks_shown(quiz) or quiz.show_marks != "after_close":
        return set()
    granted = schedule.allowances(session, quiz).items()
    return {
        student for student, its in granted if not marks_shown(quiz, schedule.window(quiz, its).closes_at)
    }


def close_for(attempt: Attempt) -> datetime | None:
    """When the quiz closes for the attempt's student."""
    if not (attempt.quiz and attempt.due_at):
        return None
    return attempt.due_at - timedelta(seconds=attempt.waited_seconds) + schedule.late_period(attempt.quiz)


def _has_come(quiz: Quiz, release: Release, closed: bool) -> bool:
    # A quiz that is not published is hidden from students, whatever its settings.
    return quiz.published and (closed if release == "after_close" else release != "manual")
