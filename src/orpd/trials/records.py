"""The best points of trials that advance together, and how they changed."""

from functools import cached_property

import numpy as np

from orpd.arrays import Floats, Ints
from orpd.trials.scoring import FEASIBLE, FITNESS, OBJECTIVE, VIOLATION, Scores
from orpd.trials.trial import Point, Trace

PENDING_VALUES = 100_000  # control values that are gathered before the records take them in


class Record:
    """For each trial, the point with the least key so far. A tie keeps the earlier point."""

    def __init__(self, trials: int, controls: int, keep_settings: bool = False) -> None:
        self._key = np.full(trials, np.inf)
        self._x = np.full((trials, controls), np.nan)
        self._summary = np.full((trials, FEASIBLE + 1), np.nan)
        self._settings_kept = controls if keep_settings else 0
        # A row per improvement: the trial, its count, the summary and perhaps the setting.
        self._log = [np.empty((0, 3 + FEASIBLE + self._settings_kept))]

    def update(self, key: Floats, x: Floats, summary: Floats, owner: Ints, counts: Ints) -> None:
        """Take in rows; each has its trial in `owner`, and its place in that trial in `counts`."""
        rows = np.flatnonzero(key < self._key[owner])
        if not len(rows):
            return
        rows = rows[owner[rows].argsort(kind="stable")]
        # One running minimum serves all trials, once each one's ranks lie below the last one's.
        rank = np.empty_like(rows)
        rank[key[rows].argsort(kind="stable")] = np.arange(len(rows))
        rank -= owner[rows] * len(rows)
        rows = rows[rank == np.minimum.accumulate(rank)]
        trials = owner[rows]
        entries = trials, counts[rows], summary[rows], x[rows, : self._settings_kept]
        self._log.append(np.column_stack(entries))
        last = rows[np.append(trials[1:] != trials[:-1], True)]
        trials = owner[last]
        self._key[trials], self._x[trials] = key[last], x[last]
        self._summary[trials] = summary[last]

    def point(self, trial: int) -> Point:
        objective, fitness, loss_mw, violation, feasible = self._summary[trial].tolist()
        return Point(self._x[trial].copy(), objective, fitness, loss_mw, violation, feasible == 1)

    def trace(self, trial: int) -> Trace:
        """Only once all is taken in."""
        counts, *summary = self._by_trial[trial][:, 1 : 3 + FEASIBLE].T.copy()
        feasible = summary[FEASIBLE] == 1
        return Trace(counts.astype(np.intp), summary[OBJECTIVE], summary[FITNESS], feasible)

    def settings(self, trial: int) -> Floats:
        """The settings along the trace, if they were kept."""
        return self._by_trial[trial][:, 3 + FEASIBLE :].reshape(-1, self._x.shape[1]).copy()

    @cached_property
    def _by_trial(self) -> list[Floats]:
        log = np.concatenate(self._log)
        log = log[log[:, 0].argsort(kind="stable")]
        return np.split(log, np.searchsorted(log[:, 0], np.arange(1, len(self._key))))


class Records:
    """The three records of each trial. Small batches are gathered, and taken in together."""

    def __init__(self, trials: int, controls: int, keep_settings: bool) -> None:
        self.best, self.closest = Record(trials, controls), Record(trials, controls)
        self.fittest = Record(trials, controls, keep_settings)
        self._clear()

    def add(self, scores: Scores, trials: list[int], spent: list[int], sizes: list[int]) -> None:
        """A batch with `sizes` rows of each of `trials`, which had `spent` evaluations before."""
        self._x.append(scores.x)
        self._summaries.append(scores.summary())
        self._trials += trials
        self._spent += spent
        self._sizes += sizes
        self._pending += scores.x.size
        if self._pending >= PENDING_VALUES:
            self.flush()

    def flush(self) -> None:
        """Bring the records up to date."""
        if not self._x:
            return
        x = self._x[0] if len(self._x) == 1 else np.concatenate(self._x)
        summary, sizes = np.concatenate(self._summaries), np.array(self._sizes)
        first_rows = sizes.cumsum() - sizes
        counts = np.arange(1, len(x) + 1) + np.repeat(self._spent - first_rows, sizes)
        rows = x, summary, np.repeat(self._trials, sizes), counts
        self.best.update(np.where(summary[:, FEASIBLE], summary[:, OBJECTIVE], np.inf), *rows)
        self.closest.update(summary[:, VIOLATION], *rows)
        self.fittest.update(summary[:, FITNESS], *rows)
        self._clear()

    def _clear(self) -> None:
        self._x: list[Floats] = []
        self._summaries: list[Floats] = []
        self._trials: list[int] = []
        self._spent: list[int] = []
        self._sizes: list[int] = []
        self._pending = 0
