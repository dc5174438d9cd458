"""Random draws, under [draw]"""

from collections.abc import Callable
from hashlib import blake2b

from quizdsp.authoring.errors import FormulaError
from quizdsp.authoring.formula.library.arithmetic import floor
from quizdsp.authoring.formula.library.lists import range_
from quizdsp.authoring.formula.scalars import add, real, whole
from quizdsp.authoring.formula.values import Value, items


class Dice:
    """Random numbers from a hash, and so the same on every platform and library version."""

    def __init__(self, *key: object) -> None:
        self._key = "/".join(map(str, key))
        self._throws = 0

    def below(self, bound: int) -> int:
        if bound < 1:
            raise FormulaError("There is nothing to draw from.")
        self._throws += 1
        digest = blake2b(f"{self._key}#{self._throws}".encode(), digest_size=16).digest()
        return int.from_bytes(digest) % bound


def uniform(dice: Dice, /, low: float, high: float, step: float, count: int | None = None) -> Value:
    """One of low, low + step, … up to high; or a list of `count` such numbers."""
    if count is not None:
        return [uniform(dice, low, high, step) for _ in range_(count)]
    if real(step) <= 0:
        raise FormulaError("The step must be positive.")
    value = add(real(low), step * dice.below(floor((real(high) - low) / step) + 1))
    return value if isinstance(value, int) else float(f"{value:.14g}")


def integer(dice: Dice, /, low: int, high: int, step: int = 1, count: int | None = None) -> Value:
    """A whole number from low to high, both included; or a list of `count` of them."""
    return uniform(dice, whole(low), whole(high), whole(step), count)


def nonzero(dice: Dice, /, low: float, high: float, step: float = 1, count: int | None = None) -> Value:
    """One of low, low + step, … up to high, but never 0; or a list of `count` such numbers."""
    if count is not None:
        return [nonzero(dice, low, high, step) for _ in range_(count)]
    for _ in range(64):
        if value := uniform(dice, low, high, step):
            return value
    raise FormulaError("There is nothing but 0 to draw from.")


def choice(dice: Dice, /, options: Value, count: int | None = None) -> Value:
    """One item of a list; or a list of `count` items, with repeats."""
    if count is not None:
        return [choice(dice, options) for _ in range_(count)]
    return items(options)[dice.below(len(items(options)))]


def sample(dice: Dice, /, options: Value, count: int) -> list[Value]:
    """`count` items from different places in a list, in random order."""
    left = list(items(options))
    return [left.pop(dice.below(len(left))) for _ in range_(count)]


def shuffle(dice: Dice, /, options: Value) -> list[Value]:
    """The items of a list in random order."""
    return sample(dice, options, len(items(options)))


_ALL: list[Callable[..., Value]] = [integer, uniform, nonzero, choice, sample, shuffle]
FUNCTIONS = {function.__name__: function for function in _ALL}
