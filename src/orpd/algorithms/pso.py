"""Clerc's Standard PSO 2007."""

import math

import numpy as np

from orpd.algorithms.operators import finite
from orpd.algorithms.parameters import at_least
from orpd.algorithms.space import Search, Space
from orpd.arrays import Bools, Floats, Ints
from orpd.native import native

W = 1 / (2 * math.log(2))
C = 0.5 + math.log(2)


def draw_links(rng: np.random.Generator, swarm: int) -> Bools:
    """links[i, j]: whether j informs i. Each particle informs itself and about three others."""
    links = rng.random((swarm, swarm)) < 1 - (1 - 1 / swarm) ** 3
    np.fill_diagonal(links, True)
    return links


@native
def run_length(links: Bools, waiting: Ints) -> int:
    """How many of the waiting particles, from the first, are informed by none before them.

    Moving those at once equals moving them in turn.
    """
    for count in range(len(waiting)):
        for earlier in range(count):
            if links[waiting[count], waiting[earlier]]:
                return count
    return len(waiting)


@native
def move(
    movers: Ints, links: Bools, social: Floats, x: Floats, v: Floats, p: Floats, p_fitness: Floats
) -> None:
    """Pull each towards its best informant. A coordinate stops at the side of the cube."""
    for turn, i in enumerate(movers):
        g, least = i, np.inf
        for informant in range(len(x)):
            if links[i, informant] and p_fitness[informant] < least:
                g, least = informant, p_fitness[informant]
        for j in range(x.shape[1]):
            if g != i:
                v[i, j] += social[turn, j] * (p[g, j] - x[i, j])
            free = x[i, j] + v[i, j]
            x[i, j] = min(max(free, 0.0), 1.0)
            v[i, j] *= x[i, j] == free


@native
def remember(movers: Ints, fitness: Floats, x: Floats, p: Floats, p_fitness: Floats) -> None:
    """Update the movers' own bests."""
    for turn, i in enumerate(movers):
        if fitness[turn] < p_fitness[i]:
            p_fitness[i] = fitness[turn]
            for j in range(x.shape[1]):
                p[i, j] = x[i, j]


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
        done = 0
        while done < swarm:
            movers = order[done : done + run_length(links, order[done:])]
            move(movers, links, social[done:], x, v, p, p_fitness)
            fitness = (yield space.from_unit(x.take(movers, 0))).fitness
            remember(movers, fitness, x, p, p_fitness)
            done += len(movers)
        if not p_fitness.min() < best:
            links = draw_links(rng, swarm)
