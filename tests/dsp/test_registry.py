import inspect
import math
import random

import numpy as np
import pytest

from quizdsp.dsp import FUNCTIONS, Curve, DspError, Signal
from quizdsp.dsp.registry import REGISTERED, formula

AWKWARD_VALUES = [
    *(0, 1, 2, 3, 4.0, 8, -1, 0.3, 0.5, 2j, 1e-300, 1e300, 10**400, 10**9, math.inf, math.nan, None, True),
    *("", "hann", "lowpass", "welch", "frequency", "floor", "0101"),
    *(
        [],
        [0],
        [1],
        [0, 0],
        [0, 1],
        [1, -1],
        [1, 0.5],
        [1, 2, 1],
        [1j, 2],
        [1, 2, 3, 4],
        [1e300, 1e-300, 1e300],
    ),
    *([[1], [1, 2]], [[0], []], ["1"], [0.5] * 5000, Signal(-1, (1, 2, 3)), Signal(4096, (1j,))),
    *(Curve(), Curve.through([(0, 1), (1, 1)], [(2, 3)]), Curve.through([(-1e300, 1e300), (1e300, 0)])),
]


def is_plain(result):
    if isinstance(result, tuple):
        return all(map(is_plain, result))
    if isinstance(result, np.ndarray):
        wrongly_complex = np.iscomplexobj(result) and not result.imag.any()
        return result.ndim == 1 and len(result) <= 4096 and np.isfinite(result).all() and not wrongly_complex
    return type(result) in (bool, int, str, Signal, Curve) or (
        type(result) in (float, complex) and np.isfinite(result)
    )


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", FUNCTIONS)
def test_any_arguments_give_a_plain_result_or_a_refusal(name):
    function, chooser = FUNCTIONS[name], random.Random(name)
    count = len(inspect.signature(function).parameters)
    for _ in range(40 * count):
        arguments = chooser.choices(AWKWARD_VALUES, k=count)
        try:
            result = function(*arguments)
        except DspError as error:
            assert str(error).startswith(f"{name}: ")
        else:
            assert is_plain(result), arguments


def test_every_registered_function_is_listed_with_a_summary():
    assert dict(FUNCTIONS) == REGISTERED
    assert [name for name, function in FUNCTIONS.items() if not function.__doc__] == []


def test_a_name_cannot_be_registered_twice():
    def dft():
        pass

    with pytest.raises(RuntimeError, match="Two formula functions are named dft"):
        formula(dft)


def test_signatures_show_only_names_and_defaults():
    assert str(inspect.signature(FUNCTIONS["circular_shift"])) == "(x, delay, N=None)"


def test_keywords_and_whole_floats_are_accepted():
    assert FUNCTIONS["signal"]([1, 2], start=-1.0) == Signal(-1, (1, 2))
    assert FUNCTIONS["zero_pad"](N=3.0, x=Signal(1, (5,))) == Signal(0, (0, 5, 0))


@pytest.mark.parametrize(
    ("name", "arguments", "cause"),
    [
        ("window", ("hann", 10**9), "for length, expected a whole number from 1 to 4096, not 1000000000"),
        ("window", ("hann", 2.5), "not 2.5"),
        ("window", ("hanning", 5), "expected one of 'rectangular'"),
        ("window", ("hann",), r"missing a required argument: 'length'; its parameters are \(name, length\)"),
        ("dft", (3,), "expected a list, not a value of type int"),
        ("dft", ([1, math.nan],), "finite"),
        ("dft", (Signal(-1, (1, 2)),), "starts earlier"),
        ("dft", ([1, 2, 3], 2), "do not fit in N = 2"),
        ("roots", ([1] * 34,), "1 to 33 items, not 34"),
        ("roots", ([0, 0],), "zero polynomial"),
        ("convolve", ([1] * 3000, [1] * 3000), "5999 samples, and the limit is 4096"),
        ("upsample", ([1] * 4096, 4096), "limit is 4096"),
        ("samples", ([1], -4096, 4096), "8193 samples"),
        ("dtft", ([1] * 1000, [0] * 1000), "1000000 terms"),
        ("spectral_lines", (1, 2, 1e12), "limit is 4096"),
        ("split_blocks", ([1] * 200, 1), "200 blocks"),
        ("impulse_response", ([1], [0, 1], 3), "first coefficient"),
        ("impulse_response", ([1], [1, -10], 400), "too large"),
        ("frequency_response", ([1], [1, 1], math.pi), "denominator is zero"),
        ("fft_stages", ([1, 2, 3],), "power of two, not 3"),
        ("ideal_lowpass", (4, 0), "between 0 and pi"),
        ("butterworth_order", (2, 1, 3, 20), "stop-band edge must be above"),
        ("db", (0,), "gain of zero"),
    ],
)
def test_refusals_name_the_cause(name, arguments, cause):
    with pytest.raises(ValueError, match=cause):
        FUNCTIONS[name](*arguments)
