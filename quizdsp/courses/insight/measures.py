"""The statistics of classical test theory. Each gives None where it is undefined."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]

SMALL_SAMPLE = 30
_NOISE = 1e-9
_Z_95 = 1.959963984540054
_BATCH = 100


@dataclass(frozen=True)
class Spread:
    count: int
    mean: float
    deviation: float | None
    lower_quartile: float
    median: float
    upper_quartile: float


def spread(values: Floats) -> Spread | None:
    if not len(values):
        return None
    deviation = float(values.std(ddof=1)) if len(values) > 1 else None
    return Spread(
        len(values), float(values.mean()), deviation, *np.quantile(values, [0.25, 0.5, 0.75]).tolist()
    )


def histogram(values: Floats, width: float, bins: int) -> list[int]:
    """Counts from 0 in steps of `width`. An edge belongs to the bin above it, and the last bin has no end."""
    places = np.minimum(np.floor(values / width + _NOISE), bins - 1).astype(int)
    return [int(count) for count in np.bincount(places, minlength=bins)]


def varies(values: Floats) -> bool:
    return len(values) > 1 and float(np.ptp(values)) > _NOISE


def correlation(first: Floats, second: Floats) -> float | None:
    """Pearson's r. Two points always lie on a line, so it takes three."""
    if len(first) < 3 or not (varies(first) and varies(second)):
        return None
    return float(np.corrcoef(first, second)[0, 1])


def correlation_interval(r: float, count: int) -> tuple[float, float] | None:
    """The 95% interval by Fisher's transformation."""
    if count < 4 or abs(r) > 1 - _NOISE:
        return None
    centre, margin = math.atanh(r), _Z_95 / math.sqrt(count - 3)
    return math.tanh(centre - margin), math.tanh(centre + margin)


def cronbach_alpha(points: Floats) -> float | None:
    """k / (k − 1) × (1 − Σ item variances / variance of the total), for a row a student and a column an item.

    NaN marks an item that a student did not have. Each covariance is then taken over those who had both.
    """
    points = points[:, np.isfinite(points).sum(axis=0) > 2]
    items: int = points.shape[1]
    had = np.isfinite(points).astype(float)
    pairs = had.T @ had
    if items < 2 or pairs.min() < 2:
        return None
    centred = np.nan_to_num(points - np.nanmean(points, axis=0))
    sums = centred.T @ had
    covariances = (centred.T @ centred - sums * sums.T / pairs) / (pairs - 1)
    total = float(covariances.sum())
    if total < _NOISE * max(float(np.trace(covariances)), _NOISE):
        return None
    return min(1.0, items / (items - 1) * (1 - float(np.trace(covariances)) / total))


def means_by_rank(scores: Floats, ranked_by: Floats, groups: int) -> list[tuple[int, float | None]]:
    """The size and mean score of each group, weakest first. Ties stay together, so a group may be empty."""
    ranked_by = ranked_by.round(9)
    ordered = np.sort(ranked_by)
    middle_rank = (np.searchsorted(ordered, ranked_by) + np.searchsorted(ordered, ranked_by, "right")) / 2
    places = (middle_rank * groups / len(scores)).astype(int) if len(scores) else middle_rank
    members = [scores[places == place] for place in range(groups)]
    return [(len(group), float(group.mean()) if len(group) else None) for group in members]


def binomial_cdf(successes: int, trials: int, chance: float) -> float:
    """P(X ≤ successes), summed through logarithms so that a large class cannot overflow it."""
    whole, hit, miss = math.lgamma(trials + 1), math.log(chance), math.log1p(-chance)
    return sum(
        math.exp(whole - math.lgamma(k + 1) - math.lgamma(trials - k + 1) + k * hit + (trials - k) * miss)
        for k in range(min(successes, trials) + 1)
    )


def standardised(rows: Floats | Sequence[Floats]) -> Floats:
    """Each row with mean 0 and length 1, so that the product of two is their correlation."""
    centred = np.array(rows, dtype=float)
    centred -= centred.mean(axis=-1, keepdims=True)
    centred /= np.linalg.norm(centred, axis=-1, keepdims=True)
    return centred


def beats_chance(outcome: Floats, predictors: Floats, observed: float, level: float) -> bool:
    """Whether shuffling `outcome` gives any predictor a correlation as large as `observed` only that rarely.

    This is the max-T permutation test: it allows for having tried every predictor, however alike they are,
    and assumes no distribution. It stops as soon as the answer must be no, which is nearly always at once.
    Both arrays are standardised, and the shuffles are seeded so that a page does not change on reload.
    """
    allowed, dice = 10, np.random.default_rng(0)
    shuffles = math.ceil(allowed / level)
    for _ in range(0, shuffles, _BATCH):
        shuffled = dice.permuted(np.tile(outcome, (_BATCH, 1)), axis=1)
        allowed -= int((np.abs(shuffled @ predictors.T).max(axis=1) >= observed - _NOISE).sum())
        if allowed <= 0:
            return False
    return True
