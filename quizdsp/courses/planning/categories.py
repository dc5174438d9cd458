"""The weighted categories that a course grade is made of. A quiz names the one that it is in."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, replace

from sqlalchemy import select
from sqlalchemy.orm import Session

from quizdsp.courses import validation
from quizdsp.courses.errors import RefusedError
from quizdsp.store.database import lock, writing
from quizdsp.store.models.courses import Course
from quizdsp.store.models.quizzes import Quiz

MAX_CATEGORIES = 30
MAX_WEIGHT = 1_000
MAX_DROPPED = 100


@dataclass(frozen=True)
class Category:
    """A weight counts only in proportion to the others."""

    name: str
    weight: float
    drop_lowest: int = 0


def of_course(course: Course) -> list[Category]:
    return [Category(**stored) for stored in course.categories]


def names(course: Course) -> list[str]:
    return [category.name for category in of_course(course)]


def unplaced(course: Course, quizzes: Sequence[Quiz]) -> list[Quiz]:
    """The quizzes that are meant to count but cannot, since they are in none of the course's categories."""
    return [quiz for quiz in quizzes if course.categories and quiz.for_credit and not quiz.category]


def validated(category: Category) -> Category:
    name = validation.line(category.name, "name", "A category's name")
    validation.within(category.weight, 0, MAX_WEIGHT, "weight", "A weight")
    validation.within(category.drop_lowest, 0, MAX_DROPPED, "drop_lowest", "The number to drop")
    return replace(category, name=name)


def save(
    session: Session, course: Course, categories: Sequence[Category], renamed: Mapping[str, str] | None = None
) -> None:
    """Replace them all. Quizzes follow a name that is `renamed`, and leave a category that has gone."""
    categories = [validated(category) for category in categories]
    if len(categories) > MAX_CATEGORIES:
        raise RefusedError(f"A course can have at most {MAX_CATEGORIES} categories.")
    if len({category.name.casefold() for category in categories}) < len(categories):
        raise RefusedError("Two categories have the same name.")
    if categories and not any(category.weight for category in categories):
        raise RefusedError("Give at least one category a weight above 0.")
    with writing(session):
        lock(session, course)
        course.categories = [asdict(category) for category in categories]
        kept, placed = names(course), select(Quiz).where(Quiz.course_id == course.id, Quiz.category != "")
        for quiz in session.scalars(placed.execution_options(populate_existing=True)):
            name = (renamed or {}).get(quiz.category, quiz.category)
            quiz.category = name if name in kept else ""


def require_known(course: Course, name: str) -> None:
    if name and name not in names(course):
        raise RefusedError(f"The course has no category “{name}”.", "category")
