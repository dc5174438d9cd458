"""Seeded properties of what is written around an answer: it reads as the plain answer, or is sent back."""

import cmath
import math
import random
from fractions import Fraction

import pytest
from scipy import signal

from quizdsp.answers import Wording, check, read
from quizdsp.answers.evaluation import value_at

pytestmark = pytest.mark.parametrize("rng", range(25), indirect=True)


@pytest.fixture
def rng(request):
    return random.Random(request.param)


def fraction(rng):
    return Fraction(rng.choice((-1, 1)) * rng.randint(1, 999), rng.randint(2, 999))


def value_of(text, **point):
    return value_at(read("expression", text, variables=list(point)).value, point)


def test_exact_then_rounded_is_the_exact_value(rng):
    exact = fraction(rng)
    for figures in (2, 3, 4, 7):
        for sign in ("=", "≈", r"\approx", "~"):
            text = f"x = {exact} {sign} {float(exact):.{figures}g}"
            assert read("number", text).value == pytest.approx(float(exact), rel=1e-14), text


def test_a_second_value_never_pays_and_is_refused_whatever_the_key(rng):
    one = float(fraction(rng))
    other = one * rng.choice((-1, 1.02, 0.97, 2, 0.1, math.pi))
    for shape in (
        "{} = {}",
        "{} ≈ {}",
        "{} or {}",
        "{} (= {})",
        "a = {} b = {}",
        "a1 = {} a2 = {}",
        "{} times {}",
    ):
        text = shape.format(f"{one:#.4g}", f"{other:#.4g}")
        assert {check("number", repr(key), text).verdict for key in (one, other, 7)} == {"invalid"}, text


def test_or_in_a_set_earns_no_more_than_leaving_the_doubtful_member_out(rng):
    sure, right, wrong = rng.sample(range(1, 60), 3)
    key = f"{{{sure}, {right}}}"
    assert check("set", key, f"z = {sure} or {right}").verdict == "correct"
    assert check("set", key, f"{sure}, {right} or {wrong}").score <= check("set", key, str(sure)).score


def test_a_noun_leaves_the_value_and_a_multiplier_is_sent_back(rng):
    count = rng.randint(1, 999_999)
    for numeral in (str(count), f"{count:,}"):
        for noun in (" blocks", "-point", " complex multiplications", " widgets", "th order"):
            assert read("integer", numeral + noun).value == count
        for word in ("thousand", "millions", "dozen", "halves", "tenths", "pairs", "kilobytes", "squared"):
            assert check("integer", str(count), f"{numeral} {word}").verdict == "invalid"


def test_a_byte_is_eight_bits(rng):
    rate, (prefix, size) = rng.randint(1, 999), rng.choice([("", 1), ("k", 1e3), ("M", 1e6)])
    for spelling, bits in (("b/s", 1), ("bps", 1), ("bit/s", 1), ("B/s", 8), ("Bps", 8), ("bytes/s", 8)):
        value = read("number", f"{rate} {prefix}{spelling}", unit="kbit/s").value
        assert value == pytest.approx(rate * size * bits / 1e3)


def test_a_label_is_dropped_only_if_it_names_or_is_asked_for(rng):
    name, key = rng.choice("XYHG") + rng.choice(("", "_1", "2")) + "(z)", f"z/(z - {rng.randint(2, 9)})"
    assert check("expression", key, f"{name} = {key}", variables=["z"]).verdict == "correct"
    shapes = ("{}/z", "z{}", "2{}", "{}^2", "|{}|", "1/{}", "-{}", "{} + 1", "ln({})")
    for label in (*(shape.format(name) for shape in shapes), name.replace("z", "-z")):
        text = f"{label} = {key}"
        assert check("expression", key, text, variables=["z"]).verdict == "invalid", label
        assert check("expression", key, text, variables=["z"], wording=Wording((label,))).verdict == "correct"


def test_labelled_items_go_to_their_places(rng):
    names = rng.sample(["b_0", "b_1", "a_1", "a_2", "L", "M", "g", "c_{-1}", r"\Omega_p"], rng.randint(2, 6))
    values = [rng.randint(-9, 9) for _ in names]
    pairs = [f"{name} = {value}" for name, value in zip(names, values, strict=True)]
    wording = Wording(items=tuple(names))
    for separator in (", ", "; ", "\n", " and "):
        text = separator.join(rng.sample(pairs, len(pairs)))
        assert read("sequence", text, wording=wording).value == tuple(values), text
    twice = ", ".join([*pairs, f"{names[0]} = 10"])
    assert check("sequence", str(values), twice, wording=wording).verdict == "invalid"


def test_cases_hold_where_they_say(rng):
    low, middle, high = sorted(rng.sample(range(-9, 10), 3))
    first, second = rng.choice(("<", "<=")), rng.choice(("<", "<="))
    text = f"n+20 for {low} {first} n < {middle}, 2^n for {middle} <= n {second} {high}, -3 otherwise"
    for n in range(-12, 13):
        in_first = (low < n or (first == "<=" and n == low)) and n < middle
        in_second = n >= middle and (n < high or (second == "<=" and n == high))
        assert value_of(text, n=n) == (n + 20 if in_first else 2.0**n if in_second else -3)
        assert value_of(f"0.5^n, n > {low}", n=n) == (0.5**n if n > low else 0)
        assert value_of("n for n odd, 7 for n even", n=n) == (n if n % 2 else 7)
        t = n + 0.25
        assert value_of(f"t for |t - {abs(middle)}| < 3, 0 elsewhere", t=t) == (
            t if abs(t - abs(middle)) < 3 else 0
        )


def test_sums_and_dots_are_the_terms_added_up(rng):
    first, step, count = rng.randint(0, 3), rng.randint(1, 3), rng.randint(4, 20)
    z, last = cmath.rect(1.1, rng.uniform(0, 3)), first + count - 1
    total = sum(z ** -(step * k) for k in range(first, last + 1))
    for text in (
        rf"\sum_{{k={first}}}^{{{last}}} z^{{-{step}k}}",
        f"sum(z^(-{step}m), m={first}..{last})",
        f"z^-{step * first} + z^-{step * (first + 1)} + ... + z^-{step * last}",
    ):
        assert value_of(text, z=z) == pytest.approx(total), text


def test_vectors_mean_what_they_do_to_scipy(rng):
    b, a = ([rng.randint(1, 9) * rng.choice((-1, 1)) for _ in range(rng.randint(1, 5))] for _ in "ba")
    text, w = f"b = {b}; a = {str(a).replace(',', '')}", rng.uniform(0.1, 3)
    assert value_of(text, z=cmath.rect(1, w)) == pytest.approx(signal.freqz(b, a, [w])[1][0])
    assert value_of(text, s=1j * w) == pytest.approx(signal.freqs(b, a, [w])[1][0])
