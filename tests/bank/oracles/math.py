import cmath
import math
from fractions import Fraction

import numpy as np
from scipy import integrate, optimize, special

from tests.bank.oracle import oracle

CIRCLE = np.exp(2j * np.pi * np.arange(64) / 64)


def solved(function, low, high):
    return optimize.brentq(function, low, high, xtol=1e-13)


def exponent_for(base, value):
    return solved(lambda p: base**p - value, -100, 100)


def decibels_of(power_ratio):
    return exponent_for(10**0.1, power_ratio)


def rotated(length, angle):
    """By the power series of the exponential, with no sine or cosine."""
    return length * sum((1j * angle) ** k / math.factorial(k) for k in range(50))


def taylor_coefficients(function):
    """By Cauchy's integral round the unit circle."""
    return np.fft.fft(function(CIRCLE)).real / len(CIRCLE)


@oracle("math/quadratic-roots")
def quadratic_roots(centre, spread, scale, side):
    offset = spread * (1j if side > 0 else 1)
    return {"poles": [(centre + offset) / scale, (centre - offset) / scale]}


@oracle("math/log-rules")
def log_rules(log_A, log_B, log_C, D, m):
    A, B, C = 2.0**log_A, 2.0**log_B, 2.0**log_C
    return {"powered": math.log2((A * B / C) ** D), "rooted": math.log2(2**m * math.sqrt(A) / B)}


@oracle("math/log-change-of-base")
def log_change_of_base(log_a, log_b, base):
    return {"log_a_of_b": exponent_for(10**log_a, 10**log_b), "p": exponent_for(base, 10**log_b)}


@oracle("math/decibels")
def decibels(v_in, v_out, loss, p_in):
    return {
        "gain": decibels_of(v_out**2 / v_in**2),
        "p_out": solved(lambda power: 10 * math.log10(p_in / power) - loss, 1e-3, p_in),
    }


@oracle("math/decibel-landmarks")
def decibel_landmarks(power_ratio, first_ratio, second_ratio):
    powers = [power_ratio, first_ratio**2, second_ratio**2]
    return {"stages": [decibels_of(power) for power in powers], "total": decibels_of(math.prod(powers))}


@oracle("math/imaginary-unit")
def imaginary_unit(a, c, p, q):
    return {"z": a * math.prod([1j] * p) + c / math.prod([1j] * q)}


@oracle("math/complex-modulus")
def complex_modulus(legs, signs, scale, amplitude):
    gain = complex(*(scale * np.multiply(legs, signs)))
    output = (gain * amplitude * CIRCLE).real
    return {"modulus": np.sqrt(gain * gain.conjugate()), "output": np.sqrt(2 * np.mean(output**2))}


@oracle("math/complex-angle")
def complex_angle(x, y):
    return {"angle": cmath.log(complex(x, y)).imag}


@oracle("math/polar-to-rectangular")
def polar_to_rectangular(r, twelfths):
    return {"z": rotated(r, twelfths * np.pi / 12)}


@oracle("math/euler-formula")
def euler_formula(a, b, alpha, beta):
    return {"z": rotated(a, alpha) + rotated(b, -beta)}


@oracle("math/cos-sin-exponentials")
def cos_sin_exponentials(a, b, rate):
    angles = rate * np.array([0.1, 0.2])
    c1, c2 = np.linalg.solve(np.exp(np.outer(angles, [1j, -1j])), a * np.cos(angles) + b * np.sin(angles))
    return {"c1": c1, "c2": c2}


@oracle("math/complex-product")
def complex_product(r1, r2, theta1, theta2):
    return {"H": rotated(r1, theta1) * rotated(r2, theta2)}


@oracle("math/complex-quotient")
def complex_quotient(r_x, r_y, theta_x, theta_y):
    return {"H": rotated(r_y, theta_y) / rotated(r_x, theta_x)}


@oracle("math/product-magnitude-phase")
def product_magnitude_phase(A, B):
    magnitude, angle = cmath.polar(A * B)
    return {"magnitude": magnitude, "angle": angle}


@oracle("math/de-moivre")
def de_moivre(legs, signs, power):
    return {"raised": math.prod([complex(*np.multiply(legs, signs))] * power)}


@oracle("math/nth-roots")
def nth_roots(N, radius, quarter_turns):
    return {"solutions": np.roots([1, *[0] * (N - 1), -(radius**N) * 1j**quarter_turns])}


@oracle("math/degrees-radians")
def degrees_radians(turned, speed):
    """Measures the arc that a point at unit radius travels, with SciPy's sine and cosine of degrees."""

    def arc(degrees):
        steps = np.linspace(0, degrees, 20_000)
        return abs(np.diff(special.cosdg(steps) + 1j * special.sindg(steps))).sum()

    return {"c": arc(turned) / math.pi, "pulse_rate": speed / arc(1)}


@oracle("math/sinc")
def sinc(height, rate, argument):
    def from_flat_spectrum(v):
        return integrate.quad(lambda f: math.cos(2 * math.pi * f * v), -0.5, 0.5)[0]

    return {
        "height_then": height * from_flat_spectrum(argument),
        "first_zero": solved(lambda t: from_flat_spectrum(rate * t), 0, 1.5 / rate),
    }


@oracle("math/sinc-limit")
def sinc_limit(a, b, cutoff):
    t = 1e-7
    return {"first": math.sin(a * t) / (b * t), "second": math.sin(cutoff * t) / (math.pi * t)}


@oracle("math/pythagorean-identity")
def pythagorean_identity(sides, opposite, quadrant):
    edges = (quadrant - 1) * math.pi / 2, quadrant * math.pi / 2
    return {"cosine": math.cos(solved(lambda t: abs(math.sin(t)) - sides[opposite] / sides[2], *edges))}


def taylor_parts(function, count, angle, rate, power):
    kept = taylor_coefficients(function)[: 2 * count]
    return {
        "estimate": np.polyval(kept[::-1], angle),
        "coefficient": taylor_coefficients(lambda t: function(rate * t))[power],
    }


@oracle("math/taylor-sin")
def taylor_sin(**draws):
    return taylor_parts(np.sin, **draws)


@oracle("math/taylor-cos")
def taylor_cos(**draws):
    return taylor_parts(np.cos, **draws)


@oracle("math/trig-table")
def trig_table(a, b, theta):
    first, second = rotated(1, theta), rotated(1, 5 * np.pi / 4)
    return {"first": a * first.imag + b * first.real, "second": a * second.imag + b * second.real}


@oracle("math/geometric-infinite")
def geometric_infinite(c, ratio, first):
    return {"S": math.fsum(c * ratio**n for n in range(first, 200))}


@oracle("math/geometric-finite")
def geometric_finite(c, ratio, last):
    return {"S": float(sum(c * Fraction(ratio) ** n for n in range(last + 1)))}
