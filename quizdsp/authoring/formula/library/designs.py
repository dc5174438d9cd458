"""Filter designs, and the checks of a filter part"""

import math
from collections.abc import Callable
from functools import reduce

import numpy as np

from quizdsp.answers import UnreadableAnswerError, read
from quizdsp.answers.systems import factors
from quizdsp.answers.systems.values import Design
from quizdsp.authoring.designs.measuring import Floats, Measured, measured
from quizdsp.authoring.designs.outcomes import Outcome
from quizdsp.authoring.errors import FormulaError
from quizdsp.authoring.formula.library.expressions import coefficients
from quizdsp.authoring.formula.scalars import describe, is_number, real, whole
from quizdsp.authoring.formula.terms import Term
from quizdsp.authoring.formula.values import Value, items
from quizdsp.figures import Drawing
from quizdsp.figures.masks import Limit, mask_plot

# A design that meets a limit exactly, as Chebyshev's does, must survive being printed and pasted.
SLACK_DB = 0.01
_DELAY_SLACK = 1e-3
_SYMMETRY_SLACK = 1e-3
_RADIUS_SLACK = 1e-4
_NULL_DB = -200
_UNSTABLE = Outcome(False, "An unstable filter has no frequency response.")


def design(value: Value) -> Design:
    """A filter from taps, [b, a], a list of [b, a] sections, rows of six, H(z), or a typed string."""
    if isinstance(value, Design):
        return value
    try:
        if isinstance(value, str):
            typed = read("filter", value).value
            assert isinstance(typed, Design)
            return typed
        stages = _stages(coefficients(value) if isinstance(value, Term) else value)
        return factors.as_design(factors.cascaded(factors.ratio(b, a) for b, a in stages))
    except UnreadableAnswerError as error:
        raise FormulaError(str(error)) from None


def _stages(value: Value) -> list[list[list[complex]]]:
    members: list[Value] = [value] if is_number(value) else items(value)
    if _are_numbers(members):
        return [[members, [1]]]
    if all(map(_are_numbers, members)):
        if len(members) == 2 and not all(len(row) == 6 and row[3] == 1 for row in members):
            return [members]
        if all(len(row) == 6 for row in members):
            return [[row[:3], row[3:]] for row in members]
    elif all(len(items(pair)) == 2 and all(map(_are_numbers, pair)) for pair in members):
        return members
    raise FormulaError(f"Expected a filter, such as taps or [b, a], not {describe(value)} like this.")


def _are_numbers(value: Value) -> bool:
    return isinstance(value, list) and bool(value) and all(map(is_number, value))


def design_coefficients(H: Value) -> list[Floats]:
    """[b, a] of a filter, with its sections multiplied out."""
    system = _measured(H)
    return [system.b, system.a]


def design_response(H: Value, at: Value, fs: float | None = None) -> complex:
    """A filter's complex gain at one frequency: in rad/sample or, given `fs`, in Hz."""
    return complex(_measured(H).response(np.array(_band(real(at), fs)))[0])


def gain_range(H: Value, band: Value, fs: float | None = None) -> list[float]:
    """The least and the greatest gain in dB over a band [from, to], its edges included."""
    system, edges = _measured(H), _band(band, fs)
    return [system.lowest(system.gain_db, *edges)[1], system.highest(system.gain_db, *edges)[1]]


def meets_gain(
    H: Value, band: Value, low: float = -math.inf, high: float = math.inf, fs: float | None = None
) -> Outcome:
    """Whether the gain is from `low` to `high` dB at one frequency, or all through a band [from, to].

    Frequencies are in rad/sample or, given `fs`, in Hz. The limits make the mask that students see.
    """
    system, edges = _measured(H), _band(band, fs)
    if not real(low) <= real(high) or (low, high) == (-math.inf, math.inf):
        raise FormulaError("Give `low`, `high` or both, in dB, with the lower first.")
    limit = Limit(*edges, low, high, fs)
    if not system.is_stable:
        return Outcome(False, _UNSTABLE.remark, limit)
    return _within(system, system.gain_db, limit, "gain", "dB", SLACK_DB)


def meets_delay(
    H: Value, band: Value, low: float = -math.inf, high: float = math.inf, fs: float | None = None
) -> Outcome:
    """Whether the group delay is from `low` to `high` samples at one frequency, or all through a band."""
    system, limit = _measured(H), Limit(*_band(band, fs), real(low), real(high), fs)
    if not system.is_stable:
        return _UNSTABLE
    outcome = _within(system, system.group_delay, limit, "group delay", "samples", _DELAY_SLACK)
    return Outcome(outcome.met, outcome.remark)


def meets_stability(H: Value, radius: float = 1) -> Outcome:
    """Whether every pole is inside the unit circle, and no further than `radius` from the origin."""
    system = _measured(H)
    remark = f"The outermost pole has the radius {system.pole_radius:.6g}."
    met = system.is_stable and system.pole_radius <= real(radius) + _RADIUS_SLACK
    return Outcome(met, "It has no feedback." if system.is_fir else remark)


def meets_order(H: Value, most: int) -> Outcome:
    """Whether the order, the greater of the numerator's and the denominator's, is at most `most`."""
    order = _measured(H).order
    return Outcome(order <= whole(most), f"Its order is {order}.")


def meets_fir(H: Value, taps: float = math.inf) -> Outcome:
    """Whether the filter has no feedback, and at most so many taps. Zeros at the ends do not count."""
    system = _measured(H)
    if not system.is_fir:
        return Outcome(False, "It has feedback, so it is not FIR.")
    return Outcome(len(system.taps) <= real(taps), f"It has {len(system.taps)} taps.")


def meets_linear_phase(H: Value, symmetry: str = "either") -> Outcome:
    """Whether the filter is FIR, with taps that are "symmetric", "antisymmetric" or "either"."""
    signs = {"symmetric": 1, "antisymmetric": -1}
    if symmetry not in (*signs, "either"):
        raise FormulaError('`symmetry` is "symmetric", "antisymmetric" or "either".')
    system = _measured(H)
    if not system.is_fir:
        return Outcome(False, "A causal filter with feedback cannot have linear phase.")
    size = abs(system.taps)
    used = np.flatnonzero(size >= _SYMMETRY_SLACK * size.max())
    for taps in (system.taps, system.taps[used[0] : used[-1] + 1]):
        for name, sign in signs.items():
            if abs(taps - sign * taps[::-1]).max() <= _SYMMETRY_SLACK * size.max():
                return Outcome(symmetry in (name, "either"), f"Its taps are {name}.")
    return Outcome(False, "Its taps are neither symmetric nor antisymmetric.")


def meets_minimum_phase(H: Value) -> Outcome:
    """Whether the filter is stable, has no zero outside the unit circle, and starts without a delay."""
    system = _measured(H)
    if not system.b[0]:
        return Outcome(False, "It starts with a delay.")
    radius = reduce(max, (float(abs(np.roots(b)).max(initial=0)) for b, _ in system.sections))
    met = system.is_stable and radius <= 1 + _RADIUS_SLACK
    return Outcome(met, f"The outermost zero has the radius {radius:.4g}.")


def design_plot(H: Value, mask: Value = (), fs: float | None = None) -> Drawing:
    """A figure of a filter's gain in dB over a mask, which lists [from, to, low, high] for each band."""
    rows = items(list(mask))
    limits = [Limit(*_band([start, end], fs), real(low), real(high), fs) for start, end, low, high in rows]
    system = _measured(H)
    return mask_plot(system.grid, system.gain_db, limits, fs)


def _measured(H: Value) -> Measured:
    return measured(design(H))


def _band(band: Value, fs: float | None) -> tuple[float, float]:
    """In rad/sample."""
    edges = [real(edge) for edge in (band if isinstance(band, list) else [band, band])]
    top = math.pi if fs is None else real(fs) / 2
    if len(edges) != 2 or top <= 0 or not 0 <= edges[0] <= edges[1] <= top * (1 + 1e-9):
        raise FormulaError(f"A band is a frequency, or [from, to], between 0 and {top:g}.")
    return min(edges[0] / top, 1) * math.pi, min(edges[1] / top, 1) * math.pi


def _within(
    system: Measured, curve: Callable[[Floats], Floats], limit: Limit, name: str, unit: str, slack: float
) -> Outcome:
    """The remark gives each extreme that is limited, or only those that miss if any does."""
    readings = []
    for bound, find, sign, verb in (
        (limit.low, system.lowest, -1, "falls to"),
        (limit.high, system.highest, 1, "rises to"),
    ):
        if math.isfinite(bound):
            at, value = find(curve, limit.start, limit.end)
            level = "zero" if unit == "dB" and value < _NULL_DB else f"{round(value, 2) + 0.0:g} {unit}"
            said = f"{verb if limit.end > limit.start else 'is'} {level} at {limit.frequency(at)}"
            readings.append((sign * (value - bound) > slack, said.replace("-", "−")))
    met = not any(missed for missed, _ in readings)
    shown = dict.fromkeys(said for missed, said in readings if missed or met)
    return Outcome(met, f"The {name} {' and '.join(shown)}.", limit)


_ALL: list[Callable[..., Value]] = [
    design,
    design_coefficients,
    design_response,
    design_plot,
    gain_range,
    meets_gain,
    meets_delay,
    meets_stability,
    meets_order,
    meets_fir,
    meets_linear_phase,
    meets_minimum_phase,
]
FUNCTIONS = {function.__name__: function for function in _ALL}
