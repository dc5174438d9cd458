"""A transfer function as MATLAB's coefficient vectors: `b = [1 1], a = [1 -0.5]`."""

import re

from quizdsp.answers.notation.lists import split_list
from quizdsp.answers.notation.parser import parse
from quizdsp.answers.notation.text import Text
from quizdsp.answers.tree import ONE, ZERO, Negative, Node, Power, Variable, product, signed_number, total

_ROW = r"\[[^][]*\]"
_VECTOR = rf"(?:[-\d./]+ ?\*? ?)?(?:\({_ROW}\)|{_ROW}|\{{[^{{}}]*\}}|\([^()]*\))(?: ?/ ?[\d.]+)?|-?[\d.]+"
_LABEL = re.compile(r"^\w+(?:\(\w\))? ?: ?(?=\w+ ?=)")
_TOP, _BOTTOM = "b|num(?:erator)?", "a|den(?:om(?:inator)?)?"
_AND = r"(?:\s*[,;]\s*|\s+)(?:and )?"
_NAMED = [
    re.compile(source, re.IGNORECASE)
    for source in (
        rf"(?P<name>{_TOP}) ?[=:] ?(?P<top>{_VECTOR}){_AND}(?:{_BOTTOM}) ?[=:] ?(?P<bottom>{_VECTOR})",
        rf"(?:{_BOTTOM}) ?[=:] ?(?P<bottom>{_VECTOR}){_AND}(?P<name>{_TOP}) ?[=:] ?(?P<top>{_VECTOR})",
        r"(?P<name>b) ?= ?(?P<top>\[[-+\d.,;/ ]*\])(?P<bottom>)",
        rf"(?:\w+(?:\(\w\))? ?= ?)?(?P<name>tf|filt|freq[sz])\((?P<top>{_VECTOR}), ?(?P<bottom>{_VECTOR})"
        r"(?:, ?-?[\d.]+)?\)",
    )
]
_NUMBERS = r"\[[-+\d.,;/ ]*\]|\([-+\d.]+(?: [-+][\d.]+)*\)"
_QUOTIENT = re.compile(rf"(?:\w+(?:\(\w\))? ?= ?)?(?P<name>)(?P<top>{_NUMBERS}) ?/ ?(?P<bottom>{_NUMBERS})")
_SIGN_OF_A_SUM = re.compile(r"\d[-+]|[-+] |\([^()]* [-+]")
_IN_DELAYS = ("b", "filt", "freqz")


def read_vectors(text: Text, variables: tuple[str, ...]) -> Node | None:
    """None if the text is not a pair of vectors. In z, `b` and `a` count delays; in s, powers descend."""
    name = next((name for name in ("z", "s", "w") if name in variables), None)
    if not name or ("=" not in text.string and "[" not in text.string and not _QUOTIENT.match(text.string)):
        return None
    text = text.sub(_LABEL, "")
    match = next(filter(None, (pattern.fullmatch(text.string) for pattern in _NAMED)), None)
    if not match:
        match = _QUOTIENT.fullmatch(text.string)
        if not match or not re.search(r"\d[,; ]", text.string):
            return None
        if _SIGN_OF_A_SUM.search(text.string, match.start("top")):
            raise text.error(
                "Are these lists or sums? Put commas between the coefficients, in square brackets."
            )
    top, bottom = (_coefficients(text.cut(*match.span(side))) for side in ("top", "bottom"))
    if name == "s":
        sides = [_polynomial(side, Variable("s"), len(side) - 1) for side in (top, bottom)]
    elif match["name"].lower() in _IN_DELAYS or len(top) == len(bottom):
        z = Variable("z") if name == "z" else parse(Text("exp(j*w)"), ("w",))
        sides = [_polynomial(side, z, 0) for side in (top, bottom)]
    else:
        raise text.error("Are these powers of z or of z^-1? Write b = […], a = […] for powers of z^-1.")
    return product(sides[:1], [side for side in sides[1:] if side != ONE])


def _coefficients(text: Text) -> list[Node]:
    if not text:
        return [ONE]
    items, before, after = split_list(text, None)
    if not items:
        raise text.error("This vector is empty. Give its coefficients.")
    factors = [parse(before.cut(0, len(before.string.rstrip("* "))))] if before else []
    divisors = [parse(after.cut(1))] if after else []
    return [product([*factors, parse(item)], divisors) for item in items]


def _polynomial(coefficients: list[Node], base: Node, highest: int) -> Node:
    terms: list[Node] = []
    for place, coefficient in enumerate(coefficients):
        size = coefficient.operand if isinstance(coefficient, Negative) else coefficient
        if size != ZERO:
            power = highest - place
            term = product([size, Power(base, signed_number(power))]) if power else size
            terms.append(term if size is coefficient else Negative(term))
    return total(terms)
