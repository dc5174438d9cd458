"""A quiz as it runs: where each student is, and announcements."""

from collections.abc import Mapping
from typing import Any

from quizdsp.courses import validation
from quizdsp.courses.planning import announcements
from quizdsp.courses.results import live
from quizdsp.store.models.courses import Course
from quizdsp.store.models.quizzes import Quiz
from quizdsp.web import rules
from quizdsp.web.api import fields, paging
from quizdsp.web.api.operations import Area
from quizdsp.web.api.quizzes import QUIZ
from quizdsp.web.context import db

area = Area("During an exam")

_STAFF, _INSTRUCTOR = rules.course("assistant"), rules.course("instructor")


class SeatQuery(paging.PageQuery):
    state = fields.choice(live.STATES, optional=True)


class SeatSchema(fields.Reply):
    user_id = fields.whole()
    name = fields.text()
    section = fields.text(null=True)
    state = fields.choice(
        live.STATES, "`quiet` is an open attempt that has not been heard from for two minutes."
    )
    attempt_id = fields.whole("Their latest.", null=True)
    seconds_left = fields.number(null=True)
    saved_at = fields.time("Their last save.", null=True)
    submitted_at = fields.time(null=True)
    opens_at = fields.time("Null unless they may not begin yet.", null=True)


class NewAnnouncementSchema(fields.Request):
    text = fields.text("Markdown.", most=validation.MAX_PARAGRAPH_LENGTH, example="Ten minutes are left.")
    template_id = fields.text("Makes it a correction, for those asked this template.", most=200, default=None)
    replaces = fields.text("The words that `text` replaces.", most=validation.MAX_LINE_LENGTH, default="")


class AnnouncementSchema(fields.Reply):
    id = fields.whole()
    text = fields.text()
    template_id = fields.text(null=True)
    replaces = fields.text()
    created_at = fields.time()


@area(f"GET {QUIZ}/live", _STAFF, paging.schema_for(SeatSchema), query=SeatQuery)
def list_seats(course: Course, quiz: Quiz, query: paging.Query) -> object:
    """Where each student is with the quiz, by state and then by name."""
    seats = live.room(db(), quiz, state=query.get("state")).seats
    return paging.of_list([seat._asdict() for seat in seats], query)


@area(f"GET {QUIZ}/announcements", _STAFF, paging.schema_for(AnnouncementSchema), query=paging.PageQuery)
def list_announcements(course: Course, quiz: Quiz, query: paging.Query) -> object:
    """Newest first. A student's come with their attempt."""
    return paging.of_list(announcements.of_quiz(db(), quiz), query)


@area(f"POST {QUIZ}/announcements", _INSTRUCTOR, AnnouncementSchema, body=NewAnnouncementSchema, status=201)
def make_announcement(course: Course, quiz: Quiz, body: Mapping[str, Any]) -> object:
    """Tell open papers something, or correct a question's wording."""
    return announcements.make(db(), quiz, **body)


@area(f"DELETE {QUIZ}/announcements/<int:announcement_id>", _INSTRUCTOR, None)
def withdraw_announcement(course: Course, quiz: Quiz, announcement_id: int) -> None:
    """Take it off the papers."""
    announcements.withdraw(db(), quiz, announcement_id)
