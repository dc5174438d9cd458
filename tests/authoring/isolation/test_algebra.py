import pytest

from quizdsp.authoring.errors import TemplateError
from tests.authoring.sources import written


def test_sympy_does_exact_algebra():
    assert written("$@{expand((z - 0.5)*(z + 0.5))}$") == "$z^{2} - 0.25$"
    assert written("$@{apart(2/(s^2 - 1))}$") == r"$-\frac{1}{s + 1} + \frac{1}{s - 1}$"
    assert written("$@{simplify((z^2 - 1)/(z - 1))}$") == "$z + 1$"


def test_heavy_algebra_is_stopped_and_the_next_request_is_served():
    with pytest.raises(TemplateError, match="more than 2 seconds"):
        written("$@{expand((z + s + w + t + n + 1)^200)}$")
    assert written("$@{factor(z^2 - 1)}$") == "$(z - 1)(z + 1)$"
