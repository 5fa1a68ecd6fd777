"""Zitzler and Thiele's SPEA, with the equation numbers of Li, Li and Duan."""

import numpy as np
from scipy.cluster.hierarchy import fcluster, linkage
from scipy.spatial.distance import pdist, squareform

from orpd.algorithms.moves import LocalSearch, Reading, offspring
from orpd.algorithms.operators import uniform
from orpd.algorithms.parameters import at_least, count_to
from orpd.algorithms.pareto import Points, breed, distinct, dominates, scaled, tournament, union
from orpd.algorithms.space import Search, Space
from orpd.arrays import Floats, Ints


def strength_fitness(archive: Points, population: Points) -> Floats:
    """The fitness of the archive's members, and then of the population's."""
    dominated = dominates(archive, population)
    strength = dominated.sum(axis=1) / (len(population.x) + 1)  # eq. (10)
    return np.concatenate([strength, 1 + (dominated * strength[:, None]).sum(axis=0)])  # eq. (11)


def cluster(coordinates: Floats, size: int) -> Ints:
    """Merge by average distance until `size` clusters remain, and keep the centre of each."""
    distance = pdist(coordinates)
    label = fcluster(linkage(distance, "average"), size, "maxclust")
    summed = (squareform(distance) * (label[:, None] == label)).sum(axis=1)
    order = np.lexsort((summed, label))
    centres: Ints = np.sort(order[np.diff(label[order], prepend=0) > 0])
    return centres


def _elite(points: Points, size: int) -> Points:
    points = distinct(points)
    front = points.take(np.flatnonzero(~dominates(points, points).any(axis=0)))
    return front if len(front.x) <= size else front.take(cluster(scaled(front.objectives), size))


def _search(
    space: Space,
    rng: np.random.Generator,
    population: int,
    archive: int,
    generations: int | None,
    local: LocalSearch | None,
) -> Search:
    at_least(2, population=population, archive=archive)
    at_least(1, generations=generations)
    members = yield from offspring(uniform(space, rng, population), None)
    elite = _elite(members, archive)
    space.report_front(elite.x)
    for _ in count_to(generations):
        fitness = strength_fitness(elite, members)
        parents = tournament(rng, union(elite, members), fitness, population)
        members = yield from offspring(breed(space, rng, parents), local)
        elite = _elite(union(elite, members), archive)
        space.report_front(elite.x)


def spea(
    space: Space,
    rng: np.random.Generator,
    *,
    population: int = 100,
    archive: int = 30,
    generations: int | None = None,
) -> Search:
    """A clustered archive of non-dominated points, whose strengths rank the population.

    Parameters
    ----------
    population : the children of each generation.
    archive : the size of the archive.
    generations : after which it stops; by default, at the budget.
    """
    yield from _search(space, rng, population, archive, generations, None)


def ispea(
    space: Space,
    rng: np.random.Generator,
    *,
    population: int = 100,
    archive: int = 30,
    generations: int | None = None,
    chained: bool = False,
    child_competes: bool = True,
    stand_ins: bool = True,
) -> Search:
    """SPEA with five local moves on every child.

    Parameters
    ----------
    population : the children of each generation.
    archive : the size of the archive.
    generations : after which it stops; by default, at the budget.
    chained : each move starts from the last one's point, not from the child.
    child_competes : the child may survive in place of the points that the moves made.
    stand_ins : use our two moves, beside the three that the paper defines.
    """
    local = LocalSearch(space, rng, Reading(chained, child_competes, stand_ins))
    yield from _search(space, rng, population, archive, generations, local)
