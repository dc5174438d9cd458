"""Read arithmetic as it is written on paper, and refuse whatever has two readings.

From loosest to tightest: sums, the polar sign, products, signs, powers, atoms. Spaces matter: one ends a
denominator, an unbracketed exponent or an unbracketed argument.
"""

import math

from quizdsp.answers.limits import MAX_ITEMS, TOO_MANY
from quizdsp.answers.notation.exponents import ANGLE_MARKS, NEEDS_BRACKETS, ExponentReader
from quizdsp.answers.notation.layout import on_one_line
from quizdsp.answers.notation.lists import check_no_row
from quizdsp.answers.notation.numerals import plain_numerals
from quizdsp.answers.notation.progressions import omitted_terms
from quizdsp.answers.notation.text import Text
from quizdsp.answers.notation.tokens import CLOSER, Token, tokenize
from quizdsp.answers.notation.vocabulary import with_twiddles
from quizdsp.answers.tree import (
    ONE,
    PI,
    ZERO,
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
    children,
    has_angle_mark,
    product,
    unsigned,
    variables_in,
    walk,
)

_ROUNDING_BRACKETS = {"⌈": "ceil", "⌊": "floor"}
_INVERTIBLE = frozenset({"sin", "cos", "tan", "sinh", "cosh", "tanh"})
_WHICH_BASE = "Which base? Write ln, log10 or log2."
_WHICH_TERMS = "Which terms do the dots stand for? Show two before them and one after, or write them all out."


def parse(text: Text, variables: tuple[str, ...] = (), *, polar: bool = False, angle: bool = False) -> Node:
    """The tree of one value. `polar` lets `<` stand for `∠`; `angle` lets a raised zero stand for `°`."""
    check_no_row(text)
    text = plain_numerals(with_twiddles(on_one_line(text), variables))
    parser = _Parser(text, tokenize(text, variables, polar=polar), angle)
    tree = parser.sum()
    if parser.token.kind == "close":
        raise parser.error(f"This “{parser.token.text}” closes no bracket. Remove it or add the other.")
    if parser.token.kind != "end":
        raise parser.error(f"“{parser.token.text}” cannot stand here. Check the brackets around it.")
    return tree


class _Parser(ExponentReader):
    def __init__(self, text: Text, tokens: list[Token], in_angle: bool) -> None:
        super().__init__(text, tokens)
        self.in_angle = in_angle
        self.last_polar: Node | None = None
        self.filled_in = 0

    def sum(self) -> Node:
        first = self.token
        terms, delay = [self.signed_term()], 0
        while self.token.kind in ("+", "-", "dots"):
            if "dots" in (self.token.kind, self.peek().kind):
                terms += self.continuation(terms)
                continue
            sign, after_polar = self.token, unsigned(terms[-1]) is self.last_polar
            place = self.index if self.may_be_a_delay() else 0
            terms.append(term := self.signed_term())
            if place and not delay and self.index == place + 2:
                delay = place
            if after_polar and unsigned(term) is not self.last_polar and PI in walk(term):
                raise self.error("Put the whole angle after ∠ in brackets.", sign)
        if len(terms) == 1:
            return terms[0]
        if delay:
            self.check_delay(terms, delay)
        if any(isinstance(unsigned(term), Number) for term in terms) and any(map(has_angle_mark, terms)):
            raise self.error("Give every angle in this sum its unit, as in 90° - 30°.", first)
        return Sum(tuple(terms))

    def continuation(self, before: list[Node]) -> list[Node]:
        """The terms that `+ ... + z^-7` adds to those before it."""
        self.negated()
        dots = self.advance()
        if self.token.kind in ("+", "-") or self.at_operand():
            last = self.signed_term()
            if (omitted := omitted_terms(before, last)) is not None:
                # Finding even a few terms takes work, so each run of dots counts for many.
                self.filled_in += max(len(omitted), MAX_ITEMS // 4)
                if self.filled_in > MAX_ITEMS:
                    raise self.error(TOO_MANY, dots)
                return [*omitted, last]
        raise self.error(_WHICH_TERMS, dots)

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
            elif self.token.kind in ANGLE_MARKS:
                factors.append(previous := ANGLE_MARKS[self.advance().kind])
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
        if not self.arguments and (
            divisor in (PI, J) or (isinstance(divisor, Variable) and self.token.node is PI)
        ):
            divisor = self.book_divisor(divisor)
        if self.at_joined_operand() or self.may_be_under_the_line(divisor):
            top, bottom = self.source(first, slash), self.source(start)
            after = self.joined_source()
            raise self.two_readings(f"({top}/{bottom})·{after}", f"{top}/({bottom}{after})", slash)
        return divisor

    def book_divisor(self, first: Node) -> Node:
        """Books put all of `πt`, `nπ` or `j2πf` under the line. A run without a variable is left unread."""
        index, factors = self.index, [first]
        while not self.token.spaced and self.token.node not in (None, E, J, Variable("z")):
            if self.token.kind == "number" and (first is not J or len(factors) > 1):
                break
            factors.append(self.power())
        if len(factors) > 1 and any(map(variables_in, factors)) and not self.at_joined_operand():
            return product(factors)
        self.rewind(index)
        return first

    def may_be_under_the_line(self, divisor: Node) -> bool:
        """Whether a space was all that parted `/pi n` or `/n pi`."""
        following = self.token.node
        if self.arguments or following == Variable("z"):
            return False
        if isinstance(following, Variable):
            return divisor in (PI, J)
        return following is PI and isinstance(divisor, Variable)

    def adjacent(self, previous: Node, factors: list[Node]) -> Node:
        """A factor with no sign before it. Only a number there can mean something other than a product."""
        token, before = self.token, self.peek(-1)
        if token.kind == "name":
            self.check_factor(previous, token)
        elif token.text in ("(", "[") and not token.spaced:
            self.check_bracket()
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
            base = "(…)" if before.kind == "close" else before.text
            raise self.two_readings(f"{base}^{token.text}", f"{base}*{token.text}", token)
        return factor

    def signed_power(self) -> Node:
        return Negative(self.power()) if self.negated() else self.power()

    def power(self) -> Node:
        first = self.token
        base = self.atom()
        if self.token.kind == "!":
            if isinstance(base, Number) and base.value % 1:
                raise self.error("Only a whole number has a factorial. Remove the “!”.")
            self.advance()
            base = Call("factorial", base)
        if self.token.kind == "⁰" and not self.raised_zero_is_degree(base):
            self.advance()
            return Power(base, ZERO)
        if self.token.kind != "^":
            if base is E and first.node is E:
                self.check_bare_e()
            return base
        if first.text == "{":
            self.check_braced_base(base, first)
        self.advance()
        if self.token.kind == "*" and first.kind == "open" and J in walk(base):
            self.advance()
            return Call("conj", base)
        self.arguments += 1
        exponent = self.exponent(base, first)
        self.arguments -= 1
        return Call("exp", exponent) if base is E else Power(base, exponent)

    def raised_zero_is_degree(self, base: Node) -> bool:
        power_of_ten = base == Number(10) and self.peek(-2).kind == "*"
        return self.in_angle and isinstance(base, Number) and not power_of_ten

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
            return Product((one,), (other,)) if token.kind == "frac" else _root(one, other)
        if token.kind == "dots":
            raise self.error("Write out every item in place of the dots.")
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
        self.arguments += 1
        call = Call(name, self.group() if self.token.kind == "open" else self.bare_argument(token))
        self.arguments -= 1
        self.in_angle = outer
        if name == "Sa":
            call = Call("sinc", Product((call.argument,), (PI,)))
        return call if exponent is None else Power(call, exponent)

    def bare_argument(self, function: Token) -> Node:
        """The argument in `√2` or `cos 2w`."""
        name, start = function.text, self.token
        if name in NEEDS_BRACKETS or not (self.at_operand() or start.kind == "-"):
            example = "n" if name in NEEDS_BRACKETS else "…"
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
        if self.token.kind in ANGLE_MARKS:
            return product([*factors, ANGLE_MARKS[self.advance().kind]])
        argument, place = product(factors), self.token
        following = self.peek() if place.kind == "*" else place
        open_ended = following.kind in ("name", "number") and following.node not in (E, J)
        open_ended |= place.kind == "open" and not place.spaced
        if place.kind == "/" or (open_ended and start.kind != "|"):
            inside = self.source(start)
            operator = self.advance().text if place.kind in ("*", "/") else " "
            after = operator + self.joined_source()
            raise self.two_readings(f"{name}({inside}{after})", f"{name}({inside}){after}", place)
        return argument


def _root(index: Node, radicand: Node) -> Node:
    """An odd root of a negative number is real."""
    root = Product((ONE,), (index,))
    odd = isinstance(index, Number) and index.value % 2 == 1
    if odd and isinstance(radicand, Negative) and not variables_in(radicand) and J not in walk(radicand):
        return Negative(Power(radicand.operand, root))
    return Power(radicand, root)


def _is_proper_fraction(node: Node) -> bool:
    parts = [part.value for part in children(node) if isinstance(part, Number) and part.text.isdigit()]
    return isinstance(node, Product) and len(parts) == 2 and parts[0] < parts[1]
