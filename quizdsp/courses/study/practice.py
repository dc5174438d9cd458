"""Starting practice, and looking back at it."""

import random
from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from datetime import timedelta
from itertools import chain, cycle, islice, zip_longest
from statistics import fmean

from sqlalchemy import func, select
from sqlalchemy.orm import Session

from quizdsp.authoring import catalog
from quizdsp.authoring.catalog import Summary
from quizdsp.courses import paging
from quizdsp.courses.errors import RefusedError
from quizdsp.courses.paging import Page
from quizdsp.courses.planning import templates
from quizdsp.courses.sitting import attempts
from quizdsp.courses.sitting.viewing import QuestionView
from quizdsp.courses.study import mastery, needs, spacing
from quizdsp.store import clock
from quizdsp.store.models.accounts import User
from quizdsp.store.models.attempts import Attempt, Question

MAX_QUESTIONS = 20
MAX_MINUTES = 240
HISTORY_PAGE = 25
_TOPICS_IN_TITLE = 2


@dataclass(frozen=True)
class Plan:
    """What to ask. Planning stores nothing, so a refused request never makes a guest."""

    title: str
    template_ids: Sequence[str]
    time_limit: timedelta | None = None


@dataclass(frozen=True)
class Sitting:
    attempt: Attempt
    questions: int
    tried: int
    score: float | None


@dataclass(frozen=True)
class TopicResult:
    topic: str
    score: float
    asked: int
    blank: int


def topic_sizes() -> dict[str, int]:
    """How many built-in templates each topic has, in teaching order."""
    sizes = Counter(summary.topic for summary in catalog.builtin_summaries())
    return {topic: sizes[topic] for topic in catalog.TOPICS if sizes[topic]}


def plan_one(template_id: str) -> Plan:
    return Plan(catalog.load_builtin(template_id).title, [template_id])


def plan_quiz(topics: Collection[str], count: int) -> Plan:
    """No topics means all of them."""
    template_ids = _spread(topics, count)
    return plan_one(template_ids[0]) if count == 1 else Plan(f"Quiz: {_naming(topics)}", template_ids)


def plan_mock(topics: Collection[str], count: int, minutes: int) -> Plan:
    if not 1 <= minutes <= MAX_MINUTES:
        raise RefusedError(f"Give a whole number of minutes from 1 to {MAX_MINUTES}.", field="minutes")
    return Plan(f"Mock exam: {_naming(topics)}", _spread(topics, count), timedelta(minutes=minutes))


def plan_needed(session: Session, user: User | None, topics: Collection[str], count: int) -> Plan:
    """Weak, due and new formulas.

    New ones come first if a miss points to them, then by topic: begun, set in a course, any other, the tools.
    """
    _check(topics, count)
    memories = mastery.memories(session, user)
    formulas = [each for each in mastery.formulas().values() if not topics or each.topic in topics]
    if not formulas:
        return plan_quiz(topics, count)
    pointed_to = needs.prerequisites(name for name, memory in memories.items() if memory.missed)
    begun = {each.topic for each in formulas if each.id in memories}
    taught = set().union(*needs.course_topics(session, user).values())

    def place(one: Summary) -> tuple[bool, ...]:
        return one.id in pointed_to, one.topic != needs.TOOLS, one.topic in begun, one.topic in taught

    ordered = [each.id for each in sorted(formulas, key=place, reverse=True)]
    return Plan("What I need", spacing.choose(ordered, memories, clock.now(), count))


def plan_retry(template_ids: Sequence[str]) -> Plan:
    """The same questions with new numbers, as many as one sitting holds."""
    chosen = list(dict.fromkeys(template_ids))[:MAX_QUESTIONS]
    _check((), len(chosen))
    return Plan("What I missed", [catalog.load_builtin(name).id for name in chosen])


def start(session: Session, user: User, plan: Plan) -> Attempt:
    return attempts.start_practice(
        session, user, plan.template_ids, title=plan.title, time_limit=plan.time_limit
    )


def history(session: Session, user: User | None, number: int, size: int = HISTORY_PAGE) -> Page[Sitting]:
    """Newest first."""
    if user is None:
        return Page([], 1, 0)
    own = select(Attempt).filter_by(user_id=user.id, quiz_id=None).order_by(Attempt.id.desc())
    page = paging.page_of(session, own, number, size)
    tried = func.count().filter(Question.tries_used > 0)
    totals = session.execute(
        select(Question.attempt_id, func.count(), tried, func.sum(Question.score) / func.count())
        .where(Question.attempt_id.in_([attempt.id for attempt in page.items]))
        .group_by(Question.attempt_id)
    )
    by_attempt = {attempt_id: (asked, answered, score) for attempt_id, asked, answered, score in totals}
    return replace(page, items=[Sitting(attempt, *by_attempt[attempt.id]) for attempt in page.items])


def by_topic(questions: Sequence[QuestionView]) -> list[TopicResult]:
    """Weakest first."""
    grouped = defaultdict(list)
    for question in questions:
        grouped[question.variant.template.partition("/")[0]].append(question)
    results = [
        TopicResult(
            topic,
            score=fmean(question.score or 0.0 for question in asked),
            asked=len(asked),
            blank=sum(not any(each.text.strip() for each in question.answers.values()) for question in asked),
        )
        for topic, asked in grouped.items()
    ]
    return sorted(results, key=lambda result: (result.score, templates.topic_order(result.topic)))


def in_turn(summaries: Sequence[Summary], count: int) -> list[str]:
    """Ids at random, from each topic in turn. None comes twice until all have come once."""
    grouped = defaultdict(list)
    for summary in random.sample(summaries, len(summaries)):
        grouped[summary.topic].append(summary.id)
    return list(islice(cycle(filter(None, chain.from_iterable(zip_longest(*grouped.values())))), count))


def _spread(topics: Collection[str], count: int) -> list[str]:
    _check(topics, count)
    graded = [summary for summary in catalog.builtin_summaries() if not summary.written]
    return in_turn([summary for summary in graded if not topics or summary.topic in topics], count)


def _check(topics: Collection[str], count: int) -> None:
    if not 1 <= count <= MAX_QUESTIONS:
        raise RefusedError(f"Ask for 1 to {MAX_QUESTIONS} questions.", field="count")
    if not topic_sizes().keys() >= set(topics):
        raise RefusedError("One of those topics has no questions. Choose from the list.")


def _naming(topics: Collection[str]) -> str:
    titles = [title for topic, title in catalog.TOPICS.items() if topic in topics]
    if len(titles) > _TOPICS_IN_TITLE:
        return f"{len(titles)} topics"
    return ", ".join(titles) or "all topics"
