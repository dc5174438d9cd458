"""Calls of every figure, ordinary and awkward, for the checks that apply to them all."""

from functools import partial
from math import cos, inf, pi, sin

import numpy as np

from quizdsp.dsp import Curve, Signal
from quizdsp.figures import FIGURES

LONG = "Output of the anti-aliasing filter, y_a[n] (mV)"
SECTIONS = [[[1, 2, 1], [1, -0.5, 0.25]], [1, -1, 0, 1, 0.75, 0]]
LOWPASS = (np.hamming(31) * np.sinc(0.3 * np.arange(-15, 16)) * 0.3).tolist()
TIMES = np.linspace(-4, 4, 161).tolist()


def call(name, /, *args, **kwargs):
    return partial(FIGURES[name], *args, **kwargs)


GALLERY = {
    "stem": call("stem", Signal(-2, (1, -2, 3, 0, 0.5, 1 / 3))),
    "stem of zeros": call("stem", [0, 0, 0, 0]),
    "stem of one sample": call("stem", [5], start=3),
    "stem below the axis": call("stem", [-1, -2.5, -0.01, -4], LONG, "sample number"),
    "stem of 16": call("stem", [round(cos(n * pi / 4), 3) for n in range(16)], continues=True),
    "stem of 32": call("stem", [sin(n / 3) for n in range(32)], "X_{re}[k]", "k", start=-16),
    "stem of 64": call("stem", [0.9**n for n in range(64)]),
    "stem of unknowns": call("stem", [1, 2, -1], values=["a", "?", ""]),
    "ring": call("pole_zero", [0.5, -2], [0, 0], roc=[0.5, 2]),
    "outside": call(
        "pole_zero", [0.6 + 0.6j, 0.6 - 0.6j], [-1, 1], roc=[abs(0.6 + 0.6j), inf], labels="polar"
    ),
    "disc": call("pole_zero", [0.5, 0.5, 0.5], [0.5], roc=[0, 0.5], label="H(z)"),
    "comb": call("pole_zero", [0] * 8, np.roots([1, 0, 0, 0, 0, 0, 0, 0, -1])),
    "crowded": call("pole_zero", [0.8, 0.85, 0.9, 0.95, 0.9 + 0.1j, 0.9 - 0.1j], [1, 0.75]),
    "unlabelled": call("pole_zero", [0.3 + 0.4j, 0.3 - 0.4j], [-1, -1, 1.5], labels=False),
    "strip": call("pole_zero", [-2 + 3j, -2 - 3j, 1], [-4], "s", [-2, 1]),
    "empty plane": call("pole_zero", [], [], "s", [-inf, inf], labels=False),
    "average": call("response_plot", [0.2] * 5),
    "resonator": call("response_plot", [1], [1, -1.4, 0.98], db=True),
    "specified": call(
        "response_plot",
        LOWPASS,
        show="magnitude",
        db=True,
        marks=[0.2 * pi, [0.42 * pi, "ω_s"]],
        levels=[-1, -50],
    ),
    "butterworth": call("response_plot", [8], [1, 4, 8, 8], analog=True),
    "bode": call("response_plot", [100], [1, 101, 100], analog=True, db=True, log=True),
    "accumulator": call("response_plot", [1], [1, -1], span=[-pi, pi]),
    "oscillator": call("response_plot", [1], [1, -1, 1], "magnitude"),
    "all-pass": call("response_plot", [-0.5, 1], [1, -0.5], db=True, fs=8000),
    "no response": call("response_plot", [0]),
    "inverter": call("response_plot", [-1], show="phase"),
    "pulse": call("plot", [-2, -1, -1, 1, 1, 2], [0, 0, 1.5, 1.5, 0, 0]),
    "density": call("plot", [0, 1, 3], [0, 2 / 3, 0], "p(x)", "x", shade=True, yticks=[[2 / 3, "c"]]),
    "spectrum": call(
        "plot",
        [-pi, -pi / 3, -pi / 4, 0, pi / 4, pi / 3, pi],
        [0, 0, 1, 2, 1, 0, 0],
        "X(e^{jω})",
        "ω",
        pi=True,
    ),
    "curves": call(
        "plot", TIMES, [np.sinc(TIMES), np.cos(TIMES)], LONG, "t (s)", names=["sinc(t)", "cos(t)"]
    ),
    "flat": call("plot", [1, 2], [0, 0]),
    "close corners": call("plot", [0, 0.01, 0.02, 5], [-1, 1, 0.98, -1]),
    "impulses": call("impulse_plot", [-2, 0, 1, 3], [1, -2, 0.05, 3]),
    "sine": call("impulse_plot", [-100 * pi, 100 * pi], [1j * pi, -1j * pi], "X(jΩ)", "Ω", pi=True),
    "lines": call(
        "impulse_plot",
        [-1050, -1000, 0, 1000, 1050],
        [0.25, 0.5, 1, 0.5, 0.25],
        "|X(f)|",
        "f (Hz)",
        kind="line",
        continues=True,
    ),
    "curve": call("curve_plot", Curve.through([(-2, 0), (0, 2), (0, -1), (1, -1)], [(3, 1.5), (-1, -1)])),
    "no impulse": call("impulse_plot", [0], [0]),
    "butterfly": call("butterfly_diagram"),
    "butterfly of numbers": call("butterfly_diagram", 1 + 2j, -3, "W_{16}^3", ["?", "?"]),
    "fft 4": call("fft_diagram", 4, [1, 2, 3, 4], stages=2),
    "fft 8": call("fft_diagram", 8),
    "fft 8 worked": call("fft_diagram", 8, [1, 2, 3, 4, 0, -1, 2, 1], stages=3),
    "form 1": call("direct_form_diagram", [1, 2, 1], [1, -0.5, 0.25], 1),
    "form 2": call("direct_form_diagram", ["b_0", "b_1", "b_2"], [1, "a_1", "a_2"]),
    "form 2 with gaps": call("direct_form_diagram", [0, 0.0675, 0, -1.143], [1, 0, -0.4128]),
    "transposed": call("direct_form_diagram", [0.0675, 0.135, 0.0675], [1, -1.143, 0.4128], "transposed"),
    "transposed fir": call("direct_form_diagram", [1, 0, -3], form="transposed"),
    "fir": call("direct_form_diagram", [1, -2, 0, 0.25, 3]),
    "long fir": call("direct_form_diagram", [1, 2, 3, 4, 4, 3, 2, 1]),
    "cascade": call("cascade_diagram", SECTIONS),
    "long cascade": call("cascade_diagram", [*SECTIONS, SECTIONS[0]], 0.125),
    "parallel": call("parallel_diagram", SECTIONS, 2),
    "lattice": call("lattice_diagram", [0.5, -0.25, "K_3"]),
    "all-pole lattice": call("lattice_diagram", [0.5, -0.3125], "all-pole"),
    "chain": call("chain_diagram", ["↑3", "H(z)", "↓2"], signals=["v[n]", "w[n]"]),
    "branches": call("chain_diagram", ["H_1(z)", ["H_2(z)", ["z^-1", "H_3(z)"], ""]]),
    "long chain": call(
        "chain_diagram", ["Anti-aliasing filter", "A/D", "H(z)", "D/A", "Low-pass"], "x_a(t)", "y_a(t)"
    ),
}
