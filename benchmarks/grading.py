"""Grading speed beside SymPy and, if installed, the peers in requirements.txt; then the cost of bad input.

    python benchmarks/grading.py [--answers 60]

Every answer is new to each grader, and each grader's reference is prepared beforehand where it can be.
quizdsp and a peer take turns, call by call, so that neither finds the processor's caches as it left them:
a server does other work between answers too. Times are medians of processor time.
"""

import argparse
import random
import resource
import statistics
import time
from importlib.util import find_spec

import sympy

from quizdsp.answers import Expected, prepare

REFERENCES = {
    "number": "0.5",
    "integer": "4",
    "complex": "1+j",
    "angle": "pi/4",
    "sequence": "[1, 2]",
    "signal": "{1, ^2}",
    "set": "{1, 2}",
    "expression": "z/(z-0.8)",
    "roc": "|z|>0.5",
    "choice": "A",
    "curve": "(0, 0), (1, 1), (2, 0)",
    "equation": "y[n] = 0.5*y[n-1] + x[n]",
    "filter": "b = [1, 1], a = [1, -0.5]",
}
EXPLOSIVE = [
    "9^9^9^9",
    "9**9**9**9",
    "2^2^2^2^2^2^2",
    "10^10^10",
    "1e999999999",
    "(10^9)!",
    "exp(exp(exp(99)))",
    "(z+1)^999999999",
    "delta(n-10^15)+delta(n)",
    "|z|>9^9^9^9",
    "[" + "9^9^9," * 250 + "]",
    "1," * 999,
    "1 " * 999,
    "±1" * 999,
    "(" * 999 + "1" + ")" * 999,
    "{" * 2000,
    "sqrt" * 499 + "2",
    "2^" * 999 + "2",
    "\\frac{" * 333,
    "9" * 2000,
    "1" * 10_000_000,
]


def milliseconds(function, argument):
    started = time.process_time()
    function(argument)
    return (time.process_time() - started) * 1000


def first_order(rng):
    k = rng.randrange(2, 10**4)
    return f"{5 * k}/({5 * k} - {4 * k}*z^(-1))"


def second_order(rng):
    k, m = rng.randrange(2, 10**4), rng.randrange(2, 10**4)
    return f"{4 * k}*z/({2 * k}*z - {k}) - {4 * m}*z/({4 * m}*z - {m})"


def first_order_rounded(rng):
    k = rng.uniform(1, 9)
    return f"{k:.4g}/({k:.4g} - {0.8 * k:.4g}*z^(-1))"


def second_order_rounded(rng):
    k, m = rng.uniform(1, 9), rng.uniform(1, 9)
    return f"{2 * k:.4g}*z/({k:.4g}*z - {k / 2:.4g}) - {m:.4g}*z/({m:.4g}*z - {m / 4:.4g})"


def first_order_wrong(rng):
    return f"1/(1 - {rng.uniform(0.1, 0.75):.4g}*z^(-1))"


def second_order_wrong(rng):
    return f"2*z/(z - 0.5) - z/(z - {rng.uniform(0.3, 0.9):.4g})"


FIRST, SECOND = "z/(z - 4/5)", "z^2/((z - 1/2)*(z - 1/4))"
TASKS = [
    (FIRST, first_order, "correct"),
    (FIRST, first_order_rounded, "correct"),
    (FIRST, first_order_wrong, "incorrect"),
    (SECOND, second_order, "correct"),
    (SECOND, second_order_rounded, "correct"),
    (SECOND, second_order_wrong, "incorrect"),
]


def with_sympy(reference):
    """The answer is parsed outside the timing, which favours SymPy."""
    parsed = sympy.sympify(reference)
    return sympy.sympify, lambda answer: sympy.simplify(answer - parsed) == 0


def with_calc(reference):
    """As Open edX grades a formula: both sides evaluated at ten points."""
    from calc import evaluator

    points = [{"z": 1.1 + 0.37 * index} for index in range(10)]
    wanted = [evaluator(point, {}, reference) for point in points]

    def grade(answer):
        given = [evaluator(point, {}, answer) for point in points]
        return all(abs(a - b) <= 0.01 * abs(b) for a, b in zip(given, wanted, strict=True))

    return str, grade


def with_math_verify(reference):
    from math_verify import parse, verify

    def latex(text):
        return f"${sympy.latex(sympy.sympify(text, evaluate=False))}$"

    gold = parse(latex(reference))
    return latex, lambda answer: verify(gold, parse(answer))


def compare_speeds(count):
    peers = {"sympy": with_sympy, "calc": with_calc, "math_verify": with_math_verify}
    peers = {name: peer for name, peer in peers.items() if find_spec(name)}
    print(f"{'ms: quizdsp, peer (ratio)':<26}", *(f"{name:>24}" for name in peers))
    for reference, write, verdict in TASKS:
        rng = random.Random(0)
        key = prepare(Expected("expression", reference, ("z",)))
        cells = []
        for peer in peers.values():
            convert, grade = peer(reference)
            answers = list(dict.fromkeys(write(rng) for _ in range(count)))
            turns = [(milliseconds(key.check, text), milliseconds(grade, convert(text))) for text in answers]
            assert {key.check(answer).verdict for answer in answers} == {verdict}
            ours, theirs = map(statistics.median, zip(*turns, strict=True))
            cells.append(f"{ours:>8.3f} {theirs:>7.2f} ({theirs / ours:>4.0f}×)")
        print(f"{write.__name__:<26}", *cells)


def keys():
    return {
        kind: prepare(Expected(kind, REFERENCES[kind], ("z",) * (kind == "expression"), options=("A", "B")))
        for kind in REFERENCES
    }


def time_refusals():
    resource.setrlimit(resource.RLIMIT_AS, (2**30, 2**30))
    times = []
    for kind, key in keys().items():
        for text in EXPLOSIVE:
            spent = statistics.median(milliseconds(key.check, text) for _ in range(3))
            times.append((spent, kind, text[:20]))
            result = key.check(text)
            assert result.verdict == "invalid" and not result.fault, (kind, text[:20], result)
    print(
        f"\nSlowest of {len(times)} refusals under a 1 GiB cap: {{:.1f}} ms ({{}}, {{!r}})".format(
            *max(times)
        )
    )


def time_growth():
    print("\nms by length", *(f"{length:>7}" for length in (250, 500, 1000, 2000)))
    pieces = {
        "sequence": "1.25e+0,",
        "signal": "δ[n-1]+",
        "set": "1.25e+0,",
        "expression": "1/(z-2)+",
        "choice": "A     and     B     and     A,",
        "curve": "1*1*1*1*",
        "equation": "2*3/6*",
        "filter": "1.25e+0,",
    }
    frames = {"roc": "|z|>{}", "equation": "y[n]={}*x[n]", "curve": "(0,0),(1,{})"}
    for kind, key in keys().items():
        frame, piece = frames.get(kind, "{}"), pieces.get(kind, "2*3/6+")
        texts = [
            frame.format((piece * ((length - 10) // len(piece)))[:-1]) for length in (250, 500, 1000, 2000)
        ]
        assert all(key.check(text).verdict != "invalid" for text in texts), kind
        times = [statistics.median(milliseconds(key.check, text) for _ in range(9)) for text in texts]
        print(f"{kind:<12}", *(f"{each:>7.2f}" for each in times))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--answers", type=int, default=60)
    compare_speeds(parser.parse_args().answers)
    time_refusals()
    time_growth()
