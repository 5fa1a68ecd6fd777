"""Intervals and tests. A score is lower for a better trial, and infinite for an infeasible one."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import stats

from orpd.analysis.scores import quantile
from orpd.arrays import Floats

ALPHA = 0.05
RESAMPLES = 2000


def mean_interval(values: Floats) -> tuple[float, float]:
    """The 95% percentile bootstrap interval of the mean; NaN for fewer than two values."""
    if len(values) < 2:
        return np.nan, np.nan
    found = stats.bootstrap(
        (values,), np.mean, n_resamples=RESAMPLES, batch=100, method="percentile", rng=0
    ).confidence_interval
    return float(found.low), float(found.high)


def mann_whitney(a: Floats, b: Floats, alternative: str = "two-sided") -> tuple[float, float]:
    """Vargha and Delaney's A12, the chance that a trial of a beats one of b, and the p-value.

    The Mann-Whitney test is the Wilcoxon rank-sum test. It is exact for up to 8 trials without
    ties, and otherwise normal, corrected for ties and continuity.
    """
    ranks = stats.rankdata(np.concatenate([a, b]))  # which makes ties of infinite scores
    if np.ptp(ranks) == 0:
        return 0.5, 1.0
    test = stats.mannwhitneyu(ranks[: len(a)], ranks[len(a) :], alternative=alternative)
    return 1 - float(test.statistic) / (len(a) * len(b)), float(test.pvalue)


def wilcoxon(differences: Floats) -> float:
    """The one-sided p-value that paired differences lie below zero."""
    differences = differences[np.isfinite(differences) & (differences != 0)]
    return (
        float(stats.wilcoxon(differences, alternative="less").pvalue) if len(differences) else 1.0
    )


def holm(p: Floats) -> Floats:
    """Holm's adjusted p-values, in the order given."""
    order, adjusted = p.argsort(kind="stable"), np.empty(len(p))
    adjusted[order] = np.maximum.accumulate(p[order] * np.arange(len(p), 0, -1))
    return np.minimum(adjusted, 1.0)


@dataclass(frozen=True, eq=False)
class Ranking:
    """Friedman's test and Nemenyi's critical difference, after Demšar (2006)."""

    mean_ranks: Floats
    p: float  # NaN for fewer than three algorithms
    critical_difference: float


def friedman(scores: Floats) -> Ranking:
    """`scores` has a row per problem and a column per algorithm."""
    ranks = stats.rankdata(scores, axis=1)
    problems, k = ranks.shape
    p = np.nan if k < 3 else 1.0 if np.ptp(ranks) == 0 else stats.friedmanchisquare(*ranks.T).pvalue
    q = stats.studentized_range.ppf(1 - ALPHA, k, np.inf) / np.sqrt(2)
    return Ranking(ranks.mean(axis=0), float(p), float(q * np.sqrt(k * (k + 1) / (6 * problems))))


def resampled_ranks(scores: Sequence[Sequence[Floats]]) -> Floats:
    """(resamples, algorithms): mean ranks of the medians, with every run's trials drawn anew.

    `scores[problem][algorithm]` has a value per trial. The problems stay as they are.
    """
    rng = np.random.default_rng(0)
    medians = [
        [quantile(rng.choice(run, (len(run), RESAMPLES)), 0.5) for run in runs] for runs in scores
    ]
    ranks: Floats = stats.rankdata(medians, axis=1).mean(axis=0).T
    return ranks
