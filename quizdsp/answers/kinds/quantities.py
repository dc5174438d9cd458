"""One value with its unit and form: a whole answer, or an item of a list."""

import cmath
import math
import re
from collections.abc import Callable, Iterator, Sequence

from quizdsp.answers.digits import as_typed
from quizdsp.answers.errors import UnreadableAnswerError
from quizdsp.answers.evaluation import constant_value, no_value
from quizdsp.answers.forms import demand_form
from quizdsp.answers.kinds.base import Setting
from quizdsp.answers.kinds.restated import read_restated
from quizdsp.answers.notation.parser import parse
from quizdsp.answers.notation.printing import show_number, typeset_words
from quizdsp.answers.notation.text import Text
from quizdsp.answers.notation.units import radians_per, split_unit
from quizdsp.answers.phrases.indices import with_sums_written_out
from quizdsp.answers.phrases.nouns import split_lag, without_nouns
from quizdsp.answers.tolerance import distance as distance
from quizdsp.answers.tree import PI, Call, Negative, Node, Number, has_angle_mark, split_product, split_sum

_PLAIN_DECIMAL = re.compile(r"(-?)([0-9]{1,15}(?:\.[0-9]{1,20})?)")
_MIXED_NUMBER = re.compile(r"^(-? ?)(\d{1,6}) (\d\d?)/(\d{1,3})$")
_RESTATED = re.compile(r"(.{1,60}?) \((.{1,60})\)")
_JOULES = re.compile(r"(?<=\d) J$")  # After an energy, this is not j.
_SAME_WITHIN = 0.05
_GIVE_RADIANS = ("asin", "acos", "atan", "arg")
_LARGEST = 1e307


def _improper(match: re.Match[str]) -> str:
    whole, top, bottom = map(int, match.groups()[1:])
    return f"{match[1]}{whole * bottom + top}/{bottom}" if top < bottom else match[0]


def _looks_like_radians(tree: Node) -> bool:
    """Whether a term is a multiple of pi or an inverse tangent or the like, with no 180/pi to convert it."""
    return any(
        PI not in below and any(f == PI or (isinstance(f, Call) and f.name in _GIVE_RADIANS) for f in above)
        for above, below in map(split_product, split_sum(tree))
    )


def _check_not_restated(first: Text, second: Text) -> None:
    """`0.25 (1/4)` is one value given twice, more likely than its square."""
    try:
        one, other = (constant_value(parse(text, polar=True, angle=True)) for text in (first, second))
    except UnreadableAnswerError:
        return
    if distance(one, other) <= _SAME_WITHIN * distance(one, 0):
        raise second.error("Is this the same value again, or a factor? Give it once, or write the * sign.")


def read_quantity(
    text: Text, setting: Setting, *, polar: bool = False, angle: bool = False
) -> tuple[Node, float]:
    """The tree, and the factor that brings its value into the part's unit."""
    if (plain := _PLAIN_DECIMAL.fullmatch(text.string)) and setting.form != "polar":
        number = Number(float(plain[2]), plain[2])
        return (Negative(number) if plain[1] else number), 1.0
    radians, asked = radians_per(setting.unit), setting.wording.labels
    angle = angle or bool(setting.unit and radians)
    text, sign = split_lag(text, asked) if angle else (text, 1)
    if not polar and not setting.unit:
        text = text.sub(_JOULES, "")
    text, factor = split_unit(without_nouns(text, setting.unit or "rad" * angle, asked), setting.unit)
    tree = parse(text.sub(_MIXED_NUMBER, _improper), polar=polar, angle=angle)
    if text.string.endswith(")") and (twice := _RESTATED.fullmatch(text.string)):
        _check_not_restated(text.cut(*twice.span(1)), text.cut(*twice.span(2)))
    if has_angle_mark(tree):
        if radians is None:
            raise text.error(f"This is an angle. Give the answer in {setting.unit}.")
        factor = 1 / radians
    elif factor is None and radians not in (None, 1) and _looks_like_radians(tree):
        raise text.error("Is this in radians? Add rad if it is, or give the angle in degrees.")
    if setting.form:
        constant_value(tree)  # Some forms are judged by value, so it must have one.
        demand_form(setting.form, tree)
    return tree, sign * (factor or 1.0)


def bounded(value: complex) -> complex:
    """`value`, if differences and moduli of such values cannot overflow."""
    if not (abs(value.real) < _LARGEST and abs(value.imag) < _LARGEST):
        raise no_value(OverflowError())
    return value


def quantity_value(text: Text, setting: Setting, *, polar: bool = False, angle: bool = False) -> complex:
    def read(side: Text, setting: Setting) -> complex:
        tree, factor = read_quantity(side, setting, polar=polar, angle=angle)
        value = bounded(constant_value(tree) * factor)
        return as_typed(value, tree) if factor == 1 else value

    def agree(one: complex, other: complex, share: float) -> bool:
        apart = distance(one, other)
        if angle:
            apart = abs(math.remainder(apart, math.tau / (radians_per(setting.unit) or 1)))
        return apart <= share * distance(other, 0)

    if _PLAIN_DECIMAL.fullmatch(text.string):
        return read(text, setting)
    return read_restated(with_sums_written_out(text), setting, read, agree)


def show_value(value: complex, setting: Setting) -> str:
    if setting.form != "polar":
        return show_number(value)
    return f"{show_number(abs(value))}∠{show_number(math.degrees(cmath.phase(value)))}°"


def with_unit(shown: str, unit: str | None) -> str:
    return f"{shown} {unit}" if unit else shown


def typeset_unit(unit: str | None) -> str:
    return rf"\,{typeset_words(unit.replace('^2', '²'))}" if unit else ""


def _rounded_too_far(reference: complex, answer: complex) -> bool:
    """Whether each part is the reference's to one or two figures, or to one or two decimals."""
    return bool(answer) and any(
        answer == complex(float(format(reference.real, style)), float(format(reference.imag, style)))
        for style in (".1g", ".2g", ".1f", ".2f")
    )


def _mends(unit: str | None) -> Iterator[tuple[str, Callable[[complex], complex]]]:
    yield "sign", lambda value: -value
    yield "conjugate", lambda value: value.conjugate()
    radians = radians_per(unit)
    if radians == 1:
        yield "degrees", lambda value: value * math.pi / 180
    elif radians:
        yield "radians", lambda value: value * 180 / math.pi
    if unit and re.search("Hz|rad/|cycles", unit):
        yield "two-pi", lambda value: value * math.tau
        yield "two-pi", lambda value: value / math.tau
    if unit and not radians:
        yield "prefix", lambda value: value * 1e3
        yield "prefix", lambda value: value / 1e3


def find_slip(
    references: Sequence[complex],
    answers: Sequence[complex],
    unit: str | None,
    is_right: Callable[[list[complex]], bool],
) -> str | None:
    """The common slip whose undoing makes the answers right, if there is one."""
    for slip, mend in _mends(unit) if any(references) else ():
        if is_right([mend(value) for value in answers]):
            return slip
    if len(answers) != len(references):
        return None
    unrounded = [r if _rounded_too_far(r, a) else a for r, a in zip(references, answers, strict=True)]
    return "figures" if is_right(unrounded) else None
