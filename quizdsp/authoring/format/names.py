"""Checking a template's names before anything is drawn, so that a rare branch cannot hide a typing slip."""

from collections.abc import Collection, Iterable, Mapping
from graphlib import CycleError, TopologicalSorter

from quizdsp.authoring.errors import TemplateError, suggestion
from quizdsp.authoring.formula.interpreter import CONSTANTS, SYMBOLS
from quizdsp.authoring.formula.library import FUNCTIONS, draws
from quizdsp.authoring.formula.syntax import Formula

Definitions = Mapping[str, Formula]


def check_definitions(definitions: Definitions, drawn: Collection[str], variables: Collection[str]) -> None:
    for name, formula in definitions.items():
        if name in CONSTANTS or name in variables:
            role = "a constant" if name in CONSTANTS else "a part's variable"
            raise TemplateError(f"'{name}' is {role}. Choose another name.", formula.line)
        _check_formula(formula, {*definitions, *variables}, may_draw=name in drawn)
    try:
        TopologicalSorter(
            {name: uses(formula, definitions) for name, formula in definitions.items()}
        ).prepare()
    except CycleError as error:
        circle = error.args[1][::-1]
        cause = f"'{circle[0]}' is defined by way of itself: {' → '.join(circle)}."
        raise TemplateError(cause, definitions[circle[0]].line) from None


def check_names(
    formulas: Iterable[tuple[Formula, frozenset[str]]], definitions: Definitions, variables: Collection[str]
) -> None:
    known = {*definitions, *variables}
    for formula, bound in formulas:
        _check_formula(formula, known | bound, may_draw=False)


def uses(formula: Formula, definitions: Definitions) -> set[str]:
    """The template's own names that a formula reads directly."""
    return {name for name in formula.names | (formula.calls - FUNCTIONS.keys()) if name in definitions}


def _check_formula(formula: Formula, known: set[str], *, may_draw: bool) -> None:
    for name in sorted(formula.names - known - CONSTANTS.keys() - SYMBOLS.keys()):
        hint = f" It is a function: write {name}(…)." if name in FUNCTIONS else suggestion(name, known)
        raise TemplateError(f"Unknown name '{name}'.{hint}", formula.line)
    for name in sorted(formula.calls - known - FUNCTIONS.keys()):
        hint = (
            " Write every product with *."
            if name in CONSTANTS or name in SYMBOLS
            else suggestion(name, FUNCTIONS)
        )
        raise TemplateError(
            f"Unknown function '{name}'.{' Use ln, log10 or log2.' if name == 'log' else hint}", formula.line
        )
    for name in sorted(formula.calls & draws.FUNCTIONS.keys()) if not may_draw else ():
        raise TemplateError(f"{name}(…) is random, so it belongs under [draw].", formula.line)
