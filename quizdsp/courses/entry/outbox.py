"""Emailing password links: invitations, and resets that people ask for.

A message is owed from the moment its row is written until the relay accepts it. If a server stops between
that and deleting the row, the message comes twice, and either link works.
"""

import smtplib
from collections.abc import Sequence
from datetime import datetime, timedelta

from sqlalchemy import ColumnElement, case, delete, func, literal, null, select, update
from sqlalchemy.orm import Session

from quizdsp.courses import paging
from quizdsp.courses.background import worker
from quizdsp.courses.entry import relay as relays
from quizdsp.courses.entry.relay import Relay
from quizdsp.courses.errors import RefusedError
from quizdsp.courses.people import accounts, links, site, throttle
from quizdsp.courses.people.throttle import Limit
from quizdsp.store import clock
from quizdsp.store.database import insert_for, writing
from quizdsp.store.models.accounts import User
from quizdsp.store.models.courses import Course, Membership
from quizdsp.store.models.entry import OutgoingMail

GIVE_UP_AFTER = timedelta(days=3)
REQUESTS_FOR_ONE_ACCOUNT = Limit(3, 3600)
REQUESTS_FROM_ONE_ADDRESS = Limit(1_000, 3600, "Too many links were asked for from this address.")

_LEASE = timedelta(minutes=5)
_WAIT_FOR_RELAY = timedelta(minutes=1)
_WAIT_FOR_MAILBOX = timedelta(minutes=15)
# Relays limit the messages of one connection.
_PER_CONNECTION = 50

_INVITATION = """Hello {name},

You have a place {place}. Choose a password here:

{url}

Your login is {login}. The link works once, for {days} days.
"""
_RESET = """Hello {name},

Choose a new password for {login} here:

{url}

The link works once, for {days} days. If you did not ask for it, your password still works.
"""


def invite(session: Session, course: Course, user_ids: Sequence[int]) -> int:
    """Email those of these members who have no way in yet and have an address. Says how many they are."""
    _require_relay(session)
    in_course = select(Membership.user_id).filter_by(course_id=course.id)
    return _queue(session, User.id.in_(user_ids) & User.id.in_(in_course) & accounts.INVITED, course.id)


def send_link(session: Session, user: User) -> None:
    """For staff. The link goes to its owner alone, so this takes no right over the account."""
    _require_relay(session)
    if not _queue(session, User.id == user.id):
        raise RefusedError(f"{user.name} has no address that a link may be sent to.")


def ask_for_link(session: Session, login: str, address: str, course: Course | None = None) -> None:
    """For anyone at all, so it does not tell whether the login has an account."""
    _require_relay(session)
    login = accounts.normalise_login(login)
    named = (User.login == login) | (func.lower(User.email) == login)
    # Whoever comes in by campus sign-in alone has no password to forget.
    found = select(User.id).where(named, User.password_hash.is_not(None) | accounts.INVITED)
    with writing(session):
        throttle.spend(session, f"mail-address:{address}", REQUESTS_FROM_ONE_ADDRESS)
        for user_id in session.scalars(found).all():
            asked, _ = throttle.record(session, f"mail:{user_id}", REQUESTS_FOR_ONE_ACCOUNT)
            if asked <= REQUESTS_FOR_ONE_ACCOUNT.count:
                _queue(session, User.id == user_id, course.id if course else None)


def unsent(session: Session, page: int = 1) -> paging.Page[OutgoingMail]:
    """Those that have failed come first."""
    query = select(OutgoingMail).order_by(OutgoingMail.failures.desc(), OutgoingMail.user_id)
    return paging.page_of(session, query, page)


def retry_all(session: Session) -> None:
    failed = update(OutgoingMail).where(OutgoingMail.error != "")
    with writing(session):
        session.execute(failed.values(_afresh()))


def switch_off(session: Session) -> None:
    """Forget the relay, and whatever waited for it."""
    with writing(session):
        relays.forget(session)
        session.execute(delete(OutgoingMail))


@worker.periodic(seconds=2)
def send_due_mail(session: Session) -> None:
    due = OutgoingMail.due_at <= clock.now()
    # Someone who is waiting for a reset goes ahead of a class's invitations.
    query = select(OutgoingMail.user_id).where(due).order_by(OutgoingMail.course_id.is_not(None))
    user_ids = session.scalars(query.limit(_PER_CONNECTION)).all()
    if not user_ids or (relay := relays.load(session)) is None:
        return
    try:
        with relays.connected(relay) as server:
            for user_id in user_ids:
                _send(session, relay, server, user_id)
    except OSError as error:
        _put_off(session, due, relays.cause_of(error), _WAIT_FOR_RELAY)


def _require_relay(session: Session) -> None:
    if relays.load(session) is None:
        raise RefusedError("This site sends no email.")


def _afresh() -> dict[str, datetime | int | str]:
    return {"created_at": clock.now(), "due_at": clock.now(), "failures": 0, "error": ""}


def _queue(session: Session, whom: ColumnElement[bool], course_id: int | None = None) -> int:
    """A person is owed one message at most, so a form that is sent twice sends no more."""
    values = {"course_id": course_id, **_afresh()}
    constants = (literal(value, getattr(OutgoingMail, name).type) for name, value in values.items())
    rows = select(User.id, *constants).where(whom, links.has_mailbox())
    statement = insert_for(session, OutgoingMail).from_select(["user_id", *values], rows)
    statement = statement.on_conflict_do_update(index_elements=["user_id"], set_=values)
    with writing(session):
        return len(session.connection().execute(statement.returning(OutgoingMail.user_id)).all())


def _send(session: Session, relay: Relay, server: smtplib.SMTP, user_id: int) -> None:
    """Raises if the relay has failed, rather than this one message."""
    theirs, until = OutgoingMail.user_id == user_id, clock.now() + _LEASE
    lease = update(OutgoingMail).where(theirs, OutgoingMail.due_at <= clock.now()).values(due_at=until)
    ours = theirs & (OutgoingMail.due_at == until)
    with writing(session):
        leased = session.connection().execute(lease.returning(OutgoingMail.course_id)).first()
        if leased is None:
            return
        user = session.get_one(User, user_id, populate_existing=True)
        mailbox = links.mailbox_of(session, user)
        if mailbox is None or not relays.is_address(mailbox.address):
            _put_off(session, ours, "They have no usable email address.", None)
            return
        url = relay.site_url + links.WELCOME_PATH.format(token=links.issue_to(session, user, mailbox))
    site_name = site.load(session).name
    course = session.get(Course, leased.course_id) if leased.course_id else None
    try:
        words = _wording(user, course, site_name, url)
        server.send_message(relays.message(relay, site_name, mailbox.address, *words))
    except (smtplib.SMTPRecipientsRefused, smtplib.SMTPDataError, smtplib.SMTPNotSupportedError) as error:
        code, _ = relays.refusal_in(error) or (500, "")
        _put_off(session, ours, relays.cause_of(error), _WAIT_FOR_MAILBOX if code < 500 else None)
        return
    except OSError as error:
        _put_off(session, ours, relays.cause_of(error), _WAIT_FOR_RELAY)
        raise
    with writing(session):
        session.connection().execute(delete(OutgoingMail).where(ours))


def _wording(user: User, course: Course | None, site_name: str, url: str) -> tuple[str, str]:
    """The subject and the text."""
    facts = {"name": user.name, "login": user.login, "url": url, "days": links.lifetime_for(user).days}
    if user.password_hash:
        return f"Your password at {site_name}", _RESET.format(**facts)
    place = f"in “{course.title}” at {site_name}" if course else f"at {site_name}"
    return f"Your place {place}", _INVITATION.format(place=place, **facts)


def _put_off(session: Session, which: ColumnElement[bool], error: str, wait: timedelta | None) -> None:
    """With no `wait`, or once they are too old, the messages are given up."""
    later = literal(clock.now() + wait, OutgoingMail.due_at.type) if wait else null()
    due_at = case((OutgoingMail.created_at > clock.now() - GIVE_UP_AFTER, later)) if wait else later
    failed = update(OutgoingMail).where(which)
    with writing(session):
        session.connection().execute(
            failed.values(due_at=due_at, error=error, failures=OutgoingMail.failures + 1)
        )
