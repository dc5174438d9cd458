"""What in a course needs its staff, in a few queries whatever the size of the class."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from sqlalchemy import select
from sqlalchemy.orm import Session

from quizdsp.courses.marks import reviews
from quizdsp.courses.planning import categories, quizzes
from quizdsp.courses.results import gradebook
from quizdsp.courses.timing import release, schedule, secure_exams
from quizdsp.store import clock
from quizdsp.store.models.courses import Course
from quizdsp.store.models.quizzes import Quiz

_MOST_COMING = 5


@dataclass(frozen=True)
class Attention:
    """`coming` are the next quizzes to open, drafts included. `progress` is by quiz id."""

    progress: Mapping[int, gradebook.Progress]
    running: Sequence[Quiz]
    coming: Sequence[Quiz]
    to_mark: Sequence[Quiz]
    to_release: Sequence[Quiz]
    unplaced: Sequence[Quiz]
    reviews: int


def of_course(session: Session, course: Course) -> Attention:
    held, progress, now = quizzes.of_course(session, course), gradebook.progress(session, course), clock.now()
    held = [quiz for quiz in held if quiz.id in progress]
    later = {quiz: quiz.opens_at for quiz in held if quiz.opens_at and quiz.opens_at > now}
    begun = [quiz for quiz in held if quiz not in later]
    is_open = select(Quiz.id).where(Quiz.course_id == course.id, secure_exams.IS_OPEN)
    sitting = set(session.scalars(is_open, secure_exams.moment()))
    # A quiz that never closes runs only while someone is at work on it.
    running = [quiz for quiz in held if quiz.id in sitting and (quiz.closes_at or progress[quiz.id].working)]
    return Attention(
        progress=progress,
        running=sorted(running, key=lambda quiz: quiz.kind != "exam"),
        coming=sorted(later, key=later.__getitem__)[:_MOST_COMING],
        to_mark=[quiz for quiz in held if progress[quiz.id].waiting],
        to_release=[quiz for quiz in begun if progress[quiz.id].marked and _awaits_release(quiz)],
        unplaced=categories.unplaced(
            course, [quiz for quiz in held if quiz.published or progress[quiz.id].marked]
        ),
        reviews=reviews.count_waiting(session, course),
    )


def _awaits_release(quiz: Quiz) -> bool:
    """Whether its marks will stay hidden until a person releases them."""
    return not release.marks_shown(quiz) and (quiz.closes_at is None or schedule.is_over(quiz))
