"""Courses, and the people in them."""

from collections.abc import Mapping

from sqlalchemy import ColumnElement, Select, case, func, select
from sqlalchemy.orm import Session, contains_eager

from quizdsp.courses import paging, validation
from quizdsp.courses.errors import ForbiddenError, RefusedError
from quizdsp.courses.people import access, accounts, former_members, join_codes, links
from quizdsp.courses.planning import extra_time, own_dates
from quizdsp.courses.timing import schedule
from quizdsp.store.database import insert_for, lock, writing
from quizdsp.store.models.accounts import User
from quizdsp.store.models.courses import Course, Membership, Role


def create_course(session: Session, creator: User, *, title: str, time_zone: str) -> Course:
    access.require_teacher(creator)
    course = Course(
        title=validation.line(title, "title", "The title"),
        time_zone=schedule.zone_named(time_zone).key,
        join_code=join_codes.new_code(),
    )
    with writing(session):
        session.add(Membership(course=course, user_id=creator.id, role="instructor", confirmed=True))
    return course


def update_course(session: Session, course: Course, *, title: str, time_zone: str) -> None:
    """Quizzes keep their moments: a new zone changes only how they are shown."""
    title, zone = validation.line(title, "title", "The title"), schedule.zone_named(time_zone)
    with writing(session):
        course.title, course.time_zone = title, zone.key


def courses_of(session: Session, user: User) -> list[Membership]:
    mine = select(Membership).join(Course).options(contains_eager(Membership.course))
    return list(session.scalars(mine.where(Membership.user_id == user.id).order_by(Course.id.desc())))


def instructed_by(session: Session, user: User) -> list[Course]:
    return [member.course for member in courses_of(session, user) if member.role == "instructor"]


def join(session: Session, user: User, code: str) -> Course:
    if user.is_guest:
        raise ForbiddenError("Sign up or log in to join a course.")
    course = join_codes.course_with(session, code)
    join_codes.admit(session, user, course)
    return course


def members(session: Session, course: Course, role: Role | None = None) -> list[Membership]:
    return list(session.scalars(members_query(course.id, role)))


def members_page(
    session: Session,
    course: Course,
    *,
    role: Role | None = None,
    search: str = "",
    page: int = 1,
    size: int = paging.PAGE_SIZE,
) -> paging.Page[Membership]:
    return paging.page_of(session, members_query(course.id, role, search), page, size)


def members_query(course_id: int, role: Role | None = None, search: str = "") -> Select[Membership]:
    """Staff first, then by name."""
    rank = case({name: -index for index, name in enumerate(access.ROLES)}, value=Membership.role)
    query = select(Membership).join(User).options(contains_eager(Membership.user))
    query = query.where(Membership.course_id == course_id, matching(search)).order_by(
        rank, func.lower(User.name), User.id
    )
    return query.where(Membership.role == role) if role else query


def matching(search: str) -> ColumnElement[bool]:
    return paging.matching(search, User.name, User.login, Membership.student_number, Membership.section)


def enrol(
    session: Session,
    course: Course,
    user: User,
    role: Role = "student",
    *,
    student_number: str | None = None,
    section: str | None = None,
    lms_ids: Mapping[str, str] | None = None,
) -> Membership:
    """Add someone to a course, or bring their details up to date. A member keeps the role they have."""
    validation.one_of(role, access.ROLES, "role", "The role")
    number = validation.line(student_number or "", "student_number", "The student number", required=False)
    section = validation.line(section or "", "section", "The section", required=False)
    newcomer = insert_for(session, Membership).values(course_id=course.id, user_id=user.id, role=role)
    with writing(session):
        session.execute(newcomer.on_conflict_do_nothing())
        former_members.restore(session, course)
        member = access.member_of(session, course.id, user.id)
        member.student_number = number or member.student_number
        _set_section(session, None, member, section or member.section)
        member.lms_ids = {**member.lms_ids, **(lms_ids or {})}
    return member


def invite(
    session: Session,
    course: Course,
    *,
    login: str,
    name: str,
    email: str | None = None,
    role: Role = "student",
    student_number: str | None = None,
    section: str | None = None,
    lms_ids: Mapping[str, str] | None = None,
) -> Membership:
    """Enrol whoever has this login, making an account with no password if nobody does."""
    with writing(session):
        created = accounts.create(session, login=login, name=name, email=email)
        user = created or accounts.find(session, login)
        assert user
        member = enrol(
            session, course, user, role, student_number=student_number, section=section, lms_ids=lms_ids
        )
        member.confirmed |= created is not None
    return member


def invitations(session: Session, actor: User, course: Course) -> list[tuple[Membership, str]]:
    """New links for the members who have no password yet. Their earlier links stop working."""
    tokens = links.issue_invitations(session, actor, course.id)
    return [
        (member, tokens[member.user_id]) for member in members(session, course) if member.user_id in tokens
    ]


def count_waiting(session: Session, course: Course) -> int:
    """How many members have yet to choose a password."""
    waiting = (Membership.course_id == course.id) & accounts.INVITED
    return session.scalar(select(func.count()).select_from(Membership).join(User).where(waiting)) or 0


def update_member(
    session: Session,
    actor: User,
    member: Membership,
    *,
    role: Role,
    student_number: str,
    section: str,
    extra_time_percent: int,
) -> None:
    number = validation.line(student_number, "student_number", "The student number", required=False)
    section = validation.line(section, "section", "The section", required=False)
    with writing(session):
        set_role(session, member, role)
        member.student_number = number or None
        _set_section(session, actor, member, section or None)
        extra_time.accommodate(session, actor, member, extra_time_percent)


def _set_section(session: Session, actor: User | None, member: Membership, section: str | None) -> None:
    if section != member.section:
        member.section = section
        own_dates.follow_sections(session, actor, member.course, member.user_id)


def set_role(session: Session, member: Membership, role: Role) -> None:
    validation.one_of(role, access.ROLES, "role", "The role")
    with writing(session):
        if role != "instructor":
            require_another_instructor(session, member)
        member.role = role


def remove(session: Session, member: Membership) -> None:
    """Their attempts, marks and details are kept, and return if they are enrolled again."""
    with writing(session):
        require_another_instructor(session, member)
        former_members.remove(session, member.course_id, Membership.user_id == member.user_id)


def require_another_instructor(session: Session, member: Membership) -> None:
    lock(session, member.course)
    instructors = select(Membership.user_id).filter_by(course_id=member.course_id, role="instructor")
    if session.scalars(instructors).all() == [member.user_id]:
        raise RefusedError("A course needs an instructor. Make someone else one first.", "role")
