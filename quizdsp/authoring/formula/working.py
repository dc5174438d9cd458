"""A formula typeset with its numbers put in but its arithmetic not yet done, as in a worked solution."""

import ast
from dataclasses import replace

from quizdsp.authoring.formula import values
from quizdsp.authoring.formula.budget import check_text_length
from quizdsp.authoring.formula.elementary import ELEMENTARY
from quizdsp.authoring.formula.interpreter import Interpreter, Locals
from quizdsp.authoring.typeset import fragments
from quizdsp.authoring.typeset.fragments import Binding, Tex
from quizdsp.authoring.typeset.latex import typeset
from quizdsp.authoring.typeset.numbers import Style

_SHOWN_FUNCTIONS = {*ELEMENTARY, "ceil", "floor"}


class Working:
    """Shows operators and elementary functions; anything else is worked out and shown as its value."""

    def __init__(self, interpreter: Interpreter, style: Style) -> None:
        self._interpreter = interpreter
        self._style = style

    def show(self, node: ast.expr, local: Locals) -> Tex:
        match node:
            case ast.Name("e") if "e" not in local:
                return Tex("e")
            case ast.UnaryOp(ast.USub(), operand):
                return fragments.negated(self.show(operand, local))
            case ast.IfExp(test, body, orelse):
                return self.show(
                    body if values.truth(self._interpreter.evaluate(test, local)) else orelse, local
                )
            case ast.BinOp(op=ast.Add() | ast.Sub() | ast.Mult() | ast.Div() | ast.Pow()):
                return self._binary(node, local)
            case ast.Call(
                ast.Name("sum" | "prod" as name), [ast.ListComp() | ast.GeneratorExp() as series], []
            ):
                return self._series(name, series, local)
            case ast.Call(ast.Name(name), [argument], []) if name in _SHOWN_FUNCTIONS:
                inner = self._on_one_line() if name == "exp" else self
                return fragments.applied(name, inner.show(argument, local), discrete=True)
        return typeset(self._interpreter.evaluate(node, local), self._style)

    def _on_one_line(self) -> "Working":
        return Working(self._interpreter, replace(self._style, slash=True))

    def _binary(self, node: ast.BinOp, local: Locals) -> Tex:
        if isinstance(node.op, ast.Mult):
            return self._product([self.show(factor, local) for factor in _factors(node)])
        left = self.show(node.left, local)
        if isinstance(node.op, ast.Pow):
            return fragments.raised(left, self._on_one_line().show(node.right, local))
        right = self.show(node.right, local)
        if isinstance(node.op, ast.Div):
            return fragments.over(left, right, slash=self._style.slash)
        if isinstance(node.op, ast.Sub):
            right = fragments.negated(right)
        return fragments.summed([left, right])

    def _product(self, factors: list[Tex]) -> Tex:
        if self._style.slash:
            # On one line, π/4 · 3 could be read as π/12.
            factors = [fragments.bracketed(f) if "/" in f.text else f for f in factors[:-1]] + factors[-1:]
        return fragments.multiplied(factors)

    def _series(self, name: str, series: ast.ListComp | ast.GeneratorExp, local: Locals) -> Tex:
        pieces: list[Tex] = []
        length = 0
        for names in self._interpreter.bindings(series.generators, local):
            pieces.append(self.show(series.elt, names))
            check_text_length(length := length + len(pieces[-1].text))
        if not pieces:
            return Tex("0" if name == "sum" else "1")
        return fragments.summed(pieces) if name == "sum" else self._product(pieces)


def equation(left: Tex, right: Tex) -> Tex:
    """Two forms of one value, joined by = or ≈, or just one if they read the same."""
    if right.text == left.text or right.text.startswith(rf"{left.text} \approx"):
        return right
    sign = r"\approx" if left.rounded or right.rounded else "="
    return Tex(f"{left.text} {sign} {right.text}", Binding.STATEMENT, left.rounded)


def _factors(node: ast.expr) -> list[ast.expr]:
    if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Mult):
        return [*_factors(node.left), node.right]
    return [node]
