"""One number per trial, lower for the better, by which runs are compared."""

import numpy as np

from orpd.analysis.indicators import Indicators, front_at
from orpd.analysis.results import Results
from orpd.arrays import Floats, Ints
from orpd.study.manifest import StoredRun

TARGET_GAPS = np.logspace(1, -2, 13)  # % above the best known value


def common_budget(runs: list[StoredRun]) -> int:
    return min(run.settings.evaluations for run in runs)


def progress(results: Results, run: StoredRun, evaluations: Ints) -> Floats:
    """(trials, counts): the best feasible objective so far; infinite while there is none."""
    best = [trial.best_after(evaluations) for trial in results.trials(run)]
    return np.where(np.isnan(best), np.inf, best)


def scores(results: Results, run: StoredRun, budget: int) -> Floats:
    """The objective, or minus the hypervolume, within the budget; infinite if infeasible."""
    if len(results.problem(run.problem).objectives) == 1:
        return progress(results, run, np.array([budget]))[:, 0]
    indicators = Indicators.of(results, run.problem)
    fronts = [front_at(trial, evaluations=budget) for trial in results.trials(run)]
    return np.array([-indicators.hypervolume(front) if len(front) else np.inf for front in fronts])


def equal_budget_scores(results: Results, problem: str) -> dict[str, Floats]:
    """By label: the scores of a problem's main runs, within the least of their budgets."""
    runs = results.select(problem)
    return {run.label: scores(results, run, common_budget(runs)) for run in runs}


def gap_percent(value: Floats | float, base: float) -> Floats:
    """How far a value lies above a base, in % of the base."""
    with np.errstate(all="ignore"):
        gap: Floats = 100 * (np.asarray(value) - base) / np.abs(base)
    return np.where(value == base, 0.0, gap)


def quantile(values: Floats, share: float) -> Floats:
    """Over the trials, interpolated; infinite where it would rest on an infeasible trial."""
    huge = np.finfo(float).max / 4
    found = np.quantile(np.minimum(values, huge), share, axis=0)
    return np.where(found > huge * 1e-9, np.inf, found)


def hitting_times(results: Results, run: StoredRun) -> Floats:
    """(trials, targets): the evaluations after which a target is reached; infinite if never."""
    best, times = results.best_known(run.problem), []
    for trial in results.trials(run):
        gaps = gap_percent(trial.best_trace.objective, best)  # they only fall
        first = np.searchsorted(-gaps, -TARGET_GAPS)
        times.append(np.append(trial.best_trace.evaluations, np.inf)[first])
    return np.array(times)
