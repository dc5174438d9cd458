"""Which course a platform's context is, and which quiz its links lead to."""

import re
from collections.abc import Sequence
from datetime import date

from sqlalchemy import delete, exists, select
from sqlalchemy.orm import Session

from quizdsp.courses import validation
from quizdsp.courses.errors import RefusedError
from quizdsp.courses.marks import passback
from quizdsp.courses.people import access
from quizdsp.courses.terms import copying
from quizdsp.courses.timing import schedule
from quizdsp.exchange.lti import people, transport
from quizdsp.exchange.lti.launches import Launch
from quizdsp.store.database import insert_for, writing
from quizdsp.store.models.accounts import User
from quizdsp.store.models.courses import Course, Membership
from quizdsp.store.models.lti import LtiContext, LtiLink
from quizdsp.store.models.quizzes import Quiz

_SERVICES = ("members_url", "columns_url", "columns_scope", "offers_results")


def of_course(session: Session, course_id: int) -> LtiContext | None:
    return session.get(LtiContext, course_id, populate_existing=True)


def of_launch(session: Session, launch: Launch) -> LtiContext | None:
    return session.scalar(select(LtiContext).filter_by(**_key(launch)))


def free_courses(session: Session, user: User) -> Sequence[Course]:
    """Those that the person instructs, and that belong to no LMS."""
    theirs = select(Course).join(Membership).filter_by(user_id=user.id, role="instructor")
    free = ~exists().where(LtiContext.course_id == Course.id)
    return session.scalars(theirs.where(free, Course.archived_at.is_(None)).order_by(Course.id.desc())).all()


def connect_new(session: Session, launch: Launch, user: User, *, title: str, time_zone: str) -> LtiContext:
    """The platform vouches for its instructor. The course has no join code, since the LMS is the way in."""
    course = Course(
        title=validation.line(title, "title", "The title"), time_zone=schedule.zone_named(time_zone).key
    )
    with writing(session):
        session.add(Membership(course=course, user_id=user.id, role="instructor", confirmed=True))
        session.flush()
        return connect(session, launch, user, course.id)


def connect_copy(
    session: Session, launch: Launch, user: User, course_id: int, *, title: str, first_day: date | None
) -> None:
    """`connect_new` with the quizzes of an earlier course, to which the copied links then lead."""
    source = access.course_for(session, user, course_id, "instructor")

    def way_in(session: Session, course: Course) -> None:
        connect(session, launch, user, course.id)

    copying.copy_course(session, user, source, title=title, first_day=first_day, way_in=way_in)


def connect(session: Session, launch: Launch, user: User, course_id: int) -> LtiContext:
    course = access.course_for(session, user, course_id, "instructor")
    context = insert_for(session, LtiContext).values(
        course_id=course.id, title=launch.message.context_title, **_key(launch)
    )
    with writing(session):
        if not session.scalar(context.on_conflict_do_nothing().returning(LtiContext.course_id)):
            raise RefusedError("One of these two courses is connected to another already.")
    return session.get_one(LtiContext, course.id)


def disconnect(session: Session, context: LtiContext) -> None:
    with writing(session):
        session.execute(delete(LtiContext).filter_by(course_id=context.course_id))


def admit(session: Session, context: LtiContext, launch: Launch, user: User) -> None:
    """Enrol the person, and note where the platform's services now are."""
    with writing(session):
        people.enrol(
            session, context.course, user, launch.message.person, present=True, product=launch.message.product
        )
        context.title = launch.message.context_title
        for name in _SERVICES:
            setattr(context, name, getattr(launch.message, name) or getattr(context, name))


def quiz_numbered(session: Session, context: LtiContext, number: str) -> Quiz | None:
    """A link that was copied from another course names a quiz that is not this one's."""
    quiz = session.get(Quiz, _quiz_id(number))
    return quiz if quiz and quiz.course_id == context.course_id else None


def copy_of(session: Session, context: LtiContext, number: str) -> Quiz | None:
    """The course's first quiz that descends from the one that a copied link names."""
    held = session.scalars(select(Quiz).filter_by(course_id=context.course_id).order_by(Quiz.id))
    return next((quiz for quiz in held.all() if _quiz_id(number) in quiz.copied_from), None)


def original(session: Session, launch: Launch, user: User) -> Quiz | None:
    """The latest of the person's own quizzes that a copied link stands for, to offer a copy of."""
    theirs = select(Membership.course_id).filter_by(user_id=user.id, role="instructor")
    lines = select(Quiz.id, Quiz.copied_from).where(Quiz.course_id.in_(theirs))
    named = _quiz_id(launch.message.quiz)
    found = [quiz_id for quiz_id, origins in session.execute(lines) if named in (quiz_id, *origins)]
    return session.get(Quiz, max(found)) if found else None


def linked_quiz(session: Session, context: LtiContext, launch: Launch) -> Quiz | None:
    """The quiz that the link leads to. From now on, the link's column gets its marks."""
    message = launch.message
    this_link = (LtiLink.course_id == context.course_id) & (LtiLink.resource_link_id == message.link_id)
    chosen = select(Quiz).join(LtiLink).where(this_link)
    quiz = quiz_numbered(session, context, message.quiz) or session.scalar(chosen)
    quiz = quiz or copy_of(session, context, message.quiz)
    if quiz and transport.origin_of(message.column_url):
        passback.add_column(session, quiz, message.column_url)
    return quiz


def choose_for_link(session: Session, context: LtiContext, launch: Launch, quiz: Quiz) -> None:
    link = insert_for(session, LtiLink).values(
        course_id=context.course_id, resource_link_id=launch.message.link_id, quiz_id=quiz.id
    )
    with writing(session):
        session.execute(link.on_conflict_do_nothing())


def _quiz_id(number: str) -> int:
    """0, which no quiz has, for what is not a number."""
    return int(number) if re.fullmatch("[0-9]{1,18}", number) else 0


def _key(launch: Launch) -> dict[str, object]:
    """A context's id is unique only within its deployment."""
    return {
        "platform_id": launch.platform.id,
        "deployment_id": launch.message.deployment_id,
        "context_id": launch.message.context_id,
    }
