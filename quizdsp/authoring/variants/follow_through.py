"""Working a later part out again from a student's own earlier answers."""

import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from string import ascii_uppercase
from typing import NamedTuple

from quizdsp import answers
from quizdsp.answers import tree
from quizdsp.authoring.errors import FormulaError
from quizdsp.authoring.format.names import uses
from quizdsp.authoring.format.template import Template
from quizdsp.authoring.formula import scalars, terms, values
from quizdsp.authoring.formula.budget import Budget
from quizdsp.authoring.formula.elementary import ELEMENTARY
from quizdsp.authoring.formula.interpreter import CONSTANTS
from quizdsp.authoring.formula.syntax import Formula
from quizdsp.authoring.formula.terms import Operand, Term
from quizdsp.authoring.formula.values import Value
from quizdsp.authoring.variants.near_misses import in_order_of, is_near_miss
from quizdsp.authoring.variants.references import as_kind, reference_text
from quizdsp.authoring.variants.scope import GradingScope
from quizdsp.authoring.variants.specification import MISSED
from quizdsp.authoring.variants.stored_values import restored_values
from quizdsp.authoring.variants.variant import Part, PartGrade, Variant
from quizdsp.dsp import Curve, Signal

# What the student's arithmetic may run into. It ends the follow-through, and is no fault of the template.
_UNUSABLE = (FormulaError, ArithmeticError, ValueError, RecursionError)


class Carried(NamedTuple):
    """An answer that follows from the student's own, and the wrong ones among those that it rests on."""

    reference: str
    wrong_sources: tuple[Part, ...]
    own: Mapping[str, Value]  # The earlier answers as they were carried, for a design's checks.


class _Given(NamedTuple):
    """One of the student's earlier answers."""

    part: Part
    text: str
    grade: PartGrade


def carried_answers(
    template: Template,
    variant: Variant,
    part: Part,
    texts: Mapping[str, str],
    earlier: Mapping[str, PartGrade],
) -> Iterator[Carried]:
    """The answers to `part` that follow soundly from what the student gave for the earlier parts."""
    source = template.parts[part.name]
    readable = {name for name, grade in earlier.items() if grade.verdict in ("correct", "incorrect")}
    right = {name for name in readable if _is_key(earlier[name])}
    for way in (source.answer, *source.other_ways) if source.follow_through else ():
        needed, nearest = (readable & _dependencies(template, way, stop) for stop in ((), readable))
        wrong = tuple(p for p in variant.parts if p.name in nearest - right)
        if wrong or (needed and way is source.answer):
            given = [_Given(p, texts[p.name], earlier[p.name]) for p in variant.parts if p.name in needed]
            for reference, own in _worked_out(template, variant, part, way, given):
                yield Carried(reference, wrong, own)


def carried_references(
    template: Template,
    variant: Variant,
    part: Part,
    texts: Mapping[str, str],
    earlier: Mapping[str, PartGrade],
) -> Iterator[str]:
    """The texts alone of `carried_answers`."""
    return (carried.reference for carried in carried_answers(template, variant, part, texts, earlier))


def _worked_out(
    template: Template, variant: Variant, part: Part, way: Formula, given: Sequence[_Given]
) -> Iterator[tuple[str, dict[str, Value]]]:
    source, draws, budget = template.parts[part.name], restored_values(variant.values), Budget()
    truth = GradingScope(template, budget, draws)
    right, foreseen = {each.part.name for each in given if _is_key(each.grade)}, _is_foreseen(given)
    # A right answer may have been carried on as typed, or with all its figures.
    for exact in [set(), right] if right else [right]:
        try:
            own = {
                p.name: truth.lookup(p.name)
                if p.name in exact
                else _own_value(p, text, truth.lookup(p.name), any_length=foreseen)
                for p, text, _ in given
            }
            carried = as_kind(source, GradingScope(template, budget, draws | own).evaluate(way))
            pairs = [(own[name], truth.lookup(name)) for name in own]
            if not _is_trivial(carried, truth.lookup(part.name), pairs, may_shrink=foreseen):
                yield reference_text(source, carried, part.option_names), own
        except _UNUSABLE:
            continue


def is_explained(part: Part, text: str, grade: PartGrade) -> bool:
    """Whether a wrong answer shows work on the student's own numbers, unlike a copied or invented one."""
    if grade.mistake and grade.mistake.startswith(MISSED) and part.checks:
        return grade.score > 0.5
    if grade.follow_through or grade.mistake:
        return True
    return is_near_miss(_read(part, part.reference), _read(part, text), ordered=part.kind != "set")


def _is_foreseen(given: Sequence[_Given]) -> bool:
    """Whether all that is wrong comes from the author's own mistakes, which nobody can pick to save work."""
    uncredited = [each for each in given if each.grade.verdict != "correct"]
    return bool(uncredited) and all(
        any(mistake.name == grade.mistake for mistake in part.mistakes) for part, _, grade in uncredited
    )


def _is_key(grade: PartGrade) -> bool:
    return grade.verdict == "correct" and not grade.follow_through


def _dependencies(template: Template, formula: Formula, stop_at: Collection[str]) -> set[str]:
    """The lets and parts that a formula needs, without looking behind those in `stop_at`."""
    found: set[str] = set()
    pending = [formula]
    while pending:
        new = uses(pending.pop(), template.definitions) - found - set(template.draws)
        found |= new
        pending += [template.definitions[name] for name in new.difference(stop_at)]
    return found


def _read(part: Part, text: str) -> Value:
    keys = [option.key for option in part.options]
    return answers.read(
        part.kind,
        text,
        variables=part.variables,
        unit=part.unit,
        options=tuple(keys),
        start=part.start,
        wording=part.wording,
    ).value


def _own_value(part: Part, text: str, right: Value, *, any_length: bool) -> Value:
    value = _read(part, text)
    match part.kind:
        case "sequence" | "set":
            if len(value) != len(right) and not any_length:
                raise FormulaError("A list of another length cannot be carried on.")
            # Formulas index a set as a list.
            return values.adopt(in_order_of(right, value) if part.kind == "set" else value)
        case "signal":
            return values.adopt(Signal(value.start, tuple(value.values)))
        case "curve":
            return Curve.through(value.points, value.impulses)
        case "expression":
            return _as_term(value)
        case "choice":
            names = [part.option_names[ascii_uppercase.index(key)] for key in value]
            return names if part.multiple else names[0]
        case "angle":
            turn = 360 if part.unit == "deg" else math.tau
            return value + turn * round((right - scalars.real(values.adopt(value))) / turn)
    return values.adopt(value)


def _as_term(node: tree.Node) -> Operand:
    match node:
        case tree.Number():
            return node.value
        case tree.Constant():
            return values.operand(CONSTANTS[node.name])
        case tree.Variable():
            return terms.Symbol(node.name)
        case tree.Negative():
            return terms.multiply(-1, _as_term(node.operand))
        case tree.Sum():
            return terms.add(*map(_as_term, node.terms))
        case tree.Product():
            above, below = (terms.multiply(*map(_as_term, side)) for side in (node.factors, node.divisors))
            return terms.divide(above, below)
        case tree.Power():
            return terms.power(_as_term(node.base), _as_term(node.exponent))
        case tree.Call() if node.name in ELEMENTARY:
            return terms.call(node.name, _as_term(node.argument))
    raise FormulaError("Formulas do not have this function.")


def _is_trivial(
    carried: Value, right: Value, earlier: list[tuple[Value, Value]], *, may_shrink: bool
) -> bool:
    """Whether the student's values took the work out of the later part."""
    changed = [(own, true) for own, true in earlier if not values.equal(own, true)]
    if not changed or any(_collapsed(own, true) for own, true in [*changed, (carried, right)]):
        return True
    if any(values.equal(carried, own) and not values.equal(right, true) for own, true in changed):
        return not isinstance(carried, str)
    lost_terms = isinstance(right, Term) and _substance(carried) < _substance(right)
    return lost_terms and not may_shrink and all(scalars.is_number(own) for own, _ in changed)


def _collapsed(value: Value, right: Value) -> bool:
    """Whether it is zero, or a constant, where the right value is not."""
    return _substance(value) == 0 < _substance(right) or (
        isinstance(right, Term) and not isinstance(value, Term)
    )


def _substance(value: Value) -> int:
    """How much there is to work with: variables in an expression, or items that are not zero."""
    if isinstance(value, Term):
        return sum(1 for _ in terms.symbols_in(value))
    if isinstance(value, Curve):
        return len(value.corners) + len(value.impulses)
    if isinstance(value, list | Signal):
        return sum(map(_substance, values.items(value)))
    return int(value != 0)
