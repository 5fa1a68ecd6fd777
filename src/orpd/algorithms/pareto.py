"""What the strength Pareto algorithms share. Points are in the controls' own units."""

from typing import NamedTuple

import numpy as np
from scipy.spatial.distance import cdist

from orpd.algorithms.space import Result, Space
from orpd.arrays import Bools, Floats, Ints


class Points(NamedTuple):
    """Evaluated candidates."""

    x: Floats
    objectives: Floats
    violation: Floats

    def take(self, rows: Ints | Bools) -> "Points":
        return Points(self.x[rows], self.objectives[rows], self.violation[rows])


def evaluated(x: Floats, result: Result) -> Points:
    return Points(x, result.objectives, result.violation)


def union(*sets: Points) -> Points:
    return Points(*map(np.concatenate, zip(*sets, strict=True)))


def distinct(points: Points) -> Points:
    """The first of each group of points with the same objectives and violation."""
    keys = np.vstack([points.objectives.T, points.violation])
    order = np.lexsort(keys)
    first = np.ones(len(order), bool)
    first[order[1:]] = (keys[:, order[1:]] != keys[:, order[:-1]]).any(axis=0)
    return points.take(first)


def dominates(a: Points, b: Points) -> Bools:
    """[i, j]: the smaller violation dominates, and between feasible points Pareto's rule holds."""
    (a1, a2), (b1, b2) = a.objectives.T[:, :, None], b.objectives.T
    pareto = (a1 <= b1) & (a2 <= b2) & ((a1 < b1) | (a2 < b2)) & (a.violation == 0)[:, None]
    result: Bools = pareto | (a.violation[:, None] < b.violation)
    return result


def scaled(objectives: Floats) -> Floats:
    """Each objective from 0 to 1 over the set in hand; a diverged point lies at 1."""
    solved = objectives[np.isfinite(objectives[:, 0])]
    if not len(solved):
        return np.ones_like(objectives)
    least = solved.min(axis=0)
    result: Floats = np.minimum((objectives - least) / (solved.max(axis=0) - least + 1e-300), 1.0)
    return result


def distances(coordinates: Floats) -> Floats:
    """Between each point and each other; infinite from a point to itself."""
    distance: Floats = cdist(coordinates, coordinates)
    np.fill_diagonal(distance, np.inf)
    return distance


def truncate(coordinates: Floats, size: int) -> Bools:
    """SPEA2's truncation: remove the point whose sorted distances come first, until few enough."""
    kept = np.ones(len(coordinates), bool)
    if len(kept) <= size:
        return kept
    distance = distances(coordinates)
    neighbour = distance.argmin(axis=1)
    nearest = distance[np.arange(len(kept)), neighbour]
    for _ in range(len(coordinates) - size):
        (crowded,) = (nearest == nearest[nearest.argmin()]).nonzero()
        rows = distance[crowded]
        rows.sort()
        _, removed = min(zip(rows.tolist(), crowded.tolist(), strict=True))
        distance[:, removed] = nearest[removed] = np.inf
        kept[removed], neighbour[removed] = False, -1
        for point in (neighbour == removed).nonzero()[0].tolist():
            neighbour[point] = closest = distance[point].argmin()
            nearest[point] = distance[point, closest]
    return kept


def tournament(rng: np.random.Generator, points: Points, fitness: Floats, count: int) -> Floats:
    """The winners of binary tournaments: the smaller violation, and then the lower fitness."""
    a, b = rng.integers(len(fitness), size=(2, count))
    v = points.violation
    first_wins = (v[a] < v[b]) | ((v[a] == v[b]) & (fitness[a] <= fitness[b]))
    winners: Floats = points.x[np.where(first_wins, a, b)]
    return winners


def breed(space: Space, rng: np.random.Generator, parents: Floats) -> Floats:
    """A child per parent, by BLX-0.5 between consecutive parents and then normal mutation."""
    count, size = parents.shape
    mates = parents[np.minimum(np.arange(count) ^ 1, count - 1)]
    crossed = (rng.random((count + 1) // 2) < 0.9).repeat(2)[:count, None]
    children = parents + crossed * rng.uniform(-0.5, 1.5, parents.shape) * (mates - parents)
    rows, columns = np.nonzero(rng.random(parents.shape) < 1 / size)
    children[rows, columns] += 0.1 * space.span[columns] * rng.standard_normal(len(rows))
    clipped: Floats = children.clip(space.lower, space.upper)
    return clipped
