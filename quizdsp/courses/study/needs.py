"""What a person has reason to study: their courses' topics, and the tools behind what they got wrong."""

from collections.abc import Iterable
from fnmatch import fnmatchcase

from sqlalchemy import or_, select
from sqlalchemy.orm import Session

from quizdsp.authoring import catalog, syllabus
from quizdsp.courses.people import membership
from quizdsp.courses.planning import templates
from quizdsp.store import clock
from quizdsp.store.models.accounts import User
from quizdsp.store.models.attempts import Attempt, Question
from quizdsp.store.models.courses import Course
from quizdsp.store.models.quizzes import Quiz, QuizItem

# No exam is about these, so they come up only when chosen or when a miss points to them.
TOOLS = "math"


def prerequisites(missed: Iterable[str]) -> list[str]:
    """The tools that these formulas lean on, in the formulas' order."""
    found = (
        tool
        for formula in missed
        for tool, patterns in syllabus.prerequisites().items()
        if not formula.startswith(f"{TOOLS}/") and any(fnmatchcase(formula, each) for each in patterns)
    )
    return list(dict.fromkeys(found))


def course_topics(session: Session, user: User | None) -> dict[Course, list[str]]:
    """For each of their courses, the topics of the work set so far, if there are any."""
    members = membership.courses_of(session, user) if user and not user.is_guest else []
    members = [each for each in members if not each.course.archived_at]
    found = {each.course: _topics_set(session, each.user_id, each.course_id) for each in members}
    return {course: topics for course, topics in found.items() if topics}


def _topics_set(session: Session, user_id: int, course_id: int) -> list[str]:
    """An exam counts only through the questions that this person was asked, so nothing is given away."""
    pools = (
        select(QuizItem.template_ids)
        .join(Quiz)
        .where(Quiz.course_id == course_id, Quiz.published, Quiz.kind != "exam")
        .where(or_(Quiz.opens_at.is_(None), Quiz.opens_at <= clock.now()))
    )
    asked = select(Question.template_id).join(Attempt).join(Quiz)
    asked = asked.where(Attempt.user_id == user_id, Quiz.course_id == course_id)
    names = set(session.scalars(asked)).union(*session.scalars(pools))
    topics = set()
    for summary in templates.summaries(session, course_id):
        if summary.id in names:
            is_one_topic = summary.topic in catalog.TOPICS and summary.topic != "problems"
            topics |= {summary.topic} if is_one_topic else {name.partition("/")[0] for name in summary.covers}
    return [topic for topic in catalog.TOPICS if topic in topics and topic != TOOLS]
