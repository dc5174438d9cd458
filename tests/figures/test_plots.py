from math import hypot, inf, pi

import numpy as np
import pytest

from quizdsp.dsp import Signal
from quizdsp.figures import impulse_plot, plot, pole_zero, stem
from tests.figures.picture import Picture


def test_stems_stand_at_their_indices_with_heights_in_proportion():
    picture = Picture(stem(Signal(-2, (1, -2, 0, 4))))
    axis_y = picture.lines("axis")[0][0][1]
    xs, ys, _ = np.transpose(picture.circles("accent-fill"))
    assert picture.scale("x")(xs) == pytest.approx([-2, -1, 0, 1], abs=0.01)
    assert 4 * (axis_y - ys) / (axis_y - ys[-1]) == pytest.approx([1, -2, 0, 4], abs=0.01)
    written = [(label.text, label.x) for label in picture.labels("accent-fill")]
    assert written == [("1", xs[0]), ("−2", xs[1]), ("4", xs[3])]


def test_indices_keep_to_one_row_below_stems_that_point_down():
    picture = Picture(stem([1, -2, 3, -1], start=5))
    [row] = {label.y for label in picture.labels() if label.text in ("5", "6", "7", "8")}
    assert row > max(label.y for label in picture.labels("accent-fill"))


def test_dots_mark_samples_on_a_curve():
    picture = Picture(plot([0, 4], [0, 2], dots=[[1, 3], [0.5, 1.5]]))
    xs, ys, _ = np.transpose(picture.circles("dot"))
    assert [*picture.scale("x")(xs), *picture.scale("y")(ys)] == pytest.approx([1, 3, 0.5, 1.5], abs=0.02)


def test_a_locus_is_the_ellipse_with_those_semi_axes():
    picture = Picture(pole_zero([-2], plane="s", labels=False, locus=[2, 5]))
    xs, ys = np.transpose([point for line in picture.lines("guide") for point in line])
    unit = 1 / picture.scale("x").coefficients[0]
    assert len(xs) > 60 and np.hypot(xs / 2, ys / 5) == pytest.approx(unit, rel=0.01)


def test_stem_text_gives_every_sample_without_rounding_noise():
    assert stem([0.1 + 0.2, np.sin(pi), -1 / 3], "X[k]", "k", start=4).alt == (
        "Stem plot of X[k] against k. It is 0.3 at k = 4, 0 at k = 5 and −1/3 at k = 6."
    )


def test_long_stem_plot_has_a_scale_to_read_from():
    samples = 5 * np.cos(np.arange(60) / 4)
    picture = Picture(stem(samples))
    assert picture.scale("y")([y for _, y, _ in picture.circles("accent-fill")]) == pytest.approx(
        samples, abs=0.02
    )


@pytest.mark.parametrize(
    "drawing",
    [
        stem([1, 0.7319], values=False),
        stem([1, 0.7319], values=[1, "?"]),
        pole_zero([0.7319], roc=[0.7319, inf], labels=False),
        plot([0, 1, 2], [0, 0.7319, 0], yticks=[[0.7319, "c"]]),
        impulse_plot([0.7319], [0.7319], values=["A"], xticks=[[0.7319, "T"]]),
    ],
)
def test_a_hidden_value_is_not_given_away(drawing):
    assert "731" not in drawing.svg and "732" not in drawing.svg


def test_roots_are_placed_against_the_unit_circle():
    picture = Picture(pole_zero([0.3 + 0.4j], [-2]))
    unit = hypot(*picture.lines("axis")[-1][0])
    ((x, y, _),) = picture.circles("accent")
    assert (x / unit, y) == pytest.approx((-2, 0), abs=0.01)
    assert np.mean(picture.lines("accent"), axis=(0, 1)) / unit == pytest.approx([0.3, -0.4], abs=0.01)


def test_a_computed_repeated_root_is_one_mark():
    drawing = pole_zero(np.roots(np.poly([0.5] * 3)), np.roots([1, 4, 6, 4, 1]))
    assert {"0.5 (3)", "−1 (4)"} <= set(Picture(drawing).texts())
    assert "a triple pole at 0.5 and a multiplicity-4 zero at −1." in drawing.alt


@pytest.mark.parametrize(
    ("roc", "edges", "words"),
    [
        ([0, 0.5], [0.5], "region inside the circle through the pole at 0.5 is"),
        ([0.5, 2], [0.5, 2], "outside the circle through the pole at 0.5 and inside"),
        ([2, inf], [2.6, 2], "region outside the circle through the pole at −2 is"),
    ],
)
def test_region_of_convergence_is_shaded_between_its_circles(roc, edges, words):
    drawing = pole_zero([0.5, -2], roc=roc)
    picture = Picture(drawing)
    unit = -np.mean(picture.lines("accent")[2:], axis=(0, 1))[0] / 2
    assert [abs(line[0][0]) / unit for line in picture.lines("shade")] == pytest.approx(edges, abs=0.01)
    assert words in drawing.alt


def test_a_fractional_radius_is_bracketed():
    assert "(4/3)e^(jπ/2)" in pole_zero([4j / 3], labels="polar").alt


def test_polar_labels_do_not_give_away_rectangular_coordinates():
    assert "0.6" not in pole_zero([0.6 + 0.6j], roc=[abs(0.6 + 0.6j), inf], labels="polar").alt


def test_strip_runs_between_its_poles():
    picture = Picture(pole_zero([-2, 1], [], "s", [-2, 1]))
    poles = {np.mean(line, axis=0)[0].round(1) for line in picture.lines("accent")}
    assert {x for x, _ in picture.lines("shade")[0]} == poles


def test_unit_circle_breaks_for_a_label_across_it():
    picture = Picture(pole_zero([0.6 + 0.6j], labels="polar"))
    arcs = picture.lines("axis")[2:]
    assert [hypot(*end) for arc in arcs for end in arc] == pytest.approx([100] * 2 * len(arcs), abs=0.1)
    turned = sum(np.angle(complex(*end) / complex(*start)) for start, end in arcs)
    assert 1.8 * pi < turned < 1.98 * pi


def test_curve_passes_through_its_corners_and_jumps():
    xs, ys = [-pi, -pi / 4, -pi / 4, pi / 2, pi], [0, 0, 2, -1, 0]
    drawing = plot(xs, ys, pi=True)
    picture = Picture(drawing)
    drawn_x, drawn_y = np.transpose(picture.lines("accent")[0])
    assert picture.scale("x")(drawn_x) == pytest.approx(xs, abs=0.01)
    assert picture.scale("y")(drawn_y) == pytest.approx(ys, abs=0.01)
    assert "(−π, 0), (−π/4, 0), (−π/4, 2), (π/2, −1) and (π, 0)" in drawing.alt


def test_smooth_curves_are_thinned_without_moving():
    t = np.linspace(-4, 4, 801)
    picture = Picture(plot(t, [np.sinc(t), np.cos(t)]))
    for pen, values in (("accent", np.sinc(t)), ("second", np.cos(t))):
        x, y = np.transpose(picture.lines(pen)[0])
        assert len(x) < 80
        assert np.interp(t, picture.scale("x")(x), picture.scale("y")(y)) == pytest.approx(values, abs=0.01)


def test_impulses_at_one_place_add_and_point_by_their_sign():
    picture = Picture(impulse_plot([0.3, -1, 0.1 + 0.2, 2, 2], [pi, -pi, pi, 1, -1]))
    axis_y = picture.lines("axis")[-1][0][1]
    (down_x, down_y), (up_x, up_y) = (head[0] for head in picture.lines("accent-fill"))
    assert picture.scale("x")([down_x, up_x]) == pytest.approx([-1, 0.3], abs=0.01)
    assert (axis_y - up_y) / (axis_y - down_y) == pytest.approx(-2, abs=0.01)
    assert picture.texts("accent-fill") == ["(2π)", "(−π)"]
