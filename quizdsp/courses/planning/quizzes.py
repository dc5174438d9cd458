"""Building a quiz: its settings, presets and questions."""

import secrets
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields, replace
from datetime import datetime
from typing import Any

from sqlalchemy import ColumnElement, delete, exists, select
from sqlalchemy.orm import Session

from quizdsp import follow_through_rules
from quizdsp.courses import validation
from quizdsp.courses.errors import NotFoundError, RefusedError
from quizdsp.courses.marks import scoring
from quizdsp.courses.planning import categories, templates
from quizdsp.courses.timing import networks, release, schedule
from quizdsp.store import bulk
from quizdsp.store.database import lock, writing
from quizdsp.store.models.accounts import User
from quizdsp.store.models.attempts import COUNTED_KINDS, Attempt, PreparedSheet
from quizdsp.store.models.courses import Course
from quizdsp.store.models.marking import Rubric
from quizdsp.store.models.marks import Mark
from quizdsp.store.models.quizzes import Counting, Quiz, QuizItem, QuizKind, Release

MAX_QUESTIONS = 100
MAX_POINTS = 1_000
MAX_MINUTES = 60 * 24 * 365
# The settings that are moments, earliest first.
TIMES = ("opens_at", "closes_at", "late_until")

_NEED_A_REGRADE = {"rtol": "the tolerance", "follow_through": "follow-through"}
_AFFECT_MARKS = ("closes_at", "late_until", "late_penalty_percent", "counting")
# Extra time is a share of the quiz's length, so these move an accommodated student's deadline.
_AFFECT_LATENESS = ("time_limit_minutes", "opens_at", "kind")


@dataclass(frozen=True)
class QuizSettings:
    """The columns of a quiz that an instructor sets. For limits, None means none."""

    title: str = ""
    kind: QuizKind = "practice"
    instructions: str = ""
    opens_at: datetime | None = None
    closes_at: datetime | None = None
    late_until: datetime | None = None
    late_penalty_percent: int = 0
    time_limit_minutes: int | None = None
    access_code: str = ""
    max_attempts: int | None = None
    counting: Counting = "best"
    tries: int | None = None
    hints: bool = True
    shuffle: bool = False
    rtol: float | None = None
    show_marks: Release = "immediately"
    show_solutions: Release = "immediately"
    follow_through: follow_through_rules.FollowThrough = follow_through_rules.DEFAULT
    secure: bool = False
    allowed_networks: str = ""
    for_credit: bool = True
    category: str = ""


PRESETS: dict[str, QuizSettings] = {
    "practice": QuizSettings(for_credit=False),
    "homework": QuizSettings(kind="homework", max_attempts=1, tries=3, show_solutions="after_close"),
    "exam": QuizSettings(
        kind="exam",
        time_limit_minutes=60,
        max_attempts=1,
        tries=1,
        hints=False,
        shuffle=True,
        show_marks="after_close",
        show_solutions="after_close",
    ),
}


def of_course(session: Session, course: Course, *conditions: ColumnElement[bool]) -> list[Quiz]:
    """By closing time, then in the order made."""
    order = (Quiz.closes_at.is_(None), Quiz.closes_at, Quiz.id)
    return list(
        session.scalars(select(Quiz).where(Quiz.course_id == course.id, *conditions).order_by(*order))
    )


def settings_of(quiz: Quiz) -> QuizSettings:
    return QuizSettings(**{field.name: getattr(quiz, field.name) for field in fields(QuizSettings)})


def create(session: Session, course: Course, preset: str, **settings: Any) -> Quiz:
    """An unpublished quiz with a preset's settings, except for those given."""
    validation.one_of(preset, PRESETS, "kind", "The kind of quiz")
    quiz = Quiz(course_id=course.id, **vars(_validated(_secured(replace(PRESETS[preset], **settings)))))
    categories.require_known(course, quiz.category)
    with writing(session):
        session.add(quiz)
        schedule.reschedule(session, quiz)
    return quiz


def duplicate(session: Session, quiz: Quiz) -> Quiz:
    return copy_to(session, quiz, quiz.course, title=f"Copy of {quiz.title}"[: validation.MAX_LINE_LENGTH])


def copy_to(
    session: Session, quiz: Quiz, course: Course, names: Mapping[str, str] | None = None, **changes: Any
) -> Quiz:
    """A draft with its settings, questions and rubrics. `names` has the template ids that differ there."""
    renamed = names or {}
    with writing(session):
        copy = create(session, course, quiz.kind, **vars(replace(settings_of(quiz), **changes)))
        for item in quiz.items:
            pool = list(dict.fromkeys(renamed.get(name, name) for name in item.template_ids))
            alike = {name: getattr(item, name) for name in ("position", "title", "count", "points")}
            copy.items.append(QuizItem(template_ids=pool, **alike))
        total_points(copy)
        rubrics = session.scalars(select(Rubric).filter_by(quiz_id=quiz.id))
        by_part = {(renamed.get(one.template_id, one.template_id), one.part): one.criteria for one in rubrics}
        for (name, part), criteria in by_part.items():
            session.add(Rubric(quiz_id=copy.id, template_id=name, part=part, criteria=criteria))
    return copy


def configure(session: Session, actor: User | None, quiz: Quiz, **changes: Any) -> None:
    """Change settings. Open attempts get the new deadlines, and marks follow the new rules."""
    with writing(session):
        lock(session, quiz)
        old = settings_of(quiz)
        new = replace(old, **changes)
        new = _validated(new if old.secure else _secured(new))
        if new.category != old.category:
            categories.require_known(quiz.course, new.category)
        for name, words in _NEED_A_REGRADE.items():
            if getattr(new, name) != getattr(old, name) and is_taken(session, quiz):
                raise RefusedError(f"Students have begun this quiz, so change {words} by regrading.", name)
        for name, value in vars(new).items():
            setattr(quiz, name, value)
        if (new.rtol, new.shuffle) != (old.rtol, old.shuffle):
            quiz.revision += 1
        schedule.reschedule(session, quiz)
        watched = _AFFECT_MARKS + (_AFFECT_LATENESS if new.late_penalty_percent else ())
        if any(getattr(old, name) != getattr(new, name) for name in watched):
            scoring.recount_later(session, quiz, actor)


def set_credit(session: Session, quiz: Quiz, *, for_credit: bool, category: str) -> None:
    """`configure` for the two settings that move no deadline and no mark, so that many quizzes are quick."""
    categories.require_known(quiz.course, category)
    with writing(session):
        quiz.for_credit, quiz.category = for_credit, category


def set_published(session: Session, quiz: Quiz, published: bool) -> None:
    if published and not quiz.items:
        raise RefusedError("Add a question before you publish the quiz.")
    with writing(session):
        quiz.published = published


def set_released(session: Session, quiz: Quiz, *, marks: bool, solutions: bool) -> None:
    """Release by hand, ahead of whatever the settings say, to those who have handed in."""
    with writing(session):
        quiz.marks_released, quiz.solutions_released = marks or solutions, solutions


def remove(session: Session, quiz: Quiz) -> None:
    """If this is cut short, only papers drawn ahead have gone, and those are drawn again."""
    _require_unused(session, quiz)
    bulk.delete_in_slices(session, PreparedSheet, PreparedSheet.quiz_id == quiz.id)
    with writing(session):
        lock(session, quiz)
        _require_unused(session, quiz)
        session.execute(delete(Quiz).filter_by(id=quiz.id))


def _require_unused(session: Session, quiz: Quiz) -> None:
    if is_taken(session, quiz) or session.scalar(select(exists().where(Mark.quiz_id == quiz.id))):
        raise RefusedError(
            "This quiz holds students' work or marks, so it cannot be deleted. Unpublish it instead."
        )


def is_taken(session: Session, quiz: Quiz) -> bool:
    return bool(
        session.scalar(select(exists().where(Attempt.quiz_id == quiz.id, Attempt.kind.in_(COUNTED_KINDS))))
    )


def add_item(
    session: Session,
    quiz: Quiz,
    template_ids: Sequence[str],
    *,
    count: int = 1,
    points: float = 1.0,
    title: str = "",
) -> QuizItem:
    """Add `count` questions, drawn for each student from these templates."""
    pool = [templates.resolve(session, quiz.course_id, name) for name in dict.fromkeys(template_ids)]
    if not pool:
        raise RefusedError("Choose at least one question.", "template_id")
    title = validation.line(
        title or (pool[0].title[: validation.MAX_LINE_LENGTH] if len(pool) == 1 else "Pool"),
        "title",
        "The title",
    )
    item = QuizItem(title=title, template_ids=[template.id for template in pool])
    with writing(session):
        _begin_editing(session, quiz)
        item.position = 1 + max((other.position for other in quiz.items), default=0)
        item.count, item.points = count, points
        _require_sizes(quiz, item, count, points)
        quiz.items.append(item)
        total_points(quiz)
    return item


def add_each(session: Session, quiz: Quiz, template_ids: Sequence[str], *, points: float = 1.0) -> int:
    """Add a question for each template, all or none, and say how many that was."""
    chosen = [templates.resolve(session, quiz.course_id, name) for name in dict.fromkeys(template_ids)]
    with writing(session):
        for template in chosen:
            add_item(session, quiz, [template.id], points=points)
    return len(chosen)


def item_of(quiz: Quiz, item_id: int) -> QuizItem:
    for item in quiz.items:
        if item.id == item_id:
            return item
    raise NotFoundError("That question is no longer in the quiz.")


def update_item(session: Session, quiz: Quiz, item_id: int, *, count: int, points: float) -> None:
    with writing(session):
        _begin_editing(session, quiz)
        item = item_of(quiz, item_id)
        _require_sizes(quiz, item, count, points)
        item.count, item.points = count, points
        total_points(quiz)


def move_item(session: Session, quiz: Quiz, item_id: int, places: int) -> None:
    with writing(session):
        _begin_editing(session, quiz)
        item, order = item_of(quiz, item_id), list(quiz.items)
        place = max(0, order.index(item) + places)
        order.remove(item)
        order.insert(place, item)
        for position, each in enumerate(order, start=1):
            each.position = position
    session.expire(quiz, ["items"])


def remove_item(session: Session, quiz: Quiz, item_id: int) -> None:
    with writing(session):
        _begin_editing(session, quiz)
        quiz.items.remove(item_of(quiz, item_id))
        quiz.published &= bool(quiz.items)
        total_points(quiz)


def total_points(quiz: Quiz) -> None:
    """Set what the quiz is out of. A pool counts for as long as any of its templates does."""
    counted = [item for item in quiz.items if set(item.template_ids) - set(quiz.dropped_templates)]
    quiz.points = round(sum(item.count * item.points for item in counted), 6)


def require_points(points: float, field: str = "points") -> None:
    validation.within(points, 0.01, MAX_POINTS, field, "Points")


def require_tolerance(rtol: float | None) -> None:
    validation.within(None if rtol is None else rtol * 100, 0, 50, "rtol", "The tolerance, in per cent,")


def require_follow_through(rule: str) -> None:
    validation.one_of(rule, follow_through_rules.RULES, "follow_through", "Follow-through")


def _begin_editing(session: Session, quiz: Quiz) -> None:
    lock(session, quiz)
    session.expire(quiz, ["items"])
    if is_taken(session, quiz):
        raise RefusedError(
            "Students have begun this quiz. Regrade it to drop a question or change its points."
        )
    quiz.revision += 1


def _require_sizes(quiz: Quiz, item: QuizItem, count: int, points: float) -> None:
    validation.within(count, 1, MAX_QUESTIONS, "count", "The number of questions")
    require_points(points)
    if count + sum(other.count for other in quiz.items if other is not item) > MAX_QUESTIONS:
        raise RefusedError(f"A quiz can have at most {MAX_QUESTIONS} questions.", "count")


def _secured(settings: QuizSettings) -> QuizSettings:
    """Switching a secure exam on gives it an access code, and holds marks and solutions until the close."""
    if not settings.secure:
        return settings
    return replace(
        settings,
        access_code=settings.access_code.strip() or f"{secrets.randbelow(10**6):06}",
        show_marks="after_close" if settings.show_marks in release.EARLY else settings.show_marks,
        show_solutions="after_close" if settings.show_solutions in release.EARLY else settings.show_solutions,
    )


def _require_secure_rules(settings: QuizSettings) -> None:
    for field, is_broken, rule in (
        ("kind", settings.kind != "exam", "is of the kind Exam"),
        ("access_code", not settings.access_code.strip(), "needs an access code"),
        ("show_marks", settings.show_marks in release.EARLY, "shows no marks until it has closed"),
        (
            "show_solutions",
            settings.show_solutions in release.EARLY,
            "shows no solutions until it has closed",
        ),
    ):
        if settings.secure and is_broken:
            raise RefusedError(f"A secure exam {rule}. Change this, or switch “Secure exam” off.", field)


def _validated(settings: QuizSettings) -> QuizSettings:
    validation.one_of(settings.kind, PRESETS, "kind", "The kind of quiz")
    validation.one_of(settings.counting, scoring.COUNTINGS, "counting", "The attempt that counts")
    validation.one_of(settings.show_marks, release.RELEASES, "show_marks", "When marks appear")
    validation.one_of(settings.show_solutions, release.RELEASES, "show_solutions", "When solutions appear")
    validation.within(settings.late_penalty_percent, 0, 100, "late_penalty_percent", "The late penalty")
    validation.within(settings.time_limit_minutes, 1, 24 * 60, "time_limit_minutes", "The time limit")
    validation.within(settings.max_attempts, 1, 100, "max_attempts", "The number of attempts")
    validation.within(settings.tries, 1, release.MAX_TRIES, "tries", "The number of tries")
    require_tolerance(settings.rtol)
    require_follow_through(settings.follow_through)
    _require_times_in_order(settings)
    _require_secure_rules(settings)
    if release.RELEASES.index(settings.show_solutions) < release.RELEASES.index(settings.show_marks):
        raise RefusedError("Solutions cannot appear before marks do.", "show_solutions")
    return replace(
        settings,
        title=validation.line(settings.title, "title", "The title"),
        instructions=validation.paragraph(settings.instructions, "instructions", "The instructions"),
        allowed_networks=networks.tidied(settings.allowed_networks),
        access_code=validation.line(settings.access_code, "access_code", "The access code", required=False),
    )


def _require_times_in_order(settings: QuizSettings) -> None:
    if settings.opens_at and settings.closes_at and settings.closes_at <= settings.opens_at:
        raise RefusedError("The quiz must close after it opens.", "closes_at")
    if settings.late_until and not (settings.closes_at and settings.closes_at < settings.late_until):
        raise RefusedError("Late work needs a closing time, and must end after it.", "late_until")
    if settings.late_penalty_percent and not settings.late_until:
        raise RefusedError("A late penalty needs a time until which late work is accepted.", "late_until")
