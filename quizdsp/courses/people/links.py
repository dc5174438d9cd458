"""One-time links to choose a password, handed out or emailed. Only their hashes are stored."""

import secrets
from collections.abc import Sequence
from datetime import timedelta
from typing import NamedTuple

from sqlalchemy import ColumnElement, Select, delete, exists, insert, or_, select, update
from sqlalchemy.orm import Session, aliased

from quizdsp.courses.errors import ForbiddenError, NotFoundError, RefusedError
from quizdsp.courses.people import accounts, passwords
from quizdsp.store import bulk, clock
from quizdsp.store.database import writing
from quizdsp.store.models.accounts import AccountLink, User
from quizdsp.store.models.attempts import Attempt
from quizdsp.store.models.courses import Membership
from quizdsp.store.models.entry import CampusIdentity, LinkRequest, OutgoingMail

SETUP_PATH = "/setup/{token}"
WELCOME_PATH = "/welcome/{token}"
RESET_LIFETIME = timedelta(days=2)
INVITATION_LIFETIME = timedelta(days=30)

_SPENT = "This link has been used or has expired. Ask for a new one."

ROSTER_ADDRESS = Membership.lms_ids["email"].as_string()


class Mailbox(NamedTuple):
    """Where someone's links may be emailed. `course_id` is the course on whose roster's word that is."""

    address: str
    course_id: int | None


def setup_token(session: Session) -> str | None:
    """A token that makes the first administrator, or None if there is one already."""
    if _has_admin(session):
        return None
    token = secrets.token_urlsafe(24)
    with writing(session):
        session.execute(delete(AccountLink).where(AccountLink.expires_at <= clock.now()))
        session.add(
            AccountLink(token_hash=passwords.token_hash(token), expires_at=clock.now() + RESET_LIFETIME)
        )
    return token


def check_setup(session: Session, token: str) -> None:
    if _live_link(session, token).user_id is not None or _has_admin(session):
        raise NotFoundError(_SPENT)


def create_first_admin(session: Session, token: str, *, login: str, name: str, password: str) -> User:
    check_setup(session, token)
    password_hash = passwords.hashed(password)
    with writing(session):
        _use_up(session, token, AccountLink.user_id.is_(None))
        admin = accounts.create(
            session, login=login, name=name, password_hash=password_hash, is_admin=True, can_teach=True
        )
        if not admin:
            raise RefusedError("That login already has an account. Choose another.", "login")
    return admin


def issue(session: Session, user: User) -> str:
    """A token with which the person chooses a password. It replaces any earlier one."""
    if user.login is None:
        raise RefusedError(f"{user.name} has no login, so cannot have a password.")
    return _issue_all(session, [user], None)[0]


def issue_for_member(session: Session, actor: User, member: Membership) -> str:
    if actor.is_admin:
        return issue(session, member.user)
    if not is_managed(session, member.course_id, member.user_id):
        raise ForbiddenError(
            f"Ask a site administrator for {member.user.name}'s link. Instructors can make one only for "
            "people who have taken part in their course and teach no other."
        )
    return _issue_all(session, [member.user], member.course_id)[0]


def issue_invitations(session: Session, actor: User, course_id: int) -> dict[int, str]:
    """By user id, tokens for the course's members who have no password yet."""
    waiting = (
        select(User)
        .join(Membership, Membership.user_id == User.id)
        .where(Membership.course_id == course_id, accounts.INVITED)
    )
    users = session.scalars(waiting if actor.is_admin else waiting.where(_managed())).all()
    tokens = _issue_all(session, users, None if actor.is_admin else course_id)
    return {user.id: token for user, token in zip(users, tokens, strict=True)}


def mailbox_of(session: Session, user: User) -> Mailbox | None:
    """Their login or, if that is no address, the one from a course whose instructors could make the link."""
    if user.login and "@" in user.login:
        return Mailbox(user.login, None)
    listed = _rostered_mailboxes().where(User.id == user.id).order_by(Membership.created_at.desc())
    found = session.execute(listed.limit(1)).first()
    return Mailbox(*found) if found else None


def has_mailbox() -> ColumnElement[bool]:
    """For a query of users."""
    return User.login.contains("@") | User.id.in_(
        _rostered_mailboxes().with_only_columns(User.id).correlate(None)
    )


def issue_to(session: Session, user: User, mailbox: Mailbox) -> str:
    """A token to email. Earlier ones go on working, since anyone can ask for this."""
    token, expires_at = secrets.token_urlsafe(24), clock.now() + lifetime_for(user)
    whose = {"user_id": user.id, "course_id": mailbox.course_id}
    with writing(session):
        session.add(AccountLink(token_hash=passwords.token_hash(token), expires_at=expires_at, **whose))
    return token


def lifetime_for(user: User) -> timedelta:
    return RESET_LIFETIME if user.password_hash else INVITATION_LIFETIME


def void(session: Session, user: User) -> None:
    with writing(session):
        session.execute(delete(AccountLink).filter_by(user_id=user.id))


def holder(session: Session, token: str) -> User:
    link = _live_link(session, token)
    # The person may have been promoted since an instructor made the link.
    if not link.user or (link.course_id and not is_managed(session, link.course_id, link.user.id)):
        raise NotFoundError(_SPENT)
    return link.user


def redeem(session: Session, token: str, password: str) -> User:
    user, course_id = holder(session, token), _live_link(session, token).course_id
    password_hash = passwords.hashed(password)
    with writing(session):
        _use_up(session, token, AccountLink.user_id == user.id)
        accounts.set_password(session, user, password_hash)
        inviting = (Membership.course_id == course_id) & (Membership.user_id == user.id)
        session.execute(update(Membership).where(inviting).values(confirmed=True))
        # Whoever signed up with another's address must not keep a way in once its owner has the account.
        own = [address.lower() for address in (user.login, user.email) if address]
        session.execute(
            delete(CampusIdentity).filter_by(user_id=user.id).where(CampusIdentity.address.not_in(own))
        )
        session.execute(delete(OutgoingMail).filter_by(user_id=user.id))
    return user


def _managed() -> ColumnElement[bool]:
    """Whether a membership's instructors may set the user's password.

    A link is the key to an account. Listing a stranger on a roster must not hand it over, nor may it ever
    open an account that has powers outside the course.
    """
    other = aliased(Membership)
    teaches_elsewhere = exists().where(
        other.user_id == User.id, other.course_id != Membership.course_id, other.role != "student"
    )
    unused = accounts.INVITED & ~exists().where(Attempt.user_id == User.id)
    takes_part = Membership.confirmed & (Membership.role != "instructor")
    powerless = ~User.is_admin & ~User.can_teach & ~teaches_elsewhere
    return User.login.is_not(None) & powerless & or_(unused, takes_part)


def _rostered_mailboxes() -> Select[str, int]:
    listed = select(ROSTER_ADDRESS, Membership.course_id).select_from(Membership).join(User)
    return listed.where(ROSTER_ADDRESS != "", _managed())


def is_managed(session: Session, course_id: int, user_id: int) -> bool:
    member = select(User.id).join(Membership, Membership.user_id == User.id)
    found = member.where(Membership.course_id == course_id, User.id == user_id, _managed())
    return session.scalar(found) is not None


def _issue_all(session: Session, users: Sequence[User], course_id: int | None) -> list[str]:
    tokens = [secrets.token_urlsafe(24) for _ in users]
    rows = [
        (
            passwords.token_hash(token),
            user.id,
            course_id,
            clock.now() + lifetime_for(user),
        )
        for user, token in zip(users, tokens, strict=True)
    ]
    columns = (AccountLink.token_hash, AccountLink.user_id, AccountLink.course_id, AccountLink.expires_at)
    new = bulk.as_table(session, columns, rows)
    if rows:
        with writing(session):
            session.execute(delete(AccountLink).where(AccountLink.user_id.in_(select(new.c.user_id))))
            session.execute(delete(LinkRequest).where(LinkRequest.user_id.in_(select(new.c.user_id))))
            session.execute(insert(AccountLink).from_select(new.c.keys(), select(new)))
    return tokens


def _live_link(session: Session, token: str) -> AccountLink:
    live = (AccountLink.token_hash == passwords.token_hash(token)) & (AccountLink.expires_at > clock.now())
    link = session.scalar(select(AccountLink).where(live))
    if not link:
        raise NotFoundError(_SPENT)
    return link


def _use_up(session: Session, token: str, with_its_fellows: ColumnElement[bool]) -> None:
    """Of two people who use a link at the same moment, only one gets to delete it."""
    deleted = session.scalars(delete(AccountLink).where(with_its_fellows).returning(AccountLink.token_hash))
    if passwords.token_hash(token) not in deleted.all():
        raise NotFoundError(_SPENT)


def _has_admin(session: Session) -> bool:
    return bool(session.scalar(select(exists().where(User.is_admin))))
