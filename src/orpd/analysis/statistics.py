"""A study's statistics, as CSV files."""

from itertools import combinations, permutations
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from orpd.analysis.csvfile import write_csv
from orpd.analysis.indicators import Indicators, coverage, front_at
from orpd.analysis.inference import holm, mann_whitney, mean_interval
from orpd.analysis.ranking import ranks
from orpd.analysis.results import Results
from orpd.analysis.scores import common_budget, gap_percent, quantile, scores
from orpd.problem.settings import write_settings
from orpd.study.load import folder_name
from orpd.study.manifest import StoredRun


def write_statistics(results: Results) -> list[Path]:
    frames = {
        "summary": summary(results),
        "tests": tests(results),
        "ranks": ranks(results),
        "coverage": coverages(results),
    }
    written = [write_csv(f, results.folder / f"{name}.csv") for name, f in frames.items() if len(f)]
    for name in results.manifest.problems:
        best = results.best_trial([run for run in results.runs if run.problem == name]).best
        written.append(results.folder / f"best-settings-{folder_name(name)}.csv")
        write_settings(written[-1], results.problem(name), best.x)
    return written


def summary(results: Results) -> pd.DataFrame:
    """A row per run. Statistics of the (first) objective cover the feasible trials."""
    best_known = {name: results.best_known(name) for name in results.manifest.problems}
    return pd.DataFrame([_summary(results, run, best_known[run.problem]) for run in results.runs])


def _summary(results: Results, run: StoredRun, best_known: float) -> dict[str, Any]:
    trials, objectives = results.trials(run), results.problem(run.problem).objectives
    values = pd.Series(
        [trial.best.objective for trial in trials if trial.best.feasible], dtype=float
    )
    bound = results.reference(run.problem).bound_within_tolerance
    low, high = mean_interval(values.to_numpy())
    row = {
        "problem": run.problem,
        "algorithm": run.label,
        "trials": len(trials),
        "feasible": len(values),
        "best": values.min(),
        "mean": values.mean(),
        "worst": values.max(),
        "std": values.std(),
        "median": values.median(),
        "mean_low": low,
        "mean_high": high,
        "unit": objectives[0].unit,
        "feasible_share": len(values) / len(trials),
        "best_known": best_known,
        "lower_bound": bound,
        "best_gap_percent": float(gap_percent(values.min(), best_known)),
        "mean_gap_percent": float(gap_percent(values.mean(), best_known)),
        "best_gap_to_bound_percent": float(gap_percent(values.min(), bound)),
        "budget": run.settings.evaluations,
        "mean_evaluations": np.mean([trial.evaluations for trial in trials]),
        "ended_early": sum(trial.evaluations < run.settings.evaluations for trial in trials),
        "aside": run.aside,
    }
    if len(objectives) == 2:
        indicators, fronts = Indicators.of(results, run.problem), list(map(front_at, trials))
        for name in ("hypervolume", "igd_plus"):
            measured = np.array(list(map(getattr(indicators, name), fronts)))
            row[f"median_{name}"] = float(quantile(measured, 0.5))
    return row


def tests(results: Results) -> pd.DataFrame:
    """Mann-Whitney tests of every pair at equal budgets, with Holm's correction per problem."""
    rows = []
    for problem in results.problems:
        runs = results.select(problem)
        budget = common_budget(runs)
        scored = {run.label: scores(results, run, budget) for run in runs}
        pairs = list(combinations(scored, 2))
        found = np.reshape([mann_whitney(scored[a], scored[b]) for a, b in pairs], (-1, 2))
        for pair, test, adjusted in zip(pairs, found, holm(found[:, 1]), strict=True):
            rows.append((problem, *pair, budget, *test, adjusted))
    columns = ["problem", "algorithm", "rival", "evaluations", "a12", "p", "p_holm"]
    return pd.DataFrame(rows, columns=columns)


def coverages(results: Results) -> pd.DataFrame:
    """The median of C(algorithm, rival) over trials of the same number, at equal budgets."""
    rows = []
    for problem in results.problems:
        if len(results.problem(problem).objectives) == 2:
            runs = results.select(problem)
            budget = common_budget(runs)
            fronts = {r.label: [front_at(t, None, budget) for t in results.trials(r)] for r in runs}
            for a, b in permutations(fronts, 2):
                shares = pd.Series(list(map(coverage, fronts[a], fronts[b]))).dropna()
                rows.append((problem, a, b, len(shares), shares.median()))
    return pd.DataFrame(rows, columns=["problem", "algorithm", "rival", "trials", "coverage"])
