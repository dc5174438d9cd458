"""Where an exponent without brackets ends."""

from abc import ABC, abstractmethod

from quizdsp.answers.errors import UnreadableAnswerError
from quizdsp.answers.notation.lost_powers import LostPowerGuard
from quizdsp.answers.notation.tokens import Token
from quizdsp.answers.tree import (
    DEGREE,
    PI,
    RADIAN,
    E,
    J,
    Negative,
    Node,
    Number,
    Variable,
    product,
    variables_in,
)

ANGLE_MARKS: dict[str, Node] = {"degree": DEGREE, "radian": RADIAN, "⁰": DEGREE}
NEEDS_BRACKETS = frozenset({"u", "delta", "rect", "tri"})


class ExponentReader(LostPowerGuard, ABC):
    """The part of the parser that reads what follows `^`."""

    @abstractmethod
    def atom(self) -> Node: ...

    @abstractmethod
    def power(self) -> Node: ...

    def joined_source(self) -> str:
        """Pass over a product without spaces, and give its text for a message."""
        first = self.token
        self.power()
        while self.at_joined_operand():
            self.power()
        return self.source(first)

    def exponent(self, base: Node, first: Token) -> Node:
        start = self.token
        negative = self.negated()
        if self.token.kind == "open" and self.peek(self.group_length()).kind != "^":
            exponent = self.atom()
            if base is E and self.token.node is J and not self.token.spaced and self.peek(-1).text == ")":
                raise self.unclear_exponent(first, start)
        else:
            depth = self.depth
            if self.token.node is None or self.peek().kind == "^" or base is E:
                self.descend()
            if base is E and self.joined_run_holds_j():
                exponent = self.imaginary_exponent(start)
            else:
                exponent = self.power()
                self.check_exponent_ends(base, exponent, first, start)
                self.check_shift()
            self.depth = depth
        return Negative(exponent) if negative else exponent

    def group_length(self) -> int:
        """How many tokens the bracket that opens here spans."""
        level = 0
        for index in range(self.index, len(self.tokens)):
            level += (self.tokens[index].kind == "open") - (self.tokens[index].kind == "close")
            if not level:
                break
        return index + 1 - self.index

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
            if self.token.kind in ANGLE_MARKS:
                return product([*factors, ANGLE_MARKS[self.advance().kind]])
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
        if token.node is E or token.text in NEEDS_BRACKETS or self.peek().kind == "^":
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
        after = self.joined_source()
        outside = f"{base}^({exponent}){operator or '·'}{after}"
        return self.two_readings(f"{base}^({exponent}{operator}{after})", outside, place)
