"""Grading a variant: each part by its reference and its mistakes, then by follow-through."""

import logging
from collections.abc import Mapping
from dataclasses import replace

from quizdsp.answers import BadReferenceError, CheckResult, Expected, prepare
from quizdsp.authoring.errors import UnknownPartError
from quizdsp.authoring.format.template import parse_template
from quizdsp.authoring.variants.follow_through import Carried, carried_answers, is_explained
from quizdsp.authoring.variants.specification import Specification
from quizdsp.authoring.variants.variant import Grade, Mistake, Part, PartGrade, Variant
from quizdsp.follow_through_rules import DEFAULT, FollowThrough, rule_named

_log = logging.getLogger(__name__)
_REFERENCE_PRECISION = 1e-11  # References are kept to twelve figures, so no tolerance can be tighter.
_FOLLOWS = "This follows from your earlier answer."
_CONSISTENT = "This step is right, but it starts from an earlier answer that is wrong."
_OUR_FAULT = "This answer could not be graded, through no fault of yours. It is kept for your instructor."


def grade(
    variant: Variant,
    answers: Mapping[str, str],
    *,
    rtol: float | None = None,
    feedback: bool = True,
    follow_through: FollowThrough | bool = DEFAULT,
) -> Grade:
    """Grade typed answers, given by part name. A part left out counts as blank.

    `rtol` applies to the parts that set no tolerance of their own. Without `feedback`, no message says what
    went wrong; `mistake` is still named, for statistics. `follow_through` says when a part worked rightly
    from a wrong earlier answer earns its marks: if that answer is an "explained" slip, "always" or "never".
    """
    rule = rule_named(follow_through)
    names = [part.name for part in variant.parts]
    for name in answers:
        if name not in names:
            raise UnknownPartError(
                f"{variant.template} has no part {name!r}. Its parts are: {', '.join(names)}."
            )
    grades: dict[str, PartGrade] = {}
    for part in variant.parts:
        try:
            marked = _grade_part(variant, _with_tolerance(part, rtol), answers, grades, rule)
        except Exception:
            _log.exception("Grading part %s of %s failed", part.name, variant.template)
            marked = PartGrade("invalid", 0.0, "", _OUR_FAULT, fault=True)
        if not feedback and marked.verdict != "invalid":
            marked = replace(marked, message="", feedback="")
        grades[part.name] = marked
    earned = sum(part.weight * grades[part.name].score for part in variant.parts)
    graded = sum(part.weight for part in variant.parts if grades[part.name].verdict != "unmarked")
    total = sum(part.weight for part in variant.parts)
    return Grade(earned / graded if graded else 0.0, grades, 1 - graded / total)


def _with_tolerance(part: Part, quiz_rtol: float | None) -> Part:
    rtol = quiz_rtol if part.rtol is None else part.rtol
    return part if rtol is None else replace(part, rtol=max(rtol, _REFERENCE_PRECISION))


def _grade_part(
    variant: Variant,
    part: Part,
    answers: Mapping[str, str],
    earlier: Mapping[str, PartGrade],
    rule: FollowThrough,
) -> PartGrade:
    text = answers.get(part.name) or ""
    marked = _grade_design(variant, part, text) if part.checks else grade_alone(part, text)
    if marked.verdict != "incorrect" or not earlier:
        return marked
    template = parse_template(variant.template, variant.source)
    # A named mistake within tolerance of the key is within tolerance of what right answers lead to, too.
    rounding_only = bool(marked.feedback) and _matches(part.expected, text)
    for carried in carried_answers(template, variant, part, answers, earlier):
        wrong = carried.wrong_sources
        if wrong and rule == "never":
            continue
        if not (result := _grade_carried(variant, part, carried, text, rounding_only)):
            continue
        if result.verdict != "correct":
            return result  # The right value in a form that the part does not take.
        if rule == "always" or all(is_explained(p, answers[p.name], earlier[p.name]) for p in wrong):
            return PartGrade("correct", 1.0, result.read_as, _FOLLOWS, follow_through=True)
        marked = replace(marked, message=_CONSISTENT, feedback="", consistent=True)
    return marked


def _grade_carried(
    variant: Variant, part: Part, carried: Carried, text: str, rounding_only: bool
) -> PartGrade | None:
    """The grade of an answer whose value follows from the student's own, or else None."""
    if part.checks:
        marked = Specification.of(variant, part.name, carried.own).grade(part, text)
        return marked if marked.verdict == "correct" else None
    expected = replace(part.expected, reference=carried.reference)
    follows = _matches(replace(expected, form=None), text, rounding_only)
    return _as_grade(prepare(expected).check(text)) if follows else None


def _grade_design(variant: Variant, part: Part, text: str) -> PartGrade:
    """By the part's checks. A foreseen mistake's explanation goes before theirs."""
    result = prepare(part.expected).check(text)
    if result.verdict == "invalid":
        return _as_grade(result)
    marked = Specification.of(variant, part.name).grade(part, text)
    if marked.verdict == "incorrect" and (mistake := _find_mistake(part, text)):
        feedback = f"{mistake.feedback}\n\n{marked.feedback}"
        return replace(marked, message=feedback, mistake=mistake.name, feedback=feedback)
    return marked


def grade_alone(part: Part, text: str) -> PartGrade:
    """The grade without follow-through. Digits that fit a named mistake must be a rounding of the key too."""
    key = prepare(part.expected)
    result = key.check(text)
    if result.verdict == "incorrect":
        return _as_grade(result, _find_mistake(part, text))
    may_be_mistake = result.verdict == "correct" and part.mistakes
    only_near = may_be_mistake and key.verdict(text, rounding_only=True) == "incorrect"
    if only_near and (mistake := _find_mistake(part, text, rounding_only=True)):
        return _as_grade(key.check(text, feedback=False, rounding_only=True), mistake)
    return _as_grade(result)


def _as_grade(result: CheckResult, mistake: Mistake | None = None) -> PartGrade:
    graded = PartGrade(
        result.verdict, result.score, result.read_as, result.message, mistake=result.slip, fault=result.fault
    )
    if mistake is None:
        return graded
    return replace(graded, message=mistake.feedback, mistake=mistake.name, feedback=mistake.feedback)


def _find_mistake(part: Part, text: str, rounding_only: bool = False) -> Mistake | None:
    for mistake in part.mistakes:
        expected = replace(part.expected, reference=mistake.answer, form=None)
        if part.kind == "number" and "j" in mistake.answer:
            expected = replace(expected, kind="complex")
        # The mistakes of a variant that was stored unsolved have not been sifted.
        if _matches(expected, text, rounding_only) and part.rejects(mistake.answer):
            return mistake
    return None


def _matches(expected: Expected, text: str, rounding_only: bool = False) -> bool:
    try:
        return prepare(expected).verdict(text, rounding_only=rounding_only) == "correct"
    except BadReferenceError:
        return False
