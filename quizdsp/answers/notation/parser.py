"""Read arithmetic as it is written on paper, and refuse whatever has two readings.

From loosest to tightest: sums, the polar sign, products, signs, powers, atoms. Spaces matter: one ends a
denominator, an unbracketed exponent or an unbracketed argument.
"""

import math

from quizdsp.answers.errors import UnreadableAnswerError
from quizdsp.answers.notation.cursor import Cursor
from quizdsp.answers.notation.numerals import plain_numerals
from quizdsp.answers.notation.text import Text
from quizdsp.answers.notation.tokens import CLOSER, Token, tokenize
from quizdsp.answers.tree import (
    DEGREE,
    ONE,
    PI,
    RADIAN,
    Call,
    E,
    J,
    Negative,
    Node,
    Number,
    Power,
    Product,
    Sum,
    Variable,
    has_angle_mark,
    product,
    unsigned,
    variables_in,
    walk,
)

_MARKS = {"degree": DEGREE, "radian": RADIAN, "⁰": DEGREE}
_ROUNDING_BRACKETS = {"⌈": "ceil", "⌊": "floor"}
_INVERTIBLE = frozenset({"sin", "cos", "tan", "sinh", "cosh", "tanh"})
_NEEDS_BRACKETS = frozenset({"u", "delta", "rect", "tri"})
_WHICH_BASE = "Which base? Write ln, log10 or log2."


def parse(text: Text, variables: tuple[str, ...] = (), *, polar: bool = False, angle: bool = False) -> Node:
    """The tree of one value. `polar` lets `<` stand for `∠`; `angle` lets a raised zero stand for `°`."""
    text = plain_numerals(text)
    parser = _Parser(text, tokenize(text, variables, polar=polar), angle)
    tree = parser.sum()
    if parser.token.kind == "close":
        raise parser.error(f"This “{parser.token.text}” closes no bracket. Remove it or add the other.")
    if parser.token.kind != "end":
        raise parser.error(f"“{parser.token.text}” cannot stand here. Check the brackets around it.")
    return tree


class _Parser(Cursor):
    def __init__(self, text: Text, tokens: list[Token], in_angle: bool) -> None:
        super().__init__(text, tokens)
        self.in_angle = in_angle
        self.last_polar: Node | None = None

    def sum(self) -> Node:
        first = self.token
        terms = [self.signed_term()]
        while self.token.kind in ("+", "-"):
            sign, after_polar = self.token, unsigned(terms[-1]) is self.last_polar
            terms.append(term := self.signed_term())
            if after_polar and unsigned(term) is not self.last_polar and PI in walk(term):
                raise self.error("Put the whole angle after ∠ in brackets.", sign)
        if len(terms) == 1:
            return terms[0]
        if any(isinstance(unsigned(term), Number) for term in terms) and any(map(has_angle_mark, terms)):
            raise self.error("Give every angle in this sum its unit, as in 90° - 30°.", first)
        return Sum(tuple(terms))

    def negated(self) -> bool:
        negative = False
        while self.token.kind in ("+", "-"):
            negative ^= self.advance().kind == "-"
        return negative

    def signed_term(self) -> Node:
        negative = self.negated()
        term = self.product()
        if self.token.kind == "∠":
            term = self.last_polar = Product((term, Call("exp", Product((J, self.phase())))))
        return Negative(term) if negative else term

    def phase(self) -> Node:
        self.advance()
        first, outer, self.in_angle = self.token, self.in_angle, True
        negative = self.negated()
        angle = self.product(ends_at_mark=True)
        self.in_angle = outer
        if self.token.kind in ("∠", "*", "/") or self.at_operand():
            raise self.error("Put each polar number in brackets, as in (2∠45°)*3.")
        size = unsigned(angle)
        if isinstance(size, Number) and size.value > math.tau + 0.01:
            raise self.two_readings(f"{self.source(first)}°", f"{self.source(first)} rad", first)
        return Negative(angle) if negative else angle

    def product(self, *, ends_at_mark: bool = False) -> Node:
        first = self.token
        factors: list[Node] = [self.power()]
        divisors: list[Node] = []
        previous = factors[0]
        while True:
            if self.token.kind == "*":
                self.advance()
                factors.append(previous := self.signed_power())
            elif self.token.kind == "/":
                divisors.append(previous := self.divisor(first))
            elif self.token.kind in _MARKS:
                factors.append(previous := _MARKS[self.advance().kind])
                if ends_at_mark:
                    break
            elif self.at_operand():
                factors.append(previous := self.adjacent(previous, factors))
            else:
                break
        return product(factors, divisors)

    def divisor(self, first: Token) -> Node:
        slash = self.advance()
        start = self.token
        divisor = self.signed_power()
        if self.at_joined_operand():
            rest = self.token
            top, bottom = self.source(first, slash), self.source(start)
            while self.at_joined_operand():
                self.power()
            after = self.source(rest)
            raise self.two_readings(f"({top}/{bottom})·{after}", f"{top}/({bottom}{after})", slash)
        return divisor

    def adjacent(self, previous: Node, factors: list[Node]) -> Node:
        """A factor with no sign before it. Only a number there can mean something other than a product."""
        token, before = self.token, self.peek(-1)
        factor = self.power()
        if token.kind == "frac" and before.text.isdigit() and _is_proper_fraction(factor):
            fraction = self.source(token).removeprefix("frac").replace("}{", "/").strip("{}")
            raise self.two_readings(f"{before.text} + {fraction}", f"{before.text}·{fraction}", token)
        if token.kind != "number" or (token.spaced and variables_in(factor)):
            return factor
        if token.text[0] == "." and not token.spaced and previous is not J:
            raise self.error("A number has one decimal point. Write a product with *.", token)
        imaginary = previous is J and len(factors) > 1 and isinstance(factors[-2], Number) and token.spaced
        if imaginary or (before.kind in ("number", "degree") and not variables_in(previous)):
            raise self.error("Two numbers stand side by side. Give one, or put an operator between.", token)
        lost_power = isinstance(factor, Number) and token.text.isdigit() and not token.spaced
        if lost_power and (previous is E or variables_in(previous)) and J not in factors[-3:]:
            raise self.two_readings(f"{before.text}^{token.text}", f"{before.text}*{token.text}", token)
        return factor

    def signed_power(self) -> Node:
        return Negative(self.power()) if self.negated() else self.power()

    def power(self) -> Node:
        first = self.token
        base = self.atom()
        if self.token.kind == "!":
            self.advance()
            base = Call("factorial", base)
        if self.token.kind == "⁰" and not self.raised_zero_is_degree(base):
            self.advance()
            return Power(base, Number(0))
        if self.token.kind != "^":
            return base
        self.advance()
        exponent = self.exponent(base, first)
        return Call("exp", exponent) if base is E else Power(base, exponent)

    def raised_zero_is_degree(self, base: Node) -> bool:
        power_of_ten = base == Number(10) and self.peek(-2).kind == "*"
        return self.in_angle and isinstance(base, Number) and not power_of_ten

    def exponent(self, base: Node, first: Token) -> Node:
        start = self.token
        negative = self.negated()
        if self.token.kind == "open" and self.peek(self.group_length()).kind != "^":
            exponent = self.trailing_j(self.atom(), base, first, start)
        else:
            self.descend()
            if base is E and self.joined_run_holds_j():
                exponent = self.imaginary_exponent(start)
            else:
                exponent = self.power()
                self.check_exponent_ends(base, exponent, first, start)
            self.depth -= 1
        return Negative(exponent) if negative else exponent

    def group_length(self) -> int:
        """How many tokens the bracket that opens here spans."""
        level = 0
        for index in range(self.index, len(self.tokens)):
            level += (self.tokens[index].kind == "open") - (self.tokens[index].kind == "close")
            if not level:
                break
        return index + 1 - self.index

    def trailing_j(self, exponent: Node, base: Node, first: Token, start: Token) -> Node:
        if base is E and self.token.node is J and not self.token.spaced and self.peek(-1).text == ")":
            raise self.unclear_exponent(first, start)
        return exponent

    def joined_run_holds_j(self) -> bool:
        offset = 0
        while (token := self.peek(offset)).kind in ("number", "name", "*") and token.node is not E:
            if offset and token.spaced:
                break
            if token.node is J:
                return True
            offset += 1
        return False

    def imaginary_exponent(self, start: Token) -> Node:
        """The unspaced product after `e^`, as in `e^-j2w`."""
        factors = [self.atom()]
        seen = set(variables_in(factors[0]))
        starred = False
        while not self.token.spaced:
            index = self.index
            if self.token.kind in _MARKS:
                return product([*factors, _MARKS[self.advance().kind]])
            star = self.token.kind == "*" and bool(self.advance())
            if not self.at_joined_operand() or self.begins_new_factor(star, seen):
                self.rewind(index)
                break
            token, factor = self.token, self.power()
            compound = token.kind not in ("number", "name")
            if (compound and seen & variables_in(factor)) or (star and seen and not starred):
                self.rewind(index)
                raise self.unclear_exponent(None, start)
            starred |= star
            seen |= variables_in(factor)
            factors.append(factor)
        if self.exponent_may_go_on(factors, seen):
            raise self.unclear_exponent(None, start)
        return product(factors)

    def begins_new_factor(self, star: bool, seen: set[str]) -> bool:
        token = self.token
        if token.node is E or token.text in _NEEDS_BRACKETS or self.peek().kind == "^":
            return True
        return star and bool(seen) and token.kind not in ("number", "name")

    def exponent_may_go_on(self, factors: list[Node], seen: set[str]) -> bool:
        """Whether what follows an imaginary exponent, after a slash or a space, could be more of it."""
        offset = int(self.token.kind in ("/", "*"))
        following = self.peek(offset)
        if self.peek(offset + 1).kind == "^":
            return False
        if following.kind == "number":
            return factors == [J] or (self.token.kind == "/" and not self.token.spaced)
        if following.kind == "open":
            return factors == [J] and self.token.kind != "/"
        return following.node is PI or (
            isinstance(following.node, Variable) and following.node.name not in seen
        )

    def check_exponent_ends(self, base: Node, exponent: Node, first: Token, start: Token) -> None:
        """Refuse `e^-2t` and `0.5^2n`, but let `z^2(z-1)`, `0.9^2z` and `0.5^nu[n]` pass."""
        if not self.at_joined_operand():
            return
        following = self.token.node
        name = following.name if isinstance(following, Variable) else None
        if base is E:
            grouped = self.token.kind in ("open", "|") and not variables_in(exponent)
            unclear = grouped or following is PI or name not in (None, "z")
        else:
            unclear = name not in (None, "z", "s", "w", "Omega") and base != Number(10)
            unclear = unclear and self.peek().kind != "^" and not variables_in(base)
        if unclear:
            raise self.unclear_exponent(first, start)

    def unclear_exponent(self, first: Token | None, start: Token) -> UnreadableAnswerError:
        base = self.source(first, start).rstrip("^ ") if first else "e"
        exponent, place = self.source(start), self.token
        operator = self.advance().text if place.kind in ("*", "/") else ""
        rest = self.token
        self.power()
        after = self.source(rest)
        outside = f"{base}^({exponent}){operator or '·'}{after}"
        return self.two_readings(f"{base}^({exponent}{operator}{after})", outside, place)

    def atom(self) -> Node:
        token = self.token
        if token.node is not None:
            self.advance()
            return token.node
        if token.kind in ("open", "|"):
            return self.group()
        if token.kind == "function":
            return self.call()
        if token.kind in ("frac", "nthroot"):
            self.advance()
            one, other = self.required_group(token), self.required_group(token)
            return (
                Product((one,), (other,)) if token.kind == "frac" else Power(other, Product((ONE,), (one,)))
            )
        if token.kind == "end":
            raise self.error("The answer stops short. Finish it, or remove the last symbol.")
        raise self.error(f"A value is missing before “{token.text}”.")

    def required_group(self, owner: Token) -> Node:
        if self.token.text != "{":
            raise self.error("This needs two values in braces, as in \\frac{1}{2}.", owner)
        return self.group()

    def group(self) -> Node:
        self.descend()
        opener = self.advance()
        outer, self.inside_bars = self.inside_bars, opener.kind == "|"
        inner = self.sum()
        closer = CLOSER.get(opener.text, "|")
        if self.token.text != closer:
            raise self.error(f"This “{opener.text}” is not closed. Add “{closer}” where it ends.", opener)
        self.advance()
        self.inside_bars = outer
        self.depth -= 1
        name = "abs" if opener.kind == "|" else _ROUNDING_BRACKETS.get(opener.text)
        return Call(name, inner) if name else inner

    def call(self) -> Node:
        token = self.advance()
        name, exponent = token.text, None
        if name == "log":
            raise self.error(_WHICH_BASE, token)
        if self.token.kind == "^":
            self.advance()
            exponent = Negative(self.atom()) if self.negated() else self.atom()
            if name in _INVERTIBLE and exponent == Negative(ONE):
                name, exponent = "a" + name, None
        outer, self.in_angle = self.in_angle, name in ("sin", "cos", "tan", "exp")
        call = Call(name, self.group() if self.token.kind == "open" else self.bare_argument(token))
        self.in_angle = outer
        return call if exponent is None else Power(call, exponent)

    def bare_argument(self, function: Token) -> Node:
        """The argument in `√2` or `cos 2w`."""
        name, start = function.text, self.token
        if name in _NEEDS_BRACKETS or not (self.at_operand() or start.kind == "-"):
            example = "n" if name in _NEEDS_BRACKETS else "…"
            raise self.error(f"{name} needs an argument in brackets, as in {name}({example}).", function)
        self.descend()
        negative = self.negated()
        argument = self.atom() if name in ("sqrt", "cbrt") else self.joined_argument(name, start)
        self.depth -= 1
        return Negative(argument) if negative else argument

    def joined_argument(self, name: str, start: Token) -> Node:
        factors = [self.power()]
        while not self.token.spaced and self.token.kind == "name" and self.token.node is not E:
            factors.append(self.power())
        if self.token.kind in _MARKS:
            return product([*factors, _MARKS[self.advance().kind]])
        argument, place = product(factors), self.token
        following = self.peek() if place.kind == "*" else place
        open_ended = following.kind in ("name", "number") and following.node not in (E, J)
        open_ended |= place.kind == "open" and not place.spaced
        if place.kind == "/" or (open_ended and start.kind != "|"):
            inside = self.source(start)
            raise self.two_readings(f"{name}({inside} …)", f"{name}({inside}) …", place)
        return argument


def _is_proper_fraction(node: Node) -> bool:
    if not isinstance(node, Product):
        return False
    top, bottom = node.factors[0], node.divisors[0]
    whole = isinstance(top, Number) and isinstance(bottom, Number) and (top.text + bottom.text).isdigit()
    return whole and isinstance(top, Number) and isinstance(bottom, Number) and top.value < bottom.value
