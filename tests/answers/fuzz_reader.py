"""Fuzz the grader with atheris (pip install atheris). From the repository's root:

    python -m tests.answers.fuzz_reader -max_total_time=600 -max_len=200 -timeout=10

Any fault, any reading that does not read back and any LaTeX that does not typeset stops the run.
"""

import sys
import tempfile
import tomllib
from pathlib import Path

from math_core import LatexToMathML

PARTS = {
    "number": [
        ("2000", {"unit": "Hz"}),
        ("0.5", {"form": "value"}),
        ("0", {"wording": {"labels": ("|H|^2", "loss")}}),
    ],
    "integer": [("5120", {}), ("8", {"unit": "bits"})],
    "complex": [("1+j", {}), ("1+j", {"form": "polar"}), ("1+j", {"form": "rectangular"})],
    "angle": [("pi/4", {}), ("45", {"unit": "deg"})],
    "sequence": [
        ("[1, 0, j]", {"start": -1}),
        ("[1, 2]", {"unit": "ms", "form": "decimal"}),
        ("[1, 2]", {"wording": {"items": ("a_1", "a_2")}}),
    ],
    "signal": [("{2, ^1, -1}", {})],
    "set": [("{0.5, 0.5, j}", {}), ("{}", {"unit": "Hz"})],
    "expression": [
        ("z/(z-0.8)", {"variables": ["z"]}),
        ("1/(s+a)", {"variables": ["s", "a"], "form": "partial-fractions"}),
        ("0.5^n*u(n)", {"variables": ["n"]}),
        ("exp(-2*t)*u(t) + delta(t-1)", {"variables": ["t"]}),
        ("cos(w)", {"variables": ["w"]}),
    ],
    "curve": [("(-2, 0), (0, 1), (0, 2), (pi, 0), 2*delta(t - 1)", {}), ("0", {})],
    "roc": [("0.5<|z|<2", {}), ("Re(s)>-2", {})],
    "equation": [("y[n] = 0.5*y[n-1] + x[n]", {}), ("y' + 2*y = x", {})],
    "filter": [("b = [1, 1], a = [1, -0.5]", {})],
    "choice": [
        ("A", {"options": ["A", "B", "C"]}),
        ("A", {"options": ["A", "B", "C"], "wording": {"options": ("Yes", "No", "Type I")}}),
        ("A", {}),
    ],
}
_WORDS = r"""
    0.5 1e308 1e-300 999999999 ** pi sqrt sin exp( ln( abs( arg( sinc( floor( u( delta( rect( deg rad
    \frac \sqrt[ \text{ \left \underline{ \\ \pm kHz ms |z| Re(s) inf ... (x2) array( x[0]= none
    --- 〖 〗^ ×10 \bar{3} Piecewise(( pow( Heaviside( n>=0 t<1 otherwise
    sum( k=0..3 \sum_{k=0}^{3} +...+ W_8^ Sa( lag blocks rms kB/s even odd |t|<2 a1= a2= b=[1 ROC: Type
"""
FRAGMENTS = [
    *"0129.,; \t\n+-*/^()[]{}|<>=_!%'$&:ejzsntwau½²⁻⁰ⁿ₂√π°∠±∓↑δ∞≈·",
    *_WORDS.split(),
    *(" and ", "all z except ", " from n = ", " for ", " or ", "double pole at "),
]
_CONVERTER = LatexToMathML()


def examine(kind, text):
    """The verdicts on `text` in each part of this kind, having checked what must always hold."""
    from quizdsp.answers import Wording, check, read

    verdicts = []
    for reference, given in PARTS[kind]:
        setting = given | {"wording": Wording(**given.get("wording", {}))}
        result = check(kind, reference, text, **setting)
        assert not result.fault, (kind, setting, text)
        assert result.message.encode() and 0 <= result.score <= 1
        assert (result.score == 1) == (result.verdict == "correct")
        verdicts.append(result.verdict)
        if result.verdict == "invalid":
            continue
        reading = read(kind, text, **setting)
        _CONVERTER.convert_with_local_state(reading.latex, displaystyle=False)
        again = check(kind, reference, reading.text, **setting | {"form": None})
        # Spelling out every bracket and product can take a text that was near a limit past it.
        assert again.verdict == result.verdict or "at most" in again.message, (kind, setting, text, again)
    return verdicts


def _write_seeds(folder):
    """A corpus of the tested spellings, each after the byte that selects its kind, and a dictionary."""
    files = sorted(Path(__file__).parent.glob("*.toml"))
    parts = [part for file in files for part in tomllib.loads(file.read_text("utf-8"))["part"]]
    (corpus := folder / "corpus").mkdir()
    for number, part in enumerate(parts):
        for index, answer in enumerate(part.get("correct", []) + part.get("invalid", [])):
            selector = bytes([list(PARTS).index(part["kind"])])
            (corpus / f"{number}-{index}").write_bytes(selector + answer.encode())
    words = ("".join(f"\\x{byte:02x}" for byte in fragment.encode()) for fragment in FRAGMENTS)
    (folder / "words").write_text("".join(f'"{word}"\n' for word in words))
    return [f"-dict={folder / 'words'}", str(corpus)]


def _one_input(data):
    if data:
        examine(list(PARTS)[data[0] % len(PARTS)], data[1:].decode(errors="ignore"))


if __name__ == "__main__":
    import atheris

    with atheris.instrument_imports(include=["quizdsp"]):
        import quizdsp.answers.functions.comparison  # noqa: F401
    atheris.Setup([*sys.argv, *_write_seeds(Path(tempfile.mkdtemp()))], _one_input)
    atheris.Fuzz()
