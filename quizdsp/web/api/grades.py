"""The gradebook, for a course's staff. A student's own marks come with their quizzes."""

from collections.abc import Collection, Mapping, Sequence
from functools import partial
from typing import Any, get_args

from quizdsp.courses import validation
from quizdsp.courses.people import access
from quizdsp.courses.planning import quizzes
from quizdsp.courses.results import gradebook, listings, overrides
from quizdsp.courses.sitting import submission, viewing
from quizdsp.store.models.attempts import Attempt, Question
from quizdsp.store.models.base import MAX_INTEGER
from quizdsp.store.models.courses import Course, Membership
from quizdsp.store.models.marks import Cause
from quizdsp.store.models.quizzes import Quiz
from quizdsp.web import rules
from quizdsp.web.api import fields, paging, people, sittings
from quizdsp.web.api.courses import COURSE
from quizdsp.web.api.operations import Area
from quizdsp.web.api.people import StudentQuery, StudentSchema
from quizdsp.web.api.quizzes import QUIZ
from quizdsp.web.context import db, user

area = Area("Grades")

_STAFF = rules.course("assistant")


class AuditQuery(paging.PageQuery):
    quiz_id = fields.whole(low=1, high=MAX_INTEGER, optional=True)
    user_id = fields.whole(low=1, high=MAX_INTEGER, optional=True)


class OverrideSchema(fields.Request):
    points = fields.number("Null goes back to the grader's mark.", low=0, null=True, example=0.5)
    comment = fields.text(
        "For the student and the audit trail.",
        most=validation.MAX_PARAGRAPH_LENGTH,
        example="The method is right.",
    )


class AdjustmentSchema(fields.Request):
    excused = fields.flag("The quiz then does not count, and the score is null.", default=False)
    bonus = fields.number("Points added to whatever mark they have or get.", low=0, default=0.0, example=0.5)
    comment = fields.text(
        "For the audit trail.", most=validation.MAX_PARAGRAPH_LENGTH, example="Found a misprint."
    )


class MarkSchema(fields.Reply):
    quiz_id = fields.whole()
    score = fields.number("Null if the student has no mark.", null=True)
    points = fields.number(null=True)
    out_of = fields.number()
    being_marked = fields.flag("Whether an attempt has ended that the score does not include yet.")
    waiting = fields.flag("Whether the score lacks a part that a person has yet to mark.")


class RecordSchema(fields.Reply):
    student = fields.nested(StudentSchema)
    marks = fields.list_of(MarkSchema, "One for each quiz that is published or has marks.")
    points = fields.number("In the quizzes that are for credit, with none weighted or dropped.")
    out_of = fields.number()
    grade_so_far = fields.number("The course grade, as a score.", null=True)
    total = fields.number(
        "The same with 0 for every mark to come. Null while one waits for a marker.", null=True
    )


class ResultSchema(MarkSchema):
    student = fields.nested(StudentSchema)
    overridden = fields.flag()
    excused = fields.flag()
    bonus = fields.number("Points that the score includes.")
    comment = fields.text()
    attempts = fields.list_of(sittings.AttemptSummarySchema)


class MarkChangeSchema(fields.Reply):
    id = fields.whole()
    created_at = fields.time()
    quiz_id = fields.whole()
    user_id = fields.whole("The student.")
    attempt_id = fields.whole(null=True)
    question_number = fields.whole("Null for the mark of the whole quiz.", null=True)
    actor_id = fields.whole("Who made the change, if a person did.", null=True)
    cause = fields.choice(get_args(Cause))
    old_score = fields.number(null=True)
    new_score = fields.number(null=True)
    comment = fields.text()


@area(f"GET {COURSE}/grades", _STAFF, paging.schema_for(RecordSchema), query=StudentQuery)
def list_grades(course: Course, query: paging.Query) -> object:
    """The class table, by surname, whether or not the marks are released."""
    return people.page_of(listings.of_course(db(), course), query, partial(_records, course))


@area(f"GET {COURSE}/grades/changes", _STAFF, paging.schema_for(MarkChangeSchema), query=AuditQuery)
def list_mark_changes(course: Course, query: paging.Query) -> object:
    """The audit trail, newest first."""
    narrowed = {name: query.get(name) for name in ("quiz_id", "user_id")}
    page = gradebook.audit_trail(db(), course, **narrowed, page=query["page"], size=query["per_page"])
    return paging.of_page(page, query)


@area(f"GET {QUIZ}/grades", _STAFF, paging.schema_for(ResultSchema), query=StudentQuery)
def list_results(course: Course, quiz: Quiz, query: paging.Query) -> object:
    """Each student's mark and attempts at one quiz, by surname."""
    return people.page_of(listings.of_quiz(quiz), query, partial(_results, quiz))


@area(f"PUT {QUIZ}/grades/<int:user_id>", rules.course("instructor"), ResultSchema, body=OverrideSchema)
def override_mark(course: Course, quiz: Quiz, user_id: int, body: Mapping[str, Any]) -> object:
    """Set a student's mark for a whole quiz."""
    member = access.member_of(db(), course.id, user_id)
    overrides.override_mark(db(), user(), quiz, member.user_id, body["points"], body["comment"])
    return _results(quiz, [member])[0]


@area(
    f"PUT {QUIZ}/grades/<int:user_id>/adjustment",
    rules.course("instructor"),
    ResultSchema,
    body=AdjustmentSchema,
)
def adjust_mark(course: Course, quiz: Quiz, user_id: int, body: Mapping[str, Any]) -> object:
    """Set whether a student is excused from a quiz, and their bonus points."""
    member = access.member_of(db(), course.id, user_id)
    overrides.adjust_mark(db(), user(), quiz, member.user_id, **body)
    return _results(quiz, [member])[0]


@area(f"GET {COURSE}/attempts/<int:attempt_id>", _STAFF, sittings.AttemptSchema)
def get_student_attempt(course: Course, attempt: Attempt) -> object:
    """An attempt as its student saw and typed it, with its marks and keys."""
    return sittings.whole(viewing.view_attempt(db(), attempt, staff=True), staff=True)


@area(f"PUT {COURSE}/questions/<int:question_id>/grade", _STAFF, sittings.QuestionSchema, body=OverrideSchema)
def override_question(course: Course, question: Question, body: Mapping[str, Any]) -> object:
    """Award points for one question of a graded attempt. That answers its requests for review."""
    overrides.override_question(db(), user(), question, body["points"], body["comment"])
    return sittings.question(viewing.view_question(db(), question, staff=True))


def _records(course: Course, students: Sequence[Membership]) -> list[object]:
    unmarked = _being_marked([quiz.id for quiz in quizzes.of_course(db(), course)])
    book = gradebook.table(db(), course, students)
    return [
        {
            "student": student,
            "marks": [
                _mark(quiz, row.scores.get(quiz.id), (quiz.id, row.user_id) in unmarked)
                | {"waiting": quiz.id in row.waiting}
                for quiz in book.quizzes
            ],
            "points": book.total(row),
            "out_of": book.points_for(row),
            "grade_so_far": book.grade(row).score,
            "total": None if (final := book.grade(row, final=True)).waits else final.score,
        }
        for student, row in zip(students, book.rows, strict=True)
    ]


def _results(quiz: Quiz, students: Sequence[Membership]) -> list[object]:
    unmarked = _being_marked([quiz.id])
    return [
        {
            **_mark(
                quiz, result.mark.score if result.mark else None, (quiz.id, result.member.user_id) in unmarked
            ),
            "waiting": result.mark is not None and result.mark.waiting,
            "student": result.member,
            "overridden": result.mark is not None and result.mark.override is not None,
            "excused": result.mark is not None and result.mark.excused,
            "bonus": result.mark.bonus if result.mark else 0,
            "comment": result.mark.comment if result.mark else "",
            "attempts": [sittings.summary(attempt, staff=True) for attempt in result.attempts],
        }
        for result in gradebook.results(db(), quiz, students)
    ]


def _being_marked(quiz_ids: Collection[int]) -> set[tuple[int | None, int]]:
    """Read before the marks, so that one graded in between is never missing and unannounced."""
    return {(each.quiz_id, each.user_id) for each in submission.being_marked(db(), quiz_ids)}


def _mark(quiz: Quiz, score: float | None, being_marked: bool) -> dict[str, object]:
    points = None if score is None else score * quiz.points
    return {
        "quiz_id": quiz.id,
        "score": score,
        "points": points,
        "out_of": quiz.points,
        "being_marked": being_marked,
    }
