"""A course's settings and its grade, and what becomes of it when the term ends."""

from datetime import date
from typing import Any, get_args

from quizdsp.courses import validation
from quizdsp.courses.people import access, membership
from quizdsp.courses.planning import categories
from quizdsp.courses.planning.categories import Category
from quizdsp.courses.results import course_grade, gradebook
from quizdsp.courses.terms import copying, retiring
from quizdsp.store.database import lock, writing
from quizdsp.store.models.courses import Course
from quizdsp.store.models.quizzes import Quiz
from quizdsp.web import inputs, rules
from quizdsp.web.api import fields
from quizdsp.web.api.courses import COURSE, CourseSchema
from quizdsp.web.api.operations import Area
from quizdsp.web.api.quizzes import QUIZ
from quizdsp.web.context import db, user

area = Area("Course grade and next term")

_LINE = validation.MAX_LINE_LENGTH
_EVEN_IF_ARCHIVED = rules.course("instructor", even_if_archived=True)


class NewCategorySchema(fields.Request):
    name = fields.text(most=_LINE, example="Homework")
    weight = fields.number("In proportion to the others.", low=0, high=categories.MAX_WEIGHT, example=40)
    drop_lowest = fields.whole(low=0, high=categories.MAX_DROPPED, default=0)


class CourseChangeSchema(fields.Request):
    title = fields.text(most=_LINE, optional=True)
    time_zone = fields.text(most=_LINE, optional=True)
    categories = fields.list_of(
        NewCategorySchema,
        "All of them. Quizzes leave a category whose name is no longer here.",
        most=categories.MAX_CATEGORIES,
        optional=True,
    )
    archived = fields.flag("Nothing else can change while a course is archived.", optional=True)


class _CopySchema(fields.Request):
    first_day = fields.text(
        "The day, such as 2027-09-06, to which the earliest date moves. Times of day stay as they are.",
        most=10,
        optional=True,
    )


class CourseCopySchema(_CopySchema):
    title = fields.text(most=_LINE, example="Signals, next autumn")


class QuizCopySchema(_CopySchema):
    course_id = fields.whole("Another course that the caller instructs.", low=1, example=2)


class CopiedQuizSchema(fields.Reply):
    id = fields.whole()
    course_id = fields.whole()


class DeletionQuery(fields.Request):
    title = fields.text("The course's title, as a safeguard.", most=_LINE, default="")


class GradeEntrySchema(fields.Reply):
    quiz_id = fields.whole()
    state = fields.choice(get_args(course_grade.State), "Only `marked`, and `missed` as 0, are added up.")
    score = fields.number(null=True)
    out_of = fields.number(of="points")


class SubtotalSchema(fields.Reply):
    name = fields.text(of="category.name")
    weight = fields.number(of="category.weight")
    score = fields.number("Null while nothing in it counts.", null=True)
    points = fields.number(of="earned")
    out_of = fields.number(of="possible")
    quizzes = fields.list_of(GradeEntrySchema, of="entries")


class CourseGradeSchema(fields.Reply):
    score = fields.number("The grade so far. Bonuses can take it above 1.", null=True)
    categories = fields.list_of(SubtotalSchema, of="subtotals")


@area(f"PATCH {COURSE}", _EVEN_IF_ARCHIVED, CourseSchema, body=CourseChangeSchema)
def change_course(course: Course, body: dict[str, Any]) -> object:
    """Change a course's settings, all or none."""
    with writing(db()):
        lock(db(), course)
        archived = body.pop("archived", None)
        if archived is False:
            retiring.set_archived(db(), course, False)
        if body:
            retiring.require_current(course)
        if "categories" in body:
            categories.save(db(), course, [Category(**one) for one in body.pop("categories")])
        membership.update_course(
            db(), course, **{"title": course.title, "time_zone": course.time_zone} | body
        )
        if archived:
            retiring.set_archived(db(), course, True)
    return {"course": course, "role": "instructor"}


@area(f"DELETE {COURSE}", _EVEN_IF_ARCHIVED, None, query=DeletionQuery)
def delete_course(course: Course, query: dict[str, Any]) -> None:
    """Delete a course for good, with all its students' work."""
    retiring.remove(db(), course, query["title"])


@area(f"POST {COURSE}/copies", _EVEN_IF_ARCHIVED, CourseSchema, body=CourseCopySchema, status=201)
def copy_course(course: Course, body: dict[str, Any]) -> object:
    """Make a new course with this one's quizzes, as drafts, and its templates and categories."""
    access.require_teacher(user())
    copy = copying.copy_course(db(), user(), course, title=body["title"], first_day=_first_day(body))
    return {"course": copy, "role": "instructor"}


@area(f"POST {QUIZ}/copies", _EVEN_IF_ARCHIVED, CopiedQuizSchema, body=QuizCopySchema, status=201)
def copy_quiz(course: Course, quiz: Quiz, body: dict[str, Any]) -> object:
    """Copy a quiz into another course, as a draft, with the templates that it needs."""
    other = access.course_for(db(), user(), body["course_id"], "instructor")
    return copying.copy_quiz(db(), user(), quiz, other, first_day=_first_day(body))


@area(f"GET {COURSE}/grade", rules.course("student"), CourseGradeSchema)
def get_own_course_grade(course: Course) -> object:
    """How the caller's grade is made up, from released marks only."""
    return course_grade.of_student(db(), user(), course)


@area(f"GET {COURSE}/grades/<int:user_id>", rules.course("assistant"), CourseGradeSchema)
def get_course_grade(course: Course, user_id: int) -> object:
    """How a student's grade is made up, whether or not the marks are released."""
    book = gradebook.table(db(), course, [access.member_of(db(), course.id, user_id)])
    return book.grade(book.rows[0])


def _first_day(body: dict[str, Any]) -> date | None:
    return inputs.date_in(body.get("first_day", ""), "first_day")
