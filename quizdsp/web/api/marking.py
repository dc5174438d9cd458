"""Marking by hand, for a course's staff: what waits, one part's mark, and its rubric."""

from base64 import b64encode
from collections.abc import Mapping
from typing import Any

from quizdsp.authoring.format.rubrics import MAX_CRITERIA
from quizdsp.courses import validation
from quizdsp.courses.marks import grants, part_marks, rubrics
from quizdsp.courses.people import sections
from quizdsp.courses.results import marking_piles
from quizdsp.courses.sitting import photos
from quizdsp.store.models.attempts import Question
from quizdsp.store.models.base import MAX_INTEGER
from quizdsp.store.models.courses import Course
from quizdsp.store.models.quizzes import Quiz
from quizdsp.web import rules
from quizdsp.web.api import fields, paging
from quizdsp.web.api.courses import COURSE
from quizdsp.web.api.operations import Area
from quizdsp.web.api.quizzes import QUIZ
from quizdsp.web.api.sittings import RubricLineSchema
from quizdsp.web.context import db, user

area = Area("Marking")

_STAFF = rules.course("assistant")
_PART = f"{COURSE}/questions/<int:question_id>/parts/<part>"
_TEXT = validation.MAX_PARAGRAPH_LENGTH


class WaitingSchema(fields.Reply):
    attempt_id = fields.whole()
    question_id = fields.whole()
    template = fields.text()
    part = fields.text()


class PictureSchema(fields.Reply):
    media_type = fields.text()
    data = fields.text("In base64.")


class PartMarkSchema(fields.Reply):
    answer = fields.text()
    pictures = fields.list_of(PictureSchema)
    out_of = fields.number("The part's points.")
    waiting = fields.flag()
    score = fields.number("Null unless a person has given one.", null=True)
    ticked = fields.list_of(fields.text(), "Null unless it was marked by the rubric.", null=True)
    comment = fields.text()
    version = fields.whole("To send with a mark.")
    rubric = fields.list_of(RubricLineSchema)
    rubric_version = fields.whole("To send with a changed rubric.")


class _NewMark(fields.Request):
    version = fields.whole(
        "As last read. Anything newer is never replaced.", low=0, high=MAX_INTEGER, example=0
    )
    comment = fields.text("For the student.", most=_TEXT, default="")


class NewScoreSchema(_NewMark):
    score = fields.number("Null takes the mark back.", low=0, high=1, null=True, example=0.5)


class NewTicksSchema(_NewMark):
    ticked = fields.list_of(
        fields.text(most=200), "The names of the lines met.", most=MAX_CRITERIA, example=[]
    )


class NewRubricLineSchema(fields.Request):
    name = fields.text("Empty for a new line.", most=200, default="")
    text = fields.text(most=_TEXT, example="Names the pole")
    share = fields.number("Of the part. A deduction is negative.", low=-1, high=1, example=0.5)


class NewRubricSchema(fields.Request):
    version = fields.whole("The `rubric_version` last read.", low=0, high=MAX_INTEGER, example=0)
    lines = fields.list_of(NewRubricLineSchema, most=MAX_CRITERIA)


@area(f"GET {QUIZ}/waiting", _STAFF, paging.schema_for(WaitingSchema), query=paging.PageQuery)
def list_waiting_parts(course: Course, quiz: Quiz, query: paging.Query) -> object:
    """The parts that wait for a person, one part of one template after another."""
    return paging.of_list(marking_piles.waiting_parts(db(), quiz), query)


@area(f"GET {_PART}", _STAFF, PartMarkSchema)
def get_part_mark(course: Course, question: Question, part: str) -> object:
    """One answer with its pictures, its rubric and what a person has given it."""
    return _part(question, part)


@area(f"PUT {_PART}/score", _STAFF, PartMarkSchema, body=NewScoreSchema)
def score_part(course: Course, question: Question, part: str, body: Mapping[str, Any]) -> object:
    """Give any part of a graded attempt its score outright. It outlasts regrades."""
    part_marks.award(db(), user(), question, part, **body)
    grants.settle(db(), user(), question)
    return _part(question, part)


@area(f"PUT {_PART}/ticks", _STAFF, PartMarkSchema, body=NewTicksSchema)
def tick_part(course: Course, question: Question, part: str, body: Mapping[str, Any]) -> object:
    """Mark a part by its rubric, whose later changes then reach it."""
    rubrics.mark(db(), user(), question, part, **body)
    grants.settle(db(), user(), question)
    return _part(question, part)


@area(f"PUT {_PART}/rubric", _STAFF, PartMarkSchema, body=NewRubricSchema)
def change_rubric(course: Course, question: Question, part: str, body: Mapping[str, Any]) -> object:
    """Replace the rubric of this part for the whole class, including those already marked by it."""
    sections.require_whole_class(db())
    rubrics.change(
        db(), user(), question, part, [rubrics.Line(**line) for line in body["lines"]], body["version"]
    )
    return _part(question, part)


def _part(question: Question, part: str) -> dict[str, object]:
    scheme, given = rubrics.scheme_for(db(), question, part), part_marks.find(db(), question, part)
    pictures = photos.of_questions(db(), [question.id])[question.id, part]
    return {
        "answer": question.texts[part],
        "pictures": [
            {"media_type": one.media_type, "data": b64encode(one.data).decode()} for one in pictures
        ],
        "out_of": part_marks.worth_of(question, part),
        "waiting": given is not None and given.waiting,
        "score": given and given.score,
        "ticked": given and given.ticked,
        "comment": given.comment if given else "",
        "version": part_marks.version_of(question, part, given),
        "rubric": scheme.lines,
        "rubric_version": scheme.version,
    }
