from math import pi

import numpy as np
import pytest
from scipy import signal

from quizdsp.figures import FigureError, response_plot
from tests.figures.picture import Picture

FILTERS = {
    "average": ([0.2] * 5, [1]),
    "resonator": ([1, 0.3], [1, -1.4, 0.9]),
    "elliptic": signal.ellip(4, 1, 40, 0.3),
    "windowed": (signal.firwin(21, 0.4), [1]),
}


def curves(drawing):
    """Each stroke as frequencies and values, read off the drawing's own scales."""
    picture = Picture(drawing)
    x, y = picture.scale("x"), picture.scale("y")
    return [(x(np.array(line)[:, 0]), y(np.array(line)[:, 1])) for line in picture.lines("accent")]


@pytest.mark.parametrize("name", FILTERS)
def test_magnitude_follows_freqz_between_its_points_too(name):
    ((w, drawn),) = curves(response_plot(*FILTERS[name], "magnitude"))
    dense, h = signal.freqz(*FILTERS[name], 700)
    assert np.interp(dense, w, drawn) == pytest.approx(abs(h), abs=0.015 * abs(h).max())


@pytest.mark.parametrize("name", FILTERS)
def test_decibels_follow_freqz(name):
    for w, drawn in curves(response_plot(*FILTERS[name], "magnitude", db=True)):
        level = 20 * np.log10(abs(signal.freqz(*FILTERS[name], w)[1]) + 1e-20)
        assert drawn[level > -35] == pytest.approx(level[level > -35], abs=0.5)


@pytest.mark.parametrize("name", FILTERS)
def test_phase_follows_freqz_and_no_stroke_crosses_a_jump(name):
    strokes = curves(response_plot(*FILTERS[name], "phase"))
    for w, drawn in strokes:
        inner = np.linspace(w[0] + 0.004, w[-1] - 0.004, 40)
        assert np.interp(inner, w, drawn) == pytest.approx(
            np.angle(signal.freqz(*FILTERS[name], inner)[1]), abs=0.05
        )
    assert sum(w[-1] - w[0] for w, _ in strokes) > 0.96 * pi


def test_phase_jumps_at_a_pole_on_the_unit_circle():
    left, right = curves(response_plot([1], [1, -1], "phase", span=[-pi, pi]))
    assert (left[1][-1], right[1][0]) == pytest.approx((pi / 2, -pi / 2), abs=0.02)


def test_analog_coefficients_descend():
    b, a = signal.cheby1(3, 1, 2000, analog=True)
    ((w, drawn),) = curves(response_plot(b, a, "magnitude", analog=True))
    assert w[-1] > 4000
    assert drawn == pytest.approx(abs(signal.freqs(b, a, w)[1]), abs=0.005)


def test_bode_plot_has_even_decades():
    picture = Picture(response_plot([10], [1, 10], "magnitude", analog=True, log=True, db=True))
    decades = {label.text: label.x for label in picture.labels() if label.anchor == "middle"}
    x, y = np.transpose(picture.lines("accent")[0])
    assert decades["10"] - decades["1"] == pytest.approx(decades["100"] - decades["10"], abs=0.2)
    assert np.interp(decades["10"], x, picture.scale("y")(y)) == pytest.approx(-3.01, abs=0.1)


def test_a_peak_narrower_than_the_grid_keeps_its_height_and_frequency():
    b, a = signal.iirpeak(1234, 2000, fs=8000)
    ((f, drawn),) = curves(response_plot(b, a, "magnitude", fs=8000))
    assert drawn.max() == pytest.approx(1, abs=0.01)
    assert f[drawn.argmax()] == pytest.approx(1234, abs=3)


@pytest.mark.parametrize("order", [1, 3])
def test_a_cancelled_pole_leaves_no_gap(order):
    b, a = ((np.poly1d(factor) ** order).coeffs for factor in ([1, 0, 0, 0, -1], [1, -1]))
    ((w, drawn),) = curves(response_plot(b, a, "magnitude", span=[-pi, pi]))
    assert np.interp(0, w, drawn) == pytest.approx(4**order, rel=0.01)


def test_an_infinite_peak_leaves_the_plot():
    drawing = response_plot([1], [1, -1, 1], "magnitude")
    assert max(values.max() for _, values in curves(drawing)) < 50
    assert "above the scale at 0.33π" in drawing.alt


def test_a_filter_that_rounding_has_ruined_is_refused():
    with pytest.raises(FigureError, match="rounding error"):
        response_plot(*signal.butter(12, 0.01))


def test_specification_lines_stand_at_their_values():
    drawing = response_plot(
        *FILTERS["elliptic"], "magnitude", db=True, marks=[[0.4 * pi, "ω_s"]], levels=[-40]
    )
    picture = Picture(drawing)
    vertical, horizontal = picture.lines("guide")
    assert picture.scale("x")(vertical[0][0]) == pytest.approx(0.4 * pi, abs=0.01)
    assert picture.scale("y")(horizontal[0][1]) == pytest.approx(-40, abs=0.1)
    assert "ω_s at about 0.4π" in drawing.alt


def test_text_gives_nulls_and_jumps():
    alt = response_plot([1, 1, 1, 1]).alt
    assert "4 at 0" in alt and "dips are roughly: 0 at π/2" in alt
    assert "jumps from −3π/4 to π/4 at π/2" in alt
