"""Mean-variance mapping optimisation. Equation numbers are those of Nakawiro, Erlich and Rueda."""

import bisect
import itertools
import math
from functools import cache
from typing import Literal

import numpy as np

from orpd.algorithms.parameters import at_least, one_of, positive
from orpd.algorithms.space import Result, Search, Space
from orpd.arrays import Floats, Ints
from orpd.native import native

Rank = tuple[bool, float]  # whether infeasible, and the objective or the fitness


@native
def mapping(u: float, mean: float, s1: float, s2: float) -> float:
    """Map a uniform draw u to a value in [0, 1] that favours the mean."""
    e = math.e
    h = mean * (1 - e ** (-u * s1)) + (1 - mean) * e ** (-(1 - u) * s2)  # eq. (13)
    h0 = (1 - mean) * e**-s2  # eq. (12)
    h1 = 1 - mean * e**-s1
    x: float = h + (1 - h1 + h0) * u - h0  # eq. (11)
    return x


@native
def shape_factors(
    best: float, mean: float, s: float, af: float, s_d: float, k: float
) -> tuple[float, float, float]:
    """s1, s2 and the next s_d. The asymmetry leans the draw towards the best point's side."""
    if best < mean:
        return s, af * s, s_d
    if best > mean:
        return af * s, s, s_d
    s_d = s_d * k if s >= s_d else s_d / k
    return s_d, s, s_d


@native
def mutate(
    x: Floats, selected: Ints, u: Floats, mean: Floats, s: Floats, af: float, s_d: float
) -> float:
    """Draw the selected coordinates of x anew. Returns the next s_d."""
    for turn, j in enumerate(selected):
        s1, s2, s_d = shape_factors(x[j], mean[j], s[j], af, s_d, 1 + 0.0505 / len(x))
        x[j] = mapping(u[turn], mean[j], s1, s2)
    return s_d


def select(
    strategy: int, cursor: int, m: int, size: int, rng: np.random.Generator
) -> tuple[Ints, int]:
    """The m of `size` coordinates to mutate, in rising order, and the next cursor (Fig. 3)."""
    if strategy == 1:  # random
        chosen = np.sort(rng.permutation(size)[:m])
    elif strategy == 4:  # sequential and random
        chosen = np.sort(np.append(cursor, cursor + 1 + rng.permutation(size - 1)[: m - 1]) % size)
    else:  # a window that moves by blocks (2) or by single steps (3)
        chosen = _window(cursor, m, size)
    return chosen, (cursor + (m if strategy == 2 else 1)) % size


@cache
def _window(first: int, m: int, size: int) -> Ints:
    return np.sort(np.arange(first, first + m) % size)


def mutated_count(evaluations: int, schedule: str) -> int:
    """m, which falls from 6 to 2 "in every 1000" evaluations."""
    if schedule == "steps":
        return max(2, 6 - evaluations // 1000)
    return min(6, max(2, round(6 - 4 * (evaluations - 1000) / 5000)))


def rank(result: Result) -> Rank:
    """The archive's order: feasible points by objective, then the others by fitness."""
    if result.feasible.item(0):
        return False, result.objectives.item(0)
    return True, result.fitness.item(0)


@native
def update_shape(points: Floats, columns: Ints, f_s: float, mean: Floats, s: Floats) -> None:
    """Set the mean and the shape factor of some columns. Equal values give exactly that value."""
    for j in columns:
        shift = variance = 0.0
        for i in range(len(points)):
            shift += points[i, j] - points[0, j]
        shift /= len(points)
        for i in range(len(points)):
            variance += (points[i, j] - points[0, j] - shift) ** 2
        mean[j], variance = points[0, j] + shift, variance / len(points)
        if variance > 1e-200:  # a variance of zero leaves the last one in force
            s[j] = -f_s * math.log(variance)  # eq. (14)


class Archive:
    """The best points so far, in the unit cube, with each coordinate's mean and shape factor."""

    def __init__(self, size: int, f_s: float, first: Floats, rank: Rank) -> None:
        self.size, self.f_s, self._columns = size, float(f_s), np.arange(len(first))
        self.points, self.ranks = [first], [rank]
        self.mean, self.s = first.copy(), np.zeros(len(first))  # a variance of 1

    def offer(self, x: Floats, rank: Rank, mutated: Ints) -> None:
        """Put a point before the first that it beats. A new best updates only what was mutated."""
        place = bisect.bisect_right(self.ranks, rank)
        if place == self.size:
            return
        self.ranks.insert(place, rank)
        self.points.insert(place, x)
        del self.ranks[self.size :], self.points[self.size :]
        if len(self.points) == self.size:
            columns = self._columns if place else mutated
            update_shape(np.array(self.points), columns, self.f_s, self.mean, self.s)


def mvmo(
    space: Space,
    rng: np.random.Generator,
    *,
    strategy: Literal[1, 2, 3, 4] = 3,
    archive: int = 2,
    schedule: Literal["steps", "linear"] = "steps",
    f_s: float = 1.0,
    af: float = 2.5,
    s_d: float = 25.0,
) -> Search:
    """Mutate a few controls of the best point by a mapping shaped by an archive of good points.

    Parameters
    ----------
    strategy : how the controls to mutate are chosen (Fig. 3).
    archive : the number of best points kept.
    schedule : how their count m falls from 6 to 2.
    f_s : the scale of the shape factor.
    af : the asymmetry of the mapping.
    s_d : the first shape factor where the best point is at the mean.
    """
    one_of(1, 2, 3, 4, strategy=strategy)
    one_of("steps", "linear", schedule=schedule)
    at_least(2, archive=archive)
    positive(f_s=f_s, af=af, s_d=s_d)
    size, cursor, af, s_d = len(space.lower), 0, float(af), float(s_d)
    x = rng.random(size)
    best = Archive(archive, f_s, x, rank((yield space.from_unit(x)[None])))
    for evaluations in itertools.count(1):
        m = min(mutated_count(evaluations, schedule), size)
        selected, cursor = select(strategy, cursor, m, size, rng)
        x = best.points[0].copy()
        s_d = mutate(x, selected, rng.random(m), best.mean, best.s, af, s_d)
        best.offer(x, rank((yield space.from_unit(x)[None])), selected)
