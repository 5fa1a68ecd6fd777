"""The best points of trials that advance together, and how they changed."""

from functools import cached_property

import numpy as np

from orpd.arrays import Floats, Ints
from orpd.native import native
from orpd.trials.scoring import FEASIBLE, FITNESS, OBJECTIVE, SUMMARY, VIOLATION, Scores
from orpd.trials.trial import Point, Trace

LOGGED = 2  # columns of the log before the point: its trial, and its count in that trial


class Record:
    """For each trial, the point with the least value in one row of the summary so far.

    A tie keeps the earlier point. A point is its summary followed by its setting.
    """

    def __init__(
        self,
        trials: int,
        controls: int,
        key: int,
        *,
        feasible: bool = False,
        settings: bool = False,
    ) -> None:
        """Only `feasible` points may count, and the log may keep their `settings`."""
        self._least = np.full(trials, np.inf)
        self._points = np.full((trials, SUMMARY + controls), np.nan)
        self._rule = key, feasible, SUMMARY + (controls if settings else 0)
        self._log = [np.empty((0, LOGGED + self._rule[-1]))]  # a row per improvement

    def update(self, summary: Floats, x: Floats, shares: Ints) -> None:
        log, count = _improvements(summary, x, shares, self._least, self._points, *self._rule)
        if count:
            self._log.append(log[:count].copy())

    def point(self, trial: int) -> Point:
        objective, fitness, loss_mw, violation, feasible = self._points[trial, :SUMMARY].tolist()
        x = self._points[trial, SUMMARY:].copy()
        return Point(x, objective, fitness, loss_mw, violation, feasible == 1)

    def trace(self, trial: int) -> Trace:
        """Only once all is taken in."""
        counts, *summary = self._by_trial[trial][:, 1 : LOGGED + SUMMARY].T.copy()
        feasible = summary[FEASIBLE] == 1
        return Trace(counts.astype(np.intp), summary[OBJECTIVE], summary[FITNESS], feasible)

    def settings(self, trial: int) -> Floats:
        """The settings along the trace, if they were kept."""
        kept = self._by_trial[trial][:, LOGGED + SUMMARY :]
        return kept.reshape(-1, self._points.shape[1] - SUMMARY).copy()

    @cached_property
    def _by_trial(self) -> list[Floats]:
        log = np.concatenate(self._log)
        log = log[log[:, 0].argsort(kind="stable")]
        return np.split(log, np.searchsorted(log[:, 0], np.arange(1, len(self._least))))


@native
def _improvements(
    summary: Floats,
    x: Floats,
    shares: Ints,
    least: Floats,
    points: Floats,
    key: int,
    feasible: bool,
    kept: int,
) -> tuple[Floats, int]:
    """Update `least` and `points`. Returns rows for the log, and how many of them are filled."""
    log, count, row = np.empty((len(x), LOGGED + kept)), 0, 0
    for k in range(shares.shape[1]):
        trial, spent, size = shares[0, k], shares[1, k], shares[2, k]
        for evaluation in range(spent + 1, spent + size + 1):
            if summary[key, row] < least[trial] and (summary[FEASIBLE, row] or not feasible):
                least[trial] = summary[key, row]
                for j in range(points.shape[1]):
                    points[trial, j] = summary[j, row] if j < SUMMARY else x[row, j - SUMMARY]
                log[count, 0], log[count, 1] = trial, evaluation
                for j in range(kept):
                    log[count, LOGGED + j] = points[trial, j]
                count += 1
            row += 1
    return log, count


class Records:
    """The three records of each trial."""

    def __init__(self, trials: int, controls: int, keep_settings: bool) -> None:
        self.best = Record(trials, controls, OBJECTIVE, feasible=True)
        self.closest = Record(trials, controls, VIOLATION)
        self.fittest = Record(trials, controls, FITNESS, settings=keep_settings)

    def add(self, scores: Scores, trials: list[int], spent: list[int], sizes: list[int]) -> None:
        """A batch with `sizes` rows of each of `trials`, which had `spent` evaluations before."""
        summary, shares = scores.summary(), np.array(trials + spent + sizes).reshape(3, -1)
        for record in (self.best, self.closest, self.fittest):
            record.update(summary, scores.x, shares)
