"""A class's answers in piles, one for each part of each template, for a marker to go through."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import timedelta
from typing import Any

from sqlalchemy import Select, case, func, select, update
from sqlalchemy.orm import Session

from quizdsp.authoring.variants.variant import Variant
from quizdsp.courses import stored_variants
from quizdsp.courses.marks import scoring
from quizdsp.courses.marks.rubrics import Place
from quizdsp.store import clock
from quizdsp.store.database import writing
from quizdsp.store.models.accounts import User
from quizdsp.store.models.attempts import COUNTED_KINDS, Answer, Attempt, Question
from quizdsp.store.models.marking import PartMark
from quizdsp.store.models.quizzes import Quiz

# For this long after one marker was sent to an answer, others are sent there last.
TAKEN_FOR = timedelta(minutes=10)


@dataclass(frozen=True)
class Pile:
    """`marked` counts the answers that a person has given points to."""

    first_id: int
    answers: int
    waiting: int
    marked: int


@dataclass(frozen=True)
class TemplatePiles:
    """The piles of one template by part, with one student's variant to name them by."""

    example: Variant
    piles: dict[str, Pile]


@dataclass(frozen=True)
class WaitingPart:
    template: str
    part: str
    question_id: int
    attempt_id: int


@dataclass(frozen=True)
class Position:
    """Where an answer lies in its pile. The order says nothing of names."""

    number: int
    answers: int
    waiting: int
    previous_id: int | None
    next_id: int | None


def of_quiz(session: Session, quiz: Quiz) -> list[TemplatePiles]:
    place = (Question.template_id, Answer.part)
    counts = (func.min(Question.id), func.count(), _count(scoring.PART_WAITS), func.count(PartMark.score))
    query = _answers(quiz.id, *place, *counts).group_by(*place).order_by(func.min(Question.id))
    by_template: dict[str, dict[str, Pile]] = defaultdict(dict)
    for template_id, part, *pile in session.execute(query):
        by_template[template_id][part] = Pile(*pile)
    found = []
    for piles in by_template.values():
        first = session.get_one(Question, min(pile.first_id for pile in piles.values()))
        found.append(TemplatePiles(stored_variants.current(first, solved=False), piles))
    return found


def waiting_parts(session: Session, quiz: Quiz) -> list[WaitingPart]:
    place = (Question.template_id, Answer.part, Question.id)
    query = _answers(quiz.id, *place, Attempt.id).where(scoring.PART_WAITS).order_by(*place)
    return [WaitingPart(*row) for row in session.execute(query)]


def position(session: Session, question: Question, part: str) -> Position:
    before, after = Question.id < question.id, Question.id > question.id
    query = _pile(
        Place.of(question, part),
        _count(before) + 1,
        func.count(),
        _count(scoring.PART_WAITS),
        func.max(case((before, Question.id))),
        func.min(case((after, Question.id))),
    )
    return Position(*session.execute(query).one())


def take_next(session: Session, marker: User, place: Place, after: int = 0) -> int | None:
    """The id of the next question that waits in the pile, going round, and leaving other markers theirs."""
    lately = (PartMark.marker_id != marker.id) & (PartMark.marked_at > clock.now() - TAKEN_FOR)
    waiting = _pile(place, Question.id).where(scoring.PART_WAITS)
    with writing(session):
        in_turn = waiting.order_by(case((lately, 1), else_=0), Question.id <= after, Question.id)
        question_id: int | None = session.scalar(in_turn.limit(1))
        taken = update(PartMark).filter_by(question_id=question_id, part=place.part, waiting=True)
        session.execute(taken.values(marker_id=marker.id, marked_at=clock.now()))
    return question_id


def _pile(place: Place, *columns: Any) -> Select[*tuple[Any, ...]]:
    answers = _answers(place.quiz_id, *columns)
    return answers.where(Question.template_id == place.template_id, Answer.part == place.part)


def _answers(quiz_id: int, *columns: Any) -> Select[*tuple[Any, ...]]:
    its_mark = (PartMark.question_id == Answer.question_id) & (PartMark.part == Answer.part)
    query = select(*columns).select_from(Attempt).join(Question).join(Answer).outerjoin(PartMark, its_mark)
    return query.where(
        Attempt.quiz_id == quiz_id, Attempt.kind.in_(COUNTED_KINDS), Attempt.graded_at.is_not(None)
    )


def _count(condition: Any) -> Any:
    return func.count(case((condition, 1)))
