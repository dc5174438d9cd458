"""An answer in the student's own words, which only a person can mark."""

from quizdsp.answers.kinds.base import Grader, Mark, Tolerance
from quizdsp.answers.limits import MAX_WRITTEN_LENGTH
from quizdsp.answers.notation.text import Text


class WrittenGrader(Grader[str]):
    """Takes any text as it was typed, and judges none."""

    by_hand = True
    max_length = MAX_WRITTEN_LENGTH

    def read(self, text: Text) -> str:
        return text.string

    def show(self, value: str) -> str:
        return value

    def typeset(self, value: str) -> str:
        return ""

    def mark(self, reference: str, answer: str, tolerance: Tolerance) -> Mark:
        return Mark(0.0)

    def example(self) -> str:
        return "the pole at $z = 1.2$ lies outside $|z| = 1$"
