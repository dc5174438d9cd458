"""Forms that a part may demand. Each is judged from the answer alone, so a refusal gives nothing away."""

from collections.abc import Callable, Mapping

from quizdsp.answers.errors import UnreadableAnswerError
from quizdsp.answers.evaluation import constant_value
from quizdsp.answers.polynomials import is_partial_fractions, is_single_fraction
from quizdsp.answers.tree import (
    DEGREE,
    PI,
    RADIAN,
    Call,
    Constant,
    J,
    Node,
    Number,
    Power,
    Sum,
    split_product,
    split_sum,
    unsigned,
    walk,
)

FORMS: Mapping[str, str] = {
    "value": "a plain value, such as 0.75, 3/4 or sqrt(2)/2, with nothing left to work out",
    "decimal": "a decimal number, such as 0.75",
    "rectangular": "a complex number in rectangular form, such as 1 + 2j",
    "polar": "a complex number in polar form, such as 2∠45° or 2e^(j pi/4)",
    "partial-fractions": "a sum of partial fractions, with one pole or conjugate pair in each",
    "single-fraction": "a single ratio of two polynomials",
    "real": "a real expression, without j",
}
VALUE_FORMS = frozenset({"value", "decimal", "rectangular", "polar", "real"})
EXPRESSION_FORMS = frozenset({"partial-fractions", "single-fraction", "real"})


def _is_scale(node: Node) -> bool:
    """An angle's unit, or the power of ten in scientific notation."""
    if isinstance(node, Power):
        return node.base == Number(10) and _is_whole(unsigned(node.exponent))
    return node is DEGREE or node is RADIAN


def _is_whole(node: Node) -> bool:
    return isinstance(node, Number) and node.value % 1 == 0


def _is_symbol(node: Node) -> bool:
    """A constant, a power of pi or a surd."""
    if isinstance(node, Call):
        return node.name == "sqrt" and _is_real(node.argument) and _is_plain(node.argument)
    if isinstance(node, Power):
        return node.base == PI and _is_whole(node.exponent)
    return isinstance(node, Constant)


def _is_phasor(node: Node) -> bool:
    return isinstance(node, Call) and node.name == "exp" and constant_value(node.argument).real == 0


def _symbols(term: Node) -> frozenset[Node]:
    above, below = split_product(term)
    return frozenset(part for part in above + below if not isinstance(part, Number) and not _is_scale(part))


def _is_plain(node: Node) -> bool:
    terms = split_sum(node)
    if len(terms) > 1:
        unlike = len({_symbols(term) for term in terms}) == len(terms)
        return unlike and all(_is_plain_term(term, alone=False) for term in terms)
    return _is_plain_term(node, alone=True)


def _is_plain_term(term: Node, *, alone: bool) -> bool:
    above, below = ([part for part in side if not _is_scale(part)] for side in split_product(term))
    top, bottom = ([part for part in side if isinstance(part, Number)] for side in (above, below))
    top = [part for part in top if part.value != 1]
    if len(top) > 1 or len(bottom) > 1:
        return False
    others = [part for part in above + below if not isinstance(part, Number)]
    sums = [part for part in others if isinstance(part, Sum)]
    if len(set(others)) < len(others) or len(sums) > 1:
        return False
    if sums and not _is_real(sums[0]) and (sums[0] in below or J in others):
        return False
    phasors = [part for part in above if isinstance(part, Call) and _is_phasor(part)]
    if phasors and not (alone and len(phasors) == 1 and _is_plain(phasors[0].argument)):
        return False
    return all(_is_plain(p) if isinstance(p, Sum) else p in phasors or _is_symbol(p) for p in others)


def _is_decimal(node: Node) -> bool:
    terms = split_sum(node)
    for term in terms:
        above, below = split_product(term)
        rest = [part for part in above if part != J and not _is_scale(part)]
        if below or len(rest) > 1 or not all(isinstance(part, Number) for part in rest):
            return False
    return len({_symbols(term) for term in terms}) == len(terms)


def _is_real(node: Node) -> bool:
    return J not in walk(node)


def _is_rectangular(node: Node) -> bool:
    """A sum in which j only ever multiplies real values."""
    for term in split_sum(node):
        above, below = split_product(term)
        unreal = [part for part in above if not _is_real(part)]
        if len(unreal) > 1 or not all(map(_is_real, below)):
            return False
        if unreal and unreal[0] != J and not (isinstance(unreal[0], Sum) and _is_rectangular(unreal[0])):
            return False
    return True


def _is_polar(node: Node) -> bool:
    """A real modulus that is not negative, times at most one e^(jθ)."""
    above, below = split_product(node)
    phasors = [part for part in above if _is_phasor(part)]
    if len(phasors) > 1 or not all(part in phasors or _is_real(part) for part in above + below):
        return False
    modulus = constant_value(node) / (constant_value(phasors[0]) if phasors else 1)
    return modulus.real >= abs(modulus.imag)


_TESTS: Mapping[str, Callable[[Node], bool]] = {
    "value": _is_plain,
    "decimal": _is_decimal,
    "rectangular": _is_rectangular,
    "polar": _is_polar,
    "partial-fractions": is_partial_fractions,
    "single-fraction": is_single_fraction,
    "real": _is_real,
}


def demand_form(form: str | None, tree: Node) -> None:
    if form and not _TESTS[form](tree):
        raise UnreadableAnswerError(f"Give the answer as {FORMS[form]}.")
