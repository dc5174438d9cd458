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
from quizdsp.answers.functions.coefficients import RationalReference, coefficients_of
from quizdsp.answers.functions.fitting import Fit
from quizdsp.answers.functions.hedging import drowns_reference, magnifies_rounding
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
from quizdsp.answers.functions.stated import Stated
from quizdsp.answers.functions.survey import Survey, find_switches, plan_sweeps
from quizdsp.answers.tree import Node, Number, walk

_LIMIT_STEP = 2.0**-17
_FAINT = 1e-4
_FEW_SAMPLES = 8
_MOST_ONSETS = 32
_MOST_FOR_A_SLIP = 30


class Reference:
    """A function to compare answers with. With `rounding_only`, the third way of being right is closed."""

    def __init__(self, tree: Node, rtol: float, rounding_only: bool = False) -> None:
        self.survey = Survey(tree)
        self.rtol = rtol
        self.rounding_only = rounding_only
        self.integers = self.survey.integer_names()
        self.numbers = frozenset(node.value for node in walk(tree) if isinstance(node, Number))

    @cached_property
    def stated(self) -> Stated:
        return Stated(self.survey.tree)

    @cached_property
    def rational(self) -> RationalReference | None:
        return (
            RationalReference.of(self.survey.tree, min(names))
            if len(names := self.survey.names) == 1
            else None
        )

    def as_rounded(self, answer: Node) -> rounding.Leeway:
        return rounding.as_rounded(answer, self.numbers, self.rtol, self.stated)

    def has_coefficients_of(self, answer: Node) -> bool:
        """Whether the answer, multiplied out, is the same ratio of polynomials but for rounding."""
        rational = self.rational
        if not rational or not (given := coefficients_of(answer, rational.name)):
            return False
        return rational.equals(given) or (
            rational.is_within_reach(given) and rational.is_rounded_in(answer, self.as_rounded(answer))
        )

    def compare(self, answer: Node, feedback: bool) -> tuple[bool, str | None]:
        """Whether `answer` is right and, if not and with `feedback`, the slip that it shows."""
        if answer == self.survey.tree or self.has_coefficients_of(answer):
            return True, None
        with np.errstate(all="ignore"):
            comparison = _Comparison(self, Survey(answer))
            if comparison.is_right():
                return not comparison.may_hide_a_piece() or comparison.onsets_agree(), None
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
        self.took_tolerance = False
        self.sweeps = plan_sweeps(reference.survey, answer, reference.integers, reference.rtol)
        self.sample_both(sample_points(self.sweeps, reference.integers))
        if self.points.integers & self.points.values.keys():
            self.take_limits()
        self.defined = np.isfinite(self.wanted.noise)
        if not self.defined.any():
            raise BadReferenceError("The reference is undefined wherever it is tried.")
        if reference.survey.has_branches():
            self.keep_to_real_values()
        self.usable = self.defined & np.isfinite(self.given.noise)

    def sample_both(self, points: Points) -> None:
        self.points = points
        self.wanted = _sampled_reference(self.reference.survey, points)
        self.given = sample(self.answer.tree, self.answer.size, points)

    def keep_to_real_values(self) -> None:
        """ln(1 - a) is meant for a < 1. Beyond that, equal formulas may take different branches."""
        values = self.wanted.values
        is_real = np.abs(values.imag) <= self.wanted.noise
        on_the_axis = all(not places.imag.any() for places in self.points.values.values())
        if on_the_axis and np.count_nonzero(self.defined & is_real & (values != 0)) > _FEW_SAMPLES:
            self.defined = self.defined & is_real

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
        beside = [
            self.wanted.values,
            np.roll(self.wanted.values, -1),
            values_at(tree, exact.moved(singular / 2)),
        ]
        slack = 10 * drift + 1e-4 * np.abs(np.nan_to_num(beside)).sum(axis=0)
        self.wanted = self.wanted._replace(noise=self.wanted.noise + np.where(singular, slack, 0))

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

        return Fit(
            sampled, self.gap(self.given, self.wanted if both else None), leeway, self.usable, points.remote
        )

    @cached_property
    def distance(self) -> Reals:
        return np.abs(self.given.values - self.wanted.values)

    def is_right(self) -> bool:
        if not self.can_be_judged:
            return False
        if (self.distance <= self.given.noise + self.wanted.noise)[self.usable].all():
            return True
        if self.is_far_off():
            return False
        answer, reference = self.answer.tree, self.reference
        if self.fit(reference.as_rounded(answer)).succeeds():
            near = np.all(self.distance <= reference.rtol * np.abs(self.wanted.values), where=self.usable)
            return (
                bool(near) or not magnifies_rounding(self.answer, self.points) or self.is_close_in_response()
            )
        if reference.rounding_only or not (self.is_close_in_response() and self.is_close_at_every_scale()):
            return False
        self.took_tolerance = True
        leeway = rounding.within_tolerance(answer, reference.survey.tree, reference.numbers, reference.rtol)
        return self.fit(leeway).succeeds()

    def may_hide_a_piece(self) -> bool:
        """Whether what a step or an impulse switches on may be lost beside the rest.

        It may be faint from the start, or be dwarfed by the next before it has shown all of its numbers.
        """
        if len(self.sweeps) > 1 or not 0 < len(self.sweeps[0].edges) <= _MOST_ONSETS:
            return False
        if self.took_tolerance and len(self.sweeps[0].edges) > 1:
            return True
        near = self.usable & (self.points.zones > 0) if self.sweeps[0].domain == "integer" else self.usable
        gates = np.concatenate([self.given.gates, self.wanted.gates])
        strengths = np.abs(gates[:, near]) / (np.abs(self.wanted.values[near]) + 1e-300)
        return bool(np.any(strengths.max(axis=1, initial=0) < _FAINT))

    def onsets_agree(self) -> bool:
        """Compare what sets in at each edge, from left to right.

        A few samples can be written in many ways, so a sequence's edges close together may settle jointly.
        One that is right by itself cannot make up for those before it.
        """
        reference, [sweep] = self.reference, self.sweeps
        switches = find_switches([reference.survey, self.answer], sweep)
        if switches is None:
            return True

        def agree(low: float, high: float) -> bool:
            onset = Onset(switches, low, high)
            wanted = Reference(onset.of(reference.survey.tree), reference.rtol, reference.rounding_only)
            wanted.numbers = reference.numbers
            return _Comparison(wanted, Survey(onset.of(self.answer.tree))).is_right()

        low = None
        for (start, end), (following, _) in pairwise([*sweep.edges, (math.inf, math.inf)]):
            low = start if low is None else low
            if agree(low, end) and (low == start or not agree(start, end)):
                low = None
            elif sweep.domain != "integer" or following - end > _FEW_SAMPLES:
                return False
        return True

    @cached_property
    def can_be_judged(self) -> bool:
        """An answer may overflow or cancel far out, but may not be undefined or mere noise all along."""
        zones = self.points.zones
        if (self.usable != self.defined).any() and set(zones[self.usable]) != set(zones[self.defined]):
            return False
        return not drowns_reference(self.given, self.wanted, self.usable)

    def is_far_off(self) -> bool:
        """Whether, at most of the points where it matters, no leeway at all could close the gap."""
        sensitivity = np.abs(self.given.slopes).sum(axis=0)
        room = 3 * self.reference.rtol * (sensitivity + np.abs(self.wanted.values))
        beyond = self.usable & (self.distance > room + self.given.noise + self.wanted.noise)
        return bool(2 * np.count_nonzero(beyond) > np.count_nonzero(self.usable))

    def is_close_in_response(self) -> bool:
        responses = (response_points(sweep, self.reference.integers) for sweep in self.sweeps)
        return all(gaps.max() <= allowed.max() for gaps, allowed in map(self.gaps_and_allowances, responses))

    def is_close_at_every_scale(self) -> bool:
        """A circle may graze a pole or a zero, so half of its points decide."""
        for sweep in self.sweeps:
            if sweep.domain in ("complex", "analytic"):
                gaps, allowed = self.gaps_and_allowances(circle_points(sweep, self.reference.integers))
                if np.any(np.mean((gaps > allowed).reshape(-1, POINTS_A_CIRCLE), axis=1) > 0.5):
                    return False
        return True

    def gaps_and_allowances(self, points: Points) -> tuple[Reals, Reals]:
        wanted = values_at(self.reference.survey.tree, points)
        gaps = np.abs(values_at(self.answer.tree, points) - wanted)
        finite = np.isfinite(gaps)
        allowed = self.reference.rtol * (1 + 1e-9) * np.abs(wanted)
        return np.where(finite, gaps, 0), np.where(finite, allowed, 0)

    def slip(self) -> str | None:
        if not self.can_be_judged:
            return None
        slip = find_slip(self.given, self.wanted, self.points, self.usable)
        leeway = rounding.as_rounded_too_far(self.answer.tree) if slip in (None, "gain") else {}
        if 0 < len(leeway) <= _MOST_FOR_A_SLIP:
            fit = self.fit(leeway)
            beyond = self.usable & ~(self.distance <= 1.5 * fit.room)
            if 10 * np.count_nonzero(beyond) < np.count_nonzero(self.usable) and fit.succeeds():
                return "figures"
        return slip
