"""Whether an answer is the same function as the reference.

No threshold on values can both pass a rounded resonator and fail a small wrong tap. So the tolerance is put
on the numbers typed, and the functions must then agree to the noise of floating point. An answer is right if

1. it is identical to the reference; or
2. there are true values, of which its numbers are roundings, that make it identical; or
3. moving each number by at most `rtol` makes it identical, and as typed it is within `rtol` along every
   curve that matters: in time, in frequency and round each circle about the origin.
"""

import math
from collections.abc import Mapping
from functools import cached_property, lru_cache
from itertools import pairwise

import numpy as np

from quizdsp.answers.errors import BadReferenceError
from quizdsp.answers.functions import rounding
from quizdsp.answers.functions.fitting import Fit
from quizdsp.answers.functions.onsets import Onset
from quizdsp.answers.functions.points import (
    POINTS_A_CIRCLE,
    Points,
    Reals,
    circle_points,
    response_points,
    sample_points,
)
from quizdsp.answers.functions.slips import find_slip
from quizdsp.answers.functions.slopes import Sampled, sample, values_at
from quizdsp.answers.functions.survey import Survey, find_switches, plan_sweeps
from quizdsp.answers.tree import Node, Number, walk

_LIMIT_STEP = 2.0**-17
_FAINT = 1e-4
_FEW_SAMPLES = 8
_MOST_ONSETS = 32
_MOST_FOR_A_SLIP = 30


class Reference:
    """A function to compare answers with."""

    def __init__(self, tree: Node, rtol: float) -> None:
        self.survey = Survey(tree)
        self.rtol = rtol
        self.integers = self.survey.integer_names()
        self.numbers = frozenset(node.value for node in walk(tree) if isinstance(node, Number))

    def compare(self, answer: Node, feedback: bool) -> tuple[bool, str | None]:
        """Whether `answer` is right and, if not and with `feedback`, the slip that it shows."""
        if answer == self.survey.tree:
            return True, None
        with np.errstate(all="ignore"):
            comparison = _Comparison(self, Survey(answer))
            if comparison.is_right():
                return not comparison.has_faint_piece() or comparison.onsets_agree(), None
            if (swept := rounding.without_dust(answer)) and self.compare(swept, feedback=False)[0]:
                return True, None
            return False, comparison.slip() if feedback else None


@lru_cache(maxsize=128)
def _sampled_reference(survey: Survey, points: Points) -> Sampled:
    """Most answers to one question lead to the same points."""
    return sample(survey.tree, survey.size, points)


class _Comparison:
    def __init__(self, reference: Reference, answer: Survey) -> None:
        self.reference = reference
        self.answer = answer
        self.sweeps = plan_sweeps(reference.survey, answer, reference.integers, reference.rtol)
        self.sample_both(sample_points(self.sweeps, reference.integers))
        if self.points.integers & self.points.values.keys():
            self.take_limits()
        self.defined = np.isfinite(self.wanted.noise)
        if not self.defined.any():
            raise BadReferenceError("The reference is undefined wherever it is tried.")
        self.usable = self.defined & np.isfinite(self.given.noise)

    def sample_both(self, points: Points) -> None:
        self.points = points
        self.wanted = _sampled_reference(self.reference.survey, points)
        self.given = sample(self.answer.tree, self.answer.size, points)

    def take_limits(self) -> None:
        """Where a sequence is 0/0, as sin(πn/4)/(πn) is at n = 0, compare just beside the integer."""
        exact, tree = self.points, self.reference.survey.tree
        whole = sum(exact.swept[name] for name in exact.integers & exact.swept.keys()) > 0
        singular = whole & (exact.zones > 0) & ~np.isfinite(self.wanted.values + self.given.values)
        if not singular.any():
            return
        steps = _LIMIT_STEP * singular
        self.sample_both(exact.moved(steps))
        drift = np.abs(values_at(tree, exact.moved(2 * steps)) - self.wanted.values)
        nearby = np.abs(self.wanted.values) + np.abs(
            np.nan_to_num(values_at(tree, exact.moved(0.5 * singular)))
        )
        nearby += np.abs(np.nan_to_num(np.roll(self.wanted.values, -1)))
        self.wanted = self.wanted._replace(
            noise=self.wanted.noise + np.where(singular, 10 * drift + 1e-4 * nearby, 0)
        )

    def gap(self, given: Sampled, wanted: Sampled | None = None) -> Sampled:
        """Answer minus reference. The reference's literals take part only if it is given afresh."""
        noise = given.noise + self.wanted.noise
        if wanted is None:
            return given._replace(values=given.values - self.wanted.values, noise=noise)
        slopes = np.concatenate([given.slopes, -wanted.slopes])
        return Sampled(
            given.values - wanted.values, noise, given.literals + wanted.literals, slopes, given.gates
        )

    def fit(self, leeway: rounding.Leeway) -> Fit:
        answer, reference, points = self.answer, self.reference.survey, self.points
        both = any(id(literal) in leeway for literal in self.wanted.literals)

        def sampled(changed: Mapping[int, float]) -> Sampled:
            wanted = sample(reference.tree, reference.size, points, changed) if both else None
            return self.gap(sample(answer.tree, answer.size, points, changed), wanted)

        return Fit(sampled, self.gap(self.given, self.wanted if both else None), leeway, self.usable)

    @cached_property
    def distance(self) -> Reals:
        return np.abs(self.given.values - self.wanted.values)

    def is_right(self) -> bool:
        if not self.covers_every_zone():
            return False
        if np.all(self.distance <= self.given.noise + self.wanted.noise, where=self.usable):
            return True
        if self.is_far_off():
            return False
        answer, reference = self.answer.tree, self.reference
        if self.fit(rounding.as_rounded(answer, reference.numbers, reference.rtol)).succeeds():
            return True
        if not self.is_close_along_curves():
            return False
        leeway = rounding.within_tolerance(answer, reference.survey.tree, reference.numbers, reference.rtol)
        return self.fit(leeway).succeeds()

    def has_faint_piece(self) -> bool:
        """Whether a step or an impulse switches on something so small, beside the rest, that it may hide."""
        if len(self.sweeps) > 1 or not 0 < len(self.sweeps[0].edges) <= _MOST_ONSETS:
            return False
        near = self.usable & (self.points.zones > 0) if self.sweeps[0].domain == "integer" else self.usable
        gates = np.concatenate([self.given.gates, self.wanted.gates])
        strengths = np.abs(gates[:, near]) / (np.abs(self.wanted.values[near]) + 1e-300)
        return bool(np.any(strengths.max(axis=1, initial=0) < _FAINT))

    def onsets_agree(self) -> bool:
        """Compare what sets in at each edge, from left to right.

        A few samples can be written in many ways, so a sequence's edges close together may settle jointly.
        """
        reference, [sweep] = self.reference, self.sweeps
        switches = find_switches([reference.survey, self.answer], sweep)
        if switches is None:
            return True
        low = None
        for (start, end), (following, _) in pairwise([*sweep.edges, (math.inf, math.inf)]):
            onset = Onset(switches, low := start if low is None else low, end)
            wanted = Reference(onset.of(reference.survey.tree), reference.rtol)
            wanted.numbers = reference.numbers
            if _Comparison(wanted, Survey(onset.of(self.answer.tree))).is_right():
                low = None
            elif sweep.domain != "integer" or following - end > _FEW_SAMPLES:
                return False
        return True

    def covers_every_zone(self) -> bool:
        """An answer may overflow far out, but may not be undefined all along a stretch."""
        zones = self.points.zones
        return np.array_equal(self.usable, self.defined) or set(zones[self.usable]) == set(
            zones[self.defined]
        )

    def is_far_off(self) -> bool:
        """Whether, at most of the points where it matters, no leeway at all could close the gap."""
        sensitivity = np.abs(self.given.slopes).sum(axis=0)
        room = 3 * self.reference.rtol * (sensitivity + np.abs(self.wanted.values))
        beyond = self.usable & (self.distance > room + self.given.noise + self.wanted.noise)
        return bool(2 * np.count_nonzero(beyond) > np.count_nonzero(self.usable))

    def is_close_along_curves(self) -> bool:
        rtol = self.reference.rtol * (1 + 1e-9)
        for sweep in self.sweeps:
            sizes, gaps = self.sizes_and_gaps(response_points(sweep, self.reference.integers))
            if gaps.max() > rtol * sizes.max():
                return False
            if sweep.domain in ("complex", "analytic"):
                sizes, gaps = self.sizes_and_gaps(circle_points(sweep, self.reference.integers))
                # A circle may graze a pole or a zero, so half of its points decide.
                if np.any(np.mean((gaps > rtol * sizes).reshape(-1, POINTS_A_CIRCLE), axis=1) > 0.5):
                    return False
        return True

    def sizes_and_gaps(self, points: Points) -> tuple[Reals, Reals]:
        wanted = values_at(self.reference.survey.tree, points)
        gaps = np.abs(values_at(self.answer.tree, points) - wanted)
        finite = np.isfinite(gaps)
        return np.where(finite, np.abs(wanted), 0), np.where(finite, gaps, 0)

    def slip(self) -> str | None:
        if not self.covers_every_zone():
            return None
        slip = find_slip(self.given, self.wanted, self.points, self.usable)
        leeway = rounding.as_rounded_too_far(self.answer.tree) if slip in (None, "gain") else {}
        if 0 < len(leeway) <= _MOST_FOR_A_SLIP:
            fit = self.fit(leeway)
            if np.mean(self.distance <= 1.5 * fit.room, where=self.usable) > 0.9 and fit.succeeds():
                return "figures"
        return slip
