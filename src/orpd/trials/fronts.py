"""The fronts of a two-objective trial, from the runner's own evaluations."""

from functools import cache

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from orpd.arrays import Floats, Ints
from orpd.errors import InputError
from orpd.native import native
from orpd.trials.trial import Front

Fingerprints = NDArray[np.uint64]


def fingerprints(x: Floats) -> Fingerprints:
    """A 64-bit hash of each row, by which a reported point is found among the evaluated ones."""
    bits = np.add(x, 0.0, order="C").view(np.uint64)  # adding 0 turns -0 into 0
    return _hashed(bits, _multipliers(x.shape[1]))


@native
def _hashed(bits: Fingerprints, multipliers: Fingerprints) -> Fingerprints:
    hashes = np.zeros(len(bits), np.uint64)
    for i in range(len(bits)):
        for j in range(bits.shape[1]):
            hashes[i] += (bits[i, j] ^ (bits[i, j] >> np.uint64(32))) * multipliers[j]
    return hashes


@cache
def _multipliers(count: int) -> Fingerprints:
    return np.random.default_rng(0).integers(2**64, size=count, dtype=np.uint64) | np.uint64(1)


def non_dominated(objectives: Floats) -> Ints:
    """The distinct, finite, non-dominated rows, in the order of the first objective."""
    order: Ints = np.lexsort(objectives.T[::-1])
    second = objectives[order, 1]
    least_before: Floats = np.minimum.accumulate(np.concatenate([[np.inf], second]))[:-1]
    return order.compress(second < least_before)


class FrontLog:
    """An algorithm only names the members of its front; their objectives come from this log."""

    def __init__(self, controls: int) -> None:
        self._fingerprints: list[Fingerprints] = []
        self._objectives: list[Floats] = []  # infinite where infeasible
        self._reports: list[tuple[int, Fingerprints]] = []
        # The last report; for an algorithm that makes none, the front of all that it evaluated.
        self._x, self._x_objectives = np.empty((0, controls)), np.empty((0, 2))

    def add(self, x: Floats, hashes: Fingerprints, objectives: Floats) -> None:
        self._fingerprints.append(hashes)
        self._objectives.append(objectives)
        if not self._reports:
            joined = np.vstack([self._x_objectives, objectives])
            keep = non_dominated(joined)
            self._x, self._x_objectives = np.vstack([self._x, x])[keep], joined[keep]

    def report(self, evaluations: int, x: Floats) -> None:
        self._x = np.array(x, np.float64, order="C").reshape(-1, self._x.shape[1])
        self._reports.append((evaluations, fingerprints(self._x)))

    def close(self) -> tuple[tuple[Front, ...], Floats]:
        """Every front, and the settings of the last."""
        objectives = np.vstack(self._objectives)
        if not self._reports:
            tenths = np.unique(np.ceil(np.arange(1, 11) * len(objectives) / 10)).astype(int)
            fronts = [Front(n, objectives[non_dominated(objectives[:n])]) for n in tenths.tolist()]
            return tuple(fronts), self._x
        evaluated = np.concatenate(self._fingerprints)
        named = np.concatenate([hashes for _, hashes in self._reports])
        rows = _first_rows(named, evaluated)
        fronts, ends = [], np.cumsum([len(hashes) for _, hashes in self._reports])
        for (evaluations, _), own in zip(self._reports, np.split(rows, ends[:-1]), strict=True):
            if own.max(initial=-1) >= evaluations:
                raise InputError("reported a front with a point that it had not yielded")
            keep = non_dominated(members := objectives.take(own, axis=0))
            fronts.append(Front(evaluations, members.take(keep, axis=0)))
        return tuple(fronts), self._x[keep]


def _first_rows(wanted: Fingerprints, among: Fingerprints) -> Ints:
    """Where each first stands; beyond the end if nowhere."""
    rows = pc.index_in(wanted, value_set=pa.array(among))
    return np.asarray(rows.fill_null(len(among)), np.intp)
