"""The algorithms of a study across its problems, and against IPOPT."""

import numpy as np
import pandas as pd

from orpd.analysis.inference import ALPHA, friedman, resampled_ranks
from orpd.analysis.results import Results
from orpd.analysis.scores import equal_budget_scores, gap_percent, quantile
from orpd.analysis.selection import ranked_problems

NEAR = 0.1  # % above IPOPT's value, up to which a trial counts as matching it


def ranks(results: Results) -> pd.DataFrame:
    """Friedman's mean ranks of the median scores at equal budgets, the best first.

    `rank_low` to `rank_high` is the 95% bootstrap interval over the trials, and `first_share` the
    share of resamples in which the algorithm comes first. The study must have `ranked_problems`.
    """
    problems, labels = ranked_problems(results.runs)
    scored = [equal_budget_scores(results, problem) for problem in problems]
    trials = [[each[label] for label in labels] for each in scored]
    ranking = friedman(np.array([[quantile(run, 0.5) for run in runs] for runs in trials]))
    resampled = resampled_ranks(trials)
    low, high = np.quantile(resampled, [ALPHA / 2, 1 - ALPHA / 2], axis=0, method="inverted_cdf")
    first = resampled == resampled.min(axis=1, keepdims=True)
    frame = pd.DataFrame(
        {
            "algorithm": labels,
            "mean_rank": ranking.mean_ranks,
            "friedman_p": ranking.p,
            "critical_difference": ranking.critical_difference,
            "rank_low": low,
            "rank_high": high,
            "first_share": (first / first.sum(axis=1, keepdims=True)).mean(axis=0),
        }
    )
    return frame.sort_values("mean_rank", kind="stable", ignore_index=True)


def median_gaps(results: Results) -> pd.DataFrame:
    """(algorithms, ranked problems): how far the median trial falls short, in %.

    That is of the best known value, or of the reference front's hypervolume. It is infinite where
    half of the trials are infeasible.
    """
    problems, labels = ranked_problems(results.runs)
    gaps = {}
    for problem in problems:
        scored = equal_budget_scores(results, problem)
        medians = np.array([quantile(scored[label], 0.5) for label in labels])
        if len(results.problem(problem).objectives) == 2:
            gaps[problem] = 100 * (1 + medians)
        else:
            found = gap_percent(medians, results.best_known(problem))
            gaps[problem] = np.where(np.isinf(medians), np.inf, found)
    return pd.DataFrame(gaps, labels)


def against_ipopt(results: Results) -> pd.DataFrame:
    """A row per main problem with one objective, at equal budgets.

    `algorithm` has the least median, and `best_algorithm` the best trial; they are empty where
    that is infeasible. Gaps are in % above IPOPT's value. `matching` counts the trials of all
    algorithms that come within NEAR of it.
    """
    rows = []
    for problem in results.problems:
        if len(results.problem(problem).objectives) == 2:
            continue
        found, scored = results.reference(problem), equal_budget_scores(results, problem)
        ipopt = found.value if found.feasible else np.nan
        medians = pd.Series({label: float(quantile(run, 0.5)) for label, run in scored.items()})
        bests = pd.Series({label: run.min() for label, run in scored.items()})
        trials = np.concatenate(list(scored.values()))
        rows.append(
            {
                "problem": problem,
                "ipopt": ipopt,
                "algorithm": medians.idxmin() if medians.min() < np.inf else "",
                "median_gap_percent": float(gap_percent(medians.min(), ipopt)),
                "best_algorithm": bests.idxmin() if bests.min() < np.inf else "",
                "best_gap_percent": float(gap_percent(bests.min(), ipopt)),
                "matching": int((gap_percent(trials, ipopt) <= NEAR).sum()),
                "trials": len(trials),
            }
        )
    return pd.DataFrame(rows)
