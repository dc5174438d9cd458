"""The algebra process. SymPy objects are built node by node, so no text is ever parsed by SymPy."""

import json
from time import process_time
from typing import Any

import sympy

from quizdsp import children
from quizdsp.authoring.formula.budget import MAX_ALGEBRA_MEGABYTES, MAX_SECONDS, MAX_TERM_SIZE
from quizdsp.authoring.isolation.process_limits import limit_memory, limit_processor_time
from quizdsp.authoring.typeset.exact import is_short_decimal, recognise

_REWRITES = {"expand": sympy.expand, "factor": sympy.factor, "simplify": sympy.simplify, "apart": sympy.apart}
_SAME_NAME = (
    "exp",
    "sin",
    "cos",
    "tan",
    "asin",
    "acos",
    "atan",
    "sinh",
    "cosh",
    "tanh",
    "asinh",
    "acosh",
    "atanh",
)
_FUNCTIONS = {name: getattr(sympy, name) for name in (*_SAME_NAME, "arg")}
_FUNCTIONS |= {"ln": sympy.log, "abs": sympy.Abs, "conj": sympy.conjugate, "Re": sympy.re, "Im": sympy.im}
# SymPy's own sinc and step follow other conventions, so it is told nothing about these.
_FUNCTIONS |= {name: sympy.Function(name) for name in ("u", "delta", "sinc", "log10", "log2")}
_NAMES = {function: name for name, function in _FUNCTIONS.items()}
_OPERATIONS = {"Sum": sympy.Add, "Product": sympy.Mul, "Power": sympy.Pow, "Quotient": lambda a, b: a / b}
_OPERATIONS |= {"sqrt": sympy.sqrt, **_FUNCTIONS}


def _exact(value: float) -> Any:
    if value < 0:
        return -_exact(-value)
    if not is_short_decimal(value) and (exact := recognise(value)):
        return (
            sympy.Rational(exact.numerator, exact.denominator)
            * sympy.sqrt(exact.root)
            * sympy.pi**exact.pi_power
        )
    return sympy.Rational(f"{value:.14g}")


def _to_sympy(data: list[Any]) -> Any:
    operation, *rest = data
    if operation == "Number":
        return _exact(rest[0]) + sympy.I * _exact(rest[1])
    if operation == "Symbol":
        return sympy.Symbol(rest[0])
    return _OPERATIONS[operation](*map(_to_sympy, rest))


def _from_sympy(expression: Any) -> list[Any]:
    if not expression.free_symbols:
        value = complex(expression)
        return ["Number", value.real, value.imag]
    if expression.is_Symbol:
        return ["Symbol", expression.name]
    if expression.is_Add:
        return ["Sum", *map(_from_sympy, expression.as_ordered_terms())]
    numerator, denominator = sympy.fraction(expression)
    if denominator.free_symbols and not (expression.is_Pow and expression.base.is_Symbol):
        return ["Quotient", _from_sympy(numerator), _from_sympy(denominator)]
    if expression.is_Mul:
        return ["Product", *map(_from_sympy, expression.as_ordered_factors())]
    return ["Power" if expression.is_Pow else _NAMES[expression.func], *map(_from_sympy, expression.args)]


def _answer(operation: str, data: list[Any]) -> dict[str, Any]:
    try:
        rewritten = _REWRITES[operation](_to_sympy(data))
        if sympy.count_ops(rewritten) > MAX_TERM_SIZE:
            return {"error": f"The result of {operation} has more than {MAX_TERM_SIZE:,} operations."}
        return {"result": _from_sympy(rewritten)}
    except MemoryError:
        raise
    except Exception:  # SymPy has no common class for "cannot do this".
        return {"error": f"{operation} cannot be applied to this expression."}


def _timed_answer(request: str, _: children.Send) -> dict[str, Any]:
    limit_processor_time(MAX_SECONDS)
    began = process_time()
    return _answer(*json.loads(request)) | {"seconds": process_time() - began}


def main() -> None:
    limit_memory(MAX_ALGEBRA_MEGABYTES)
    # Loads the modules that would otherwise count against the first request.
    sympy.simplify(sympy.Symbol("z") + 1)
    children.serve(_timed_answer)


if __name__ == "__main__":
    main()
