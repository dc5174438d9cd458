"""Revising for an exam that is close: a short diagnostic, then rounds that take the weakest topics first.

Mastery needs days, so a plan goes by each formula's latest outcome, wherever it was practised.
"""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, timedelta

from sqlalchemy import select
from sqlalchemy.orm import Session

from quizdsp.courses.errors import RefusedError
from quizdsp.courses.study import mastery, needs, practice
from quizdsp.courses.study.practice import Plan
from quizdsp.courses.study.spacing import Memory
from quizdsp.store import clock
from quizdsp.store.database import writing
from quizdsp.store.models.accounts import User
from quizdsp.store.models.attempts import Attempt
from quizdsp.store.models.mastery import ExamPlan

ROUND = 5
MOST_DIAGNOSED = 10
MOST_DAYS_AHEAD = 366
# A student's time zone is not known, so a day lasts until it has ended everywhere.
_LATEST_ZONE = timedelta(hours=-12)
# What each question in a round adds to its topic's strength, so that the next weakest gets a turn.
_TURN = 0.1
_HARDEST = 3


@dataclass(frozen=True)
class TopicProgress:
    """A topic's formulas by their latest outcome. `earlier` were right, but before the plan began."""

    topic: str
    right: Sequence[str]
    missed: Sequence[str]
    earlier: Sequence[str]
    untried: Sequence[str]

    @property
    def size(self) -> int:
        return len(self.right) + len(self.missed) + len(self.earlier) + len(self.untried)

    @property
    def strength(self) -> float:
        """The chance of a right answer, by the rule of succession: a half when nothing is known."""
        known = len(self.right) + len(self.earlier)
        return (known + 1) / (known + len(self.missed) + 2)


@dataclass(frozen=True)
class Progress:
    """`topics` are weakest first. `prerequisites` lie outside them, and a miss points to each."""

    exam_on: date
    diagnostic: Attempt
    topics: Sequence[TopicProgress]
    prerequisites: Sequence[str]

    @property
    def right(self) -> int:
        return sum(len(topic.right) for topic in self.topics)

    @property
    def size(self) -> int:
        return sum(topic.size for topic in self.topics)

    @property
    def missed(self) -> list[str]:
        return [formula for topic in self.topics for formula in topic.missed]

    @property
    def daily_share(self) -> int | None:
        """How many formulas a day would finish in time, if there is more than a day."""
        days = (self.exam_on - clock.now().date()).days
        return math.ceil((self.size - self.right) / days) if days > 1 else None


@dataclass(frozen=True)
class Request:
    """A plan that has been checked, but not stored."""

    exam_on: date
    topics: list[str]
    diagnostic: Plan


def earliest_day() -> date:
    return (clock.now() + _LATEST_ZONE).date()


def topic_sizes() -> dict[str, int]:
    """Of the topics that have formulas."""
    return {topic: size for topic, size in practice.topic_sizes().items() if _formulas_in(topic)}


def request(exam_on: str, topics: Collection[str]) -> Request:
    try:
        day = date.fromisoformat(exam_on.strip())
    except ValueError:
        raise RefusedError("Give the exam's date as year-month-day.", field="exam_on") from None
    if not 0 <= (day - earliest_day()).days <= MOST_DAYS_AHEAD:
        raise RefusedError("Give a date from today to a year ahead.", field="exam_on")
    chosen = [topic for topic in topic_sizes() if topic in topics]
    if not chosen or len(chosen) < len(set(topics)):
        raise RefusedError("Tick the topics of your exam, from the list.")
    return Request(day, chosen, Plan("Exam diagnostic", _diagnostic(chosen)))


def start(session: Session, user: User, wanted: Request) -> Attempt:
    """Begin with the diagnostic. The plan takes the place of any earlier one."""
    attempt = practice.start(session, user, wanted.diagnostic)
    with writing(session):
        session.add(ExamPlan(attempt_id=attempt.id, exam_on=wanted.exam_on.isoformat(), topics=wanted.topics))
    return attempt


def current(session: Session, user: User | None) -> tuple[ExamPlan, Attempt] | None:
    """The newest plan with its diagnostic, until the exam's day is over."""
    if user is None:
        return None
    newest = select(ExamPlan, Attempt).join(Attempt).filter_by(user_id=user.id).order_by(Attempt.id.desc())
    found = session.execute(newest.limit(1).execution_options(populate_existing=True)).first()
    return (found[0], found[1]) if found and date.fromisoformat(found[0].exam_on) >= earliest_day() else None


def progress(session: Session, user: User | None) -> Progress | None:
    if not (found := current(session, user)):
        return None
    (plan, diagnostic), memories = found, mastery.memories(session, user)
    topics = sorted(
        (_topic_progress(topic, memories, diagnostic) for topic in plan.topics), key=lambda one: one.strength
    )
    missed = [formula for topic in topics for formula in topic.missed]
    leant_on = [*needs.prerequisites(missed), *(name for one in missed for name in mastery.formulas_of(one))]
    prerequisites = [
        name
        for name in dict.fromkeys(leant_on)
        if mastery.formulas()[name].topic not in plan.topics
        and (name not in memories or memories[name].missed)
    ]
    return Progress(date.fromisoformat(plan.exam_on), diagnostic, topics, prerequisites)


def next_round(so_far: Progress) -> Plan:
    """From the weakest topics, after at most one prerequisite. What is right comes again only at the end."""
    ranked = [
        (name in topic.right, name in topic.earlier, topic.strength + _TURN * turn, name)
        for topic in so_far.topics
        for turn, name in enumerate([*topic.missed, *topic.untried, *topic.earlier, *topic.right])
    ]
    names = [*so_far.prerequisites[:1], *(name for *_, name in sorted(ranked))]
    return Plan("Weakest first", names[:ROUND])


def _formulas_in(topic: str) -> list[str]:
    return [formula.id for formula in mastery.formulas().values() if formula.topic == topic]


def _topic_progress(topic: str, memories: Mapping[str, Memory], diagnostic: Attempt) -> TopicProgress:
    """Those seen longest ago come first, so that a formula just missed does not come straight back."""
    names = _formulas_in(topic)
    seen_at = {name: memories[name].card.last_review or clock.now() for name in names if name in memories}
    seen = sorted(seen_at, key=seen_at.__getitem__)
    known = [name for name in seen if not memories[name].missed]
    return TopicProgress(
        topic,
        right=[name for name in known if seen_at[name] >= diagnostic.started_at],
        missed=[name for name in seen if memories[name].missed],
        earlier=[name for name in known if seen_at[name] < diagnostic.started_at],
        untried=[name for name in names if name not in memories],
    )


def _diagnostic(topics: Sequence[str]) -> list[str]:
    """Two short questions a topic if there is room, and the tools only if there is room for every topic."""
    subjects = [topic for topic in topics if topic != needs.TOOLS]
    short = [
        one
        for one in mastery.formulas().values()
        if one.topic in (topics if len(topics) <= MOST_DIAGNOSED else subjects) and one.difficulty < _HARDEST
    ]
    count = min(max(2 * len(topics), ROUND), MOST_DIAGNOSED, len(short))
    return practice.in_turn(short, count)
