"""A variant as a question that an LMS can grade."""

from quizdsp.authoring.variants.variant import Part, Variant
from quizdsp.exchange.dealing import part_letter
from quizdsp.exchange.lms.choices import choice_among_mistakes, own_choice
from quizdsp.exchange.lms.fields import ConvertedPart, Question, UnsuitableError
from quizdsp.exchange.lms.numbers import numeric_fields
from quizdsp.exchange.lms.points import point_fields
from quizdsp.exchange.tolerances import with_quiz_tolerance


def convert(variant: Variant, rtol: float | None = None) -> Question:
    """`rtol` applies to the parts that set none. A part that cannot be graded soundly gets no fields."""
    parts = []
    for position, part in enumerate(variant.parts):
        letter, part = part_letter(position), with_quiz_tolerance(part, rtol)
        try:
            parts.append(_convert_part(letter, part, variant.seed))
        except UnsuitableError as reason:
            parts.append(ConvertedPart(letter, part, "left out", (), str(reason)))
    return Question(variant, tuple(parts))


def _convert_part(letter: str, part: Part, seed: int) -> ConvertedPart:
    match part.kind:
        case "choice":
            note = "Choose all that apply." if part.multiple else ""
            return ConvertedPart(letter, part, "as it is", (own_choice(part),), note)
        case "filter":
            raise UnsuitableError("many designs are right, and an LMS cannot hold one to its specification")
        case "text":
            raise UnsuitableError("a person has to mark a written answer")
        case "curve":
            note = "Choose your sketch by its corners and impulses, which are listed from left to right."
            return ConvertedPart(letter, part, "choice", (choice_among_mistakes(part, seed),), note)
        case "roc" | "equation":
            return ConvertedPart(letter, part, "choice", (choice_among_mistakes(part, seed),))
        case "expression":
            return _convert_expression(letter, part, seed)
    fields, note = numeric_fields(part)
    return ConvertedPart(
        letter, part, "as it is" if len(fields) == 1 else "split into numbers", tuple(fields), note
    )


def _convert_expression(letter: str, part: Part, seed: int) -> ConvertedPart:
    try:
        fields, note = point_fields(part)
    except UnsuitableError as first_reason:
        try:
            return ConvertedPart(letter, part, "choice", (choice_among_mistakes(part, seed),))
        except UnsuitableError as second_reason:
            raise UnsuitableError(f"{first_reason}, and {second_reason}") from None
    return ConvertedPart(letter, part, "values at stated points", tuple(fields), note)
