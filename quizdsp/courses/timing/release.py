"""When a student may see marks, feedback and solutions."""

from dataclasses import dataclass

from quizdsp.courses.timing.schedule import GRACE
from quizdsp.store import clock
from quizdsp.store.models.attempts import Attempt
from quizdsp.store.models.quizzes import Quiz, Release

# From earliest to latest.
RELEASES: tuple[Release, ...] = ("immediately", "after_submit", "after_close", "manual")
# These come while others may still be working.
EARLY = RELEASES[:2]
# "Unlimited" tries stop here, so that nobody can fill the disk with them.
MAX_TRIES = 100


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
    previewed = attempt.kind == "preview"
    return Rules(
        checks=quiz.show_marks == "immediately",
        reveals=quiz.show_solutions == "immediately",
        hints=quiz.hints,
        tries=quiz.tries,
        marks_shown=graded and (previewed or marks_shown(quiz)),
        solutions_shown=graded and (previewed or solutions_shown(quiz)),
    )


def marks_shown(quiz: Quiz) -> bool:
    """Whether students see the marks of the attempts that they have handed in."""
    return quiz.marks_released or _has_come(quiz, quiz.show_marks) or solutions_shown(quiz)


def solutions_shown(quiz: Quiz) -> bool:
    return quiz.solutions_released or _has_come(quiz, quiz.show_solutions)


def _has_come(quiz: Quiz, release: Release) -> bool:
    if not quiz.published:  # Hidden from students, whatever its settings.
        return False
    if release == "after_close":
        return quiz.over_at is not None and clock.now() >= quiz.over_at + GRACE
    return release != "manual"
