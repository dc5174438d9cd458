"""Expressions as JSON, to cross between the processes: `[operation, operand, …]`."""

from typing import Any

from quizdsp.authoring.formula import terms
from quizdsp.authoring.formula.scalars import clean, is_number
from quizdsp.authoring.formula.terms import Call, Operand, Symbol

_OPERATIONS: dict[str, Any] = {
    "Sum": terms.add,
    "Product": terms.multiply,
    "Quotient": terms.divide,
    "Power": terms.power,
}


def encode(operand: Operand) -> list[Any]:
    if is_number(operand):
        return ["Number", operand.real, operand.imag]
    assert isinstance(operand, terms.Term)
    if isinstance(operand, Symbol):
        return ["Symbol", operand.name]
    operation = operand.function if isinstance(operand, Call) else type(operand).__name__
    return [operation, *map(encode, operand.children())]


def decode(data: list[Any]) -> Operand:
    operation, *rest = data
    if operation == "Number":
        return clean(complex(*rest))
    if operation == "Symbol":
        return Symbol(*rest)
    operands = [decode(item) for item in rest]
    if operation in _OPERATIONS:
        built: Operand = _OPERATIONS[operation](*operands)
        return built
    return terms.call(operation, *operands)
