"""Search for true values behind the typed numbers that make two functions identical.

This is a least-squares problem with bounds, solved by damped Gauss–Newton steps. Since the true values are
within a percent or so of the start, it converges in two or three steps if they exist, and stalls if not.
"""

import math
from collections.abc import Callable, Iterator, Mapping
from functools import cached_property
from itertools import combinations, islice
from typing import TypeAlias

import numpy as np

from quizdsp.answers.functions.points import Complexes, Mask, Reals, scattered
from quizdsp.answers.functions.rounding import Leeway
from quizdsp.answers.functions.slopes import Sampled

# Answer minus reference, given other values for literals by their `id`.
Gap: TypeAlias = Callable[[Mapping[int, float]], Sampled]

_MOST_STEPS = 30
_CRAWL, _AFTER_A_CRAWL = 10, 100  # steps; times the noise
# A solution costs the square of the number of literals, and a long answer must not hold up the server.
_WORK, _FEWEST_SOLUTIONS = 200_000, 6
_DAMPING = 0.02
_PROGRESS = 0.9
_NEARLY = 1e6  # times the noise
_STRAIGHT = 0.3
_MOST_TWINS = 6


class Fit:
    """Positions are logarithms of the change in each free literal, in units of its leeway."""

    def __init__(
        self, gap: Gap, start: Sampled, leeway: Leeway, usable: Mask, remote: Mask | None = None
    ) -> None:
        """`remote` points are left until the others are met."""
        self.gap = gap
        self.start = start
        self.usable = usable
        self.nearby = usable if remote is None else usable & ~remote
        self.rows = [row for row, literal in enumerate(start.literals) if any(leeway.get(id(literal), ()))]
        literals = [start.literals[row] for row in self.rows]
        self.ids = [id(literal) for literal in literals]
        self.solutions_left = max(_FEWEST_SOLUTIONS, _WORK // (len(literals) ** 2 + 1000))
        self.closest = np.inf
        self.nearest: Reals = np.zeros(len(literals))
        self.typed = np.array([float(literal.value) for literal in literals])
        shares = np.array([leeway[key] for key in self.ids]).reshape(-1, 2)
        self.units = np.log1p(shares[:, 1])
        self.lowest = np.log1p(-shares[:, 0]) / self.units

    def changed(self, position: Reals) -> dict[int, float]:
        return dict(zip(self.ids, (self.typed * np.exp(self.units * position)).tolist(), strict=True))

    def trial(self) -> Reals:
        """A position that moves every literal, and no two alike."""
        position = 0.3 + 0.7 * scattered(len(self.rows))
        position[1::3] *= -1
        return position

    @cached_property
    def slopes(self) -> Complexes:
        return np.asarray(self.start.slopes[self.rows] * self.units[:, None])

    @cached_property
    def room(self) -> Reals:
        """How far the leeway can move the gap at each point, to first order."""
        return np.asarray(np.abs(self.slopes).sum(axis=0) + self.start.noise)

    @cached_property
    def straight(self) -> Mask:
        """Where the gap is near enough linear in the literals: not beside a pole, nor at a large n."""
        trial = self.trial()
        moved = self.gap(self.changed(trial))
        bend = np.abs(moved.values - self.start.values - np.einsum("i,ij", trial, self.slopes))
        twist = np.abs(moved.slopes[self.rows] * self.units[:, None] - self.slopes).sum(axis=0)
        return np.asarray(self.nearby & (bend + twist <= _STRAIGHT * self.room))

    def is_hopeless(self) -> bool:
        """A quick test that most wrong answers fail."""
        beyond = self.usable & (np.abs(self.start.values) > 3 * self.room)
        if not self.rows or not beyond.any():
            return not self.rows
        beyond &= self.straight
        fixed = self.room[beyond] <= self.start.noise[beyond]
        return bool(fixed.any() or 4 * np.count_nonzero(beyond) > np.count_nonzero(self.straight))

    def succeeds(self) -> bool:
        if self.is_hopeless():
            return False
        if self.succeeds_from(np.zeros(len(self.rows)), self.start):
            return True
        # Two poles that were rounded to the same number part only if the search starts with them apart.
        if self.closest > _NEARLY or len(set(self.typed)) == len(self.typed):
            return False
        starts = (np.clip(start, self.lowest, 1) for start in self.restarts())
        return any(self.succeeds_from(start, self.gap(self.changed(start))) for start in starts)

    def restarts(self) -> Iterator[Reals]:
        yield from (0.8 * self.trial(), -0.8 * self.trial())
        # Parted the wrong way round, they fit all but the last figures. Mirror them in their weighted mean.
        nearest, effects = self.nearest, self.slopes[:, self.straight] / self.start.noise[self.straight]
        twins = (
            list(pair) for pair in combinations(range(len(nearest)), 2) if np.ptp(self.typed[[*pair]]) == 0
        )
        for pair in islice(twins, _MOST_TWINS):
            weights = (effects[pair] @ effects[pair[0]].conj()).real
            mirrored = nearest.copy()
            mirrored[pair] = 2 * (weights @ nearest[pair]) / weights.sum() - nearest[pair]
            if self.solutions_left and np.isfinite(mirrored).all():
                yield mirrored

    def succeeds_from(self, position: Reals, sampled: Sampled) -> bool:
        for points in (self.straight, self.nearby, self.usable):
            found = self.descend(position, sampled, points)
            if found is None:
                return False
            position, sampled = found
        return True

    def descend(self, position: Reals, sampled: Sampled, points: Mask) -> tuple[Reals, Sampled] | None:
        """A position at which the gap is mere noise on `points`, or None."""
        stalls = 0
        for steps in range(_MOST_STEPS):
            kept = points & np.isfinite(sampled.noise)
            weights = 1 / sampled.noise[kept]
            misses = sampled.values[kept] * weights
            worst = np.abs(misses).max(initial=0)
            if worst < self.closest:
                self.closest, self.nearest = worst, position
            # Among crowded poles the search crawls. If it has not stalled by now, it is nearly there.
            if worst <= (_AFTER_A_CRAWL if steps >= _CRAWL and not stalls else 1):
                return (position, sampled) if misses.size or not points.any() else None
            slopes = np.ascontiguousarray(sampled.slopes[self.rows][:, kept] * weights).view(float)
            position, share_left = self.step(position, slopes.T * self.units, misses.view(float))
            stalls = stalls + 1 if share_left > _PROGRESS else 0
            if stalls == 2:
                return None
            sampled = self.gap(self.changed(position))
        return None

    def step(self, position: Reals, slopes: Reals, residual: Reals) -> tuple[Reals, float]:
        """The next position, and the share of the residual that it should leave.

        A literal that runs out of leeway on the way is held there, and the others go on.
        """
        size = math.sqrt(residual @ residual)
        places, lowest, free = position.tolist(), self.lowest.tolist(), list(range(len(position)))
        while free and self.solutions_left:
            self.solutions_left -= 1
            move = _damped_solution(slopes, residual, _DAMPING * size)
            moves = list(zip(free, move.tolist(), strict=True))
            shares = [((1 if by > 0 else lowest[k]) - places[k]) / by if by else math.inf for k, by in moves]
            share = min(1.0, *shares)
            for k, by in moves:
                places[k] += share * by
            residual = residual + slopes @ (share * move)
            if share == 1:
                break
            going_on = [column for column, own in enumerate(shares) if own > share + 1e-9]
            free, slopes = [free[column] for column in going_on], slopes[:, going_on]
        return np.array(places), math.sqrt(residual @ residual) / size


def _damped_solution(slopes: Reals, residual: Reals, damping: float) -> Reals:
    """The x that minimises |slopes·x + residual|² + |damping·x|²."""
    rows, count = slopes.shape
    stacked, target = np.zeros((rows + count, count)), np.zeros(rows + count)
    stacked[:rows], target[:rows] = slopes, -residual
    stacked[rows:].flat[:: count + 1] = damping
    return np.asarray(np.linalg.lstsq(stacked, target, rcond=1e-15)[0])
