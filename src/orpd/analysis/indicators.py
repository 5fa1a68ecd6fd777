"""Measures of two-objective fronts."""

import moocore
import numpy as np

from orpd.analysis.results import Results
from orpd.arrays import Floats
from orpd.trials.fronts import non_dominated
from orpd.trials.trial import Trial

BEYOND_NADIR = 0.1  # of the reference front's extent: where the hypervolume ends


def coverage(a: Floats, b: Floats) -> float:
    """C(A, B): the share of B's points that a point of A strictly dominates; NaN if B is empty."""
    if not len(b):
        return np.nan
    (a1, a2), (b1, b2) = a.T[:, :, None], b.T
    dominated = (a1 <= b1) & (a2 <= b2) & ((a1 < b1) | (a2 < b2))
    return int(np.count_nonzero(dominated.any(axis=0))) / len(b)


def front_at(trial: Trial, generation: int | None = None, evaluations: int | None = None) -> Floats:
    """The front at that report or within so many evaluations; by default, or beyond, the last."""
    fronts = trial.fronts if generation is None else trial.fronts[: generation + 1]
    if evaluations is not None:
        fronts = tuple(front for front in fronts if front.evaluations <= evaluations)
    return fronts[-1].objectives if fronts else np.empty((0, 2))


class Indicators:
    """Measures in which each objective runs from 0 to 1 along a reference front."""

    def __init__(self, reference: Floats) -> None:
        self.reference = reference
        known = reference if len(reference) else np.zeros((1, 2))
        self._least, extent = known.min(axis=0), np.ptp(known, axis=0)
        self._extent = np.where(extent > 0, extent, 1.0)
        self._whole = self._volume(known)

    @classmethod
    def of(cls, results: Results, problem: str) -> "Indicators":
        """With IPOPT's front as the reference, or failing that the best of all trials."""
        points = results.reference_front(problem)
        if not len(points):
            runs = results.select(problem)
            points = np.vstack([front_at(trial) for run in runs for trial in results.trials(run)])
        return cls(points[non_dominated(points)])

    def hypervolume(self, front: Floats) -> float:
        """As a share of the reference front's; 0 for an empty front."""
        return self._volume(front) / self._whole

    def igd_plus(self, front: Floats) -> float:
        if not len(front) or not len(self.reference):
            return np.inf
        return float(moocore.igd_plus(self._scaled(front), ref=self._scaled(self.reference)))

    def extent(self, front: Floats) -> float:
        """The distance between the front's ends."""
        return float(np.hypot(*np.ptp(self._scaled(front), axis=0))) if len(front) else 0.0

    def _scaled(self, front: Floats) -> Floats:
        scaled: Floats = (front - self._least) / self._extent
        return scaled

    def _volume(self, front: Floats) -> float:
        corner = [1 + BEYOND_NADIR] * 2
        return float(moocore.hypervolume(self._scaled(front), ref=corner)) if len(front) else 0.0
