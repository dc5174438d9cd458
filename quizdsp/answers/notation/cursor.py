"""A position in a list of tokens, and the errors that point at one."""

from quizdsp.answers.errors import UnreadableAnswerError
from quizdsp.answers.limits import MAX_NESTING, TOO_DEEP
from quizdsp.answers.notation.text import Text
from quizdsp.answers.notation.tokens import Token

_OPERAND_KINDS = frozenset({"number", "name", "function", "open", "frac", "nthroot"})
_LONGEST_QUOTE = 60


class Cursor:
    def __init__(self, text: Text, tokens: list[Token]) -> None:
        self.text = text
        self.tokens = tokens
        self.index = 0
        self.token = tokens[0]
        self.depth = 0
        self.inside_bars = False

    def advance(self) -> Token:
        taken = self.token
        self.index += 1
        self.token = self.tokens[self.index]
        return taken

    def peek(self, offset: int = 1) -> Token:
        return self.tokens[min(self.index + offset, len(self.tokens) - 1)]

    def rewind(self, index: int) -> None:
        self.index, self.token = index, self.tokens[index]

    def descend(self) -> None:
        self.depth += 1
        if self.depth > MAX_NESTING:
            raise self.error(TOO_DEEP)

    def negated(self) -> bool:
        """Pass over any signs, and say whether they come to a minus."""
        negative = False
        while self.token.kind in ("+", "-"):
            negative ^= self.advance().kind == "-"
        return negative

    def at_operand(self) -> bool:
        """Whether the next token would begin another factor."""
        return self.token.kind in _OPERAND_KINDS or (self.token.kind == "|" and not self.inside_bars)

    def at_joined_operand(self) -> bool:
        return not self.token.spaced and self.at_operand()

    def source(self, first: Token, stop: Token | None = None) -> str:
        """The text from `first` up to `stop`, which defaults to the next token."""
        quoted = self.text.string[first.start : (stop or self.token).start].strip()
        return quoted if len(quoted) <= _LONGEST_QUOTE else f"{quoted[:25]}…{quoted[-25:]}"

    def error(self, message: str, token: Token | None = None) -> UnreadableAnswerError:
        return self.text.error(message, (token or self.token).start)

    def two_readings(self, one: str, other: str, token: Token) -> UnreadableAnswerError:
        return self.error(f"Did you mean {one} or {other}?", token)
