"""A filter reads as the same filter however SciPy, MATLAB or a student writes it."""

import numpy as np
import pytest
from scipy import signal

from quizdsp.answers import UnreadableAnswerError, check, read
from quizdsp.authoring.markup import render_math

W = np.linspace(0, np.pi, 200)
B, A = signal.cheby1(5, 1, 0.4)
SOS = signal.cheby1(5, 1, 0.4, output="sos")
ZPK = signal.ellip(5, 1, 40, 0.4, output="zpk")
TAPS = signal.firwin(401, 0.3)


def response(text):
    sections = read("filter", text).value.sections
    return np.prod([signal.freqz(b, a, worN=W)[1] for b, a in sections], axis=0)


def matlab(name, matrix, per_line=7, digits=15, scale=1):
    """As the command window shows a matrix: in blocks of columns, with any common factor above them."""
    matrix = np.atleast_2d(matrix) / scale
    lines = [f"{name} =", ""] + [f"   {scale:.1e} *", ""] * (scale != 1)
    for first in range(0, matrix.shape[1], per_line):
        last = min(first + per_line, matrix.shape[1])
        heading = f"  Columns {first + 1} through {last}" if last > first + 1 else f"  Column {last}"
        lines += [heading, ""] * (matrix.shape[1] > per_line)
        lines += ["".join(_cell(item, digits) for item in row[first:last]) for row in matrix] + [""]
    return "\n".join(lines) + "\n"


def _cell(item, digits):
    imaginary = f" {'-+'[int(item.imag >= 0)]} {abs(item.imag):.{digits}f}i" if np.iscomplexobj(item) else ""
    return f"{item.real:{digits + 5}.{digits}f}{imaginary}"


IIR, ELLIPTIC, FIR = (B, A), signal.zpk2tf(*ZPK), (TAPS, [1])
PASTED = {
    "tuple": (repr((B, A)), IIR),
    "printed": (f"{B} {A}", IIR),
    "lists": (f"b = {B.tolist()}\na = {A.tolist()}", IIR),
    "numpy scalars": (f"num = {list(B)}; den = {list(A)};", IIR),
    "unpacked": (f"b, a = {(B, A)!r}", IIR),
    "python session": (f">>> b, a = signal.cheby1(5, 1, 0.4)\n>>> b\n{B!r}\n>>> print(a)\n{A}\n>>> ", IIR),
    "notebook": (f"Out[3]: {(B, A)!r}", IIR),
    "script": (f"import numpy as np\nb = np.{B!r}  # top\na = np.{A!r}", IIR),
    "sos": (repr(SOS), IIR),
    "sos printed": (str(SOS), IIR),
    "sos lists": (f"sos = {SOS.tolist()}", IIR),
    "sos on one line": (f"sos = {SOS}".replace("\n", " "), IIR),
    "zpk": (repr(ZPK), ELLIPTIC),
    "zpk printed": ("z = {}\np = {}\nk = {}".format(*ZPK), ELLIPTIC),
    "taps": (repr(TAPS), FIR),
    "taps printed": (str(TAPS), FIR),
    "taps in full": (f"h = {TAPS.tolist()}", FIR),
    "taps in a column": ("\r\n".join(f"{tap:.18e}" for tap in TAPS), FIR),
    "matlab": (">> [b,a] = cheby1(5,1,0.4)\n\n" + matlab("b", B, 4) + matlab("a", A, 4) + ">> ", IIR),
    "matlab asked": (">> b\n\n" + matlab("b", B) + ">> a\n\n" + matlab("a", A), IIR),
    "matlab scaled": (matlab("b", B, 5, scale=1e-3) + matlab("a", A), IIR),
    "matlab sos": (matlab("ans", SOS), IIR),
    "matlab wide sos": (matlab("sos", SOS * [2, 2, 2, 1, 1, 1], 4) + matlab("g", 1 / 8), IIR),
    "matlab zpk": (
        matlab("z", ZPK[0][:, None]) + matlab("p", ZPK[1][:, None]) + matlab("k", ZPK[2]),
        ELLIPTIC,
    ),
    "matlab taps": (matlab("b", TAPS), FIR),
    "matlab taps on one line": (matlab("h", TAPS).replace("\n", " "), FIR),
    "mat2str": ("[" + ";".join(" ".join(map(str, row)) for row in SOS) + "]", IIR),
}
FIRST_ORDER = [
    "(0.25 + 0.25z^-1)/(1 - 0.5z^-1)",
    "H(z) = (z + 1)/(4z - 2)",
    r"H(z) = \frac{1}{4}\cdot\frac{1 + z^{-1}}{1 - \frac{1}{2}z^{-1}}",
    "Y(z)/X(z) = -0.5 + 0.75/(1 - 0.5z⁻¹)",
    "H =\n\n  0.25 z + 0.25\n  -------------\n     z - 0.5\n\nSample time: 0.1 seconds",
    "y[n] = 0.5y[n-1] + (x[n] + x[n-1])/4",
    "b = [1 1]/4, a = [1 -0.5]",
    "a = [4, -2] and b = [1, 1]",
    "b=[1,1];a=[4,-2];",
    "b = [0,25; 0,25] a = [1; -0,5]",
    "b = 0.25*[1, 1] % top\na = [1, ...\n -1/2]",
    "numerator: 0.25, 0.25; denominator: 1, -0.5",
    "[1 1]/[4 -2]",
    "[1, 1], [4, -2]",
    "[[1, 1], [4, -2]]",
    "sos = [1 1 0 4 -2 0]",
    "[[0.25, 0.25, 0, 1, -0.5, 0]]",
    "zeros = [-1], poles = [0.5], gain = 1/4",
    "z = -1, p = 0.5, k = 0.25",
    "zeros: e^(j pi); poles: 1/2; gain: 0.25",
]
RESONATOR = [
    "poles = 0.9e^(±j pi/3), gain = 1",
    "zeros = none, poles = {0.9∠60°, 0.9∠-60°}, k = 1",
    "z = [], p = [0.45+0.779422863j, 0.45-0.779422863j], k = 1",
    "1/((1 - 0.9e^(j pi/3) z^-1)(1 - 0.9e^(-j pi/3) z^-1))",
    "z^2/(z^2 - 1.8cos(pi/3) z + 0.9^2)",
    "b = 1, a = [1 -0.9 0.81]",
]
THREE_TAPS = [
    "1 2 1",
    "1, 2, 1",
    "[1;2;1]",
    "h[n] = {1, 2, 1}",
    "(1 + 1/z)^2",
    "h[n] = δ[n] + 2δ[n-1] + δ[n-2]",
    "{^1, 2, 1}",
]
UNREADABLE = {
    "z + 1": "not causal",
    "1/(s + 1)": "in z and not in s",
    "sqrt(z)": "ratio of polynomials",
    "b = [1, 1], a = [0, 0]": "divides by zero",
    "b = [1, j]": "must be real",
    "z = [0.5j], p = [], k = 1": "its conjugate",
    "zeros = [-1], poles = [0.5]": "gain too",
    "a = [1, -0.5]": "do not make one filter",
    "b = [1, 1], b = [1, 2]": "one filter",
    "b = [1, 1], sos = [1 0 0 1 0 0]": "do not make one filter",
    "b = [1, 1], a =": "Nothing follows",
    "b = [1, 1": "is not closed",
    "b = []": "empty",
    "sos = [1 2 1 1 0.5]": "six numbers",
    "[0.1, 0.2, ..., 0.2, 0.1]": "dots",
    "signal.butter(4, 0.2)": "paste the coefficients",
    "[1e999, 1]": "too large",
    "(1 + z^-1)^600": "at most",
    "((1 + z^-1)^500)^500": "at most",
    "(1 + z^-1)^500 + " * 9 + "1": "too much to multiply out",
    "(1 + 1/z)" * 200: "at most",
    "1 " * 600: "at most",
    "1/(1 - 0.5z^-200)": "at most",
    "0.1 " * 4001: "16,000 characters",
}


@pytest.mark.parametrize("name", PASTED)
def test_pasted_text_reads_as_it_is(name):
    text, (b, a) = PASTED[name]
    np.testing.assert_allclose(response(text), signal.freqz(b, a, worN=W)[1], atol=2e-6)
    reading = read("filter", text)
    assert read("filter", reading.text).value == reading.value
    assert "merror" not in render_math(reading.latex)


@pytest.mark.parametrize(
    ("text", "b", "a"),
    [
        *((text, [0.25, 0.25], [1, -0.5]) for text in FIRST_ORDER),
        *((text, [1], [1, -0.9, 0.81]) for text in RESONATOR),
        *((text, [1, 2, 1], [1]) for text in THREE_TAPS),
        ("1 1 1 1 1 1", [1] * 6, [1]),
        ("z^-3 (1 + z^-1)(1 - z^-4)", [0, 0, 0, 1, 1, 0, 0, -1, -1], [1]),
    ],
)
def test_typed_text_is_the_filter_that_it_names(text, b, a):
    wanted = signal.freqz(b, a, worN=W)[1]
    np.testing.assert_allclose(response(text), wanted, atol=1e-7)
    np.testing.assert_allclose(response(read("filter", text).text), wanted, atol=1e-7)


@pytest.mark.parametrize("text", UNREADABLE, ids=lambda text: text[:30])
def test_what_is_no_single_filter_is_sent_back_with_the_cause(text):
    with pytest.raises(UnreadableAnswerError, match=UNREADABLE[text]):
        read("filter", text)


def test_without_checks_only_the_same_filter_is_right():
    assert check("filter", repr((B, A)), repr(SOS)).verdict == "correct"
    assert check("filter", repr((B, A)), repr(ZPK)).verdict == "incorrect"
