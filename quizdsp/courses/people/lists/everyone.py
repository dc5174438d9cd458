"""The list of everyone in a course."""

from collections import defaultdict
from functools import partial

from sqlalchemy import ColumnElement, case, exists, func, select
from sqlalchemy.orm import Session

from quizdsp.courses.people import access, accounts
from quizdsp.courses.people.lists import names
from quizdsp.courses.people.lists.listing import DETAILS, STUDENTS, Listing, Status
from quizdsp.store.models.accounts import User
from quizdsp.store.models.courses import Course, Membership
from quizdsp.store.models.entry import LinkRequest, OutgoingMail, RosterEntry

_RANK = case({role: -rank for rank, role in enumerate(access.ROLES)}, value=Membership.role)
_UNDELIVERED = exists().where(OutgoingMail.user_id == User.id, OutgoingMail.due_at.is_(None))


def of_course(session: Session, course: Course, *, with_extra_time: bool = False) -> Listing:
    """Who has extra time is for instructors alone to see."""
    rostered = select(RosterEntry.user_id).filter_by(course_id=course.id)
    asking = select(LinkRequest.user_id).filter_by(course_id=course.id)
    statuses = {
        "students": Status("Students", STUDENTS),
        "staff": Status("Staff", ~STUDENTS),
        "invited": Status("Invited, not yet in", accounts.INVITED),
        "asked": Status("Asked for their link", accounts.INVITED & User.id.in_(asking)),
        "undelivered": Status("Email not delivered", _UNDELIVERED),
        "off-roster": Status(
            "Not on the latest roster", STUDENTS & rostered.exists() & User.id.not_in(rostered)
        ),
        "duplicates": Status("Possible duplicates", partial(_duplicated, session, course)),
    }
    columns = {**DETAILS, "role": _RANK}
    if with_extra_time:
        columns["extra-time"] = func.nullif(Membership.extra_time_percent, 0)
        statuses["extra-time"] = Status("With extra time", Membership.extra_time_percent > 0)
    return Listing(course, columns, statuses)


def count_by_status(session: Session, listing: Listing, *statuses: str) -> dict[str, int]:
    """In one query."""
    counts = (func.count(case((listing.statuses[status].sql(), 1))) for status in statuses)
    return dict(zip(statuses, session.execute(listing.select(*counts)).one(), strict=True))


def _duplicated(session: Session, course: Course) -> ColumnElement[bool]:
    """True of students who share a name, an address or a number, unless their numbers tell them apart."""
    query = select(User.id, User.name, User.email, Membership.student_number).join(Membership)
    sharing: dict[tuple[str, str], dict[int, str]] = defaultdict(dict)
    for user_id, name, email, given in session.execute(query.filter_by(course_id=course.id, role="student")):
        number = names.sort_key(given or "")
        for key in (("name", names.likeness(name)), ("email", (email or "").lower()), ("number", number)):
            if key[1]:
                sharing[key][user_id] = number
    alike = (group for group in sharing.values() if len(group) > 1)
    unclear = (group for group in alike if len(set(filter(None, group.values()))) < len(group))
    return User.id.in_({user_id for group in unclear for user_id in group})
