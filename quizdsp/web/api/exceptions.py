"""Exceptions for a student or a section, and an assistant's sections."""

from collections.abc import Mapping
from typing import Any

from quizdsp.courses import validation
from quizdsp.courses.errors import RefusedError
from quizdsp.courses.people import access, sections
from quizdsp.courses.planning import own_dates
from quizdsp.store.models.base import MAX_INTEGER
from quizdsp.store.models.courses import Course, Membership
from quizdsp.store.models.quizzes import Quiz
from quizdsp.web import rules
from quizdsp.web.api import fields, paging
from quizdsp.web.api.courses import COURSE
from quizdsp.web.api.operations import Area
from quizdsp.web.api.quizzes import QUIZ
from quizdsp.web.context import db, user

area = Area("Exceptions")

_INSTRUCTOR = rules.course("instructor")
_SECTIONS = f"{COURSE}/assistants/<int:user_id>/sections"


class NewOwnDatesSchema(fields.Request):
    user_id = fields.whole("Give this or `section`.", low=1, high=MAX_INTEGER, default=None, example=2)
    section = fields.text(most=validation.MAX_LINE_LENGTH, default=None)
    opens_at = fields.time(default=None)
    closes_at = fields.time(default=None)
    time_limit_minutes = fields.whole(low=1, high=24 * 60, default=None, example=90)


class OwnDatesSchema(fields.Reply):
    user_id = fields.whole(null=True)
    section = fields.text(null=True)
    opens_at = fields.time("Null is as for the class, like the next two.", null=True)
    closes_at = fields.time(null=True)
    time_limit_minutes = fields.whole(null=True)


class NewAssistantSectionsSchema(fields.Request):
    sections = fields.list_of(
        fields.text(most=validation.MAX_LINE_LENGTH),
        "Null for the whole class.",
        least=1,
        most=100,
        null=True,
    )


class AssistantSectionsSchema(fields.Reply):
    sections = fields.list_of(fields.text(), "Null for the whole class.", null=True, of="limited_to")


@area(f"GET {QUIZ}/own-dates", _INSTRUCTOR, paging.schema_for(OwnDatesSchema), query=paging.PageQuery)
def list_own_dates(course: Course, quiz: Quiz, query: paging.Query) -> object:
    """The students and sections that have their own dates or time limit."""
    return paging.of_list(own_dates.of_quiz(db(), quiz), query)


@area(f"PUT {QUIZ}/own-dates", _INSTRUCTOR, OwnDatesSchema, body=NewOwnDatesSchema)
def set_own_dates(course: Course, quiz: Quiz, body: Mapping[str, Any]) -> object:
    """Replace one student's or one section's own times. With none, they go back to the class's."""
    if (body["user_id"] is None) == (body["section"] is None):
        raise RefusedError("Give either a `user_id` or a `section`.", "user_id")
    holder = (
        access.member_of(db(), course.id, body["user_id"]).user_id if body["user_id"] else body["section"]
    )
    times = own_dates.Times(body["opens_at"], body["closes_at"], body["time_limit_minutes"])
    own_dates.give(db(), user(), quiz, holder, times)
    return body


@area(f"GET {_SECTIONS}", _INSTRUCTOR, AssistantSectionsSchema)
def get_assistant_sections(course: Course, user_id: int) -> object:
    """The sections to which an assistant is limited."""
    return _assistant(course, user_id)


@area(f"PUT {_SECTIONS}", _INSTRUCTOR, AssistantSectionsSchema, body=NewAssistantSectionsSchema)
def set_assistant_sections(course: Course, user_id: int, body: Mapping[str, Any]) -> object:
    """Limit an assistant to the students of these sections, in the pages and in this API."""
    member = _assistant(course, user_id)
    sections.set_limit(db(), member, body["sections"])
    return member


def _assistant(course: Course, user_id: int) -> Membership:
    member = access.member_of(db(), course.id, user_id)
    if member.role != "assistant":
        raise RefusedError("Only an assistant can be limited to sections.")
    return member
