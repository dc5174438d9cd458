"""Generating, grading and checking, as on the command line. No attempt is stored.

These hand out keys and verdicts, so they are closed whenever practice is. The templates of an open quiz are
closed to its students too, who could otherwise step through seeds until they met their own variant.
"""

import secrets
from collections.abc import Callable, Sequence
from functools import cache

from quizdsp import answers, follow_through_rules
from quizdsp.authoring.variants import grading
from quizdsp.authoring.variants.generation import draw_variant
from quizdsp.authoring.variants.variant import Grade, Variant
from quizdsp.courses.people import keys
from quizdsp.courses.planning import pictures, templates
from quizdsp.courses.sitting import api_allowance
from quizdsp.store.models.courses import Course
from quizdsp.web import rules
from quizdsp.web.api import batches, fields
from quizdsp.web.api.bank import SAMPLE_TEMPLATE
from quizdsp.web.api.batches import Item
from quizdsp.web.api.courses import COURSE
from quizdsp.web.api.operations import Area
from quizdsp.web.api.variants import CheckResultSchema, GradeSchema, VariantSchema
from quizdsp.web.context import address, db, visitor

area = Area("Generate, grade and check")

MAX_QUESTIONS = 100
MAX_CHECKS = 500
# JavaScript would round a larger one, and so name another question.
MAX_SEED = 2**53 - 1

Draw = Callable[[str, int], Variant]


class DrawSchema(fields.Request):
    template = fields.text("An id from the bank.", most=200, example=SAMPLE_TEMPLATE)
    seed = fields.whole("By default a random one.", low=-MAX_SEED, high=MAX_SEED, optional=True)


class ScriptSchema(fields.Request):
    template = fields.text(most=200, example=SAMPLE_TEMPLATE)
    seed = fields.whole(low=-MAX_SEED, high=MAX_SEED, example=7)
    answers = fields.mapping(
        fields.text(null=True), "By part name. A part that is null or absent is blank.", example={"A": "5/6"}
    )
    follow_through = fields.choice(
        follow_through_rules.RULES, follow_through_rules.HELP, default=follow_through_rules.DEFAULT
    )


class CheckSchema(fields.Request):
    kind = fields.choice(answers.KINDS, example="number")
    reference = fields.text("The right answer, in the notation that students type.", example="1/3")
    answer = fields.text("As typed: its digits matter, so a number is sent as text too.", example="0.333")
    variables = fields.list_of(fields.text(most=32), most=16, optional=True)
    unit = fields.text(most=32, default=None)
    rtol = fields.number("Relative tolerance.", low=0, default=None)
    atol = fields.number("Absolute tolerance.", low=0, default=None)
    form = fields.choice(answers.FORMS, "The form that the answer must take.", default=None)
    options = fields.list_of(fields.text(most=32), "A choice's keys.", most=52, optional=True)
    start = fields.whole("The index of a sequence's first item.", default=None)


_DRAWS, _VARIANTS = batches.request_for(DrawSchema, MAX_QUESTIONS), batches.reply_for(VariantSchema)
_SCRIPTS, _GRADES = batches.request_for(ScriptSchema, MAX_QUESTIONS), batches.reply_for(GradeSchema)
_CHECKS, _RESULTS = batches.request_for(CheckSchema, MAX_CHECKS), batches.reply_for(CheckResultSchema)
_STAFF = rules.course("assistant")


@area("POST /generate", rules.practice, VariantSchema, body=DrawSchema, changes=False)
def generate(body: Item) -> object:
    """Draw a question with its key. The same template and seed always give the same question."""
    return _one(_generate, None, body)


@area("POST /generate/batch", rules.practice, _VARIANTS, body=_DRAWS, changes=False)
def generate_batch(body: Item) -> object:
    """Draw several questions."""
    return _many(_generate, None, body["items"])


@area("POST /grade", rules.practice, GradeSchema, body=ScriptSchema, changes=False)
def grade(body: Item) -> object:
    """Grade answers to the question that a template and seed give, with follow-through."""
    return _one(_grade, None, body)


@area("POST /grade/batch", rules.practice, _GRADES, body=_SCRIPTS, changes=False)
def grade_batch(body: Item) -> object:
    """Grade answers to several questions."""
    return _many(_grade, None, body["items"])


@area("POST /check", rules.practice, CheckResultSchema, body=CheckSchema, changes=False)
def check(body: Item) -> object:
    """Check a typed answer against a reference.

    An unreadable answer gets the verdict `invalid`; an unreadable reference gets a 422.
    """
    with batches.turn():
        api_allowance.spend_checks(db(), visitor(), address(), 1)
        return _check(body)


@area("POST /check/batch", rules.practice, _RESULTS, body=_CHECKS, changes=False)
def check_batch(body: Item) -> object:
    """Check several answers."""
    with batches.turn():
        api_allowance.spend_checks(db(), visitor(), address(), len(body["items"]))
        return batches.run(_check, body["items"])


@area(f"POST {COURSE}/generate", _STAFF, VariantSchema, body=DrawSchema, changes=False)
def generate_in_course(course: Course, body: Item) -> object:
    """Draw a question from a course's bank, which has its own templates too."""
    return _one(_generate, course, body)


@area(f"POST {COURSE}/generate/batch", _STAFF, _VARIANTS, body=_DRAWS, changes=False)
def generate_batch_in_course(course: Course, body: Item) -> object:
    """Draw several questions from a course's bank."""
    return _many(_generate, course, body["items"])


@area(f"POST {COURSE}/grade", _STAFF, GradeSchema, body=ScriptSchema, changes=False)
def grade_in_course(course: Course, body: Item) -> object:
    """Grade answers to a question from a course's bank, by its template's current version."""
    return _one(_grade, course, body)


@area(f"POST {COURSE}/grade/batch", _STAFF, _GRADES, body=_SCRIPTS, changes=False)
def grade_batch_in_course(course: Course, body: Item) -> object:
    """Grade answers to several questions from a course's bank."""
    return _many(_grade, course, body["items"])


def _one(work: Callable[[Draw, Item], object], course: Course | None, item: Item) -> object:
    with batches.turn():
        return work(_drawing(course, 1), item)


def _many(work: Callable[[Draw, Item], object], course: Course | None, items: Sequence[Item]) -> object:
    with batches.turn():
        draw = _drawing(course, len(items))
        return batches.run(lambda item: work(draw, item), items)


def _drawing(course: Course | None, count: int) -> Draw:
    """Leave to draw so many questions."""
    api_allowance.spend_questions(db(), visitor(), address(), count, staff=course is not None)
    resolve = templates.resolver(db(), course.id if course else None)
    require_open = keys.guard_for(db(), visitor())

    @cache
    def draw(template_id: str, seed: int) -> Variant:
        require_open(template_id)
        variant = draw_variant(resolve(template_id), seed)
        return pictures.embedded(db(), course.id, variant) if course else variant

    return draw


def _generate(draw: Draw, item: Item) -> Variant:
    return draw(item["template"], item.get("seed", secrets.randbits(32)))


def _grade(draw: Draw, item: Item) -> Grade:
    typed = {part: text or "" for part, text in item["answers"].items()}
    return grading.grade(draw(item["template"], item["seed"]), typed, follow_through=item["follow_through"])


def _check(item: Item) -> answers.CheckResult:
    return answers.check(**item)
