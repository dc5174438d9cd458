"""Read a difference or differential equation.

Each mention of a signal gives way to a stand-in variable, so that the usual parser reads the arithmetic.
"""

import cmath
import re
import unicodedata
from collections import defaultdict
from functools import reduce

from quizdsp.answers.errors import UnreadableAnswerError
from quizdsp.answers.evaluation import constant_value, no_value
from quizdsp.answers.limits import MAX_ITEMS, TOO_MANY
from quizdsp.answers.notation.labels import without_full_stop
from quizdsp.answers.notation.parser import parse
from quizdsp.answers.notation.text import Rewrites, Text
from quizdsp.answers.systems.values import Equation, Summand, net
from quizdsp.answers.tree import ONE, Negative, Node, Power, Product, Sum, Variable, variables_in

MAX_DELAY = 10_000
MAX_DERIVATIVE = 20

# Weights by signal and order. Without a signal, order 0 is a constant and any other is a power of d/dt.
_Linear = dict[tuple[str, int], complex]

_NAME = (
    r"(?:delta|δ|[vViI](?:in|out|[A-Zcilors])(?![a-z])|[a-zA-Z])"
    r"(?:\d{1,2}|_\d{1,2}|_\{(?![nk]\})\w{1,4}\}|_(?![nk]\b)[a-zA-Z]{1,3})?"
)
_OF_TIME = r"(?: ?\( ?t ?\))?"
_POWER = r"(?:\^?(\d)|\^[({](\d)[)}])?"
_DOTS = {"\u0307": 1, "\u0308": 2, "\u20db": 3}


def _primed(name: str, order: int) -> str:
    return f" {name}{chr(39) * order}(t) "


def _leibniz(match: re.Match[str]) -> str:
    above, name, below = int(match[1] or match[2] or 1), match[3] or match[4], int(match[5] or match[6] or 1)
    if above != below:
        raise UnreadableAnswerError("A derivative has the same order above and below, as in d^2y/dt^2.")
    return _primed(name, above) if name else f" (D^{above}) "


def _dotted(match: re.Match[str]) -> str:
    parts = unicodedata.normalize("NFD", match[0])
    return parts[0] + "'" * _DOTS[parts[1]]


_ABOVE = rf"d ?{_POWER} ?(?:({_NAME}){_OF_TIME}|\(({_NAME}){_OF_TIME}\))?"
_BELOW = rf"d ?t{_POWER}"
# Every way of writing a derivative becomes primes, or the operator D, and every index goes into brackets.
_SPELLINGS: Rewrites = (
    (re.compile(r"[,;]? ?(?:for (?:all )?|∀ ?)?\(?\b[nt] ?>=? ?0\)?$|,? for all [nt]$"), ""),
    (re.compile(r"[^\S\n]+"), " "),
    (re.compile('"'), "''"),
    (re.compile(r"\^\{((?:prime ?|')+)\}|\^(prime)"), lambda m: "'" * len(re.findall("prime|'", m[0]))),
    (re.compile(f"[ẋẏẇżḣẍÿẅḧ]|[a-z][{''.join(_DOTS)}]"), _dotted),
    (
        re.compile(rf"(d{{1,3}})ot ?(?:\{{({_NAME})\}}|({_NAME}))"),
        lambda m: f" {m[2] or m[3]}" + "'" * len(m[1]),
    ),
    (re.compile(rf"frac ?\{{ ?{_ABOVE} ?\}} ?\{{ ?{_BELOW} ?\}}"), _leibniz),
    (re.compile(rf"\({_ABOVE}\) ?/ ?\({_BELOW}\)"), _leibniz),
    (re.compile(rf"\({_ABOVE}\) ?/ ?{_BELOW}"), _leibniz),
    (re.compile(rf"{_ABOVE} ?/ ?\({_BELOW}\)"), _leibniz),
    (re.compile(rf"{_ABOVE} ?/ ?{_BELOW}"), _leibniz),
    (
        re.compile(rf"(?:diff|Derivative)\(({_NAME}){_OF_TIME}(?:, ?\(?t)?(?:, ?(\d))?\)?\)"),
        lambda m: _primed(m[1], int(m[2] or 1)) + ")" * (m[0].count(")") - m[0].count("(")),
    ),
    (re.compile(r"\^(?:[({]\((\d)\)[)}]|\((\d)\)(?= ?\(t\)))"), lambda m: "'" * int(m[1] or m[2])),
    (re.compile(r"_\{([nk])\}([₋₊])_\{(\d+)\}"), lambda m: f"[{m[1]}{'-' if m[2] == '₋' else '+'}{m[3]}]"),
    (re.compile(r"_[({]( ?[nk] ?(?:[-+] ?\d+ ?)?)[)}]|_([nk])\b(?![-+]\d)"), r"[\1\2]"),
    (re.compile(r"(?<=[([]) ?(-?\d{1,9}) ?\+ ?([nk]) ?(?=[)\]])"), lambda m: f"{m[2]}{int(m[1]):+}"),
)
_ARITHMETIC = (
    r"(?:\d+\.?\d*|\.\d+)[eE][-+]?\d+|sqrt|cbrt|nthroot|frac|exp|ln|log\d*|(?:arc)?(?:sin|cos|tan)h?|pi|deg|rad"
    r"|[ej](?!'| ?[([] ?[nkt]\b)"
)
_MENTION = re.compile(
    rf"{_ARITHMETIC}|(?P<name>{_NAME})(?P<primes>'*)"
    r"(?: ?[([{] ?(?:(?P<index>[nkm])(?: ?(?P<shift>[-+] ?\d{1,9}))?|(?P<time>t)) ?[)\]}](?P<late>'*))?"
)
_EQUALS = re.compile(r"==?|:=|≈")
_REFUSALS = (
    (r"[A-Za-z] ?\( ?(?:[zs]|e\^.*?|j ?\w+) ?\)|\bz\b", "Give the equation in time, not its transform."),
    (r"∫|\bint(?![a-z])", "Differentiate both sides, so that no integral is left."),
    (r"∑|Σ|\bsum(?![a-z])|\.\.\.", "Write out every term of the sum."),
    (r"_[nk][-+]\d", "Put the whole index in brackets, as in y[n-1]."),
    (r"[<>]|!=", "Give the equation alone, with an equals sign and no condition."),
)
_ONE_EQUATION = "Give one equation, with one equals sign and no initial conditions."
_NOT_LINEAR = "Each term must be a number times one signal. Put values in place of any other letters."
_BAD_INDEX = (
    "Write a signal as y[n] or y[n-2] in a difference equation, and as y or y'(t) in a differential one."
)


def read_equation(text: Text) -> Equation:
    text = without_full_stop(text).rewrite(_SPELLINGS)
    for pattern, advice in _REFUSALS:
        if found := re.search(pattern, text.string):
            raise text.error(advice, found.start())
    sides = text.split(_EQUALS)
    if len(sides) == 1:
        raise text.error("Give a whole equation with both its sides, as in y[n] = 0.3y[n-1] + 2x[n].")
    if len(sides) > 2:
        raise sides[2].error(_ONE_EQUATION)
    mentions = _Mentions()
    left, right = [mentions.read(side) for side in sides]
    equation = Equation(not mentions.indices, left, right)
    if not any(signal for signal, _ in equation.weights()):
        raise text.error("No signal is left in this equation once its terms are collected.")
    return equation


class _Mentions:
    """The signals met so far, each with its stand-in."""

    def __init__(self) -> None:
        self.indices: set[str] = set()
        self._unindexed: str | None = None
        self._meanings: dict[str, tuple[str, int]] = {}
        self._typed: dict[str, str] = {}

    def read(self, side: Text) -> tuple[Summand, ...]:
        plain = side.sub(_MENTION, lambda match: self._stand_in(match, side)).cut(0)
        if len(self.indices) > 1:
            raise side.error("Use one letter for the index throughout.")
        if self.indices and self._unindexed:
            raise side.error(
                f"“{self._unindexed}” has no index. Write a signal as x[n], and a constant as its value."
            )
        try:
            weights = self._linear(parse(plain, tuple(self._meanings)))
        except UnreadableAnswerError as error:
            message = re.sub(r"q\d+", lambda found: self._typed.get(found[0], found[0]), str(error))
            raise UnreadableAnswerError(message, error.position) from None
        if any(order and not signal for signal, order in weights):
            raise side.error("A derivative needs a signal to act on, as in dy/dt.")
        return tuple(Summand(*key, weight) for key, weight in weights.items() if weight)

    def _stand_in(self, match: re.Match[str], side: Text) -> str:
        if not match["name"]:
            return match[0]
        name = re.sub("[_{}]", "", match["name"]).lower().replace("δ", "delta")
        primes = len(match["primes"] + (match["late"] or ""))
        has_argument = match["index"] or match["time"]
        stray_argument = (
            not has_argument and match["name"] != "D" and side.string.startswith(("(", "["), match.end())
        )
        if name in ("n", "t") or stray_argument or (match["index"] and primes):
            raise side.error(_BAD_INDEX if name not in ("n", "t") else _NOT_LINEAR, match.start())
        if match["index"]:
            self.indices.add(match["index"])
            meaning = name, -int((match["shift"] or "0").replace(" ", ""))
            if abs(meaning[1]) > MAX_DELAY:
                raise side.error(f"A delay may be at most {MAX_DELAY:,} samples.", match.start())
        else:
            self._unindexed = self._unindexed or match[0]
            meaning = ("", 1) if match[0] == "D" else (name, primes)
        if len(self._meanings) >= MAX_ITEMS:
            raise side.error(TOO_MANY, match.start())
        stand_in = f"q{len(self._meanings)}"
        self._meanings[stand_in], self._typed[stand_in] = meaning, match[0]
        # The space ends a denominator: no linear equation divides by a signal, so 1/2y[n] has one reading.
        return f" {stand_in}" + " " * (not side.string.startswith("^", match.end()))

    def _linear(self, node: Node) -> _Linear:
        if not variables_in(node):
            return {("", 0): constant_value(node)}
        match node:
            case Variable(name):
                return {self._meanings[name]: 1.0}
            case Negative(operand):
                return {key: -weight for key, weight in self._linear(operand).items()}
            case Sum(terms):
                return _collected([item for term in terms for item in self._linear(term).items()])
            case Product(factors, divisors) if not any(map(variables_in, divisors)):
                scale: _Linear = {("", 0): constant_value(Product((ONE,), divisors))}
                return reduce(self._times, map(self._linear, factors), scale)
            case Power(base, exponent) if not variables_in(exponent):
                times = constant_value(exponent)
                if times in range(1, MAX_DERIVATIVE + 1):
                    return reduce(self._times, [self._linear(base)] * int(times.real))
        raise UnreadableAnswerError(_NOT_LINEAR)

    def _times(self, one: _Linear, other: _Linear) -> _Linear:
        if any(signal for signal, _ in one) and any(signal for signal, _ in other):
            raise UnreadableAnswerError(_NOT_LINEAR)
        product = _collected(
            [((s + t, m + n), v * w) for (s, m), v in one.items() for (t, n), w in other.items()]
        )
        if not self.indices and max(order for _, order in product) > MAX_DERIVATIVE:
            raise UnreadableAnswerError(f"A derivative may be of order {MAX_DERIVATIVE} at most.")
        return product


def _collected(items: list[tuple[tuple[str, int], complex]]) -> _Linear:
    alike = defaultdict(list)
    for key, weight in items:
        if not cmath.isfinite(weight):
            raise no_value(OverflowError())
        alike[key].append(weight)
    return {key: net(weights) for key, weights in alike.items()}
