"""Who may have what. Pages, the API and LTI all load their rows through here.

Outsiders are told that a thing does not exist; members who lack the rank are told so.
"""

from functools import cache
from typing import Any, TypeVar

from sqlalchemy import bindparam, select
from sqlalchemy.orm import Session, joinedload

from quizdsp.courses.errors import ForbiddenError, NotFoundError, SecureExamError, SittingExamError
from quizdsp.courses.people import sections, site
from quizdsp.courses.timing import release, secure_exams
from quizdsp.courses.timing.schedule import GRACE
from quizdsp.store import clock
from quizdsp.store.models.accounts import User
from quizdsp.store.models.attempts import Attempt, Question
from quizdsp.store.models.base import MAX_INTEGER, Base
from quizdsp.store.models.courses import Course, Membership, Role
from quizdsp.store.models.quizzes import Quiz
from quizdsp.store.prebuilt import Prebuilt
from quizdsp.store.row_loader import RowLoader

ROLES: tuple[Role, ...] = ("student", "assistant", "instructor")

_Row = TypeVar("_Row", bound=Base)

# Nearly every request runs these, so they are built once.
_ROLE = Prebuilt(
    select(Membership.role).where(
        Membership.course_id == bindparam("course"), Membership.user_id == bindparam("user")
    )
)
_RUNNING_EXAM = Prebuilt(
    select(Attempt.id)
    .join(Quiz)
    # Someone who has left the course could never hand it in.
    .join(Membership, (Membership.course_id == Quiz.course_id) & (Membership.user_id == Attempt.user_id))
    .where(Attempt.user_id == bindparam("user"), Attempt.submitted_at.is_(None), Attempt.quiz_id.is_not(None))
    .where(Attempt.kind == "quiz", Quiz.kind == "exam")
    .where(Attempt.ends_at.is_(None) | (Attempt.ends_at > bindparam("cutoff")))
    .limit(1)
)


def role_in(session: Session, user: User | None, course_id: int) -> Role | None:
    """A site administrator counts as an instructor of every course."""
    if user is None or not _is_id(course_id):
        return None
    if user.is_admin:
        return "instructor"
    member = _ROLE.first(session, {"course": course_id, "user": user.id})
    return member.role if member else None


def ranks(role: Role | None, at_least: Role) -> bool:
    return role is not None and ROLES.index(role) >= ROLES.index(at_least)


def require_role(
    session: Session, user: User | None, course_id: int, at_least: Role, noun: str = "course"
) -> Role:
    role = role_in(session, user, course_id)
    if role is None:
        raise _missing(noun)
    if not ranks(role, at_least):
        people = "instructors" if at_least == "instructor" else "instructors and assistants"
        raise ForbiddenError(f"Only the course's {people} can do that.")
    return role


def require_admin(user: User | None) -> None:
    if not (user and user.is_admin):
        raise ForbiddenError("Only a site administrator can do that.")


def require_teacher(user: User | None) -> None:
    if not (user and (user.can_teach or user.is_admin)):
        raise ForbiddenError("Ask a site administrator for the right to create courses.")


def account_for_admin(session: Session, user: User | None, user_id: int) -> User:
    require_admin(user)
    return _load(session, User, user_id)


def course_for(session: Session, user: User | None, course_id: int, at_least: Role = "student") -> Course:
    require_role(session, user, course_id, at_least)
    if at_least != "student":  # Staff's pages hold keys, and staff in one course may be students in another.
        require_no_exam(session, user)
        _require_no_secure_exam(session, user, staff_page=True)
    course = _load(session, Course, course_id)
    if course.discard_at:
        raise _missing("course")
    return course


def member_of(session: Session, course_id: int, user_id: int) -> Membership:
    """For a caller who has already been allowed into the course."""
    found = select(Membership).filter_by(course_id=course_id, user_id=user_id if _is_id(user_id) else 0)
    member = session.scalar(
        found.options(joinedload(Membership.user)).execution_options(populate_existing=True)
    )
    if not member:
        raise NotFoundError("That person is not in this course.")
    return member


def quiz_for(session: Session, user: User | None, quiz_id: int, at_least: Role = "student") -> Quiz:
    quiz = _load(session, Quiz, quiz_id)
    role = require_role(session, user, quiz.course_id, at_least, "quiz")
    if role == "student" and not (
        quiz.published or session.scalar(select(release.IS_LISTED).where(Quiz.id == quiz.id))
    ):
        raise _missing("quiz")
    return quiz


def own_attempt(session: Session, user: User | None, attempt_id: int) -> Attempt:
    attempt = _load(session, Attempt, attempt_id)
    _require_owner(session, user, attempt, "attempt")
    return attempt


def own_question(session: Session, user: User | None, question_id: int) -> Question:
    question = _load(session, Question, question_id)
    _require_owner(session, user, question.attempt, "question")
    return question


def attempt_for_staff(
    session: Session, user: User | None, attempt_id: int, at_least: Role = "assistant"
) -> Attempt:
    attempt = _load(session, Attempt, attempt_id)
    _require_staff(session, user, attempt, at_least, "attempt")
    return attempt


def question_for_staff(
    session: Session, user: User | None, question_id: int, at_least: Role = "assistant"
) -> Question:
    question = _load(session, Question, question_id)
    _require_staff(session, user, question.attempt, at_least, "question")
    return question


def running_exam(session: Session, user: User | None) -> Attempt | None:
    if user is None or user.is_guest:
        return None
    exam = _RUNNING_EXAM.first(session, {"user": user.id, "cutoff": clock.now() - GRACE})
    return session.get(Attempt, exam.id) if exam else None


def require_no_exam(session: Session, user: User | None) -> None:
    exam = running_exam(session, user)
    if exam:
        raise SittingExamError(exam.title, exam.id)


def require_practice(session: Session, user: User | None) -> None:
    if (user is None or user.is_guest) and not site.load(session).guest_practice:
        raise ForbiddenError("Log in to practise.")
    require_no_exam(session, user)
    _require_no_secure_exam(session, user)


def _require_no_secure_exam(session: Session, user: User | None, *, staff_page: bool = False) -> None:
    """It closes keys to its class, and to whoever is in no course and so might be one of them.

    Merely listing a colleague as a student must not shut them out of their own course's staff pages.
    """
    sitting = secure_exams.courses_sitting(session)
    if not sitting or (user and user.is_admin):
        return
    theirs = select(Membership.course_id, Membership.role, Membership.confirmed)
    places = session.execute(theirs.filter_by(user_id=user.id if user else 0)).all()
    for course_id, role, confirmed in places:
        if course_id in sitting and role == "student" and (confirmed or not staff_page):
            raise SecureExamError("This is closed until your course's secure exam has closed for everyone.")
    if not (places or (user and user.can_teach)):
        raise SecureExamError("This is closed while a secure exam is open on this site.")


def _require_owner(session: Session, user: User | None, attempt: Attempt, noun: str) -> None:
    if user is None or attempt.user_id != user.id:
        raise _missing(noun)
    if attempt.quiz is None:
        require_practice(session, user)
        return
    require_role(
        session, user, attempt.quiz.course_id, "assistant" if attempt.kind == "preview" else "student", noun
    )
    # Earlier work holds worked solutions, so during an exam only the exam is open.
    if attempt.quiz.kind != "exam" or attempt.submitted_at:
        require_no_exam(session, user)


def _require_staff(session: Session, user: User | None, attempt: Attempt, at_least: Role, noun: str) -> None:
    if attempt.quiz is None:
        raise _missing(noun)
    require_role(session, user, attempt.quiz.course_id, at_least, noun)
    if sections.criteria(session) and not session.scalar(select(Attempt.id).filter_by(id=attempt.id)):
        raise _missing(noun)


@cache
def _by_id(model: Any) -> RowLoader[Any]:
    """A row with the parents that its access rule needs."""
    parents: dict[object, list[Any]] = {
        Quiz: [Quiz.course],
        Attempt: [Attempt.quiz, Quiz.course],
        Question: [Question.attempt, Attempt.quiz],
    }
    return RowLoader(select(model).where(model.id == bindparam("id")), *parents.get(model, []))


def _load(session: Session, model: type[_Row], row_id: int) -> _Row:
    row: _Row | None = _by_id(model).first(session, {"id": row_id}) if _is_id(row_id) else None
    if row is None:
        raise _missing("account" if model is User else model.__name__.lower())
    return row


def _is_id(number: int) -> bool:
    return 0 < number <= MAX_INTEGER


def _missing(noun: str) -> NotFoundError:
    return NotFoundError(f"There is no such {noun}, or it is not open to you.")
