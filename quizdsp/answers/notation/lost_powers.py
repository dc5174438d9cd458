"""A PDF copies z⁻¹ as z-1. Refuse the texts that are far more likely to be that than what they say."""

from itertools import takewhile

from quizdsp.answers.notation.cursor import Cursor
from quizdsp.answers.notation.tokens import Token
from quizdsp.answers.tree import E, J, Node, Number, Product, Variable, unsigned

_BASES = ("z", "Z", "e")
_TIMES = (Variable("n"), Variable("t"))


class LostPowerGuard(Cursor):
    """The parser calls each check where it applies. `arguments` counts the open exponents and calls."""

    arguments = 0

    def may_be_a_delay(self) -> bool:
        """Whether the next sign is the one in `z-1` or `e-1`."""
        before, after = self.peek(-1), self.peek()
        return self.token.kind == "-" and before.text in _BASES and after.text.isdigit() and not after.spaced

    def check_delay(self, terms: list[Node], place: int) -> None:
        """Nobody writes two constants in one sum, as `1 - 0.5z-1` would have."""
        if sum(isinstance(unsigned(term), Number) for term in terms) > 1:
            base, sign, power = self.tokens[place - 1 : place + 2]
            raise self.two_readings(f"{base.text}^-{power.text}", f"{base.text} - {power.text}", sign)

    def check_bracket(self) -> None:
        """Just before a bracket that has no sign in front, as in `z(-1)` and `0.(3)`."""
        before = self.peek(-1).text
        if before in _BASES and self.peek().kind == "-" and self.peek(3).kind == "close":
            power = self.peek(2).text
            raise self.two_readings(f"{before}^(-{power})", f"{before}*(-{power})", self.token)
        if before == "1" and self.peek(-2).kind != "^" and self.is_shifted_time():
            raise self.error("Is this the unit step? Write u for it, or else leave out the 1.", self.peek(-1))
        if before.endswith(".") and self.peek().text.isdigit():
            raise self.error("Is this a recurring decimal or a product? Write it as a fraction, or use *.")

    def is_shifted_time(self) -> bool:
        """Whether the bracket that opens here holds only numbers and n or t, as in `1(t-2)`."""
        inside = list(takewhile(lambda token: token.kind != "close", self.tokens[self.index + 1 :]))
        plain = all(token.kind in ("number", "name", "+", "-", "/") for token in inside)
        return plain and any(token.node in _TIMES for token in inside)

    def check_bare_e(self) -> None:
        """Just after an `e` that has no exponent, as in `e-jw`, `e−2t` and `2e -3`."""
        signed = self.token.kind == "-"
        first, second = self.peek(int(signed)), self.peek(signed + 1)
        if signed and first.spaced:
            return
        if first.kind == "number":
            lost = (second.kind == "name" and not second.spaced) or self.peek(-2).kind == "number"
        elif first.kind in ("open", "|"):
            lost = signed or (first.kind == "open" and (second.kind == "-" or second.node is J))
        else:
            lost = first.kind == "name" and first.node not in (E, Variable("z"))
        if lost:
            raise self.error("Is this an exponent of e? Write e^(…) if it is, or else put * or spaces.")

    def check_factor(self, previous: Node, token: Token) -> None:
        """Just before a name that has no sign in front, as in `4e-3t` and `(0.5)n`."""
        if token.spaced:
            if token.node == previous and isinstance(previous, Variable) and self.peek().kind != "^":
                raise self.error("Is this a fraction that lost its bar? Put / or * between the two.")
            return
        if self.arguments or not isinstance(unsigned(previous), Number):
            return
        before, after = self.peek(-1), self.peek()
        if before.kind == "close" and token.node == _TIMES[0] and after.kind != "^":
            raise self.two_readings("(…)^n", "(…)*n", token)
        turning = token.node is J and isinstance(after.node, Variable) and after.text not in "zs"
        size, _, power = before.text.lower().partition("e")
        if before.kind == "number" and power and size != "1" and (turning or token.node in _TIMES):
            name = token.text + after.text * turning
            raise self.two_readings(f"{size}e^({power}{name})", f"{before.text}*{name}", before)

    def check_shift(self) -> None:
        """Just after an exponent: `0.5^n-1 u[n-1]` has lost the brackets of its power."""
        name, sign, shift = self.peek(-1), self.token, self.peek()
        if name.node != _TIMES[0] or sign.spaced or shift.spaced or shift.kind != "number":
            return
        offset = 2 + (self.peek(2).kind == "*")
        step, _, *argument = (self.peek(offset + index).text for index in range(5))
        if step == "u" and argument == [name.text, sign.text, shift.text]:
            shifted = f"{sign.text}{shift.text}"
            raise self.two_readings(f"…^(n{shifted})", f"…^n {sign.text} {shift.text}", sign)

    def check_braced_base(self, base: Node, opener: Token) -> None:
        """LaTeX does not show braces, so `{0.5z}^{2}` is printed as 0.5z²."""
        if isinstance(base, Product) and not base.divisors and isinstance(base.factors[0], Number):
            inside = self.source(opener).strip("{}")
            raise self.two_readings(f"({inside})^…", f"{inside}^…", opener)
