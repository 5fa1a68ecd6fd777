"""The stored results of one study: all that tables, figures and reports may read."""

import json
from pathlib import Path

import numpy as np
import pandas as pd

from orpd.analysis.reference import Reference, read_reference
from orpd.analysis.selection import main_problems, main_runs
from orpd.arrays import Floats
from orpd.errors import InputError, suggestion
from orpd.files.text import read_text
from orpd.problem.model import Problem
from orpd.problem.prepared import read_case
from orpd.problem.spec import ProblemSpec
from orpd.study.manifest import Manifest, StoredProblem, StoredRun
from orpd.trials.store import read_trials
from orpd.trials.trial import Trial


class Results:
    """A study's folder in `results/`. Files are read when first needed, and then kept."""

    def __init__(self, folder: str | Path) -> None:
        self.folder = Path(folder)
        self.manifest = Manifest.model_validate_json(read_text(self.folder / "study.json"))
        self.name, self.spec, self.runs = self.manifest.name, self.manifest.spec, self.manifest.runs
        self._problems: dict[str, Problem] = {}
        self._trials: dict[str, list[Trial]] = {}
        self._references: dict[tuple[str, int], Reference] = {}

    def frame(self) -> pd.DataFrame:
        """A row per trial of the study's present runs, for pandas and seaborn.

        Returns
        -------
        DataFrame
            ``problem``, ``algorithm`` (the run's label) and ``trial``; of the trial's best point,
            ``objective``, ``loss_mw``, ``feasible`` and ``violation`` (the summed excess, in pu);
            ``evaluations``, ``restarts``, ``clipped`` and ``aside``. A trial that found nothing
            feasible gives its least violating point, so filter on ``feasible``.
        """
        return pd.DataFrame(
            {
                "problem": run.problem,
                "algorithm": run.label,
                "trial": trial.number,
                "objective": trial.best.objective,
                "loss_mw": trial.best.loss_mw,
                "feasible": trial.best.feasible,
                "violation": trial.best.violation,
                "evaluations": trial.evaluations,
                "restarts": trial.restarts,
                "clipped": trial.clipped,
                "aside": run.aside,
            }
            for run in self.runs
            for trial in self.trials(run)
        )

    def select(
        self, problem: str | None = None, algorithms: list[str] | None = None
    ) -> list[StoredRun]:
        """The runs with these labels, in that order; by default, all that are not set aside."""
        if algorithms is None:
            return main_runs(self.runs, problem)
        runs = self.all_runs(problem)
        return [run for label in algorithms for run in runs if run.label == label]

    def all_runs(self, problem: str | None) -> list[StoredRun]:
        """Also those that are set aside."""
        return [run for run in self.runs if problem in (None, run.problem)]

    @property
    def problems(self) -> list[str]:
        """Those with a run that is not set aside."""
        return main_problems(self.runs)

    def run(self, problem: str, algorithm: str) -> StoredRun:
        """The run with this label on this problem."""
        for run in self.select(problem, [algorithm]):
            return run
        hint = suggestion(algorithm, [run.label for run in self.all_runs(problem)])
        raise InputError(f"has no run of '{algorithm}' on '{problem}'{hint}", self.manifest.path)

    def trials(self, run: StoredRun) -> list[Trial]:
        """The run's trials, in the order of their numbers."""
        return [t for file in run.files for t in self.stored_trials(file) if t.number < run.trials]

    def stored_trials(self, file: str) -> list[Trial]:
        """All in one of a run's files, which may hold more than the run asks for."""
        if file not in self._trials:
            self._trials[file] = read_trials(self.folder / file).trials
        return self._trials[file]

    def best_trial(self, runs: list[StoredRun]) -> Trial:
        """The best feasible trial of these runs, or else the least violating."""

        def rank(trial: Trial) -> tuple[float, float]:
            violation, objective = trial.best.violation, trial.best.objective
            return (np.inf, np.inf) if np.isnan(violation) else (violation, objective)

        return min((trial for run in runs for trial in self.trials(run)), key=rank)

    def best_run(self, runs: list[StoredRun]) -> StoredRun:
        """The first of these runs that has their best trial."""
        best = self.best_trial(runs)
        return next(run for run in runs if best in self.trials(run))

    def problem(self, name: str) -> Problem:
        """The problem exactly as the trials had it."""
        if name not in self._problems:
            self._problems[name] = read_case(self.folder / self._files(name).case)
        return self._problems[name]

    @property
    def problem_specs(self) -> dict[str, ProblemSpec]:
        return {name: self.problem(name).spec for name in self.manifest.problems}

    def reference(self, problem: str, objective: int = 0) -> Reference:
        """IPOPT's best setting and the proven lower bound."""
        if (problem, objective) not in self._references:
            files = self._files(problem)
            found = read_reference(
                self.folder / files.optimum, self.folder / files.bound, objective
            )
            self._references[problem, objective] = found
        return self._references[problem, objective]

    def reference_front(self, problem: str) -> Floats:
        """(points, 2): IPOPT's front of a two-objective problem, with continuous controls."""
        optimum = json.loads(read_text(self.folder / self._files(problem).optimum))
        return np.reshape(optimum["front"], (-1, 2))

    def best_known(self, problem: str) -> float:
        """The least first objective that IPOPT or any trial found feasible; NaN if none did."""
        reference, trial = self.reference(problem), self.best_trial(self.all_runs(problem)).best
        found = [(reference.value, reference.feasible), (trial.objective, trial.feasible)]
        return min((value for value, feasible in found if feasible), default=np.nan)

    def best_setting(self, problem: str) -> Floats:
        """The setting that gives the best known value; without one, IPOPT's least violating."""
        reference, trial = self.reference(problem), self.best_trial(self.all_runs(problem)).best
        ahead = trial.feasible and (not reference.feasible or trial.objective < reference.value)
        return trial.x if ahead else reference.x

    def _files(self, problem: str) -> StoredProblem:
        if problem not in self.manifest.problems:
            hint = suggestion(problem, self.manifest.problems)
            raise InputError(f"has no problem '{problem}'{hint}", self.manifest.path)
        return self.manifest.problems[problem]


def read_results(folder: str | Path) -> Results:
    """Open the stored results of one study.

    Parameters
    ----------
    folder : such as ``results/mvmo``, once the workflow has built that study.

    Returns
    -------
    Results
        With ``frame()``, ``runs``, ``trials(run)``, ``problem(name)`` and ``reference(name)``.

    Examples
    --------
    >>> trials = read_results("results/example").frame()
    >>> trials[trials.feasible].groupby("algorithm").loss_mw.min().index.tolist()
    ['de', 'jade', 'mine']
    """
    return Results(folder)
