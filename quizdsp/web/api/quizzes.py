"""A course's quizzes: what its members see of them, and building them."""

from collections.abc import Sequence
from contextlib import AbstractContextManager
from typing import Any

from quizdsp import follow_through_rules
from quizdsp.courses import validation
from quizdsp.courses.marks import explanations, scoring
from quizdsp.courses.people import keys
from quizdsp.courses.planning import quizzes, templates
from quizdsp.courses.sitting import overview
from quizdsp.courses.sitting.overview import QuizStanding
from quizdsp.courses.timing import release
from quizdsp.store.database import writing
from quizdsp.store.models.courses import Course
from quizdsp.store.models.quizzes import Quiz, QuizItem
from quizdsp.web import rules
from quizdsp.web.api import fields, paging, sittings
from quizdsp.web.api.bank import SAMPLE_TEMPLATE
from quizdsp.web.api.courses import COURSE
from quizdsp.web.api.operations import Area
from quizdsp.web.context import db, user
from quizdsp.web.safeguards import asking

area = Area("Quizzes")

QUIZ = f"{COURSE}/quizzes/<int:quiz_id>"
_ITEM = f"{QUIZ}/items/<int:item_id>"
_LINE = validation.MAX_LINE_LENGTH
_MAX_POOL = 1_000
_MAX_NETWORKS_TEXT = 2_500
_ASK = "Refuse with `unconfirmed`, naming whom it touches, a change that costs time or hides or leaks marks."
_INSTRUCTOR = rules.course("instructor")


def _open_settings(**options: Any) -> dict[str, fields.Field]:
    """The settings that students are told. The service checks their ranges. For limits, null means none."""
    return {
        "title": fields.text(most=_LINE, **options),
        "kind": fields.choice(quizzes.PRESETS, "During an exam, its student cannot practise.", **options),
        "instructions": fields.text(most=validation.MAX_PARAGRAPH_LENGTH, **options),
        "opens_at": fields.time(null=True, **options),
        "closes_at": fields.time(null=True, **options),
        "late_until": fields.time(null=True, **options),
        "late_penalty_percent": fields.whole(low=0, high=100, **options),
        "time_limit_minutes": fields.whole(low=1, high=24 * 60, null=True, **options),
        "max_attempts": fields.whole(low=1, high=100, null=True, **options),
        "counting": fields.choice(scoring.COUNTINGS, "Which attempt counts.", **options),
        "tries": fields.whole("Checks of a question.", low=1, high=release.MAX_TRIES, null=True, **options),
        "hints": fields.flag(**options),
        "show_marks": fields.choice(release.RELEASES, **options),
        "show_solutions": fields.choice(release.RELEASES, **options),
        "published": fields.flag(**options),
        "for_credit": fields.flag("Whether it is part of the course grade.", **options),
        "category": fields.text("One of the course's categories, or empty.", most=_LINE, **options),
    }


def _staff_settings(**options: Any) -> dict[str, fields.Field]:
    return {
        "access_code": fields.text("Empty for none.", most=_LINE, **options),
        "secure": fields.flag(
            "While it is open, practice is closed to its students and to guests, and nobody can sign up. "
            "Switching it on makes an access code if need be, and holds marks and solutions until the close.",
            **options,
        ),
        "allowed_networks": fields.text(
            "Addresses or CIDR ranges, with commas between. Empty for anywhere.",
            most=_MAX_NETWORKS_TEXT,
            **options,
        ),
        "shuffle": fields.flag(**options),
        "rtol": fields.number("For parts that set no tolerance.", low=0, high=0.5, null=True, **options),
        "follow_through": fields.choice(follow_through_rules.RULES, follow_through_rules.HELP, **options),
    }


class ReleaseSchema(fields.Request):
    marks = fields.flag()
    solutions = fields.flag("Releasing solutions releases marks too.")
    ask = fields.flag(_ASK, optional=True)


class ExposureSchema(fields.Reply):
    stays_open = fields.list_of(fields.text(), "Sentences for people. Their wording may change.")


class ItemChangeSchema(fields.Request):
    count = fields.whole(low=1, high=quizzes.MAX_QUESTIONS, optional=True)
    points = fields.number("For each question.", low=0.01, high=quizzes.MAX_POINTS, optional=True)


class NewItemSchema(ItemChangeSchema):
    templates = fields.list_of(
        fields.text(most=200), "One template, or a pool.", least=1, most=_MAX_POOL, example=[SAMPLE_TEMPLATE]
    )
    title = fields.text(most=_LINE, optional=True)


class ItemSchema(fields.Reply):
    id = fields.whole()
    title = fields.text()
    templates = fields.list_of(fields.text(), of="template_ids")
    count = fields.whole("How many questions each student draws from the templates.")
    points = fields.number("For each question.")


class RegradeChangeSchema(fields.Reply):
    created_at = fields.time()
    attempt_id = fields.whole(null=True)
    question_number = fields.whole("Null for the mark as a whole.", null=True)
    old_score = fields.number(null=True)
    new_score = fields.number(null=True)


class StandingSchema(fields.Reply):
    opens_at = fields.time(null=True, of="window.opens_at")
    due_at = fields.time("These times include the student's extra time.", null=True, of="window.due_at")
    closes_at = fields.time("The end of late work.", null=True, of="window.closes_at")
    time_limit_seconds = fields.number(null=True)
    attempts = fields.list_of(sittings.AttemptSummarySchema)
    attempts_left = fields.whole(null=True)
    refusal = fields.text("Why no new attempt can be started.", null=True)
    marks_shown = fields.flag()
    score = fields.number("The student's mark. Null until there is one and it is shown.", null=True)
    waiting = fields.flag("Whether the score lacks a part that a person has yet to mark.")
    comment = fields.text()
    excused = fields.flag("Whether the quiz does not count for them.")
    bonus = fields.number("Points that the score includes, and which can take it above 1.")
    by_hand = fields.flag("Whether the mark was set by hand, in place of what the attempts come to.")
    regrades = fields.list_of(RegradeChangeSchema, "What regrades changed, oldest first.")


_SetupSchema = fields.Reply.from_dict(
    _staff_settings() | {"marks_released": fields.flag(), "solutions_released": fields.flag()},
    name="SetupSchema",
)
_QuizSchema = fields.Reply.from_dict(
    {
        "id": fields.whole(),
        "course_id": fields.whole(),
        **_open_settings(),
        "points": fields.number(),
        "needs_access_code": fields.flag(),
        "standing": fields.nested(StandingSchema, "The caller's own. Null for staff.", null=True),
        "setup": fields.nested(_SetupSchema, "Null for students.", null=True),
    },
    name="QuizSchema",
)
_SettingsSchema = fields.Request.from_dict(_open_settings(optional=True) | _staff_settings(optional=True))
_QuizChangeSchema = _SettingsSchema.from_dict(
    {"ask": fields.flag(_ASK, optional=True)}, name="QuizChangeSchema"
)
_NewQuizSchema = _SettingsSchema.from_dict(
    {
        "title": fields.text(most=_LINE, example="Midterm"),
        "kind": fields.choice(quizzes.PRESETS, "Its preset gives the settings that are left out."),
        "items": fields.list_of(NewItemSchema, most=quizzes.MAX_QUESTIONS, optional=True),
    },
    name="NewQuizSchema",
)


@area(
    f"GET {COURSE}/quizzes", rules.course("student"), paging.schema_for(_QuizSchema), query=paging.PageQuery
)
def list_quizzes(course: Course, query: paging.Query) -> object:
    """A course's quizzes by closing time. Students get the published ones, with their own marks."""
    if rules.has_role("assistant"):
        return paging.of_list([_quiz(quiz) for quiz in quizzes.of_course(db(), course)], query)
    standings = overview.student_quizzes(db(), user(), course)
    return paging.of_list(_for_student(standings), query)


@area(f"POST {COURSE}/quizzes", _INSTRUCTOR, _QuizSchema, body=_NewQuizSchema, status=201)
def create_quiz(course: Course, body: dict[str, Any]) -> object:
    """Make a quiz with its questions, all or nothing."""
    items, published = body.pop("items", []), body.pop("published", False)
    resolve = templates.resolver(db(), course.id)
    for template_id in {template_id for item in items for template_id in item["templates"]}:
        resolve(template_id)  # Parsed now, and not while the write lock is held.
    with writing(db()):
        quiz = quizzes.create(db(), course, body.pop("kind"), **body)
        for item in items:
            _add(quiz, item)
        quizzes.set_published(db(), quiz, published)
    return _quiz(quiz)


@area(f"GET {QUIZ}", rules.course("student"), _QuizSchema)
def get_quiz(course: Course, quiz: Quiz) -> object:
    """One quiz."""
    if rules.has_role("assistant"):
        return _quiz(quiz)
    return _for_student([overview.standing(db(), user(), quiz)])[0]


@area(f"PATCH {QUIZ}", _INSTRUCTOR, _QuizSchema, body=_QuizChangeSchema)
def change_quiz(course: Course, quiz: Quiz, body: dict[str, Any]) -> object:
    """Change settings, or publish. Open attempts get the new deadlines."""
    published = body.pop("published", None)
    with _changing(quiz, ask=body.pop("ask", False)):
        quizzes.configure(db(), user(), quiz, **body)
        if published is not None:
            quizzes.set_published(db(), quiz, published)
    return _quiz(quiz)


@area(f"DELETE {QUIZ}", _INSTRUCTOR, None)
def delete_quiz(course: Course, quiz: Quiz) -> None:
    """Delete a quiz that holds no work and no marks."""
    quizzes.remove(db(), quiz)


@area(f"PUT {QUIZ}/release", _INSTRUCTOR, _QuizSchema, body=ReleaseSchema)
def release_quiz(course: Course, quiz: Quiz, body: dict[str, Any]) -> object:
    """Release marks or solutions ahead of the settings, to those who have handed in."""
    with _changing(quiz, ask=body.pop("ask", False)):
        quizzes.set_released(db(), quiz, **body)
    return _quiz(quiz)


@area(f"GET {QUIZ}/exposure", rules.course("assistant"), ExposureSchema)
def get_exposure(course: Course, quiz: Quiz) -> object:
    """How a student could still come by a key while this quiz is open, as its publishing page says."""
    return {"stays_open": keys.staying_open(db(), quiz)}


@area(f"GET {QUIZ}/items", rules.course("assistant"), paging.schema_for(ItemSchema), query=paging.PageQuery)
def list_items(course: Course, quiz: Quiz, query: paging.Query) -> object:
    """A quiz's questions and pools, in order."""
    return paging.of_list(quiz.items, query)


@area(f"POST {QUIZ}/items", _INSTRUCTOR, ItemSchema, body=NewItemSchema, status=201)
def add_item(course: Course, quiz: Quiz, body: dict[str, Any]) -> object:
    """Add a question or a pool at the end of a quiz that nobody has begun."""
    return _add(quiz, body)


@area(f"PATCH {_ITEM}", _INSTRUCTOR, ItemSchema, body=ItemChangeSchema)
def change_item(course: Course, quiz: Quiz, item_id: int, body: dict[str, Any]) -> object:
    """Change the count or the points of an item, in a quiz that nobody has begun."""
    item = quizzes.item_of(quiz, item_id)
    count, points = body.get("count", item.count), body.get("points", item.points)
    quizzes.update_item(db(), quiz, item_id, count=count, points=points)
    return item


@area(f"DELETE {_ITEM}", _INSTRUCTOR, None)
def delete_item(course: Course, quiz: Quiz, item_id: int) -> None:
    """Take an item out of a quiz that nobody has begun."""
    quizzes.remove_item(db(), quiz, item_id)


def _changing(quiz: Quiz, *, ask: bool) -> AbstractContextManager[None]:
    return asking.about(quiz) if ask else writing(db())


def _add(quiz: Quiz, item: dict[str, Any]) -> QuizItem:
    return quizzes.add_item(db(), quiz, item.pop("templates"), **item)


def _quiz(quiz: Quiz, standing: object = None) -> object:
    """A student's has their standing, and only staff's has the setup."""
    return vars(quizzes.settings_of(quiz)) | {
        "id": quiz.id,
        "course_id": quiz.course_id,
        "published": quiz.published,
        "points": quiz.points,
        "needs_access_code": bool(quiz.access_code),
        "standing": standing,
        "setup": quiz if rules.has_role("assistant") else None,
    }


def _for_student(standings: Sequence[QuizStanding]) -> list[object]:
    explained = explanations.of_quizzes(db(), user().id, [each.quiz for each in standings])
    return [_quiz(each.quiz, _standing(each, explained[each.quiz.id])) for each in standings]


def _standing(standing: QuizStanding, explanation: explanations.Explanation) -> object:
    limit = standing.window.time_limit
    return vars(standing) | {
        "by_hand": explanation.by_hand is not None,
        "regrades": explanation.regrades,
        "time_limit_seconds": limit.total_seconds() if limit else None,
        "attempts": [sittings.summary(attempt) for attempt in standing.attempts],
    }
