"""What formulas can ask of the trials of one run. A measure gives one value per trial."""

from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np

from orpd.analysis.indicators import Indicators, coverage, front_at
from orpd.analysis.results import Results
from orpd.arrays import Floats, Ints
from orpd.errors import InputError
from orpd.replication.flow_views import Setting
from orpd.replication.formula import View
from orpd.study.manifest import StoredRun
from orpd.trials.trial import Trial


class NoSuchRunError(InputError):
    """The trials that a formula needs were not run. For a rival, that is no fault."""


class Sample(np.ndarray[Any, Any]):
    """Values that remember whose they are, for the wording of a finding."""

    title: str

    def __array_finalize__(self, source: Any) -> None:
        self.title = getattr(source, "title", "")


def _best_after(trial: Trial, evaluations: int) -> float:
    return float(np.nan_to_num(trial.best_after(np.array(evaluations)), nan=np.inf))


class Trials(View):
    """`drawn` gives the trials that count: all of them, or a bootstrap's resample."""

    def __init__(
        self, results: Results, run: StoredRun, drawn: Callable[[int], Ints], budget: int | None
    ) -> None:
        """`budget` ends `final` and `feasible` early."""
        self._budget = budget or run.settings.evaluations
        self._results, self._run, self._drawn = results, run, drawn
        self._trials, self._problem = results.trials(run), results.problem(run.problem)
        self._measured: dict[object, Any] = {}

    def parameter(self, name: str) -> Any:
        """As the trials had it; also `trials` and `evaluations`."""
        settings = self._run.settings
        return {"trials": self._run.trials, **settings.model_dump(), **settings.parameters}[name]

    @property
    def feasible(self) -> Sample:
        return np.isfinite(self.final).view(Sample)

    @property
    def final(self) -> Sample:
        """The best feasible objective; infinite if there is none."""
        return self.after(self._budget)

    def after(self, evaluations: int) -> Sample:
        return self._measure(("after", evaluations), lambda trial: _best_after(trial, evaluations))

    def fittest(self, name: str = "fitness", evaluations: int | None = None) -> Sample:
        """The `fitness`, `objective` or `feasible` of the fittest point, then or at the end."""

        def value(trial: Trial) -> float:
            trace, at = trial.fittest_trace, np.array(evaluations or trial.evaluations)
            return float(trace.at(at, vars(trace)[name]))

        return self._measure(("fittest", name, evaluations), value)

    def recorded(self, name: str, generation: int) -> Sample:
        """A diagnostic of the algorithm; beyond its last generation, the last."""
        key = "recorded", name, generation
        return self._measure(key, lambda t: t.diagnostics.get(name, [np.nan])[: generation + 1][-1])

    def lowest(self, name: str) -> Sample:
        """The least value that a diagnostic takes."""
        return self._measure(("lowest", name), lambda t: min(t.diagnostics.get(name, [np.nan])))

    def travel(self, start: float, stop: float) -> Sample:
        """How far the fittest setting moves between two shares of the trial, in ranges."""
        if not self._run.settings.record_settings:
            raise NoSuchRunError(f"travel needs 'record_settings' for {self._run.label}")

        def distance(trial: Trial) -> float:
            at = np.array([start, stop]) * trial.evaluations
            rows = np.searchsorted(trial.fittest_trace.evaluations, at, side="right") - 1
            before, after = trial.fittest_settings[rows.clip(0)]
            return float(
                np.mean(np.abs(after - before) / (self._problem.upper - self._problem.lower))
            )

        return self._measure(("travel", start, stop), distance)

    @property
    def best(self) -> Setting:
        """Of the best trial; the least violating, if none is feasible."""
        return self._setting("best", self._best_index)

    def generations(self, loop: int) -> float:
        """Of one outer loop of the best trial."""
        records = self._trials[self._best_index].diagnostics
        own = records["generation"][records["loop"] == loop]
        return float(own.max()) if len(own) else np.nan

    def ranked(self, share: float) -> Setting:
        """The fittest setting of the trial at that share of the order by fitness."""
        fitness = self.fittest()
        order = self._drawn(len(fitness))[fitness.argsort(kind="stable")]
        return self._setting(
            "fittest", int(order[min(int(share * len(order) + 1e-9), len(order) - 1)])
        )

    @property
    def settings(self) -> list[Setting]:
        """The fittest setting of each trial."""
        return [self._setting("fittest", int(k)) for k in self._drawn(len(self._trials))]

    def least(
        self, objective: int, generation: int | None = None, evaluations: int | None = None
    ) -> Sample:
        """The front's least first or second objective."""
        return self._measure(
            ("least", objective, generation, evaluations),
            lambda t: front_at(t, generation, evaluations)[:, objective - 1].min(initial=np.inf),
        )

    def indicator(
        self, name: str, generation: int | None = None, evaluations: int | None = None
    ) -> Sample:
        """The front's `hypervolume` or `extent`."""
        indicators = Indicators.of(self._results, self._run.problem)
        measure = {"hypervolume": indicators.hypervolume, "extent": indicators.extent}[name]
        key = name, generation, evaluations
        return self._measure(key, lambda trial: measure(front_at(trial, generation, evaluations)))

    def covers(self, other: "Trials", generation: int | None = None) -> Sample:
        """C(this, other), between trials of the same number."""

        def share(trial: Trial) -> float:
            theirs = other._trials[trial.number % len(other._trials)]
            return coverage(front_at(trial, generation), front_at(theirs, generation))

        return self._measure(("covers", other._run.label, generation), share)

    @property
    def _best_index(self) -> int:
        drawn = self._drawn(len(self._trials))
        return int(drawn[self._standing[drawn].argmin()])

    @cached_property
    def _standing(self) -> Ints:
        """Each trial's rank by violation, and then by its final value. Equal ones share theirs."""
        keys = [(trial.best.violation, _best_after(trial, self._budget)) for trial in self._trials]
        return np.unique(np.nan_to_num(keys, nan=np.inf), axis=0, return_inverse=True)[1].ravel()

    def _setting(self, point: str, index: int) -> Setting:
        if (point, index) not in self._measured:
            x: Floats = getattr(self._trials[index], point).x
            self._measured[point, index] = Setting(self._problem, x)
        found: Setting = self._measured[point, index]
        return found

    def _measure(self, key: object, of: Callable[[Trial], Any]) -> Sample:
        if key not in self._measured:
            self._measured[key] = np.array(list(map(of, self._trials))).view(Sample)
            self._measured[key].title = self._run.title
        sample: Sample = self._measured[key][self._drawn(len(self._trials))]
        return sample
