"""The points at which two functions are compared."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from itertools import pairwise
from typing import Any, Literal, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

Reals: TypeAlias = NDArray[np.floating[Any]]
Complexes: TypeAlias = NDArray[np.complex128]
Mask: TypeAlias = NDArray[np.bool_]
# "analytic" is a real variable of formulas without kinks, which are equal off the axis if they are on it.
Domain: TypeAlias = Literal["complex", "analytic", "real", "positive", "integer"]

POINTS_A_CIRCLE = 8

_GOLDEN = (math.sqrt(5) - 1) / 2
_FAR_INDICES = np.array([19, 30, 47, 76, 123, 322, 2207, 15127])
_REMOTE = 2000
_NEAR = 3
_MOST_ALONG_AN_AXIS = 600
_RESOLUTION = 1e-9


class Sweep(NamedTuple):
    """One variable running over its domain while the others stand still.

    `edges` are the spans within which steps and impulses lie; `landmarks` are other places where something
    happens. The sweep reaches from 10^-`decades` to 10^`decades`, and more numbers typed raise its `density`.
    """

    name: str
    domain: Domain
    fixed: tuple[tuple[str, complex], ...]
    edges: tuple[tuple[float, float], ...]
    landmarks: tuple[float, ...]
    decades: int
    density: int


@dataclass(frozen=True, eq=False)
class Points:
    """`zones` numbers the stretches that must each be checked.

    Where `reach` is positive, the point stands for the Dirac impulses within that distance of it.
    `held` gives the values that steps and impulses see when the others have been moved to take a limit.
    """

    values: Mapping[str, Complexes]
    swept: Mapping[str, Mask]
    integers: frozenset[str]
    zones: NDArray[np.int64]
    reach: Reals | None = None
    held: Mapping[str, Complexes] | None = None

    @cached_property
    def remote(self) -> Mask:
        """The far indices, which tell close poles apart but turn the least rounding into a huge gap."""
        indices = [np.abs(self.values[name]) for name in self.integers & self.values.keys()]
        return np.asarray((self.zones == 0) & (sum(indices) > _REMOTE))

    def moved(self, steps: Reals) -> "Points":
        """The same points, with the swept variable of each moved by its step."""
        values = {name: value + steps * self.swept[name] for name, value in self.values.items()}
        return replace(self, values=values, held=self.held or self.values)


class _Axis(NamedTuple):
    places: Reals | Complexes
    zones: NDArray[np.int64]
    reach: Reals | None = None


def scattered(count: int, offset: int = 0) -> Reals:
    """Evenly spread in (0, 1), with no period for a formula to fall in with."""
    return (np.arange(1 + offset, 1 + offset + count) * _GOLDEN) % 1


def _scales(decades: int, per_decade: int) -> Reals:
    count = min(2 * decades * per_decade, _MOST_ALONG_AN_AXIS // 2)
    return 10.0 ** (decades * (2 * (np.arange(count) + scattered(count, 7)) / count - 1))


def _spiral(radii: Reals) -> Complexes:
    return np.asarray(radii * np.exp(2j * np.pi * scattered(len(radii))))


def _one_zone(places: Reals | Complexes) -> _Axis:
    return _Axis(places, np.zeros(len(places), np.int64))


def _plane(sweep: Sweep) -> _Axis:
    """Every scale, and most densely on and beside the unit circle."""
    radii = [_scales(sweep.decades, 2), np.resize([1, 0.83, 1, 1.21], 12 * sweep.density)]
    return _one_zone(_spiral(np.concatenate(radii)))


def _line(sweep: Sweep) -> _Axis:
    """Every scale on both sides of each edge and landmark, and a point for the impulses at each edge."""
    bounds = np.array([bound for edge in sweep.edges for bound in edge])
    centres = sorted({0.0, *bounds, *sweep.landmarks})
    offsets = _scales(sweep.decades, 2 if sweep.domain == "analytic" else 2 + sweep.density)
    offsets = offsets[:: 1 + len(centres) * len(offsets) // _MOST_ALONG_AN_AXIS]
    stretches = [(2 * scattered(16 * sweep.density) - 1) * 3.3]
    for centre in centres:
        resolved = offsets[offsets > _RESOLUTION * abs(centre)]
        stretches += [centre - resolved, centre + resolved]
    stretches += [low + (high - low) * scattered(3) for low, high in pairwise(centres)]
    places = np.concatenate(stretches)
    if sweep.domain == "positive":
        places = places[places > 0]
    # An odd zone lies within an edge, where the two sides may differ by the rounding of its place.
    zones = np.searchsorted(bounds, places)
    places, zones = places[zones % 2 == 0], zones[zones % 2 == 0]
    if not sweep.edges:
        return _Axis(places, zones)
    middles, widths = (bounds[1::2] + bounds[::2]) / 2, bounds[1::2] - bounds[::2]
    reach = np.concatenate([np.zeros(len(places)), widths * 0.501 + 1e-12 * abs(middles) + 1e-300])
    return _Axis(
        np.concatenate([places, middles]), np.concatenate([zones, np.arange(1, len(bounds), 2)]), reach
    )


def _off_axis(radii: Reals) -> Complexes:
    """Where the variable takes each of these sizes, and then where e^(jw) does."""
    places = _spiral(radii)
    return np.concatenate([places, -1j * np.log(places)])


def _analytic_line(sweep: Sweep) -> _Axis:
    return _one_zone(
        np.concatenate([_line(sweep).places, _off_axis(_scales(sweep.decades, 1))], dtype=np.complex128)
    )


def _integers(sweep: Sweep) -> _Axis:
    """A run on both sides of each edge and landmark, what lies between them, and a few far away."""
    centres = np.unique(np.round([0.0, *(low for low, _ in sweep.edges), *sweep.landmarks]))
    run = max(_NEAR, min(8 + 4 * sweep.density, _MOST_ALONG_AN_AXIS // (2 * len(centres))))
    near = np.add.outer(centres, np.arange(-_NEAR, _NEAR + 1))
    stretches = [np.add.outer(centres, np.arange(-run, run + 1)).ravel()]
    stretches += [centres[0] - _FAR_INDICES, centres[-1] + _FAR_INDICES]
    stretches += [
        np.round(low + (high - low) * scattered(5)) for low, high in pairwise(centres) if high - low > run
    ]
    places = np.unique(np.concatenate(stretches))
    return _Axis(places, np.where(np.isin(places, near), 1 + np.arange(len(places)), 0))


_AXES = {
    "complex": _plane,
    "analytic": _analytic_line,
    "real": _line,
    "positive": _line,
    "integer": _integers,
}


def _joined(parts: Iterable[tuple[Sweep, _Axis]], integers: frozenset[str]) -> Points:
    columns: dict[str, list[Complexes]] = {}
    swept: dict[str, list[Mask]] = {}
    zones, reach, first_zone = [], [], 0
    for sweep, axis in parts:
        count = len(axis.places)
        for name, value in (*sweep.fixed, (sweep.name, axis.places)):
            columns.setdefault(name, []).append(np.zeros(count, complex) + value)
            swept.setdefault(name, []).append(np.full(count, name == sweep.name))
        zones.append(np.where(axis.zones, axis.zones + first_zone, 0))
        first_zone += int(axis.zones.max()) + 1
        reach.append(np.zeros(count) if axis.reach is None else axis.reach)
    return Points(
        {name: np.concatenate(column) for name, column in columns.items()},
        {name: np.concatenate(column) for name, column in swept.items()},
        integers,
        np.concatenate(zones),
        np.concatenate(reach) if any(part.any() for part in reach) else None,
    )


@lru_cache(maxsize=256)
def sample_points(sweeps: tuple[Sweep, ...], integers: frozenset[str]) -> Points:
    return _joined(((sweep, _AXES[sweep.domain](sweep)) for sweep in sweeps), integers)


@lru_cache(maxsize=32)
def response_points(sweep: Sweep, integers: frozenset[str]) -> Points:
    """Where a function would be plotted: along the time axis, or finely along the frequency axis."""
    if sweep.domain not in ("complex", "analytic"):
        return sample_points((sweep,), integers)
    angles = np.pi * (np.arange(-256, 256) + 0.01) / 256
    frequencies = 10.0 ** np.linspace(-sweep.decades, sweep.decades, 900)
    along = {"z": np.exp(1j * angles), "s": 1j * frequencies}
    places = along.get(sweep.name, np.concatenate([angles, frequencies]))
    return _joined([(sweep, _one_zone(places))], integers)


@lru_cache(maxsize=32)
def circle_points(sweep: Sweep, integers: frozenset[str]) -> Points:
    """Points round circles of every size about the origin."""
    radii = np.repeat(_scales(sweep.decades, 2), POINTS_A_CIRCLE)
    places = _off_axis(radii) if sweep.domain == "analytic" else _spiral(radii)
    return _joined([(sweep, _one_zone(places))], integers)
