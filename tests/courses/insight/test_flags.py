import numpy as np
import pytest

from benchmarks import insight_flags
from quizdsp.courses.insight import flags, splits
from quizdsp.courses.insight.flags import PartCounts


@pytest.mark.parametrize(
    ("part", "given", "kinds"),
    [
        (PartCounts("x", answered=14), 14, ["unsolved"]),
        (PartCounts("x", answered=5), 200, []),
        (PartCounts("x", answered=0), 200, []),
        (PartCounts("x", answered=200, right=9), 200, ["unsolved"]),
        (PartCounts("x", answered=200, right=25), 200, []),
        (PartCounts("x", 20, 15, unreadable=12), 24, ["unreadable"]),
        (PartCounts("x", 10, 8, unreadable=3), 10, []),
        (PartCounts("x", 1, 1, faults=1), 2, ["fault"]),
    ],
)
def test_flags_of_a_part(part, given, kinds):
    assert [flag.kind for flag in flags.part_flags(part, given)] == kinds


@pytest.mark.parametrize(
    ("value", "is_hard", "condition"),
    [
        (lambda n: n - 30, lambda n: n < 30, "v < 0"),
        (lambda n: n, lambda n: n % 2, "v is odd"),
        (lambda n: n / 10, lambda n: n > 44, "v ≤ 4.4"),
        (lambda n: (-1) ** n * (n + 1), lambda n: n < 15, "|v| ≤ 15"),
        (lambda n: ["hann", "hamming", "kaiser"][n % 3], lambda n: n % 3 == 2, 'v = "kaiser"'),
        (lambda n: n % 4 == 0, lambda n: n % 4 == 0, "v = false"),
        (lambda n: {"re": 1, "im": n - 20.5}, lambda n: n < 21, "Im(v) < 0"),
        (lambda n: [1] * (n % 3), lambda n: n % 3 == 0, "len(v) = 0"),
        (lambda n: [7, n % 5], lambda n: n % 5 == 3, "v[1] = 3"),
        (lambda n: {"start": -(n % 2), "samples": [1]}, lambda n: n % 2, "start of v < 0"),
        (lambda n: 10**400 if n % 2 else n, lambda n: n % 2, "v = huge"),
    ],
)
def test_the_value_to_blame_is_named(value, is_hard, condition):
    dice = np.random.default_rng(0)
    drawn = [{"other": dice.random(), "v": value(n)} for n in range(60)]
    scores = np.array([0.0 if is_hard(n) else 1.0 for n in range(60)])
    (flag,) = flags.score_flags(scores, np.full(60, np.nan), drawn, questions=10)
    assert flag.condition == condition
    assert sorted(group.mean for group in flag.groups) == [0, 1]


def test_a_sure_but_slight_difference_is_not_flagged():
    drawn = [{"v": n % 2} for n in range(2000)]
    scores = np.array([0.9 - 0.1 * values["v"] for values in drawn])
    assert not list(flags.score_flags(scores, np.full(2000, np.nan), drawn, questions=1))


def test_strong_students_who_share_a_value_do_not_get_it_blamed():
    dice = np.random.default_rng(0)
    rest = dice.random(80)
    drawn = [{"v": int(standing > 0.5)} for standing in rest]
    assert not list(flags.score_flags(rest + dice.normal(0, 0.05, 80), rest, drawn, questions=1))


def test_the_number_of_splits_is_bounded_and_reaches_every_value():
    dice = np.random.default_rng(0)
    drawn = [{f"v{i}": int(dice.integers(-9, 9)) for i in range(50)} for _ in range(200)]
    found = splits.splits_of(drawn)
    assert len(found) == splits.MAX_SPLITS
    assert "v49 < 0" in [split.condition for split in found]


def test_simulated_classes_are_seldom_flagged_falsely_and_faults_are_found():
    dice = np.random.default_rng(0)
    values = [{f"v{i}": int(dice.integers(-9, 9)) for i in range(4)} for _ in range(300)]
    rates = insight_flags.rates([(values, parts) for parts in (1, 2, 3) * 4], size=60, classes=40)
    assert rates["false flag in a sound quiz"] <= 0.125
    assert rates["wrong key for one part"] == 1
    assert rates["key wrong for half the draws"] >= 0.9
    assert rates["key rewards weak students"] >= 0.3
