"""Ways to divide a class in two by the values that each student drew."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice, zip_longest
from typing import Any

import numpy as np
from numpy.typing import NDArray

from quizdsp.courses.insight.measures import Floats

MIN_GROUP = 5
MAX_SPLITS = 300
_MAX_ITEMS = 6
_MAX_LEVELS = 20
_MAX_LABEL = 40
_CUTS = (0.5, 0.25, 0.75, 0.1, 0.9)

Feature = float | str
Members = NDArray[np.bool_]


@dataclass(frozen=True)
class Split:
    """`members` marks those for whom `condition`, such as "a < 0", holds."""

    condition: str
    members: Members


def splits_of(drawn: Sequence[Mapping[str, Any]]) -> list[Split]:
    """Distinct divisions with enough on each side, simplest first. Scores play no part in choosing them."""
    columns: dict[str, dict[int, Feature]] = defaultdict(dict)
    for row, values in enumerate(drawn):
        for name, value in values.items():
            for label, feature in _features(name, value):
                columns[label][row] = feature
    # A turn for each value, so that the limit cannot use itself up on the first few.
    turns = zip_longest(*(_splits(label, column, len(drawn)) for label, column in columns.items()))
    return list(islice(_distinct(split for turn in turns for split in turn if split), MAX_SPLITS))


def _distinct(splits: Iterator[Split]) -> Iterator[Split]:
    seen = set()
    for split in splits:
        inside, key = int(split.members.sum()), (split.members ^ split.members[0]).tobytes()
        if min(inside, len(split.members) - inside) >= MIN_GROUP and key not in seen:
            seen.add(key)
            yield split


def _features(name: str, value: Any, nested: bool = False) -> Iterator[tuple[str, Feature]]:
    """The numbers and words in a stored value, each named as a template's formula would name it."""
    if isinstance(value, list):
        yield f"len({name})", len(value)
        for index, item in enumerate(value[: 0 if nested else _MAX_ITEMS]):
            yield from _features(f"{name}[{index}]", item, nested=True)
    elif isinstance(value, dict) and "samples" in value:
        yield f"start of {name}", value["start"]
        yield f"len({name})", len(value["samples"])
    elif isinstance(value, dict):
        yield f"Re({name})", value["re"]
        yield f"Im({name})", value["im"]
        yield f"abs({name})", round(abs(complex(value["re"], value["im"])), 9)
    elif isinstance(value, bool):
        yield name, str(value).lower()
    elif isinstance(value, str):
        yield name, f'"{value}"'
    else:
        yield name, value if abs(value) < 1e300 else "huge"


def _splits(label: str, column: Mapping[int, Feature], size: int) -> Iterator[Split]:
    numbers = np.full(size, np.nan)
    for row, feature in column.items():
        numbers[row] = np.nan if isinstance(feature, str) else feature
    yield Split(f"{label} < 0", numbers < 0)
    for level, count in Counter(column.values()).most_common(_MAX_LEVELS):
        if count >= MIN_GROUP:
            members = np.fromiter((column.get(row) == level for row in range(size)), bool, size)
            yield Split(f"{label} = {_shown(level)}", members)
    known = numbers[np.isfinite(numbers)]
    if len(known):
        yield from _cuts(label, numbers)
        if (known % 1 == 0).all():
            yield Split(f"{label} is odd", numbers % 2 == 1)
        if (known < 0).any():
            yield from _cuts(f"|{label}|", np.abs(numbers))


def _cuts(label: str, numbers: Floats) -> Iterator[Split]:
    for cut in np.nanquantile(numbers, _CUTS, method="lower").tolist():
        yield Split(f"{label} ≤ {_shown(cut)}", numbers <= cut)


def _shown(feature: Feature) -> str:
    if isinstance(feature, str):
        return feature if len(feature) <= _MAX_LABEL else f'{feature[:_MAX_LABEL]}…"'
    return f"{feature:.7g}".replace("-", "−")
