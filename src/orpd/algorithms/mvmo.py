"""Mean-variance mapping optimisation. Equation numbers are those of Nakawiro, Erlich and Rueda.

A step changes at most six numbers, so it works on Python floats: arrays would be slower.
"""

import bisect
import itertools
import math
from collections.abc import Iterable
from typing import Literal, TypeVar

import numpy as np

from orpd.algorithms.parameters import at_least, one_of, positive
from orpd.algorithms.space import Result, Search, Space
from orpd.arrays import Floats

Draw = TypeVar("Draw", float, Floats)
Rank = tuple[bool, float]  # whether infeasible, and the objective or the fitness


def mapping(u: Draw, mean: float, s1: float, s2: float) -> Draw:
    """Map a uniform draw u, or an array of them, to a value in [0, 1] that favours the mean."""
    e = math.e
    h = mean * (1 - e ** (-u * s1)) + (1 - mean) * e ** (-(1 - u) * s2)  # eq. (13)
    h0 = (1 - mean) * e**-s2  # eq. (12)
    h1 = 1 - mean * e**-s1
    x: Draw = h + (1 - h1 + h0) * u - h0  # eq. (11)
    return x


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


def select(
    strategy: int, cursor: int, m: int, size: int, rng: np.random.Generator
) -> tuple[list[int], int]:
    """The m of `size` coordinates to mutate, in rising order, and the next cursor (Fig. 3)."""
    if strategy == 1:  # random
        chosen = rng.permutation(size)[:m].tolist()
    elif strategy == 4:  # sequential and random
        chosen = [cursor, *((cursor + 1 + rng.permutation(size - 1)[: m - 1]) % size).tolist()]
    else:  # a window that moves by blocks (2) or by single steps (3)
        chosen = [j % size for j in range(cursor, cursor + m)]
    return sorted(chosen), (cursor + (m if strategy == 2 else 1)) % size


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


def statistics(points: list[list[float]], j: int) -> tuple[float, float]:
    """The mean and variance of coordinate j. Equal values give exactly that value, and 0."""
    best = points[0][j]
    offsets = [point[j] - best for point in points]
    shift = sum(offsets) / len(points)
    return best + shift, sum([(offset - shift) ** 2 for offset in offsets]) / len(points)


class Archive:
    """The best points so far, in the unit cube, with each coordinate's mean and shape factor."""

    def __init__(self, size: int, f_s: float, first: list[float], rank: Rank) -> None:
        self.size, self.f_s = size, f_s
        self.points, self.ranks = [first], [rank]
        self.mean, self.s = list(first), [0.0] * len(first)  # a variance of 1

    def offer(self, x: list[float], rank: Rank, mutated: Iterable[int]) -> bool:
        """Put a point before the first that it beats; return whether it is the new best."""
        place = bisect.bisect_right(self.ranks, rank)
        if place == self.size:
            return False
        self.ranks.insert(place, rank)
        self.points.insert(place, x)
        del self.ranks[self.size :], self.points[self.size :]
        if len(self.points) == self.size:
            for j in mutated if place == 0 else range(len(x)):
                self.mean[j], variance = statistics(self.points, j)
                if variance > 1e-200:  # a variance of zero leaves the last one in force
                    self.s[j] = -self.f_s * math.log(variance)  # eq. (14)
        return place == 0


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
    size = len(space.lower)
    lower, span = space.lower.tolist(), space.span.tolist()
    k = 1 + 0.0505 / size
    draws = itertools.chain.from_iterable(rng.random(1024).tolist() for _ in itertools.count())

    first = rng.random((1, size))
    parent = space.from_unit(first)  # the best point, in the controls' own units
    best = Archive(archive, f_s, first[0].tolist(), rank((yield parent)))
    cursor = 0
    for evaluations in itertools.count(1):
        m = min(mutated_count(evaluations, schedule), size)
        selected, cursor = select(strategy, cursor, m, size, rng)
        x, candidate = best.points[0].copy(), parent.copy()
        for j in selected:
            s1, s2, s_d = shape_factors(x[j], best.mean[j], best.s[j], af, s_d, k)
            x[j] = mapping(next(draws), best.mean[j], s1, s2)
            candidate[0, j] = lower[j] + x[j] * span[j]
        if best.offer(x, rank((yield candidate)), selected):
            parent = candidate
