"""Turn H(z), or zeros and poles, into real sections without multiplying out what was given in factors."""

import cmath
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import reduce
from itertools import zip_longest
from typing import NamedTuple

from quizdsp.answers.errors import UnreadableAnswerError
from quizdsp.answers.evaluation import constant_value, no_value
from quizdsp.answers.systems.values import Design, Section, net
from quizdsp.answers.tree import Negative, Node, Power, Product, Sum, Variable, variables_in, walk

MAX_ZEROS = 512
MAX_POLES = 128
MAX_SECTIONS = 128
# Multiplying out costs the square of the order, so a short text of powers and sums could take minutes.
_MOST_EXPANDED = 1_024
_MOST_CROSS_TERMS = 20_000
_IMAGINARY_NOISE = 1e-6
_TOO_LARGE = (
    f"A filter may have an order of at most {MAX_ZEROS}, with {MAX_POLES} poles and {MAX_SECTIONS} sections."
)
_TOO_LONG = "This is too much to multiply out. Give at most one sum of fractions, or the coefficients."

Polynomial = tuple[complex, ...]  # In rising powers of z^-1.


class Factored(NamedTuple):
    """gain · z^-delay · the product of `above` / the product of `below`."""

    gain: complex = 1.0
    delay: int = 0
    above: tuple[Polynomial, ...] = ()
    below: tuple[Polynomial, ...] = ()

    def times(self, other: "Factored") -> "Factored":
        above, below, delay = self.above + other.above, self.below + other.below, self.delay + other.delay
        if max(_degree(above), _degree(below), abs(delay)) > MAX_ZEROS:
            raise UnreadableAnswerError(_TOO_LARGE)
        return Factored(self.gain * other.gain, delay, above, below)

    def inverse(self) -> "Factored":
        if not self.gain:
            raise no_value(ZeroDivisionError())
        return Factored(1 / self.gain, -self.delay, self.below, self.above)


def polynomial(coefficients: Sequence[complex]) -> Factored:
    used = [power for power, value in enumerate(coefficients) if value]
    if len(used) > 1:
        return Factored(1.0, used[0], (tuple(coefficients[used[0] : used[-1] + 1]),))
    return Factored(coefficients[used[0]], used[0]) if used else Factored(0.0)


def ratio(b: Sequence[complex], a: Sequence[complex]) -> Factored:
    return polynomial(b).times(polynomial(a).inverse())


def from_roots(zeros: Sequence[complex], poles: Sequence[complex], gain: complex) -> Factored:
    """With factors 1 - root·z^-1, so that the filter is causal however many there are of each."""
    above, below = (tuple((1.0, -root) for root in roots if root) for roots in (zeros, poles))
    return Factored(gain, 0, above, below)


def from_tree(tree: Node) -> Factored:
    powers = (node for node in walk(tree) if isinstance(node, Power) and not variables_in(node.exponent))
    expanded = (
        abs(constant_value(each.exponent))
        for each in powers
        if any(isinstance(part, Sum) for part in walk(each.base))
    )
    if sum(expanded) > _MOST_EXPANDED:
        raise UnreadableAnswerError(_TOO_LONG)
    return _factored(tree)


def _factored(node: Node) -> Factored:
    if not variables_in(node):
        return Factored(constant_value(node))
    match node:
        case Variable():
            return Factored(delay=-1)
        case Negative(operand):
            return _factored(operand).times(Factored(-1.0))
        case Sum(terms):
            return _sum([_factored(term) for term in terms])
        case Product(factors, divisors):
            return cascaded([*map(_factored, factors), *(_factored(each).inverse() for each in divisors)])
        case Power(base, exponent) if not variables_in(exponent):
            times = constant_value(exponent)
            if abs(times) > MAX_ZEROS:
                raise UnreadableAnswerError(_TOO_LARGE)
            if times == round(times.real):
                factor = _factored(base) if times.real > 0 else _factored(base).inverse()
                return _raised(factor, abs(round(times.real)))
    raise UnreadableAnswerError("H(z) must be a ratio of polynomials, with whole powers of z.")


def _raised(base: Factored, times: int) -> Factored:
    if max(_degree(base.above), _degree(base.below), abs(base.delay)) * times > MAX_ZEROS:
        raise UnreadableAnswerError(_TOO_LARGE)
    return Factored(base.gain**times, base.delay * times, base.above * times, base.below * times)


def cascaded(stages: Iterable[Factored]) -> Factored:
    return reduce(Factored.times, stages, Factored())


def as_design(system: Factored) -> Design:
    if not system.gain:
        return Design((Section((0.0,)),))
    if system.delay < 0:
        raise UnreadableAnswerError("This filter is not causal. Delay it, so that no power of z is positive.")
    if _degree(system.above) + system.delay > MAX_ZEROS or _degree(system.below) > MAX_POLES:
        raise UnreadableAnswerError(_TOO_LARGE)
    (top_gain, above), (bottom_gain, below) = _paired(system.above), _paired(system.below)
    if len(above) > MAX_SECTIONS:
        raise UnreadableAnswerError(_TOO_LARGE)
    gain = system.gain * top_gain / bottom_gain
    first, *others = above or [(1.0,)]
    above = [(0.0,) * system.delay + tuple(gain * value for value in first), *others]
    pairs = zip_longest(above, below, fillvalue=(1.0,))
    return Design(tuple(Section(_real(b, a[0]), _real(a, a[0])) for b, a in pairs))


def multiplied(polynomials: Iterable[Polynomial]) -> Polynomial:
    product: Polynomial = (1.0,)
    for factor in polynomials:
        result: list[complex] = [0.0] * (len(product) + len(factor) - 1)
        for i, weight in enumerate(factor):
            for k, value in enumerate(product) if weight else ():
                result[i + k] += weight * value
        product = tuple(result)
    return product


def _degree(polynomials: Iterable[Polynomial]) -> int:
    return sum(len(each) - 1 for each in polynomials)


def _sum(terms: list[Factored]) -> Factored:
    """Over the least denominator that the factors, as they were typed, allow."""
    common = reduce(Counter.__or__, (Counter(term.below) for term in terms))
    below = tuple(common.elements())
    if _degree(below) > MAX_POLES:
        raise UnreadableAnswerError(_TOO_LARGE)
    if len(terms) * _degree(below) > _MOST_CROSS_TERMS:
        raise UnreadableAnswerError(_TOO_LONG)
    delay = min(term.delay for term in terms)
    columns: dict[int, list[complex]] = {}
    for term in terms:
        top = multiplied([*term.above, *(common - Counter(term.below)).elements()])
        for power, value in enumerate(top, term.delay - delay):
            columns.setdefault(power, []).append(_finite(term.gain * value))
    total = [net(columns.get(power, [0.0])) for power in range(max(columns) + 1)]
    return polynomial(total).times(Factored(1.0, delay, (), below))


def _paired(polynomials: tuple[Polynomial, ...]) -> tuple[complex, list[Polynomial]]:
    """A gain, and the factors with each complex one multiplied by the nearest to its conjugate."""
    gain: complex = 1.0
    paired, waiting = [], []
    for each in polynomials:
        if _is_real(each):
            paired.append(each)
        else:
            gain *= each[0]
            waiting.append(tuple(value / each[0] for value in each))
    while waiting:
        one = waiting.pop(0)
        partners = [] if _is_real(one) else [other for other in waiting if len(other) == len(one)]
        if partners:
            other = min(
                partners, key=lambda p: sum(abs(x - y.conjugate()) for x, y in zip(p, one, strict=True))
            )
            waiting.remove(other)
            one = multiplied([one, other])
        paired.append(one)
    if not gain:
        raise no_value(OverflowError())
    return gain, paired


def _is_real(values: Polynomial) -> bool:
    return max(abs(value.imag) for value in values) <= _IMAGINARY_NOISE * max(map(abs, values))


def _real(values: Polynomial, divisor: complex) -> tuple[float, ...]:
    scaled = tuple(_finite(value / divisor) for value in values)
    if not _is_real(scaled):
        raise UnreadableAnswerError(
            "The coefficients must be real. Give each complex zero or pole its conjugate."
        )
    return tuple(value.real + 0.0 for value in scaled)


def _finite(value: complex) -> complex:
    if not (cmath.isfinite(value) and abs(value.real) + abs(value.imag) < 1e150):
        raise no_value(OverflowError())
    return value
