"""What a roster would change in a course, and changing it: all of it or none."""

import dataclasses
from collections import defaultdict
from collections.abc import Iterable, Sequence
from contextlib import AbstractContextManager
from typing import Literal

from sqlalchemy import select
from sqlalchemy.orm import Session

from quizdsp.courses import validation
from quizdsp.courses.errors import RefusedError
from quizdsp.courses.people import accounts, bulk_enrolment, membership
from quizdsp.courses.people.lists import changes as list_changes
from quizdsp.exchange.errors import RowsError
from quizdsp.exchange.rosters.columns import FIELDS
from quizdsp.exchange.rosters.reading import Person, Roster
from quizdsp.store import bulk
from quizdsp.store.models.accounts import User
from quizdsp.store.models.courses import Course, Membership

Action = Literal["new account", "enrol", "update", "no change"]

_LMS_FIELDS = ("username", "canvas_id", "first_name", "last_name", "email")


@dataclasses.dataclass(frozen=True)
class Change:
    """`details` are the fields that get a new value. `account_name` is that of the account found, if any.

    `overwritten` has the present value of each of those fields that has one.
    """

    person: Person
    action: Action
    login: str
    details: dict[str, str]
    account_name: str = ""
    member: Membership | None = None
    overwritten: dict[str, str] = dataclasses.field(default_factory=dict)
    account_id: int | None = None


@dataclasses.dataclass(frozen=True)
class Plan:
    """`unlisted` are the students whom the file does not name. They stay in the course."""

    changes: Sequence[Change]
    unlisted: Sequence[Membership]

    def count(self, action: Action) -> int:
        return sum(change.action == action for change in self.changes)


class Directory:
    """Finds members by anything that identifies them."""

    def __init__(self, members: Iterable[Membership]) -> None:
        self._index: defaultdict[tuple[str, str], set[Membership]] = defaultdict(set)
        for member in members:
            user, known = member.user, _details_of(member)
            logins = (user.login, user.email, known["email"], known["username"])
            keys = [("login", login) for login in logins] + [("name", user.name)]
            for kind, value in [*keys, *((field, known[field]) for field in ("student_number", "canvas_id"))]:
                if value:
                    self._index[kind, identity_key(kind, value)].add(member)

    def find(self, kind: str, value: str) -> set[Membership]:
        """`kind` is login (which covers addresses and usernames), student_number, canvas_id or name."""
        return self._index.get((kind, identity_key(kind, value)), set()) if value else set()


def plan(session: Session, course: Course, roster: Roster) -> Plan:
    """Changes nothing. Raises an error that lists the rows which cannot be placed with certainty."""
    members = membership.members(session, course)
    directory = Directory(members)
    logins = [_login(person) for person in roster.people]
    existing = {user.login: user for user in session.scalars(select(User).where(User.login.in_(logins)))}
    changes, problems = [], []
    first_rows: dict[str, int] = {}
    for person in roster.people:
        try:
            change = _change(person, directory, existing.get(_login(person)))
        except RefusedError as error:
            problems.append(f"Row {person.row}: {error}")
            continue
        if (first := first_rows.setdefault(change.login, person.row)) != person.row:
            problems.append(f"Row {person.row}: this is the same account as row {first}, {change.login}.")
        changes.append(change)
    if problems:
        raise RowsError(problems)
    listed = {change.member for change in changes}
    return Plan(changes, [member for member in members if member.role == "student" and member not in listed])


def apply(
    session: Session, course: Course, roster: Roster, guard: AbstractContextManager[object] | None = None
) -> Plan:
    """Every row is worked out and checked before the write begins, so that saves do not wait for that."""
    planned = plan(session, course, roster)
    newcomers, members, names = [], {}, []
    for change in planned.changes:
        person = change.person
        try:
            if change.member is None:
                identity = accounts.Identity.checked(change.login, person.name, person.email)
                newcomers.append((identity, _new_details(change)))
            elif change.details:
                members[change.member.user_id] = _new_details(change)
            if "name" in change.details:
                names.append(
                    {"id": change.account_id, "name": validation.line(person.name, "name", "The name")}
                )
        except RefusedError as error:
            raise RowsError([f"Row {person.row}: {error}"]) from None

    def finish() -> None:
        bulk.update_rows(session, User, names)
        list_changes.note_roster(session, course, [member.user_id for member in planned.unlisted])

    bulk_enrolment.enrol_all(session, course, newcomers, members, finish, guard)
    return planned


def _new_details(change: Change) -> bulk_enrolment.Details:
    lms_ids = dict(change.member.lms_ids) if change.member else {}
    lms_ids |= {field: value for field, value in change.details.items() if field in _LMS_FIELDS}
    return bulk_enrolment.Details.checked(
        change.details.get("student_number"), change.details.get("section"), lms_ids
    )


def _change(person: Person, directory: Directory, account: User | None) -> Change:
    details = {
        field: value
        for field in ("student_number", "section", *_LMS_FIELDS)
        if (value := getattr(person, field))
    }
    member, login = _member(person, directory), _login(person)
    account = member.user if member else account
    if " " in login and not member:
        raise RefusedError(f"“{login}” cannot be a login, because it has a space. Give an email address.")
    if account is None:
        return Change(person, "new account", login, details)
    known = (_details_of(member) if member else {}) | {"name": account.name}
    if _is_nameless(account) and person.name not in (person.email, person.username, person.student_number):
        details["name"] = person.name
    # A number that has lost its leading zeros in a spreadsheet must not replace the whole one.
    if (number := known.get("student_number")) and number == person.student_number.zfill(len(number)):
        details.pop("student_number", None)
    details = {name: value for name, value in details.items() if value != known.get(name)}
    overwritten = {name: known[name] for name in details if known.get(name)}
    action: Action = "enrol" if member is None else "update" if details else "no change"
    login = account.login or f"account {account.id}"
    return Change(person, action, login, details, account.name, member, overwritten, account.id)


def _is_nameless(account: User) -> bool:
    """Whether an address, username or number stands in for a name. Any other is its owner's to change."""
    return accounts.normalise_login(account.name) == account.login and not (
        account.is_admin or account.can_teach
    )


def _member(person: Person, directory: Directory) -> Membership | None:
    by_login = set().union(
        *(directory.find("login", v) for v in (person.email, person.username, _login(person)))
    )
    by_id = directory.find("student_number", person.student_number) | directory.find(
        "canvas_id", person.canvas_id
    )
    found = by_login | by_id
    if len(found) > 1:
        names = " and ".join(sorted(f"{member.user.name} ({member.user.login})" for member in found))
        raise RefusedError(
            f"its details belong to different members, {names}. Correct the row or the members."
        )
    member = next(iter(found), None)
    if member and not by_login:
        _require_same_person(person, member)
    return member


def _require_same_person(person: Person, member: Membership) -> None:
    """A number alone is weak evidence: some lists just count their rows under the heading ID."""
    known = _details_of(member) | {"email": member.user.email or member.lms_ids.get("email", "")}
    if identity_key("name", person.name) == identity_key("name", member.user.name):
        return
    for field in ("email", "username"):
        if known[field] and getattr(person, field):
            raise RefusedError(
                f"its number is that of {member.user.name}, whose {FIELDS[field].lower()} is {known[field]}. "
                "Correct the row or the member."
            )


def _details_of(member: Membership) -> dict[str, str]:
    lms_ids = {field: member.lms_ids.get(field, "") for field in _LMS_FIELDS}
    return {"student_number": member.student_number or "", "section": member.section or "", **lms_ids}


def _login(person: Person) -> str:
    return accounts.normalise_login(person.email or person.username or person.student_number)


def identity_key(kind: str, value: str) -> str:
    """The same for each way of writing one login, number or name."""
    value = accounts.normalise_login(value)
    if kind == "name":
        return " ".join(sorted(value.replace(",", " ").split()))
    return (value.lstrip("0") or "0") if value.isdigit() else value
