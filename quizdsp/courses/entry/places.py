"""Leading a rostered student who comes with the join code to the place that is kept for them.

The whole class has the code, so it never opens a place: the way in goes to the address on the roster.
"""

from sqlalchemy import select
from sqlalchemy.orm import Session

from quizdsp.courses.entry import outbox, relay
from quizdsp.courses.people import access, accounts, links
from quizdsp.courses.people.lists import names
from quizdsp.store.database import insert_for, writing
from quizdsp.store.models.accounts import User
from quizdsp.store.models.courses import Course, Membership
from quizdsp.store.models.entry import LinkRequest


def find(session: Session, course: Course, login: str, name: str) -> Membership | None:
    """The unused place with this login, address, username or number, or else the only one with this name."""
    listed = (Membership.lms_ids[key].as_string() for key in ("email", "username"))
    query = select(User.id, User.name, User.login, Membership.student_number, *listed).join(Membership)
    unused = session.execute(
        query.filter_by(course_id=course.id, role="student").where(accounts.INVITED)
    ).all()
    login, likeness = accounts.normalise_login(login), names.likeness(name)
    known = [row.id for row in unused if login in (each.lower() for each in row[2:] if each)]
    alike = known or [row.id for row in unused if names.likeness(row.name) == likeness]
    return access.member_of(session, course.id, alike[0]) if len(alike) == 1 else None


def address_hint(session: Session, place: Membership) -> str | None:
    """Enough of the place's address for its owner to know it, such as a***@example.org."""
    mailbox = links.mailbox_of(session, place.user)
    return f"{mailbox.address[0]}***@{mailbox.address.rpartition('@')[2]}" if mailbox else None


def can_email(session: Session, place: Membership) -> bool:
    return bool(relay.load(session) and links.mailbox_of(session, place.user))


def ask_for(session: Session, place: Membership, address: str) -> bool:
    """Email the place's link and return True or, if that cannot be done, tell the course's instructors."""
    if can_email(session, place):
        outbox.ask_for_link(session, place.user.login or "", address, place.course)
        return True
    request = insert_for(session, LinkRequest).values(course_id=place.course_id, user_id=place.user_id)
    with writing(session):
        session.execute(request.on_conflict_do_nothing())
    return False
