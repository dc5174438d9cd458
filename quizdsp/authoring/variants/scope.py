"""The values of a template's names in one draw, each worked out when it is first needed."""

import ast
from collections.abc import Callable, Mapping

import numpy as np

from quizdsp.authoring.errors import FormulaError
from quizdsp.authoring.format.template import Template
from quizdsp.authoring.formula import values
from quizdsp.authoring.formula.budget import Budget
from quizdsp.authoring.formula.interpreter import CONSTANTS, SYMBOLS, Interpreter, Locals
from quizdsp.authoring.formula.library import FUNCTIONS, algebra, display, draws, signature_of
from quizdsp.authoring.formula.scalars import describe
from quizdsp.authoring.formula.syntax import Formula, abridged
from quizdsp.authoring.formula.terms import Symbol, Term
from quizdsp.authoring.formula.values import Value
from quizdsp.authoring.formula.working import Working, equation
from quizdsp.authoring.variants.references import as_kind

_NO_LOCALS: Locals = {}


class Scope:
    """`known` fixes some names: stored draws, pinned values or a student's own earlier answers."""

    def __init__(
        self, template: Template, budget: Budget, known: Mapping[str, Value], dice_key: str = ""
    ) -> None:
        self.template = template
        self.budget = budget
        self.known = known
        self._values = dict(known)
        self._dice_key = dice_key
        self._dice: draws.Dice | None = None

    @property
    def interpreter(self) -> Interpreter:
        """Not kept: the two would hold each other, and all the values, until the collector came."""
        return Interpreter(self)

    def evaluate(self, formula: Formula, local: Locals = _NO_LOCALS) -> Value:
        try:
            return self.interpreter.run(formula, local)
        except FormulaError as error:
            raise error.placed(formula.line, f"In `{abridged(formula.source)}`: ") from None

    def holds(self, condition: Formula, local: Locals = _NO_LOCALS) -> bool:
        value = self.evaluate(condition, local)
        try:
            return values.truth(value)
        except FormulaError as error:
            raise error.placed(condition.line) from None

    def lookup(self, name: str) -> Value:
        if name not in self._values:
            if name not in self.template.definitions:
                return CONSTANTS[name] if name in CONSTANTS else SYMBOLS.get(name) or Symbol(name)
            self._values[name] = self.work_out(name)
        return self._values[name]

    def work_out(self, name: str) -> Value:
        formula = self.template.definitions[name]
        # Each draw has dice of its own, so that its value does not depend on the order of evaluation.
        outer_dice, self._dice = self._dice, draws.Dice(self._dice_key, name)
        try:
            value = self.evaluate(formula)
        finally:
            self._dice = outer_dice
        part = self.template.parts.get(name)
        try:
            return as_kind(part, value) if part else value
        except FormulaError as error:
            raise error.placed(formula.line, f"The answer to '{name}': ") from None

    def call(self, node: ast.Call, name: str, local: Locals) -> Value:
        interpreter = self.interpreter
        arguments = [interpreter.evaluate(argument, local) for argument in node.args]
        if name in local or name not in FUNCTIONS:
            return _apply(name, local[name] if name in local else self.lookup(name), arguments)
        keywords = {str(item.arg): interpreter.evaluate(item.value, local) for item in node.keywords}
        result = self.run_function(name, arguments, keywords)
        if name not in ("show", "work"):
            return result
        style = display.style_named([*arguments[1:], *keywords.values(), "auto"][0])
        shown = Working(interpreter, style).show(node.args[0], local) if node.args else result
        return shown if name == "show" else equation(shown, result)

    def run_function(self, name: str, arguments: list[Value], keywords: dict[str, Value]) -> Value:
        self.budget.spend(sum(map(values.weight, arguments)))
        self.budget.check_clock()
        supplied = (
            [self._dice] if name in draws.FUNCTIONS else [self.budget] if name in algebra.FUNCTIONS else []
        )
        try:
            return _strictly(FUNCTIONS[name], [*supplied, *arguments], keywords)
        except (ValueError, FloatingPointError) as error:
            raise FormulaError(f"{name}: {str(error).rstrip('.')}.") from None
        except (TypeError, AttributeError, LookupError):
            given = ", ".join(map(describe, [*arguments, *keywords.values()])) or "nothing"
            raise FormulaError(f"{signature_of(name)} cannot work with {given}.") from None


class GradingScope(Scope):
    """A scope that leaves expressions as they are. Rewriting keeps their value, and SymPy would be slow."""

    def run_function(self, name: str, arguments: list[Value], keywords: dict[str, Value]) -> Value:
        if name in algebra.FUNCTIONS:
            return [*arguments, *keywords.values()][0]
        return super().run_function(name, arguments, keywords)


@np.errstate(divide="raise", over="raise", invalid="raise")
def _strictly(function: Callable[..., object], arguments: list[Value], keywords: dict[str, Value]) -> Value:
    return values.adopt(function(*arguments, **keywords))


def _apply(name: str, value: Value, arguments: list[Value]) -> Value:
    if not isinstance(value, Term) or len(arguments) != 1:
        raise FormulaError(f"'{name}' is {describe(value)}, not a function. Write every product with *.")
    return values.apply(value, arguments[0])
