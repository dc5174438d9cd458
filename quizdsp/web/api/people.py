"""A course's people, and the sorting and filtering that every list of them has."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from quizdsp.courses import validation
from quizdsp.courses.errors import RefusedError
from quizdsp.courses.people import access
from quizdsp.courses.people.lists import changes, everyone
from quizdsp.courses.people.lists import listing as lists
from quizdsp.store.models.base import MAX_INTEGER
from quizdsp.store.models.courses import Course, Membership
from quizdsp.web import rules
from quizdsp.web.api import fields, paging
from quizdsp.web.api.courses import COURSE
from quizdsp.web.api.operations import Area
from quizdsp.web.context import db

area = Area("People")

_INSTRUCTOR = rules.course("instructor")
_LINE = validation.MAX_LINE_LENGTH
_MOST_AT_ONCE = 20_000


class ListQuery(paging.PageQuery):
    search = fields.text("Part of a name, login, student number or section.", most=_LINE, default="")
    section = fields.text("Only this section. One space stands for no section.", most=_LINE, default="")
    status = fields.text(
        "Only those with this status. A wrong one is told the choices.", most=_LINE, default=""
    )
    sort = fields.text("A column, with `-` in front for the highest first.", most=_LINE, default=lists.NAME)


class ChosenSchema(fields.Request):
    user_ids = fields.list_of(fields.whole(low=1, high=MAX_INTEGER), least=1, most=_MOST_AT_ONCE)


class SectionChangeSchema(ChosenSchema):
    section = fields.text("Empty for no section.", most=_LINE, example="B")


class StudentSchema(fields.Reply):
    id = fields.whole(of="user.id")
    name = fields.text(of="user.name")
    login = fields.text(null=True, of="user.login")
    email = fields.text(null=True, of="user.email")
    student_number = fields.text(null=True)
    section = fields.text(null=True)


class MemberSchema(StudentSchema):
    role = fields.choice(access.ROLES)


@area(f"GET {COURSE}/people", rules.course("assistant"), paging.schema_for(MemberSchema), query=ListQuery)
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
    changes.set_section(db(), course, _chosen(course, body), body["section"])


def page_of(
    listing: lists.Listing, query: paging.Query, convert: Callable[[Sequence[Any]], Sequence[Any]] = list
) -> object:
    """The reply to a `ListQuery`."""
    choice = lists.Choice(query["search"], query["section"], query["status"], query["sort"])
    ids = lists.user_ids(db(), listing, choice)
    return paging.of_page(lists.page_of(db(), listing, ids, query["page"], query["per_page"]), query, convert)


def _chosen(course: Course, body: Mapping[str, Any]) -> list[Membership]:
    members = lists.members(db(), lists.Listing(course), body["user_ids"])
    if strangers := set(body["user_ids"]) - {member.user_id for member in members}:
        raise RefusedError(f"User {min(strangers)} is not in this course.", "user_ids")
    return members
