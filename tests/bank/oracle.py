"""Independent answers for the bank's templates, and their comparison with a variant's key.

An oracle takes a template's draws as keyword arguments and returns the value of every part by name.
It reaches them by another road than the template: SciPy, a definition summed or integrated, or a designed
filter's measured response.

| Kind | The oracle gives |
|---|---|
| number, integer, complex, angle | a number |
| sequence, set | an array |
| signal | `(start, samples)` |
| curve | `(function, low, high)`, then any impulses as `{position: area}`; it is zero outside that range |
| expression | a function of the variable, or `{point: value}` to choose the points |
| roc | `(lower, upper)`; for z also `(lower, upper, holds_origin, holds_infinity)` |
| equation | `{signal: weights}`, all on one side, from order 0 up, in any scale |
| filter | a `Mask`, from `tests/bank/masks.py` |
| choice | an option's name, or a collection of names |
"""

import cmath
import math
from collections import namedtuple
from importlib import import_module
from pathlib import Path

import numpy as np
from scipy.optimize import linear_sum_assignment

from quizdsp import answers
from quizdsp.answers import tree

_ORACLES = {}
_Oracle = namedtuple("_Oracle", "solve rtol")
Samples = namedtuple("Samples", "start samples")
_POINTS = {
    "z": [3.1 + 2.3j, -2.7 + 3.4j, 0.9 - 4.2j, 5.3],
    "s": [0.3 + 1.1j, 2.9 - 0.7j, 13 + 41j, 310 + 1700j],
    "w": [0.13, 0.71, 1.9, 2.93, -1.3],
    "Omega": [0.13, 0.71, 4.9, 37.1, -1.3],
    "t": [-1.37, -0.21, 0.13, 0.71, 2.93],
    "n": range(-8, 13),
    "k": range(8),
}
_FUNCTIONS = {
    name: getattr(cmath, name) for name in ("sqrt", "exp", "sin", "cos", "tan", "atan", "sinh", "cosh")
}
_FUNCTIONS |= {"abs": abs, "ln": cmath.log, "log10": cmath.log10, "sinc": np.sinc, "conj": np.conj}
_FUNCTIONS |= {
    "Re": np.real,
    "Im": np.imag,
    "u": lambda x: float(x.real >= 0),
    "delta": lambda x: float(x == 0),
}


def oracle(template_id, rtol=1e-6):
    """Register an oracle. Widen `rtol` only for one that measures or integrates numerically."""

    def register(solve):
        assert template_id not in _ORACLES, f"{template_id} has two oracles"
        _ORACLES[template_id] = _Oracle(solve, rtol)
        return solve

    return register


def oracle_for(template_id):
    topic = template_id.split("/")[0].replace("-", "_")
    for path in sorted((Path(__file__).parent / "oracles").glob(f"{topic}*.py")):
        import_module(f"tests.bank.oracles.{path.stem}")
    return _ORACLES.get(template_id)


def plain(value):
    """A stored draw as ordinary Python."""
    if isinstance(value, list):
        return [plain(item) for item in value]
    if isinstance(value, dict):
        return (
            Samples(value["start"], plain(value["samples"]))
            if "start" in value
            else complex(value["re"], value["im"])
        )
    return value


def assert_key_is(variant, expected, rtol):
    """Compare the parts that `expected` names."""
    parts = {part.name: part for part in variant.parts}
    for name, value in expected.items():
        part = parts[name]
        if part.kind == "filter":
            value.assert_grades(variant, part)
            continue
        got, wanted = _comparable(part, value)
        where = f"{variant.template} seed {variant.seed} {variant.values}, {name}: key {part.reference}"
        if part.kind == "choice":
            assert got == wanted, where
            continue
        got, wanted = np.asarray(got, complex), np.asarray(wanted, complex)
        assert got.shape == wanted.shape, where
        finite = np.abs(got[np.isfinite(got)])
        scale = finite.max() if finite.any() else 1
        np.testing.assert_allclose(
            got, wanted, rtol=rtol, atol=rtol * scale / 10, equal_nan=False, err_msg=where
        )


def _comparable(part, expected):
    keys = tuple(option.key for option in part.options)
    key = answers.read(
        part.kind, part.reference, variables=part.variables, unit=part.unit, options=keys
    ).value
    match part.kind:
        case "choice":
            return {part.option_names[keys.index(k)] for k in key}, {expected} if isinstance(
                expected, str
            ) else set(expected)
        case "angle":
            unit = math.pi / 180 if part.unit == "deg" else 1
            return cmath.exp(1j * unit * key), cmath.exp(1j * unit * expected)
        case "set" if len(key) == len(expected):
            expected = np.asarray(list(expected))
            return key, expected[linear_sum_assignment(np.abs(np.subtract.outer(key, expected)))[1]]
        case "signal":
            got, wanted = dict(enumerate(key.values, key.start)), dict(enumerate(expected[1], expected[0]))
            return [[side.get(n, 0) for n in sorted({*got, *wanted})] for side in (got, wanted)]
        case "curve":
            return _along_curve(key, *expected)
        case "expression":
            (variable,) = part.variables
            table = expected if isinstance(expected, dict) else {x: expected(x) for x in _POINTS[variable]}
            return [_value_at(key, x) for x in table], list(table.values())
        case "equation":
            wanted = {(name, k): w for name in expected for k, w in enumerate(expected[name])}
            got, lead = key.weights(), max(wanted, key=lambda term: abs(wanted[term]))
            terms = sorted({*got, *wanted})
            return [[side.get(term, 0) / side[lead] for term in terms] for side in (got, wanted)]
        case "roc":
            return [key.lower, key.upper, key.lower_closed, key.upper_closed][: len(expected)], expected
    return key, expected


def _along_curve(key, function, low, high, impulses=()):
    """Both curves on a fine grid that misses every jump, and then their impulses."""
    places = low + (high - low) * (np.arange(192) + 0.37) / 192
    xs, ys = zip(*key.points or [(low, 0)], strict=True)
    assert low - 1e-9 <= xs[0] <= xs[-1] <= high + 1e-9
    wanted = sorted((at, area) for at, area in dict(impulses).items() if abs(area) > 1e-9)
    return (
        [*np.interp(places, xs, ys, left=0, right=0), *np.ravel(key.impulses)],
        [*map(function, places), *np.ravel(wanted)],
    )


def _value_at(node, x):
    operands = [_value_at(child, x) for child in tree.children(node)]
    match node:
        case tree.Number():
            return node.value
        case tree.Constant():
            return {"pi": math.pi, "e": math.e, "j": 1j}[node.name]
        case tree.Variable():
            return x
        case tree.Negative():
            return -operands[0]
        case tree.Sum():
            return sum(operands)
        case tree.Product():
            return math.prod(operands[: len(node.factors)]) / math.prod(operands[len(node.factors) :])
        case tree.Power():
            return complex(operands[0]) ** operands[1]
    return _FUNCTIONS[node.name](operands[0])
