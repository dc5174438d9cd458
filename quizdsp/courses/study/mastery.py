"""Each person's hold on each formula, kept up to date as their answers are marked.

A formula here is a built-in template outside the exam-length problems. A question counts once, by its first
try that is wrong or complete, towards its own formula and any others that it covers.
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import cache

from fsrs import Card, State
from sqlalchemy import bindparam, select
from sqlalchemy.orm import Session

from quizdsp.authoring import catalog, syllabus
from quizdsp.authoring.catalog import Summary
from quizdsp.courses.background import hooks
from quizdsp.courses.study import spacing
from quizdsp.courses.study.spacing import Level, Memory
from quizdsp.store import clock
from quizdsp.store.database import write_along
from quizdsp.store.models.accounts import User
from quizdsp.store.models.attempts import Attempt, Question, Try
from quizdsp.store.models.mastery import ExamPlan, FormulaMemory, Outcome
from quizdsp.store.prebuilt import Prebuilt

_HELD = Prebuilt(
    select(FormulaMemory.__table__).filter_by(user_id=bindparam("user"), formula_id=bindparam("formula"))
)
_STORE = Prebuilt.replacing(FormulaMemory)


@dataclass(frozen=True)
class Standing:
    formula: Summary
    level: Level
    asked: int = 0
    missed: int = 0
    due_at: datetime | None = None


@cache
def formulas() -> dict[str, Summary]:
    """By id, in teaching order: topic by topic, and within a topic as in the formula reference."""
    topics = {topic: place for place, topic in enumerate(catalog.TOPICS)}
    places = {formula.id: place for place, formula in enumerate(syllabus.formulas())}
    summaries = [one for one in catalog.builtin_summaries() if one.topic != "problems" and not one.written]
    summaries.sort(key=lambda summary: (topics[summary.topic], places.get(summary.id, len(places))))
    return {summary.id: summary for summary in summaries}


def formulas_of(template_id: str) -> list[str]:
    """Its own and those that it covers. A course's own template has none."""
    return sorted(formulas().keys() & _coverage().get(template_id, ()))


def memories(session: Session, user: User | None) -> dict[str, Memory]:
    return {name: _memory(row) for name, row in _rows(session, user).items()}


def standings(session: Session, user: User | None) -> list[Standing]:
    """Every formula, in teaching order."""
    rows, now = _rows(session, user), clock.now()
    return [
        Standing(formula, spacing.level(_memory(row), now), row.asked, row.missed, row.due_at)
        if (row := rows.get(formula.id))
        else Standing(formula, "new")
        for formula in formulas().values()
    ]


def tally(listed: list[Standing]) -> Counter[Level]:
    return Counter(standing.level for standing in listed)


def to_revise(session: Session, user: User | None) -> list[Standing]:
    """The formulas that this person has got wrong, and has not mastered since."""
    rows = _rows(session, user)
    return [
        standing
        for standing in standings(session, user)
        if standing.missed and not spacing.is_firm(_memory(rows[standing.formula.id]))
    ]


@hooks.question_graded.connect
def _note_try(session: Session, question: Question, try_: Try) -> None:
    if not any(text.strip() for text in try_.answers.values()):
        return
    grades = [grade for grade in try_.parts.values() if grade["verdict"] != "unmarked"]
    if not grades or any(grade["fault"] for grade in grades) or not _is_telling(try_):
        return
    mistaken = any(grade["mistake"] and grade["verdict"] == "incorrect" for grade in grades)
    if any(_is_telling(earlier) for earlier in question.tries if earlier.number < try_.number):
        if mistaken:
            _update(session, question, None)
    elif all(grade["verdict"] == "correct" for grade in grades):
        _update(session, question, "hinted" if question.hinted_parts else "solved")
    else:
        _update(session, question, "mistaken" if mistaken else "missed")


@hooks.solution_revealed.connect
def _note_giving_up(session: Session, question: Question) -> None:
    if not any(map(_is_telling, question.tries)):
        _update(session, question, "missed")


@hooks.practice_finished.connect
def _note_blanks(session: Session, attempt: Attempt, questions: Sequence[Question]) -> None:
    """In a mock exam or a diagnostic a blank is not known. It never outweighs an answer to the formula."""
    if attempt.kind != "mock" and not session.get(ExamPlan, attempt.id):
        return
    answered = {question.template_id for question in questions if question.tries or question.closed_at}
    blank = {question.template_id for question in questions} - answered
    unknown = {name for each in blank for name in ([each] if each in formulas() else formulas_of(each))}
    _review(session, attempt.user_id, sorted(unknown - answered), "missed")


@hooks.guest_adopted.connect
def _merge(session: Session, guest: User, user: User) -> None:
    """Of two memories of a formula the later stands, and their tallies add up."""
    own = _rows(session, user)
    for name, row in _rows(session, guest).items():
        both = [row, own[name]] if name in own else [row]
        later = max(both, key=lambda each: each.reviewed_at or each.due_at)
        asked, missed = sum(each.asked for each in both), sum(each.missed for each in both)
        _store(session, user.id, name, _memory(later), asked, missed)


def _is_telling(try_: Try) -> bool:
    """False for a check that is right as far as it goes, by someone who works a part at a time."""
    typed = [grade["verdict"] for name, grade in try_.parts.items() if try_.answers[name].strip()]
    return try_.at_submission or len(typed) == len(try_.parts) or not set(typed) <= {"correct", "unmarked"}


def _update(session: Session, question: Question, outcome: Outcome | None) -> None:
    if _shows_marks_at_once(question.attempt):
        _review(session, question.attempt.user_id, formulas_of(question.template_id), outcome)


def _review(session: Session, user_id: int, names: Iterable[str], outcome: Outcome | None) -> None:
    """With no outcome, the formulas are only brought forward."""
    now = clock.now()
    for name in names:
        row = _HELD.first(session, {"user": user_id, "formula": name})
        memory, asked, missed = (_memory(row), row.asked, row.missed) if row else (None, 0, 0)
        if outcome:
            reviewed = spacing.review(memory, outcome, now)
            _store(session, user_id, name, reviewed, asked + 1, missed + reviewed.missed)
        elif memory:
            _store(session, user_id, name, spacing.bring_forward(memory, now), asked, missed)


def _shows_marks_at_once(attempt: Attempt) -> bool:
    """Anything else stays off the map, which would give its marks away before their release."""
    return attempt.quiz is None or (attempt.kind == "quiz" and attempt.quiz.show_marks == "immediately")


@cache
def _coverage() -> dict[str, tuple[str, ...]]:
    return {summary.id: (summary.id, *summary.covers) for summary in catalog.builtin_summaries()}


def _rows(session: Session, user: User | None) -> dict[str, FormulaMemory]:
    if user is None:
        return {}
    query = select(FormulaMemory).filter_by(user_id=user.id).execution_options(populate_existing=True)
    return {row.formula_id: row for row in session.scalars(query)}


def _memory(row: FormulaMemory) -> Memory:
    card = Card(0, State(row.state), row.step, row.stability, row.difficulty, row.due_at, row.reviewed_at)
    return Memory(card, row.outcome)


def _store(session: Session, user_id: int, formula_id: str, memory: Memory, asked: int, missed: int) -> None:
    card = memory.card
    values = {
        "user_id": user_id,
        "formula_id": formula_id,
        "state": card.state.value,
        "step": card.step,
        "stability": card.stability,
        "difficulty": card.difficulty,
        "due_at": card.due,
        "reviewed_at": card.last_review,
        "outcome": memory.outcome,
        "asked": asked,
        "missed": missed,
    }
    write_along(session, _STORE, values)
