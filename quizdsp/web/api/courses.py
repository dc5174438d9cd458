"""The caller, and their courses."""

from flask import g

from quizdsp.courses.people import access, membership
from quizdsp.store.models.courses import Course
from quizdsp.web import rules
from quizdsp.web.api import fields, paging
from quizdsp.web.api.operations import Area
from quizdsp.web.context import db, user

area = Area("Courses")

COURSE = "/courses/<int:course_id>"


class TokenSchema(fields.Reply):
    label = fields.text()
    read_only = fields.flag()
    expires_at = fields.time(null=True)


class CallerSchema(fields.Reply):
    id = fields.whole(of="user.id")
    login = fields.text(null=True, of="user.login")
    name = fields.text(of="user.name")
    is_admin = fields.flag("An administrator counts as an instructor of every course.", of="user.is_admin")
    can_teach = fields.flag(of="user.can_teach")
    token = fields.nested(TokenSchema)


class CategorySchema(fields.Reply):
    name = fields.text()
    weight = fields.number()
    drop_lowest = fields.whole()


class CourseSchema(fields.Reply):
    id = fields.whole(of="course.id")
    title = fields.text(of="course.title")
    time_zone = fields.text(of="course.time_zone")
    role = fields.choice(access.ROLES, "The caller's.")
    categories = fields.list_of(CategorySchema, "Those of the course grade.", of="course.categories")
    archived_at = fields.time(null=True, of="course.archived_at")


@area("GET /me", rules.signed_in, CallerSchema)
def get_caller() -> object:
    """Whose token this is."""
    return {"user": user(), "token": g.token}


@area("GET /courses", rules.signed_in, paging.schema_for(CourseSchema), query=paging.PageQuery)
def list_courses(query: paging.Query) -> object:
    """The courses that the caller is enrolled in, newest first."""
    enrolled = [
        {"course": member.course, "role": "instructor" if user().is_admin else member.role}
        for member in membership.courses_of(db(), user())
    ]
    return paging.of_list(enrolled, query)


@area(f"GET {COURSE}", rules.course("student"), CourseSchema)
def get_course(course: Course) -> object:
    """One course."""
    return {"course": course, "role": access.role_in(db(), user(), course.id)}
