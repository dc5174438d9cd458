"""Expressions in a variable. They keep the shape that the author wrote, less zeros and factors of one."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from quizdsp.authoring.errors import LimitError
from quizdsp.authoring.formula import scalars
from quizdsp.authoring.formula.budget import MAX_TERM_SIZE
from quizdsp.authoring.formula.elementary import ELEMENTARY
from quizdsp.authoring.formula.scalars import Number, is_number


@dataclass(frozen=True)
class Term:
    size: int = field(init=False, compare=False, repr=False)

    def __post_init__(self) -> None:
        size = 1 + sum(child.size if isinstance(child, Term) else 1 for child in self.children())
        if size > MAX_TERM_SIZE:
            raise LimitError(f"An expression may hold at most {MAX_TERM_SIZE:,} operations.")
        object.__setattr__(self, "size", size)

    def children(self) -> "tuple[Operand, ...]":
        return ()


Operand = Term | Number


@dataclass(frozen=True)
class Symbol(Term):
    name: str


@dataclass(frozen=True)
class Sum(Term):
    terms: tuple[Operand, ...]

    def children(self) -> tuple[Operand, ...]:
        return self.terms


@dataclass(frozen=True)
class Product(Term):
    coefficient: Number
    factors: tuple[Term, ...]

    def children(self) -> tuple[Operand, ...]:
        return (self.coefficient, *self.factors)


@dataclass(frozen=True)
class Quotient(Term):
    numerator: Operand
    denominator: Operand

    def children(self) -> tuple[Operand, ...]:
        return (self.numerator, self.denominator)


@dataclass(frozen=True)
class Power(Term):
    base: Operand
    exponent: Operand

    def children(self) -> tuple[Operand, ...]:
        return (self.base, self.exponent)


@dataclass(frozen=True)
class Call(Term):
    function: str
    argument: Operand

    def children(self) -> tuple[Operand, ...]:
        return (self.argument,)


def add(*operands: Operand) -> Operand:
    terms: list[Operand] = []
    constant_at = None
    for term in (term for operand in operands for term in summands(operand)):
        earlier = terms[constant_at] if constant_at is not None else None
        if constant_at is not None and is_number(term) and is_number(earlier):
            terms[constant_at] = scalars.add(earlier, term)
            continue
        if is_number(term) and term != 0:
            constant_at = len(terms)
        terms.append(term)
    terms = [term for term in terms if term != 0]
    if len(terms) > 1:
        return Sum(tuple(terms))
    return terms[0] if terms else 0


def summands(operand: Operand) -> tuple[Operand, ...]:
    return operand.terms if isinstance(operand, Sum) else (operand,)


def multiply(*operands: Operand) -> Operand:
    coefficient: Number = 1
    factors: list[Term] = []
    for operand in operands:
        for factor in operand.children() if isinstance(operand, Product) else (operand,):
            if isinstance(factor, Term):
                factors.append(factor)
            else:
                coefficient = scalars.clean(coefficient * factor)
    factors = _merge_powers(factors)
    if coefficient == 0 or not factors:
        return coefficient
    if scalars.same(coefficient, 1) and len(factors) == 1:
        return factors[0]
    if len(factors) == 1 and isinstance(factors[0], Quotient):
        return divide(multiply(coefficient, factors[0].numerator), factors[0].denominator)
    return Product(coefficient, tuple(factors))


def _merge_powers(factors: list[Term]) -> list[Term]:
    """Turn z*z into z^2, and z*z^-1 into nothing."""
    if len(factors) < 2:
        return factors
    exponents: dict[Operand, Number] = {}
    for factor in factors:
        if isinstance(factor, Power) and is_number(factor.exponent):
            exponents[factor.base] = exponents.get(factor.base, 0) + factor.exponent
        else:
            exponents[factor] = exponents.get(factor, 0) + 1
    if len(exponents) == len(factors):
        return factors
    merged = (power(base, exponent) for base, exponent in exponents.items())
    return [factor for factor in merged if isinstance(factor, Term)]


def divide(numerator: Operand, denominator: Operand) -> Operand:
    if denominator == 0:
        raise ZeroDivisionError
    if is_number(denominator):
        if is_number(numerator):
            return scalars.clean(numerator / denominator)
        if scalars.same(denominator, 1):
            return numerator
        if denominator.imag == 0 and denominator.real < 0:
            return divide(multiply(-1, numerator), -denominator)
    return 0 if numerator == 0 else Quotient(numerator, denominator)


def power(base: Operand, exponent: Operand) -> Operand:
    if is_number(base):
        if is_number(exponent):
            return scalars.power(base, exponent)
        if base == math.e:
            return Call("exp", exponent)
        return 1 if scalars.same(base, 1) else Power(base, exponent)
    if exponent == 0:
        return 1
    if exponent == 1:
        return base
    # Only a whole outer exponent may be multiplied in: (z^2)^(1/2) is not z.
    if is_number(exponent) and exponent == round(exponent.real):
        if isinstance(base, Power) and is_number(base.exponent):
            return power(base.base, base.exponent * exponent)
        if isinstance(base, Call) and base.function == "exp":
            return Call("exp", multiply(exponent, base.argument))
    return Power(base, exponent)


def call(function: str, argument: Operand) -> Operand:
    if isinstance(argument, Term):
        return Call(function, argument)
    return scalars.clean(ELEMENTARY[function](argument))


def rebuild(term: Term, children: list[Operand]) -> Operand:
    """The same operation on other operands."""
    match term:
        case Sum():
            return add(*children)
        case Product():
            return multiply(*children)
        case Quotient():
            return divide(*children)
        case Power():
            return power(*children)
        case Call():
            return call(term.function, *children)
    return term


def substitute(operand: Operand, values: Mapping[str, Operand]) -> Operand:
    if isinstance(operand, Symbol):
        return values.get(operand.name, operand)
    if not isinstance(operand, Term):
        return operand
    return rebuild(operand, [substitute(child, values) for child in operand.children()])


def symbols_in(operand: Operand) -> Iterator[str]:
    """The name of each variable, as often as it occurs."""
    if isinstance(operand, Symbol):
        yield operand.name
    elif isinstance(operand, Term):
        for child in operand.children():
            yield from symbols_in(child)


def split_sign(operand: Operand) -> tuple[bool, Operand]:
    """Whether the operand is written with a leading minus, and what follows that minus."""
    if isinstance(operand, Product) and split_sign(operand.coefficient)[0]:
        return True, multiply(-1, operand)
    if isinstance(operand, Quotient):
        negative, numerator = split_sign(operand.numerator)
        return negative, Quotient(numerator, operand.denominator) if negative else operand
    if is_number(operand) and not (operand.real and operand.imag) and operand.real + operand.imag < 0:
        return True, -operand
    return False, operand
