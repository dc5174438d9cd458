"""Limiting an assistant to the students of some sections.

`limit` narrows every later query of a session, so a new page or export is covered without a word being added.
Only statements that go round the session are not: a `Prebuilt` one, or one run on `session.connection()`,
which takes `criteria` as its options.
"""

from collections.abc import Collection, Sequence
from typing import Any

from sqlalchemy import event, false, or_, select
from sqlalchemy.orm import LoaderCriteriaOption, ORMExecuteState, Session, with_loader_criteria

from quizdsp.courses.errors import ForbiddenError
from quizdsp.courses.planning import own_dates
from quizdsp.store.database import writing
from quizdsp.store.models.accounts import User
from quizdsp.store.models.attempts import Attempt, Question
from quizdsp.store.models.courses import Membership, in_section
from quizdsp.store.models.exchange import CourseFile
from quizdsp.store.models.jobs import Job
from quizdsp.store.models.marks import Mark, MarkChange, Review
from quizdsp.store.models.quizzes import Quiz

_CRITERIA = "section criteria"


def set_limit(session: Session, member: Membership, names: Collection[str] | None) -> None:
    """None lifts the limit. It binds only an assistant."""
    for name in set(names or ()) - set(member.limited_to or ()):
        own_dates.require_section(session, member.course_id, name, "limited_to")
    with writing(session):
        member.limited_to = None if names is None else sorted(set(names))


def limit(session: Session, user: User, course_id: int) -> list[str] | None:
    """Hide the course's other students from this session for good, if the user is limited to sections there.

    Gives those sections. Other courses are left as they are.
    """
    theirs = select(Membership.limited_to).filter_by(course_id=course_id, user_id=user.id, role="assistant")
    names: list[str] | None = None if user.is_admin else session.scalar(theirs)
    if names is not None:
        if not criteria(session):
            event.listen(session, "do_orm_execute", _narrow)
        session.info[_CRITERIA] = [*criteria(session), *_criteria_for(user.id, course_id, names)]
    return names


def criteria(session: Session) -> Sequence[LoaderCriteriaOption]:
    """Empty unless the session is limited."""
    found: Sequence[LoaderCriteriaOption] = session.info.get(_CRITERIA, ())
    return found


def require_whole_class(session: Session) -> None:
    if criteria(session):
        raise ForbiddenError("This would change marks outside your sections, so ask an instructor.")


def _narrow(state: ORMExecuteState) -> None:
    if state.is_select and not (state.is_column_load or state.is_relationship_load):
        state.statement = state.statement.options(*criteria(state.session))


def _criteria_for(user_id: int, course_id: int, names: Sequence[str]) -> list[LoaderCriteriaOption]:
    # Bare tables, to which the criteria do not apply in their turn.
    members, quizzes, attempts, questions, jobs = (
        model.__table__.alias().c for model in (Membership, Quiz, Attempt, Question, Job)
    )

    def is_visible(member: Any) -> Any:
        return or_(false(), member.role != "student", *(in_section(name, member.section) for name in names))

    people = select(members.user_id).where(members.course_id == course_id, is_visible(members))
    its_quizzes = select(quizzes.id).where(quizzes.course_id == course_id)
    own_jobs = select(jobs.id).where(jobs.creator_id == user_id)
    answered_by = select(attempts.user_id).where(
        attempts.id == questions.attempt_id, questions.id == Review.question_id
    )

    def is_theirs(work: Any) -> Any:
        # Adding 0 makes SQLite test each row against the set, rather than search for each student's rows.
        return (work.user_id + 0).in_(people) | work.quiz_id.is_(None) | work.quiz_id.not_in(its_quizzes)

    conditions: dict[Any, Any] = {
        Membership: (Membership.course_id != course_id) | is_visible(Membership),
        **{work: is_theirs(work) for work in (Attempt, Mark, MarkChange)},
        Review: (Review.course_id != course_id) | answered_by.scalar_subquery().in_(people),
        # What others' jobs report and write may be about the whole class.
        Job: Job.course_id.is_distinct_from(course_id) | (Job.creator_id == user_id),
        CourseFile: (CourseFile.course_id != course_id) | CourseFile.job_id.in_(own_jobs),
    }
    return [
        with_loader_criteria(model, condition, include_aliases=True, propagate_to_loaders=False)
        for model, condition in conditions.items()
    ]
