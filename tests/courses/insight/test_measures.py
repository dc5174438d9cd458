import numpy as np
import pytest
from scipy import stats

from quizdsp.courses.insight import measures

# Shrout and Fleiss (1979), table 2: six targets and four judges. Their ICC(3, 4), which is alpha, is .91.
RATINGS = np.array(
    [[9, 2, 5, 8], [6, 1, 3, 2], [8, 4, 6, 8], [7, 1, 2, 6], [10, 5, 6, 9], [6, 2, 4, 7]], float
)


def answers(students=40, questions=5):
    dice = np.random.default_rng(1)
    return (dice.normal(size=(students, 1)) + dice.normal(size=(students, questions)) > 0) * 1.0


def test_alpha_matches_a_published_example():
    assert measures.cronbach_alpha(RATINGS) == pytest.approx(0.91, abs=0.005)


def test_alpha_matches_hoyts_analysis_of_variance():
    points = answers() * [1, 2, 3, 1, 5]
    students, questions = points.shape
    between = questions * points.mean(axis=1).var(ddof=1)
    residuals = points - points.mean(axis=0) - points.mean(axis=1, keepdims=True) + points.mean()
    error = (residuals**2).sum() / ((students - 1) * (questions - 1))
    assert measures.cronbach_alpha(points) == pytest.approx(1 - error / between)


def test_alpha_with_gaps_uses_the_students_who_had_both_questions():
    points = answers()
    points[:9, 0] = points[5:12, 3] = np.nan
    both = [[points[np.isfinite(points[:, i] + points[:, j])][:, [i, j]] for j in range(5)] for i in range(5)]
    covariances = np.array([[np.cov(pair.T)[0, 1] for pair in row] for row in both])
    assert measures.cronbach_alpha(points) == pytest.approx(
        1.25 * (1 - covariances.trace() / covariances.sum())
    )


@pytest.mark.parametrize(
    "points",
    [np.empty((0, 0)), [[1, 0]], [[1], [0], [1]], [[0.1, 0.7]] * 7, [[0.1, 0.9], [0.7, 0.3], [0.4, 0.6]]],
    ids=["nobody", "one student", "one question", "all alike", "equal totals"],
)
@pytest.mark.filterwarnings("error")
def test_alpha_is_undefined(points):
    assert measures.cronbach_alpha(np.array(points, float)) is None


def test_correlation_and_its_interval_match_scipy():
    points = answers()
    item, rest = points[:, 0], points[:, 1:].mean(axis=1)
    r = measures.correlation(item, rest)
    assert r == pytest.approx(stats.pointbiserialr(item, rest).statistic)
    assert measures.correlation_interval(r, 40) == pytest.approx(
        stats.pearsonr(item, rest).confidence_interval()
    )


def test_rounding_noise_is_not_variance():
    assert measures.correlation(np.array([0.3, 0.1 + 0.2, 0.3]), np.array([1.0, 2, 4])) is None


@pytest.mark.parametrize("case", [(0, 0, 0.25), (0, 17, 0.25), (7, 40, 0.25), (1680, 2000, 0.85)])
def test_binomial_tail_matches_scipy(case):
    assert measures.binomial_cdf(*case) == pytest.approx(stats.binom.cdf(*case))


def test_a_mark_on_an_edge_goes_up_and_full_marks_go_in_the_last_bin():
    marks = np.array([0, 0.099, 0.3, 0.6, 0.7, 0.9, 1])
    assert measures.histogram(marks, 0.1, 10) == [2, 0, 0, 1, 0, 0, 1, 1, 0, 2]


def test_ties_are_not_parted_between_groups():
    scores, rest = np.array([0, 1, 1, 1, 0, 1.0]), np.array([0, 1, 1, 1, 1, 1.0])
    assert measures.means_by_rank(scores, rest, 3) == [(1, 0), (5, 0.8), (0, None)]


def test_the_permutation_test_agrees_with_scipy():
    dice = np.random.default_rng(3)
    predictors = measures.standardised(dice.integers(2, size=(8, 40)))
    outcome = measures.standardised(dice.normal(size=40) + 4 * predictors[0])
    exact = stats.permutation_test(
        [outcome],
        lambda shuffled, axis: np.abs(shuffled @ predictors.T).max(axis=axis),
        permutation_type="pairings",
        alternative="greater",
        rng=0,
    )
    assert 0.001 < exact.pvalue < 0.2
    assert measures.beats_chance(outcome, predictors, exact.statistic, exact.pvalue * 2.5)
    assert not measures.beats_chance(outcome, predictors, exact.statistic, exact.pvalue / 2.5)
