"""Lists"""

from collections.abc import Callable
from functools import reduce

from quizdsp.authoring.formula import scalars
from quizdsp.authoring.formula.budget import check_items
from quizdsp.authoring.formula.values import Value, combine, items, truth


def range_(*bounds: int) -> list[int]:
    """Whole numbers up to, but not including, the end: range(4), range(1, 4), range(0, 8, 2)."""
    numbers = range(*map(scalars.whole, bounds))
    check_items(len(numbers))
    return list(numbers)


def len_(x: Value) -> int:
    """The number of items."""
    return len(items(x))


def sum_(x: Value) -> Value:
    """The sum of numbers, expressions, lists or signals."""
    return reduce(lambda a, b: combine("+", a, b), items(x) or [0])


def prod(x: Value) -> Value:
    """The product of numbers or expressions."""
    return reduce(lambda a, b: combine("*", a, b), items(x) or [1])


def _reals(arguments: tuple[Value, ...]) -> list[float]:
    return [scalars.real(item) for item in (items(arguments[0]) if len(arguments) == 1 else arguments)]


def min_(*x: Value) -> float:
    """The least of a list, or of several numbers."""
    return min(_reals(x))


def max_(*x: Value) -> float:
    """The greatest of a list, or of several numbers."""
    return max(_reals(x))


def any_(x: Value) -> bool:
    """Whether any item is true."""
    return any(map(truth, items(x)))


def all_(x: Value) -> bool:
    """Whether every item is true."""
    return all(map(truth, items(x)))


def _rank(item: Value) -> Value:
    """A key on which numbers that differ only by float noise are equal."""
    if isinstance(item, list):
        return tuple(map(_rank, item))
    if scalars.is_number(item):
        return float(f"{item.real:.10g}"), float(f"{item.imag:.10g}")
    return item


def sorted_(x: Value) -> list[Value]:
    """The items in rising order; complex numbers by real part, then by imaginary part."""
    return sorted(items(x), key=_rank)


def unique(x: Value) -> list[Value]:
    """The items without repeats, in their first order."""
    return list({_rank(item): item for item in items(x)}.values())


def reversed_(x: Value) -> list[Value]:
    """The items, last first."""
    return items(x)[::-1]


def concat(*lists: Value) -> list[Value]:
    """Lists joined end to end."""
    return [item for x in lists for item in items(x)]


def repeat(item: Value, count: int) -> list[Value]:
    """A list that holds the item `count` times."""
    return [item for _ in range_(count)]


def zip_(*lists: Value) -> list[list[Value]]:
    """Lists of equal length, item by item: zip([1, 2], [3, 4]) is [[1, 3], [2, 4]]."""
    return [list(row) for row in zip(*map(items, lists), strict=True)]


def enumerate_(x: Value, start: int = 0) -> list[list[Value]]:
    """Each item with its position: [[0, x[0]], [1, x[1]], …]."""
    return [list(pair) for pair in enumerate(items(x), scalars.whole(start))]


_ALL: list[Callable[..., Value]] = [range_, len_, sum_, prod, min_, max_, any_, all_, sorted_, unique]
_ALL += [reversed_, concat, repeat, zip_, enumerate_]
FUNCTIONS = {function.__name__.rstrip("_"): function for function in _ALL}
