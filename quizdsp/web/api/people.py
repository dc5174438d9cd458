"""A course's people, and the sorting and filtering that every list of them has."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from quizdsp.courses import merging, validation
from quizdsp.courses.entry import outbox, relay
from quizdsp.courses.errors import RefusedError
from quizdsp.courses.people import access
from quizdsp.courses.people.lists import changes, everyone
from quizdsp.courses.people.lists import listing as lists
from quizdsp.exchange import openid
from quizdsp.store.models.base import MAX_INTEGER
from quizdsp.store.models.courses import Course, Membership
from quizdsp.web import rules
from quizdsp.web.api import fields, paging
from quizdsp.web.api.courses import COURSE
from quizdsp.web.api.operations import Area
from quizdsp.web.context import db, user

area = Area("People")

_INSTRUCTOR = rules.course("instructor")
_LINE = validation.MAX_LINE_LENGTH


class StudentQuery(paging.PageQuery):
    search = fields.text("Part of a name, login, student number or section.", most=_LINE, default="")
    section = fields.text("Only this section. One space stands for no section.", most=_LINE, default="")
    status = fields.text(
        "Only those with this status. A wrong one is told the choices.", most=_LINE, default=""
    )
    sort = fields.text("A column, with `-` in front for the highest first.", most=_LINE, default=lists.NAME)


class ChosenSchema(fields.Request):
    user_ids = fields.list_of(fields.whole(low=1, high=MAX_INTEGER), least=1, most=lists.MOST_AT_ONCE)


class SectionChangeSchema(ChosenSchema):
    section = fields.text("Empty for no section.", most=_LINE, example="B")


class MergeSchema(fields.Request):
    keep = fields.whole("The account whose name and login stay.", low=1, high=MAX_INTEGER)
    duplicate = fields.whole(low=1, high=MAX_INTEGER)


class InvitedSchema(fields.Reply):
    invited = fields.whole("Those who can already log in, or have no address, are left out.")


class ProviderSchema(fields.Reply):
    name = fields.text()
    issuer = fields.text()
    client_id = fields.text()


class RelaySchema(fields.Reply):
    host = fields.text()
    port = fields.whole()
    security = fields.choice(relay.SECURITIES)
    username = fields.text_or_null()
    sender = fields.text()
    site_url = fields.text()


class EntrySchema(fields.Reply):
    sign_in = fields.nested(ProviderSchema, null=True)
    email = fields.nested(RelaySchema, null=True)
    unsent = fields.whole("Messages in the outbox.")


class StudentSchema(fields.Reply):
    id = fields.whole(of="user.id")
    name = fields.text(of="user.name")
    login = fields.text(null=True, of="user.login")
    email = fields.text(null=True, of="user.email")
    student_number = fields.text(null=True)
    section = fields.text(null=True)


class MemberSchema(StudentSchema):
    role = fields.choice(access.ROLES)


@area(f"GET {COURSE}/people", rules.course("assistant"), paging.schema_for(MemberSchema), query=StudentQuery)
def list_people(course: Course, query: paging.Query) -> object:
    """Everyone in the course, by surname."""
    return page_of(everyone.of_course(db(), course, with_extra_time=rules.has_role("instructor")), query)


@area(f"POST {COURSE}/people/remove", _INSTRUCTOR, None, body=ChosenSchema)
def remove_people(course: Course, body: Mapping[str, Any]) -> None:
    """Remove people from the course. Their work and details return if they rejoin."""
    changes.remove(db(), course, _chosen(course, body))


@area(f"POST {COURSE}/people/section", _INSTRUCTOR, None, body=SectionChangeSchema)
def move_people(course: Course, body: Mapping[str, Any]) -> None:
    """Move people to a section."""
    changes.set_section(db(), user(), course, _chosen(course, body), body["section"])


@area(f"POST {COURSE}/people/invite", _INSTRUCTOR, InvitedSchema, body=ChosenSchema)
def invite_people(course: Course, body: Mapping[str, Any]) -> object:
    """Email people a link with which to choose their first password."""
    return {"invited": outbox.invite(db(), course, [member.user_id for member in _chosen(course, body)])}


@area(f"POST {COURSE}/people/merge", _INSTRUCTOR, MemberSchema, body=MergeSchema)
def merge_people(course: Course, body: Mapping[str, Any]) -> object:
    """Make one person's two accounts into one. It cannot be undone."""
    kept, duplicate = (access.member_of(db(), course.id, body[name]).user for name in ("keep", "duplicate"))
    merging.merge(db(), user(), kept, duplicate)
    return access.member_of(db(), course.id, kept.id)


@area("GET /site/entry", rules.admin, EntrySchema)
def get_entry_settings() -> object:
    """How campus sign-in and email are set up, without their secrets. They are changed only in the pages."""
    return {"sign_in": openid.load(db()), "email": relay.load(db()), "unsent": outbox.unsent(db()).total}


def page_of(
    listing: lists.Listing, query: paging.Query, convert: Callable[[Sequence[Any]], Sequence[Any]] = list
) -> object:
    """The reply to a `StudentQuery`."""
    choice = lists.Choice(query["search"], query["section"], query["status"], query["sort"])
    ids = lists.user_ids(db(), listing, choice)
    return paging.of_page(lists.page_of(db(), listing, ids, query["page"], query["per_page"]), query, convert)


def _chosen(course: Course, body: Mapping[str, Any]) -> list[Membership]:
    members = lists.members(db(), lists.Listing(course), body["user_ids"])
    if strangers := set(body["user_ids"]) - {member.user_id for member in members}:
        raise RefusedError(f"User {min(strangers)} is not in this course.", "user_ids")
    return members
