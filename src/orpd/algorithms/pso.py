"""Clerc's Standard PSO 2007."""

import math

import numpy as np

from orpd.algorithms.operators import finite
from orpd.algorithms.parameters import at_least
from orpd.algorithms.space import Search, Space
from orpd.arrays import Bools, Floats

W = 1 / (2 * math.log(2))
C = 0.5 + math.log(2)


def draw_links(rng: np.random.Generator, swarm: int) -> Bools:
    """links[i, j]: whether j informs i. Each particle informs itself and about three others."""
    links = rng.random((swarm, swarm)) < 1 - (1 - 1 / swarm) ** 3
    np.fill_diagonal(links, True)
    return links


def independent_runs(links: Bools) -> list[slice]:
    """Cut a sweep into runs in which no particle is informed by an earlier one of its run.

    `links` is in the sweep's order. Moving a run at once equals moving its particles in turn.
    """
    latest = (np.tril(links, -1) * np.arange(1, len(links) + 1, dtype=np.int32)).max(axis=1) - 1
    starts = [0]
    for position, informant in enumerate(latest.tolist()):
        if informant >= starts[-1]:
            starts.append(position)
    return [slice(a, b) for a, b in zip(starts, [*starts[1:], len(links)], strict=True)]


def confine(x: Floats, v: Floats) -> tuple[Floats, Floats]:
    """Move by v. A coordinate that leaves the unit cube stops on the bound."""
    moved = x + v
    confined = moved.clip(0.0, 1.0)
    return confined, v * (confined == moved)


def pso(space: Space, rng: np.random.Generator, *, population: int | None = None) -> Search:
    """Move particles in turn towards their own best and their informants' best.

    Parameters
    ----------
    population : the number of particles; by default 10 + 2 √controls.
    """
    at_least(2, population=population)
    size = len(space.lower)
    swarm = population or int(10 + 2 * math.sqrt(size))
    x = rng.random((swarm, size))
    v = (rng.random((swarm, size)) - x) / 2
    p, p_fitness = x.copy(), finite((yield space.from_unit(x)).fitness)
    links = draw_links(rng, swarm)
    while True:
        best = p_fitness.min()
        order = rng.permutation(swarm)
        own, social = C * rng.random((2, swarm, size))
        # Until its turn a particle's own x, v and p stay as they are, so this part can go first.
        v = W * v + own * (p - x)
        for run in independent_runs(links[order][:, order]):
            i = order[run]
            g = np.where(links[i], p_fitness, np.inf).argmin(axis=1)
            here = x[i]
            pull = social[run] * (p[g] - here)
            pull[g == i] = 0.0
            here, v[i] = confine(here, v[i] + pull)
            x[i] = here
            fitness = (yield space.from_unit(here)).fitness
            better = fitness < p_fitness[i]
            if len(winners := i[better]):
                p[winners], p_fitness[winners] = here[better], fitness[better]
        if not p_fitness.min() < best:
            links = draw_links(rng, swarm)
