"""Li, Li and Duan's local search. A move returns a changed copy of each row that it is given."""

from collections.abc import Generator
from dataclasses import dataclass

import numpy as np

from orpd.algorithms.pareto import Points, evaluated, union
from orpd.algorithms.space import Result, Space
from orpd.arrays import Floats, Ints

CONTINUOUS_STEP = 0.005  # pu: what "one step" is for a control that has no steps
STRONGEST = 3


def controller_random(space: Space, rng: np.random.Generator, x: Floats) -> Floats:
    """One control goes a step up or down, or by up to a tenth of its range if it has no steps."""
    j, u = rng.integers(x.shape[1], size=len(x)), rng.uniform(-1, 1, len(x))
    change = np.where(space.step[j] > 0, np.sign(u) * space.step[j], 0.1 * u * space.span[j])
    return _shifted(space, x, j[:, None], change[:, None])


def swap_random(space: Space, rng: np.random.Generator, x: Floats) -> Floats:
    """Two controls of one kind exchange their values."""
    _, kind, counts = np.unique(space.kinds, return_inverse=True, return_counts=True)
    by_kind = kind.argsort(kind="stable")
    first, count = (counts.cumsum() - counts)[kind[by_kind]], counts[kind[by_kind]]
    place, rows = rng.integers(x.shape[1], size=len(x)), np.arange(len(x))
    ahead = 1 + (rng.random(len(x)) * (count[place] - 1)).astype(int)
    j, k = by_kind[place], by_kind[first[place] + (place - first[place] + ahead) % count[place]]
    moved = x.copy()
    moved[rows, j], moved[rows, k] = x[rows, k], x[rows, j]
    return moved.clip(space.lower, space.upper)


def max_min(space: Space, rng: np.random.Generator, x: Floats) -> Floats:
    """One control goes to its upper or its lower limit."""
    j, moved = rng.integers(x.shape[1], size=len(x)), x.copy()
    limit = np.where(rng.random(len(x)) < 0.5, space.lower[j], space.upper[j])
    moved[np.arange(len(x)), j] = limit
    return moved


def _shifted(space: Space, x: Floats, columns: Ints, change: Floats) -> Floats:
    moved, at = x.copy(), (np.arange(len(x))[:, None], columns)
    moved[at] = (x[at] + change).clip(space.lower[columns], space.upper[columns])
    return moved


@dataclass(frozen=True)
class Reading:
    """Three points on which the paper's description of the local search can be read two ways."""

    chained: bool  # each move starts from the last one's point, not from the child
    child_competes: bool  # with the points that the moves made
    stand_ins: bool  # our two moves are used, beside the three that the paper defines


class LocalSearch:
    """The five moves."""

    def __init__(self, space: Space, rng: np.random.Generator, reading: Reading) -> None:
        self.space, self.rng, self.reading = space, rng, reading
        self.loads = np.flatnonzero(np.array(space.state_kinds) == "voltage")
        if not len(self.loads):
            raise ValueError("the local search needs a network with a load bus")
        step = np.where(space.step > 0, space.step, CONTINUOUS_STEP / space.per_unit)
        effect = space.sensitivity()[self.loads] * step
        # Per load bus: its strongest controls, and the step of each that raises its voltage.
        self.strongest = np.argsort(-np.abs(effect), axis=1, kind="stable")[:, :STRONGEST]
        self.raising = np.take_along_axis(np.sign(effect) * step, self.strongest, axis=1)

    def control_bus(self, x: Floats) -> Floats:
        """A stand-in: a random bus's strongest controls push its voltage up or down."""
        bus = self.rng.integers(len(self.loads), size=len(x))
        direction = np.sign(self.rng.random((len(x), 1)) - 0.5)
        return _shifted(self.space, x, self.strongest[bus], direction * self.raising[bus])

    def voltage_correction(self, x: Floats, states: Floats) -> Floats:
        """A stand-in: one strong control moves the voltage farthest from 1 pu towards it."""
        error = np.nan_to_num(1 - states[:, self.loads])
        bus = np.abs(error).argmax(axis=1)
        pick = bus, self.rng.integers(self.strongest.shape[1], size=len(x))
        change = np.sign(error[np.arange(len(x)), bus]) * self.raising[pick]
        return _shifted(self.space, x, self.strongest[pick][:, None], change[:, None])

    def improve(self, children: Points, states: Floats) -> Generator[Floats, Result, Points]:
        """For each child, the best of its neighbours, and perhaps of itself."""
        tried = [children.x]
        start = -1 if self.reading.chained else 0
        for move in (controller_random, swap_random, max_min):
            tried.append(move(self.space, self.rng, tried[start]))
        if self.reading.stand_ins:
            tried.append(self.control_bus(tried[start]))
            tried.append(self.voltage_correction(tried[start], states))
        neighbours = np.concatenate(tried[1:])
        pool = evaluated(neighbours, (yield neighbours))
        pool = union(children, pool) if self.reading.child_competes else pool
        return pool.take(survivors(pool, children, self.rng.random(len(children.x))))


def survivors(pool: Points, children: Points, w: Floats) -> Ints:
    """The least violation, then the least w f1 / r1 + (1 - w) f2 / r2, in each child's family."""
    solved = children.objectives[np.isfinite(children.violation)]
    spread = np.ptp(solved, axis=0) if len(solved) else np.ones(2)
    f1, f2 = (pool.objectives / np.where(spread > 0, spread, 1)).T.reshape(2, -1, len(w))
    best = np.lexsort((w * f1 + (1 - w) * f2, pool.violation.reshape(f1.shape)), axis=0)[0]
    rows: Ints = best * len(w) + np.arange(len(w))
    return rows


def offspring(x: Floats, search: LocalSearch | None) -> Generator[Floats, Result, Points]:
    """Evaluate children, and improve them if there is a local search."""
    result = yield x
    if search is None:
        return evaluated(x, result)
    return (yield from search.improve(evaluated(x, result), result.states))
