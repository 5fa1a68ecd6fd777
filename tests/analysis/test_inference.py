import numpy as np
import pytest
from scipy import stats

from orpd.analysis.inference import friedman, holm, mann_whitney, mean_interval, wilcoxon
from orpd.analysis.scores import gap_percent, quantile


def test_mann_whitney_of_samples_that_do_not_overlap():
    """Of the C(7, 3) = 35 orders, one is this extreme on each side."""
    a, b = np.array([1.0, 2, 3]), np.array([4.0, 5, 6, 7])
    assert mann_whitney(a, b) == pytest.approx((1, 2 / 35))
    assert mann_whitney(a, b, "less") == pytest.approx((1, 1 / 35))


def test_a12_counts_pairs_and_ranks_infeasible_trials_last():
    a, b = np.array([1, 3, np.inf]), np.array([2, 3, np.inf, np.inf])
    assert mann_whitney(a, b)[0] == pytest.approx((4 + 2.5 + 1) / 12)
    assert mann_whitney(np.full(3, np.inf), np.full(3, np.inf)) == (0.5, 1.0)


def test_holm():
    assert holm(np.array([0.01, 0.04, 0.03, 0.005])) == pytest.approx([0.03, 0.06, 0.06, 0.02])
    assert holm(np.array([0.9, 0.6])).tolist() == [1, 1]


def test_wilcoxon_of_six_negative_differences():
    assert wilcoxon(np.array([-1.0, -2, -3, -4, -5, -6, 0, np.nan])) == pytest.approx(2**-6)


def test_friedman_by_its_closed_form():
    ranking = friedman(np.array([[1, 2, np.inf], [5, 6, 7], [0.1, 0.3, 0.2], [1, 2, 3]]))
    assert ranking.mean_ranks.tolist() == [1, 2.25, 2.75]
    chi_squared = 12 * 4 / (3 * 4) * (1 + 2.25**2 + 2.75**2 - 3 * 16 / 4)
    assert ranking.p == pytest.approx(np.exp(-chi_squared / 2))


def test_critical_difference_of_demsars_example():
    """Four classifiers on 14 data sets, with q = 2.569."""
    assert friedman(np.tile(np.arange(4), (14, 1))).critical_difference == pytest.approx(
        1.25, abs=0.005
    )


def test_the_bootstrap_interval_of_a_normal_sample_is_students():
    values = np.random.default_rng(0).normal(10, 2, 400)
    expected = stats.t.interval(0.95, 399, values.mean(), stats.sem(values))
    assert mean_interval(values) == pytest.approx(expected, abs=0.02)


def test_a_quantile_is_infinite_only_where_it_rests_on_an_infeasible_trial():
    values = np.array([[1, 1, 1], [3, 2, np.inf], [4, np.inf, np.inf]])
    assert quantile(values, 0.5).tolist() == [3, 2, np.inf]
    assert quantile(values, 0.75).tolist() == [3.5, np.inf, np.inf]
    assert gap_percent(np.array([5.0, 4.0]), 4).tolist() == [25, 0]


def test_friedmans_test_needs_three_algorithms():
    assert np.isnan(friedman(np.tile([1.0, 2.0], (4, 1))).p)
    assert friedman(np.tile([1.0, 2.0, 3.0, 4.0], (4, 1))).p == pytest.approx(0.007383, abs=1e-6)
