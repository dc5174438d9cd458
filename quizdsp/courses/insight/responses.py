"""Reading a quiz's first attempts, a query for each purpose. The database does the counting."""

from array import array
from collections import Counter, defaultdict
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from itertools import groupby
from typing import Any

import numpy as np
from sqlalchemy import JSON, ColumnElement, Select, Text, case, cast, column, exists, func, select, true
from sqlalchemy.orm import Session, aliased, joinedload

from quizdsp.answers.kinds.base import SLIPS
from quizdsp.authoring.variants.variant import Variant
from quizdsp.courses import stored_variants
from quizdsp.courses.insight.flags import PartCounts
from quizdsp.courses.insight.measures import Floats
from quizdsp.courses.marks.scoring import QUESTION_WAITS
from quizdsp.courses.people import sections
from quizdsp.store.models.attempts import (
    COUNTED_KINDS,
    Attempt,
    Question,
    StoredVariant,
    Try,
    UnreadableInput,
)
from quizdsp.store.models.courses import Membership
from quizdsp.store.models.marking import PartMark
from quizdsp.store.models.marks import Mark
from quizdsp.store.models.quizzes import Quiz

MAX_UNREADABLE_SHOWN = 10

_GRADES = func.json_each(Try.parts).table_valued(column("key", Text), column("value", JSON))


@dataclass
class Given:
    """Every time that a template was given, as columns. Drawn values stay JSON text until they are needed."""

    item_id: int | None
    example_id: int
    dropped: bool = True
    students: int = 0
    overridden: int = 0
    blank: int = 0
    scores: "array[float]" = field(default_factory=lambda: array("d"))
    rest: "array[float]" = field(default_factory=lambda: array("d"))
    seconds: "array[float]" = field(default_factory=lambda: array("d"))
    drawn: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Responses:
    """`points` has a row for each student and a column for each place in the quiz that still counts."""

    by_template: Mapping[str, Given]
    points: Floats


@dataclass(frozen=True)
class Seen:
    """A mistake or an unreadable text, how many questions had it, and one of them."""

    part: str
    text: str
    count: int
    example_id: int
    feedback: str = ""


def is_student(user_id: Any, course_id: int) -> ColumnElement[bool]:
    # Adding 0 makes SQLite test each row against the set, rather than search for each student's rows.
    students = select(Membership.user_id).filter_by(course_id=course_id, role="student")
    found: ColumnElement[bool] = (user_id + 0).in_(students)
    return found


def marks(session: Session, quiz: Quiz) -> Floats:
    theirs = select(Mark.score).where(
        Mark.quiz_id == quiz.id,
        Mark.score.is_not(None),
        ~Mark.waiting,
        is_student(Mark.user_id, quiz.course_id),
    )
    return np.array(session.scalars(theirs).all(), dtype=float)


def count_waiting(session: Session, quiz: Quiz) -> int:
    """How many marks are left out because they wait for a person."""
    theirs = select(func.count()).where(
        Mark.quiz_id == quiz.id, Mark.waiting, is_student(Mark.user_id, quiz.course_id)
    )
    return session.scalar(theirs) or 0


def responses(session: Session, quiz: Quiz) -> Responses:
    query = _asked(
        quiz,
        Question.attempt_id,
        Question.id,
        Question.item_id,
        Question.template_id,
        Question.points,
        func.coalesce(Question.override, Question.score, 0.0).label("score"),
        Question.override,
        Question.dropped,
        Question.tries_used,
        Question.seconds,
        cast(StoredVariant.drawn_values, Text).label("drawn"),
    ).join(StoredVariant)
    query = query.options(*sections.criteria(session)).order_by(Question.attempt_id, Question.number)
    rows = session.connection().execute(query)
    by_template: dict[str, Given] = {}
    places: dict[object, dict[int, float]] = defaultdict(dict)
    students = 0
    for _, group in groupby(rows, lambda row: row.attempt_id):
        questions = list(group)
        _add_attempt(by_template, questions)
        filled: Counter[object] = Counter()
        for row in questions:
            if not row.dropped:
                item = row.item_id or row.template_id
                filled[item] += 1
                places[item, filled[item]][students] = row.points * row.score
        students += 1
    points = np.full((students, len(places)), np.nan)
    for place, earned in enumerate(places.values()):
        points[list(earned), place] = list(earned.values())
    return Responses(by_template, points)


def _add_attempt(by_template: dict[str, Given], questions: list[Any]) -> None:
    possible = sum(row.points for row in questions if not row.dropped)
    earned = sum(row.points * row.score for row in questions if not row.dropped)
    for row in questions:
        given = by_template.get(row.template_id) or Given(row.item_id, row.id)
        by_template[row.template_id] = given
        own = 0.0 if row.dropped else row.points
        given.scores.append(row.score)
        given.rest.append((earned - own * row.score) / (possible - own) if possible > own else np.nan)
        given.drawn.append(row.drawn)
        if row.seconds:
            given.seconds.append(row.seconds)
        given.dropped &= row.dropped
        given.overridden += row.override is not None
        given.blank += not row.tries_used
    for template_id in {row.template_id for row in questions}:
        by_template[template_id].students += 1


def examples(session: Session, question_ids: Collection[int]) -> dict[int, Variant]:
    query = select(Question).where(Question.id.in_(question_ids)).options(joinedload(Question.stored))
    questions = session.scalars(query.execution_options(populate_existing=True))
    return {question.id: stored_variants.current(question) for question in questions}


def part_counts(session: Session, quiz: Quiz, only: str | None = None) -> dict[str, dict[str, PartCounts]]:
    """By template and part."""
    verdict, fault = _GRADES.c.value["verdict"].as_string(), _GRADES.c.value["fault"].as_boolean()
    place = (Question.template_id, _GRADES.c.key)
    full = exists().where(
        PartMark.question_id == Question.id, PartMark.part == _GRADES.c.key, PartMark.score == 1
    )
    right = case((verdict == "unmarked", full.correlate(Question, _GRADES)), else_=verdict == "correct")
    tests = (verdict != "invalid", right, fault)
    graded = _graded(quiz, only, *place, *(_questions(case((test, Question.id))) for test in tests))
    counts: dict[tuple[str, str], dict[str, int]] = defaultdict(dict)
    for template_id, part, answered, solved, faults in session.execute(graded.group_by(*place)):
        counts[template_id, part] = {"answered": answered, "right": solved, "faults": faults}
    box = (Question.template_id, UnreadableInput.part)
    unread = _asked(quiz, *box, _questions(Question.id), only=only).join(UnreadableInput).group_by(*box)
    for template_id, part, count in session.execute(unread):
        counts[template_id, part]["unreadable"] = count
    by_template: dict[str, dict[str, PartCounts]] = defaultdict(dict)
    for (template_id, part), fields in counts.items():
        by_template[template_id][part] = PartCounts(part, **fields)
    return by_template


def mistakes(session: Session, quiz: Quiz, template_id: str) -> list[Seen]:
    """The author's mistakes and the grader's own slips, commonest first. Repeating one counts once."""
    name, feedback = (_GRADES.c.value[key].as_string() for key in ("mistake", "feedback"))
    columns = (_GRADES.c.key, name.label("name"), feedback.label("feedback"), (feedback != "").label("own"))
    made = _graded(quiz, template_id, Question.id, *columns).where(name.is_not(None)).subquery()
    count = _questions(made.c.id)
    query = select(made.c.key, made.c.name, count, func.min(made.c.id), func.min(made.c.feedback))
    rows = session.execute(query.group_by(made.c.key, made.c.name, made.c.own).order_by(count.desc(), "name"))
    return [
        Seen(part, name, n, example, said or SLIPS.get(name, "")) for part, name, n, example, said in rows
    ]


def unreadable_inputs(session: Session, quiz: Quiz, template_id: str) -> list[Seen]:
    typed, count = (UnreadableInput.part, func.trim(UnreadableInput.text)), _questions(Question.id)
    query = _asked(quiz, *typed, count, func.min(Question.id), only=template_id).join(UnreadableInput)
    commonest = query.group_by(*typed).order_by(count.desc(), *typed).limit(MAX_UNREADABLE_SHOWN)
    return [Seen(*row) for row in session.execute(commonest)]


def _asked(quiz: Quiz, *columns: Any, only: str | None = None) -> Select[*tuple[Any, ...]]:
    """The questions of each student's first graded attempt: later ones follow a look at the solutions.

    A question that waits for a marker has no score yet, and is left out.
    """
    attempt = aliased(Attempt)
    firsts = select(func.min(attempt.id)).where(
        attempt.quiz_id == quiz.id,
        attempt.kind.in_(COUNTED_KINDS),
        attempt.graded_at.is_not(None),
        is_student(attempt.user_id, quiz.course_id),
    )
    query = select(*columns).select_from(Question)
    query = query.where(Question.attempt_id.in_(firsts.group_by(attempt.user_id)), ~QUESTION_WAITS)
    return query if only is None else query.where(Question.template_id == only)


def _graded(quiz: Quiz, only: str | None, *columns: Any) -> Select[*tuple[Any, ...]]:
    return _asked(quiz, *columns, only=only).join(Try).join(_GRADES, true())


def _questions(question_id: Any) -> ColumnElement[int]:
    return func.count(question_id.distinct())
