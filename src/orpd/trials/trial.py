"""What is kept of one trial."""

from dataclasses import dataclass

import numpy as np

from orpd.arrays import Bools, Floats, Ints


@dataclass(frozen=True, eq=False)
class Point:
    """An evaluated setting. If no candidate converged, every number is NaN."""

    x: Floats  # snapped
    objective: float  # the first, without penalty
    fitness: float
    loss_mw: float
    violation: float  # the summed excess in pu; 0 if feasible
    feasible: bool


@dataclass(frozen=True, eq=False)
class Trace:
    """A point that is replaced during a trial, with an entry for each replacement."""

    evaluations: Ints  # counted from 1
    objective: Floats
    fitness: Floats
    feasible: Bools

    def at(self, evaluations: Ints, values: Floats | Bools) -> Floats:
        """One of the trace's columns after so many evaluations; NaN before its first entry."""
        padded: Floats = np.concatenate([[np.nan], values], dtype=np.float64)
        return padded[np.searchsorted(self.evaluations, evaluations, side="right")]


@dataclass(frozen=True, eq=False)
class Front:
    """Feasible, distinct, non-dominated points, sorted by the first objective. May be empty."""

    evaluations: int
    objectives: Floats  # (points, 2)


@dataclass(frozen=True, eq=False)
class Trial:
    """One independent run of an algorithm, as the runner saw it."""

    number: int  # from 0
    evaluations: int  # below the budget if the algorithm returned early
    restarts: int
    best: Point  # the feasible point of least objective; if there is none, the least violating
    fittest: Point  # the point of least fitness
    best_trace: Trace  # feasible points only
    fittest_trace: Trace
    fittest_settings: Floats  # a row per entry of `fittest_trace` if `record_settings`, else none
    diagnostics: dict[str, Floats]  # the algorithm's own records, with their `evaluations`
    fronts: tuple[Front, ...]  # one per report of the algorithm, or per tenth of the trial
    front_x: Floats  # the settings of the last front
    clipped: int = 0  # candidates of a plain function that lay outside their ranges

    def best_after(self, evaluations: Ints) -> Floats:
        """The least feasible objective after so many evaluations; NaN while there is none."""
        return self.best_trace.at(evaluations, self.best_trace.objective)
