"""Every function that a formula may call, and the list of them that authors read."""

import inspect
import sys
from collections.abc import Callable
from dataclasses import dataclass

from quizdsp import dsp
from quizdsp.authoring.formula.library import (
    algebra,
    arithmetic,
    designs,
    display,
    draws,
    equations,
    expressions,
    lists,
)
from quizdsp.authoring.formula.values import Value
from quizdsp.figures import FIGURES

FUNCTIONS: dict[str, Callable[..., Value]] = {
    **draws.FUNCTIONS,
    **arithmetic.FUNCTIONS,
    **lists.FUNCTIONS,
    **expressions.FUNCTIONS,
    **equations.FUNCTIONS,
    **designs.FUNCTIONS,
    **algebra.FUNCTIONS,
    **display.FUNCTIONS,
    **FIGURES,
    **dsp.FUNCTIONS,
}


@dataclass(frozen=True)
class FunctionEntry:
    name: str
    category: str
    signature: str
    description: str


def function_list() -> list[FunctionEntry]:
    """The functions with their docstrings, by category."""
    return [
        FunctionEntry(name, _category(name), signature_of(name), inspect.getdoc(function) or "")
        for name, function in FUNCTIONS.items()
    ]


def signature_of(name: str) -> str:
    """The call as an author writes it: without annotations, or the arguments that the engine supplies."""
    parameters = inspect.signature(FUNCTIONS[name]).parameters.values()
    shown = [p.replace(annotation=p.empty) for p in parameters if p.kind != p.POSITIONAL_ONLY]
    return f"{name}({', '.join(map(str, shown))})".replace("Symbol(name='z')", "z").replace(
        "Symbol(name='n')", "n"
    )


def _category(name: str) -> str:
    if name in FIGURES:
        return "Figures, inside @{…}"
    return (sys.modules[FUNCTIONS[name].__module__].__doc__ or "").splitlines()[0].rstrip(".")
