from math import pi

import pytest

from quizdsp.figures import chain_diagram
from quizdsp.figures.labels import caption
from tests.figures.picture import SVG, Picture


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (-0.0, "0"), (0.1 + 0.2, "0.3"), (-2 / 3, "−2/3"), (0.03125, "0.03125"), (44100, "44100"),
        (2**0.5, "1.414"), (0.99999999, "1"), (2.5e-7, "2.5×10^{−7}"), (-3 * pi / 4, "−3π/4"),
        (0.2 * pi, "0.2π"), (1000 * pi, "1000π"), (1 - 1j, "1 − j"), (1e-17 + 2j, "j2"),
        ("x[n-1]", "x[n−1]"), ("Low-pass", "Low-pass"), (r"\omega_c", "ω_c"),
    ],
)  # fmt: skip
def test_numbers_and_symbols_are_written_as_in_print(value, text):
    assert caption(value, "label") == text


def test_scripts_shift_and_the_text_returns_to_its_line():
    (text,) = Picture(chain_diagram(["H_{lp}(z^-1) dB"], "", "")).root.iter(f"{SVG}text")
    shifts = [("".join(span.itertext()), int(span.get("dy"))) for span in text if span.get("dy")]
    assert shifts == [("lp", 4), ("(z", -4), ("−1", -5), (") dB", 5)]
