"""Working out a formula by walking its syntax tree. Nothing here compiles or runs an author's text."""

import ast
import math
from collections.abc import Callable, Iterator, Mapping
from typing import Any, Protocol

from quizdsp.authoring.errors import FormulaError, LimitError
from quizdsp.authoring.formula import scalars, values
from quizdsp.authoring.formula.budget import Budget, check_items
from quizdsp.authoring.formula.syntax import Formula
from quizdsp.authoring.formula.terms import Symbol
from quizdsp.authoring.formula.values import Value
from quizdsp.dsp import Signal

CONSTANTS: dict[str, Value] = {"pi": math.pi, "π": math.pi, "e": math.e, "j": 1j, "inf": math.inf}
CONSTANTS |= {"true": True, "false": False}
SYMBOLS = {name: Symbol(name) for name in ("z", "s", "w", "Omega", "n", "t", "k")}

Locals = Mapping[str, Value]
SIGNS = {
    ast.Add: "+",
    ast.Sub: "-",
    ast.Mult: "*",
    ast.Div: "/",
    ast.Pow: "^",
    ast.FloorDiv: "//",
    ast.Mod: "%",
}
_COMPARISONS: dict[type[ast.cmpop], Callable[[Value, Value], bool]] = {
    ast.Eq: values.equal,
    ast.NotEq: lambda a, b: not values.equal(a, b),
    ast.Lt: values.less,
    ast.Gt: lambda a, b: values.less(b, a),
    ast.LtE: lambda a, b: not values.less(b, a),
    ast.GtE: lambda a, b: not values.less(a, b),
    ast.In: lambda a, b: any(values.equal(a, item) for item in values.items(b)),
    ast.NotIn: lambda a, b: not any(values.equal(a, item) for item in values.items(b)),
}


class Environment(Protocol):
    """What a formula can reach: the template's names and the function library."""

    budget: Budget

    def lookup(self, name: str) -> Value: ...

    def call(self, node: ast.Call, name: str, local: Locals) -> Value: ...


class Interpreter:
    def __init__(self, environment: Environment) -> None:
        self._environment = environment
        self._spend = environment.budget.spend

    def run(self, formula: Formula, local: Locals) -> Value:
        try:
            return self.evaluate(formula.tree, local)
        except ZeroDivisionError:
            raise FormulaError("Division by zero.") from None
        except OverflowError:
            raise FormulaError("A number is too large.") from None
        except RecursionError:
            raise LimitError("The formulas nest too deeply.") from None
        except ValueError as error:
            raise FormulaError(f"The result is undefined ({error}).") from None

    def evaluate(self, node: ast.expr, local: Locals) -> Value:
        self._spend()
        if type(node) is ast.Constant:  # Over half of all nodes are this or the next.
            return node.value
        if type(node) is ast.Name:
            return local[node.id] if node.id in local else self._environment.lookup(node.id)
        return _RULES[type(node)](self, node, local)

    def bindings(self, clauses: list[ast.comprehension], local: Locals) -> Iterator[Locals]:
        """The local names for each round of a comprehension."""
        clause, *inner = clauses
        for item in values.items(self.evaluate(clause.iter, local)):
            self._spend()
            extended = {**local, **bind(clause.target, item)}
            if all(values.truth(self.evaluate(test, extended)) for test in clause.ifs):
                yield from self.bindings(inner, extended) if inner else (extended,)

    def _sized(self, value: Value) -> Value:
        if not isinstance(value, scalars.NUMBERS):
            self._spend(values.weight(value))
        return value

    def _list(self, node: ast.List | ast.Tuple, local: Locals) -> Value:
        return self._sized([self.evaluate(item, local) for item in node.elts])

    def _comprehension(self, node: ast.ListComp | ast.GeneratorExp, local: Locals) -> Value:
        result, total = [], 0
        for names in self.bindings(node.generators, local):
            result.append(self.evaluate(node.elt, names))
            check_items(total := total + values.weight(result[-1]))
        return self._sized(result)

    def _binary(self, node: ast.BinOp, local: Locals) -> Value:
        left, right = self.evaluate(node.left, local), self.evaluate(node.right, local)
        return self._sized(values.combine(SIGNS[type(node.op)], left, right))

    def _unary(self, node: ast.UnaryOp, local: Locals) -> Value:
        value = self.evaluate(node.operand, local)
        if isinstance(node.op, ast.Not):
            return not values.truth(value)
        return self._sized(values.combine("*", -1, value)) if isinstance(node.op, ast.USub) else value

    def _logic(self, node: ast.BoolOp, local: Locals) -> Value:
        truths = (values.truth(self.evaluate(item, local)) for item in node.values)
        return all(truths) if isinstance(node.op, ast.And) else any(truths)

    def _conditional(self, node: ast.IfExp, local: Locals) -> Value:
        return self.evaluate(
            node.body if values.truth(self.evaluate(node.test, local)) else node.orelse, local
        )

    def _compare(self, node: ast.Compare, local: Locals) -> Value:
        left = self.evaluate(node.left, local)
        for comparison, comparator in zip(node.ops, node.comparators, strict=True):
            right = self._sized(self.evaluate(comparator, local))
            if not _COMPARISONS[type(comparison)](left, right):
                return False
            left = right
        return True

    def _subscript(self, node: ast.Subscript, local: Locals) -> Value:
        container = self.evaluate(node.value, local)
        if not isinstance(node.slice, ast.Slice):
            return self._sized(values.index(container, self.evaluate(node.slice, local)))
        if isinstance(container, Signal):
            raise FormulaError("Take a stretch of a signal with samples(x, first, last).")
        ends = (node.slice.lower, node.slice.upper, node.slice.step)
        bounds = [scalars.whole(self.evaluate(end, local)) if end else None for end in ends]
        return self._sized(values.items(container)[slice(*bounds)])

    def _slice(self, node: ast.Slice, _: Locals) -> Value:
        raise FormulaError("A list has one index: write x[a][b], not x[a, b].")

    def _call(self, node: ast.Call, local: Locals) -> Value:
        assert isinstance(node.func, ast.Name)
        return self._sized(self._environment.call(node, node.func.id, local))


def bind(target: ast.expr, value: Value) -> dict[str, Value]:
    """Give the names after `for` their values."""
    if isinstance(target, ast.Name):
        return {target.id: value}
    assert isinstance(target, ast.Tuple | ast.List)
    members = values.items(value)
    if len(members) != len(target.elts):
        raise FormulaError(f"Cannot share {len(members)} values among {len(target.elts)} names.")
    pairs = zip(target.elts, members, strict=True)
    return {name: item for inner, member in pairs for name, item in bind(inner, member).items()}


_RULES: dict[type[ast.expr], Callable[[Interpreter, Any, Locals], Value]] = {
    ast.List: Interpreter._list,
    ast.Tuple: Interpreter._list,
    ast.ListComp: Interpreter._comprehension,
    ast.GeneratorExp: Interpreter._comprehension,
    ast.BinOp: Interpreter._binary,
    ast.UnaryOp: Interpreter._unary,
    ast.BoolOp: Interpreter._logic,
    ast.IfExp: Interpreter._conditional,
    ast.Compare: Interpreter._compare,
    ast.Subscript: Interpreter._subscript,
    ast.Slice: Interpreter._slice,
    ast.Call: Interpreter._call,
}
