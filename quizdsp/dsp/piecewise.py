"""Curves: piecewise-linear signals and spectra.

They may have jumps and impulses, and are zero outside their corners. + - * and / work on them too.
"""

import math
from itertools import pairwise

from quizdsp.dsp.arguments import Order, Pairs, Piecewise, Positive, Real
from quizdsp.dsp.curve import MAX_CORNERS, Curve, Pair
from quizdsp.dsp.limits import require
from quizdsp.dsp.registry import formula


@formula
def curve_through(points: Pairs, impulses: Pairs = ()) -> Curve:
    """Straight lines through [[t, value], …], from left to right; two points at one t are a jump.

    `impulses` lists [[t, area], …]. The curve is zero outside its points.
    """
    return Curve.through(points, impulses)


@formula
def curve_rect(left: Real, right: Real, height: Real = 1) -> Curve:
    """A rectangle: `height` from left to right, and zero elsewhere."""
    return Curve.through([(left, height), (right, height)])


@formula
def curve_triangle(left: Real, peak: Real, right: Real, height: Real = 1) -> Curve:
    """A triangle with its apex at `peak`. With the peak at either end, it is a ramp."""
    return Curve.through([(left, 0.0), (peak, height), (right, 0.0)])


@formula
def curve_shift(x: Piecewise, delay: Real) -> Curve:
    """x(t - delay)."""
    return x.mapped(delay=delay)


@formula
def curve_scale(x: Piecewise, a: Real) -> Curve:
    """x(a t), so a = -1 reverses it. An impulse's area is divided by |a|."""
    require(a, "the factor must not be zero")
    return x.mapped(stretch=1 / a)


@formula
def curve_cut(x: Piecewise, low: Real, high: Real) -> Curve:
    """x from low to high, and zero elsewhere. An impulse on either edge is halved."""
    return x.times(curve_rect(low, high))


@formula
def curve_repeat(x: Piecewise, period: Positive, low: Real, high: Real) -> Curve:
    """The sum of x(t - k period) over all whole k, cut to the stretch from low to high.

    Sampling at fs gives fs * curve_repeat(X, fs, low, high). An impulse on either edge is halved.
    """
    places = x.places + [at for at, _ in x.impulses]
    if not places:
        return x
    first, last = math.floor((low - max(places)) / period), math.ceil((high - min(places)) / period)
    require(last - first <= MAX_CORNERS, f"the limit is {MAX_CORNERS} copies")
    return Curve.total([curve_cut(x.mapped(delay=k * period), low, high) for k in range(first, last + 1)])


@formula
def curve_modulate(X: Piecewise, carrier: Real) -> Curve:
    """(X(f - carrier) + X(f + carrier)) / 2: the spectrum after multiplying by a cosine."""
    return Curve.total([X.mapped(delay=sign * carrier, gain=0.5) for sign in (1, -1)])


@formula
def curve_wrap(X: Piecewise) -> Curve:
    """The period from -pi to pi of the sum of X(w - 2 pi k) over all whole k."""
    return curve_repeat(X, math.tau, -math.pi, math.pi)


@formula
def curve_downsample(X: Piecewise, M: Order) -> Curve:
    """The DTFT of x[M n] from -pi to pi, given one period of X: the mean of X((w - 2 pi k) / M)."""
    return curve_wrap(X.mapped(stretch=M, gain=1 / M))


@formula
def curve_upsample(X: Piecewise, L: Order) -> Curve:
    """The DTFT from -pi to pi after L - 1 zeros are put between samples, given one period of X: X(L w)."""
    return curve_repeat(X.mapped(stretch=1 / L), math.tau / L, -math.pi, math.pi)


@formula
def curve_convolve(x: Piecewise, h: Piecewise) -> Curve:
    """The integral of x(tau) h(t - tau) over tau.

    It must be piecewise linear: one of the two has only impulses, or neither has a slope.
    """
    x_lines, h_lines = Curve(x.corners), Curve(h.corners)
    terms = [_echoes(h, x.impulses), _echoes(x_lines, h.impulses)]
    if x.corners and h.corners:
        require(x.is_stepwise and h.is_stepwise, "a sloping piece gives a parabola, which is not a curve")
        terms.append(curve_integral(_echoes(h_lines, curve_derivative(x_lines).impulses)))
    return Curve.total(terms)


def _echoes(x: Curve, impulses: tuple[Pair, ...]) -> Curve:
    return Curve.total([x.mapped(delay=at, gain=area) for at, area in impulses])


@formula
def curve_derivative(x: Piecewise) -> Curve:
    """dx/dt: each piece's slope, and at each jump an impulse of the jump's size."""
    require(not x.impulses, "the derivative of an impulse is not a curve")
    points = [
        (at, (right.before - left.after) / (right.at - left.at))
        for left, right in pairwise(x.corners)
        for at in (left.at, right.at)
    ]
    return Curve.through(points, [(at, after - before) for at, before, after in x.corners])


@formula
def curve_integral(x: Piecewise) -> Curve:
    """The integral of x up to t. x must have no slope, and no net area, so that the result ends."""
    require(x.is_stepwise, "a sloping piece gives a parabola, which is not a curve")
    require(not curve_area(x), "the net area must be zero, or the integral never ends")
    points: list[Pair] = []
    for at, area in sorted([*x.impulses, *((at, 0.0) for at in x.places)]):
        start, level = points[-1] if points else (at, 0.0)
        level += (at - start) * x.limits(start)[1]
        points += [(at, level), (at, level + area)]
    return Curve.through(points)


@formula
def curve_value(x: Piecewise, t: Real) -> float:
    """x(t), impulses aside. At a jump it is the midpoint."""
    return x.value(t)


@formula
def curve_area(x: Piecewise) -> float:
    """The integral of x over all t, impulses included."""
    areas = [(right.at - left.at) * (left.after + right.before) / 2 for left, right in pairwise(x.corners)]
    areas += [area for _, area in x.impulses]
    total = math.fsum(areas)
    return total if abs(total) > 1e-9 * max(map(abs, areas), default=0) else 0.0


@formula
def curve_points(x: Piecewise) -> tuple[Pair, ...]:
    """The corners [[t, value], …] from left to right, with two at each jump."""
    return tuple(x.points)
