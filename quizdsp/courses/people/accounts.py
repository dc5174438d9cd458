"""Accounts and guests: signing up, logging in and staying logged in."""

import hashlib
import hmac
import unicodedata
from datetime import timedelta
from typing import Any, NamedTuple

from sqlalchemy import bindparam, delete, exists, select, update
from sqlalchemy.orm import Session

from quizdsp.courses import validation
from quizdsp.courses.background import hooks, worker
from quizdsp.courses.errors import ForbiddenError, RefusedError
from quizdsp.courses.people import api_tokens, join_codes, passwords, site, throttle
from quizdsp.courses.people.passwords import MIN_PASSWORD_LENGTH as MIN_PASSWORD_LENGTH
from quizdsp.courses.people.throttle import Limit
from quizdsp.courses.timing import secure_exams
from quizdsp.store import clock
from quizdsp.store.database import insert_for, writing
from quizdsp.store.models.accounts import AccountLink, User, new_session_key
from quizdsp.store.models.attempts import Attempt
from quizdsp.store.models.courses import Course
from quizdsp.store.models.entry import CampusIdentity
from quizdsp.store.prebuilt import Prebuilt
from quizdsp.store.row_loader import RowLoader

GUEST_LIFETIME = timedelta(days=30)

# A whole class may share one address, so an address is never locked out. One that fails across many accounts
# only gets fewer guesses at each, and a right password still works the first time.
_TOO_MANY_FAILURES = "Too many wrong passwords."
FAILURES_AT_ONE_ADDRESS = Limit(10, 300, _TOO_MANY_FAILURES)
FAILURES_AT_A_NOISY_ADDRESS = Limit(3, 300, _TOO_MANY_FAILURES)
FAILURES_FROM_EVERYWHERE = Limit(200, 3600, _TOO_MANY_FAILURES)
NOISY_ADDRESS = Limit(500, 900)
NEW_ACCOUNTS_AT_ONE_ADDRESS = Limit(3_000, 3600, "Too many accounts were made from this address.")
NEW_GUESTS_AT_ONE_ADDRESS = Limit(1_000, 3600, "Too many guests have come from this address.")
NEW_GUESTS = Limit(20_000, 86_400, "Guest practice has reached its limit for today; logging in lifts it.")

# For a query of users: those who have a login, but as yet no way to use it.
INVITED = (
    User.login.is_not(None)
    & User.password_hash.is_(None)
    & ~exists().where(CampusIdentity.user_id == User.id).correlate(User)
)

_USER = RowLoader(select(User).where(User.id == bindparam("user")))
_SESSION_KEY = Prebuilt(select(User.session_key).where(User.id == bindparam("user")))


class Identity(NamedTuple):
    """A new account's login, name and email address."""

    login: str
    name: str
    email: str | None

    @classmethod
    def checked(cls, login: str, name: str, email: str | None) -> "Identity":
        login = validation.line(normalise_login(login), "login", "The email address or username")
        if " " in login or not login.isprintable():
            raise RefusedError("An email address or username cannot contain spaces.", "login")
        email = validation.line(email or "", "email", "The email address", required=False)
        return cls(
            login, validation.line(name, "name", "The name"), email or (login if "@" in login else None)
        )


def normalise_login(text: str) -> str:
    """An email address or a username, without regard to case or surrounding space."""
    return unicodedata.normalize("NFKC", text).strip().lower()


def find(session: Session, login: str) -> User | None:
    return session.scalar(select(User).where(User.login == normalise_login(login)))


def create(
    session: Session, *, login: str, name: str, email: str | None = None, **columns: Any
) -> User | None:
    """A new account, or None if the login is taken."""
    statement = insert_for(session, User).values(**Identity.checked(login, name, email)._asdict(), **columns)
    with writing(session):
        return session.scalar(statement.on_conflict_do_nothing(index_elements=["login"]).returning(User))


def sign_up(
    session: Session, *, login: str, name: str, password: str, address: str, join_code: str = ""
) -> User:
    course = admission(session, join_code)
    return register(
        session, course, address, login=login, name=name, password_hash=passwords.hashed(password)
    )


def admission(session: Session, join_code: str) -> Course | None:
    """The course, if any, that a newcomer is to join. With open sign-up off, its code is the only way in."""
    secure_exams.require_none(session)
    course = join_codes.course_with(session, join_code) if join_code.strip() else None
    if not course and not site.load(session).open_sign_up:
        raise RefusedError("To sign up here, you need your course's join code.", "join_code")
    return course


def register(session: Session, course: Course | None, address: str, **columns: Any) -> User:
    """The account of a newcomer who has passed `admission`."""
    with writing(session):
        throttle.spend(session, f"sign-up:{address}", NEW_ACCOUNTS_AT_ONE_ADDRESS)
        user = create(session, **columns)
        if not user:
            raise RefusedError(
                "That login already has an account. Log in, or ask your instructor for a password link.",
                "login",
            )
        if course:
            join_codes.admit(session, user, course)
    return user


def log_in(session: Session, login: str, password: str, address: str) -> User:
    user = find(session, login)
    refusal = RefusedError("The login or the password is wrong.", "password")
    _prove_password(session, _failures_key(login), user, password, address, refusal)
    assert user
    return user


def change_password(session: Session, user: User, old: str, new: str) -> None:
    confirm_password(session, user, old, "old")
    set_password(session, user, passwords.hashed(new, "new"))


def confirm_password(session: Session, user: User, password: str, field: str = "password") -> None:
    """For steps that whoever finds a computer logged in must not be able to take."""
    refusal = RefusedError("The current password is wrong.", field)
    _prove_password(session, _failures_key(user.login or ""), user, password, "own session", refusal)


def set_password(session: Session, user: User, password_hash: str) -> None:
    """Also ends the person's sessions, voids their links and forgives wrong guesses."""
    with writing(session):
        user.password_hash = password_hash
        end_sessions(session, user)
        session.execute(delete(AccountLink).where(AccountLink.user_id == user.id))
        forgive_wrong_passwords(session, user)


def forgive_wrong_passwords(session: Session, user: User) -> None:
    throttle.forgive(session, _failures_key(user.login or ""))


def end_sessions(session: Session, user: User) -> None:
    """API tokens go too, since whoever had a session could have made one."""
    with writing(session):
        user.session_key = new_session_key()
        session.flush()
        api_tokens.revoke_all(session, user)


def rename(session: Session, user: User, name: str) -> None:
    name = validation.line(name, "name", "The name")
    with writing(session):
        user.name = name


def session_token(user: User) -> str:
    return f"{user.id}:{user.session_key}"


def user_for_token(session: Session, token: str) -> User | None:
    user_id, key = read_token(token)
    user = _USER.first(session, {"user": user_id})
    return user if user and hmac.compare_digest(user.session_key, key) else None


def id_for_token(session: Session, token: str) -> int | None:
    """For autosave, where building the whole user would cost more than the save."""
    user_id, key = read_token(token)
    stored = _SESSION_KEY.first(session, {"user": user_id})
    return user_id if stored and hmac.compare_digest(stored.session_key, key) else None


def read_token(token: str) -> tuple[int, str]:
    """A malformed token names user 0, who does not exist."""
    number, _, key = token.partition(":")
    return (int(number), key) if token.isascii() and number.isdigit() and len(number) < 19 else (0, "")


def create_guest(session: Session, address: str) -> User:
    if not site.load(session).guest_practice:
        raise ForbiddenError("Log in to practise.")
    guest = User(name="Guest", is_guest=True)
    with writing(session):
        throttle.spend(session, f"guests:{address}", NEW_GUESTS_AT_ONE_ADDRESS)
        throttle.spend(session, "guests", NEW_GUESTS)
        session.add(guest)
    return guest


def adopt_guest(session: Session, guest: User | None, user: User) -> None:
    """Move a guest's practice into an account."""
    if guest is None or not guest.is_guest or guest.id == user.id:
        return
    with writing(session):
        session.execute(update(Attempt).where(Attempt.user_id == guest.id).values(user_id=user.id))
        hooks.guest_adopted.fire(session, guest, user)
        session.execute(delete(User).where(User.id == guest.id))


@worker.periodic(seconds=3600)
def forget_idle_guests(session: Session) -> None:
    cutoff = clock.now() - GUEST_LIFETIME
    active = exists().where(Attempt.user_id == User.id, Attempt.started_at > cutoff)
    idle = select(User.id).where(User.is_guest, User.created_at < cutoff, ~active)
    while batch := session.scalars(idle.limit(20)).all():
        with writing(session):
            session.execute(delete(User).where(User.id.in_(batch)))


def _failures_key(login: str) -> str:
    """Hashed, because people type their password into the wrong box."""
    return f"login:{hashlib.sha256(normalise_login(login).encode(errors='replace')).hexdigest()[:32]}:"


def _prove_password(
    session: Session, key: str, user: User | None, password: str, address: str, refusal: RefusedError
) -> None:
    key_here, address_key = key + address, f"login-address:{address}"
    noisy = throttle.used_up_until(session, address_key, NOISY_ADDRESS)
    throttle.require(session, key_here, FAILURES_AT_A_NOISY_ADDRESS if noisy else FAILURES_AT_ONE_ADDRESS)
    throttle.require(session, key, FAILURES_FROM_EVERYWHERE)
    if passwords.matches(user.password_hash if user else None, password):
        return
    with writing(session):
        throttle.record(session, address_key, NOISY_ADDRESS)
        throttle.record(session, key, FAILURES_FROM_EVERYWHERE)
        throttle.record(session, key_here, FAILURES_AT_ONE_ADDRESS)
    raise refusal
