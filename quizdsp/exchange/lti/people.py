"""Which account a platform's subject is. An email address only ever suggests one: it proves nothing."""

from collections.abc import Sequence
from contextlib import suppress

from sqlalchemy import ColumnElement, delete, exists, func, select
from sqlalchemy.orm import Session

from quizdsp.courses.errors import ForbiddenError, NotFoundError, RefusedError
from quizdsp.courses.people import accounts, links, membership
from quizdsp.exchange.lti.messages import Person
from quizdsp.store.database import insert_for, writing
from quizdsp.store.models.accounts import User
from quizdsp.store.models.courses import Course, Membership, Role
from quizdsp.store.models.lti import LtiContext, LtiIdentity, LtiMatch, LtiPlatform

_LAUNCH_ROLE, _ROSTER_ROLE = "lti_launch_role", "lti_roster_role"
# These give an instructor a test student instead.
_WITHOUT_ROLE_SWITCH = ("canvas", "blackboardlearn")


def account_of(session: Session, platform: LtiPlatform, subject: str) -> User | None:
    known = (LtiIdentity.platform_id == platform.id) & (LtiIdentity.subject == subject)
    return session.scalar(select(User).join(LtiIdentity).where(known))


def lookalike(session: Session, platform: LtiPlatform, person: Person) -> User | None:
    """An account with the person's email address that nobody on this platform has yet."""
    email = accounts.normalise_login(person.email)
    same = (User.login == email) | (User.login.is_not(None) & (func.lower(User.email) == email))
    query = select(User).where(same, ~is_connected(platform.id)).order_by(User.id)
    return session.scalar(query.limit(1)) if email else None


def is_connected(platform_id: int) -> ColumnElement[bool]:
    """For a query of users."""
    return exists().where(LtiIdentity.platform_id == platform_id, LtiIdentity.user_id == User.id)


def create_account(session: Session, platform: LtiPlatform, person: Person) -> User:
    """It has no login, so no password or password link opens it, and it takes nobody's address."""
    user = User(name=person.name or f"LMS user {person.subject[:8]}", email=person.email or None)
    with writing(session):
        session.add(user)
        session.flush()
        if not _tie(session, platform, person.subject, user):
            session.delete(user)  # Another request was first.
    winner = account_of(session, platform, person.subject)
    assert winner
    return winner


def connect(session: Session, platform: LtiPlatform, subject: str, user: User) -> None:
    """For a caller who has proof that both are one person."""
    with writing(session):
        if not _tie(session, platform, subject, user) and account_of(session, platform, subject) != user:
            raise RefusedError(f"That account is connected to someone else in {platform.name}.", "login")


def disconnect(session: Session, platform: LtiPlatform, login: str) -> User:
    """By login or, for an account that has none, email address. It also ends the person's sessions."""
    login = accounts.normalise_login(login)
    named = (User.login == login) | (User.login.is_(None) & (func.lower(User.email) == login))
    found = session.scalars(select(User).where(named, is_connected(platform.id))).all()
    if len(found) != 1:
        how_many = "More than one" if found else "No"
        raise RefusedError(f"{how_many} account of that name is connected to this LMS.", "login")
    with writing(session):
        session.execute(delete(LtiIdentity).filter_by(platform_id=platform.id, user_id=found[0].id))
        accounts.end_sessions(session, found[0])
    return found[0]


def enrol(
    session: Session, course: Course, user: User, person: Person, *, present: bool = False, product: str = ""
) -> None:
    """`present` is true for a launch, and false for an entry of the roster. `product` is the launch's."""
    assert person.role
    with writing(session):
        member = membership.enrol(session, course, user, person.role, student_number=person.number)
        if not (present and _may_have_switched(member, person.role, product)):
            with suppress(RefusedError):  # The last instructor stays one until there is another.
                _follow_role(session, member, person.role, present)
        member.confirmed |= present
        if user.login is None:
            user.name, user.email = person.name or user.name, person.email or user.email


def _may_have_switched(member: Membership, role: Role, product: str) -> bool:
    """Nothing in a launch tells Moodle's “Switch role to Student” from a demotion. Only the roster can."""
    known = member.lms_ids.get(_ROSTER_ROLE) or member.lms_ids.get(_LAUNCH_ROLE) or member.role
    return (known, role) == ("instructor", "student") and product not in _WITHOUT_ROLE_SWITCH


def _follow_role(session: Session, member: Membership, role: Role, present: bool) -> None:
    """The role follows the platform's whenever that changes. In between, one set here stands.

    Launches and rosters are followed apart: Moodle's roster calls a teacher who cannot edit a learner.
    """
    said, source = dict(member.lms_ids), _LAUNCH_ROLE if present else _ROSTER_ROLE
    outranked = not present and _ROSTER_ROLE not in said and _LAUNCH_ROLE in said
    if said.get(source, said.get(_ROSTER_ROLE)) != role and not outranked:
        if member.role != role:
            membership.set_role(session, member, role)
        said.pop(_LAUNCH_ROLE, None)
    member.lms_ids = said | {source: role}


def suggest(session: Session, context: LtiContext, user: User, person: Person) -> None:
    """Offer the match to the instructors, if the account is one of their members."""
    if session.get(Membership, (context.course_id, user.id)):
        claim = {"subject": person.subject, "name": person.name}
        match = insert_for(session, LtiMatch).values(course_id=context.course_id, user_id=user.id, **claim)
        with writing(session):
            session.execute(match.on_conflict_do_update(index_elements=["course_id", "user_id"], set_=claim))


def matches(session: Session, context: LtiContext) -> Sequence[LtiMatch]:
    query = select(LtiMatch).filter_by(course_id=context.course_id).order_by(LtiMatch.name, LtiMatch.user_id)
    return session.scalars(query).all()


def confirm(session: Session, actor: User, context: LtiContext, user_id: int, subject: str) -> User:
    """This opens the account to someone, so it takes the right to make the account's password link."""
    match = session.get(LtiMatch, (context.course_id, user_id))
    if match is None or match.subject != subject:
        raise NotFoundError("That match no longer stands.")
    user = match.user
    if not (actor.is_admin or links.is_managed(session, context.course_id, user_id)):
        raise ForbiddenError(f"{user.name} must connect their account themselves, with its password.")
    connect(session, context.platform, subject, user)
    return user


def _tie(session: Session, platform: LtiPlatform, subject: str, user: User) -> bool:
    identity = insert_for(session, LtiIdentity).values(
        platform_id=platform.id, subject=subject, user_id=user.id
    )
    if not session.scalar(identity.on_conflict_do_nothing().returning(LtiIdentity.user_id)):
        return False
    its_courses = LtiMatch.course_id.in_(select(LtiContext.course_id).filter_by(platform_id=platform.id))
    settled = (LtiMatch.subject == subject) | (LtiMatch.user_id == user.id)
    session.connection().execute(delete(LtiMatch).where(its_courses, settled))
    return True
