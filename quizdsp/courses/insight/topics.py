"""How well a class holds each topic, going by each student's latest graded attempt at each quiz."""

from collections import defaultdict
from dataclasses import dataclass
from typing import Any

from sqlalchemy import Subquery, case, func, select
from sqlalchemy.orm import Session

from quizdsp.authoring.catalog import TOPICS
from quizdsp.courses.insight.responses import is_student
from quizdsp.courses.marks.scoring import QUESTION_WAITS
from quizdsp.courses.planning import templates
from quizdsp.store.models.attempts import COUNTED_KINDS, Attempt, Question
from quizdsp.store.models.courses import Course
from quizdsp.store.models.quizzes import Quiz, QuizItem

SECURE, DEVELOPING = 0.8, 0.5
_NOISE = 1e-9
_NO_TOPIC = "Other"


@dataclass(frozen=True)
class TopicMastery:
    """`secure`, `developing` and `weak` count students, by their share of the topic's points."""

    title: str
    students: int
    questions: int
    mean: float
    secure: int
    developing: int

    @property
    def weak(self) -> int:
        return self.students - self.secure - self.developing


def of_course(session: Session, course: Course) -> list[TopicMastery]:
    """The topics that have been asked, weakest first."""
    topics = _templates_by_topic(session, course)
    if not topics:
        return []
    shares = _shares(course, topics)
    bands = (func.count(case((shares.c.share >= floor - _NOISE, 1))) for floor in (SECURE, DEVELOPING))
    query = select(shares.c.topic, func.count(), func.sum(shares.c.asked), func.avg(shares.c.share), *bands)
    found = [
        TopicMastery(topic, students, int(asked), mean, secure, passing - secure)
        for topic, students, asked, mean, secure, passing in session.execute(query.group_by(shares.c.topic))
    ]
    return sorted(found, key=lambda topic: (topic.mean, topic.title))


def _templates_by_topic(session: Session, course: Course) -> dict[str, list[str]]:
    pools = session.scalars(select(QuizItem.template_ids).join(Quiz).where(Quiz.course_id == course.id))
    topics = {summary.id: summary.topic for summary in templates.summaries(session, course.id)}
    by_topic = defaultdict(list)
    for template_id in sorted({name for pool in pools for name in pool}):
        topic = topics.get(template_id) or _NO_TOPIC
        by_topic[TOPICS.get(topic, topic)].append(template_id)
    return by_topic


def _shares(course: Course, topics: dict[str, list[str]]) -> Subquery:
    """A row for each student and topic."""
    latest = select(func.max(Attempt.id)).where(
        Attempt.quiz_id.in_(select(Quiz.id).filter_by(course_id=course.id)),
        Attempt.kind.in_(COUNTED_KINDS),
        Attempt.graded_at.is_not(None),
        is_student(Attempt.user_id, course.id),
    )
    topic: Any = case(
        *((Question.template_id.in_(ids), name) for name, ids in topics.items()), else_=_NO_TOPIC
    )
    earned = Question.points * func.coalesce(Question.override, Question.score, 0.0)
    asked = (
        select(Attempt.user_id, topic.label("topic"), Question.points, earned.label("earned"))
        .join(Question)
        .where(Attempt.id.in_(latest.group_by(Attempt.quiz_id, Attempt.user_id)), ~Question.dropped)
        .where(~QUESTION_WAITS)
        .subquery()
    )
    share = func.sum(asked.c.earned) / func.sum(asked.c.points)
    query = select(asked.c.topic, func.count().label("asked"), share.label("share"))
    return query.group_by(asked.c.user_id, asked.c.topic).subquery()
