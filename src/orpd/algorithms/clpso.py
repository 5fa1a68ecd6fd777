"""The comprehensive learning particle swarm of Liang, Qin, Suganthan and Baskar."""

import itertools
import math
from functools import cache

import numpy as np

from orpd.algorithms.de import replace, start
from orpd.algorithms.operators import other, portable
from orpd.algorithms.parameters import at_least
from orpd.algorithms.space import Search, Space
from orpd.arrays import Floats, Ints

C = 1.49445
MAX_SPEED = 0.2


@cache
def learning_probability(swarm: int) -> Floats:
    """How often each particle learns from another: from 0.05 for the first to 0.5 for the last."""
    return 0.05 + 0.45 / math.expm1(10) * portable(math.expm1, np.linspace(0, 10, swarm))


def exemplars(rng: np.random.Generator, i: Ints, fitness: Floats, size: int) -> Ints:
    """For each control of the particles i, the particle whose best it follows."""
    own = i.repeat(size)
    a = other(rng, len(fitness), own)
    b = other(rng, len(fitness), own, a)
    learns = rng.random((len(i), size)) < learning_probability(len(fitness))[i, None]
    alone = np.flatnonzero(~learns.any(axis=1))
    learns[alone, rng.integers(size, size=len(alone))] = True
    return np.where(learns.ravel(), np.where(fitness[a] < fitness[b], a, b), own).reshape(-1, size)


def clpso(
    space: Space, rng: np.random.Generator, *, population: int = 40, refreshing_gap: int = 7
) -> Search:
    """Each control of a particle follows the best point of an exemplar of its own.

    Parameters
    ----------
    population : the number of particles.
    refreshing_gap : the stalled moves after which a particle picks new exemplars.
    """
    at_least(3, population=population)
    at_least(1, refreshing_gap=refreshing_gap)
    p, fitness = yield from start(space, rng, population)
    x, v = p.copy(), rng.uniform(-MAX_SPEED, MAX_SPEED, p.shape)
    followed, stalled = np.zeros(p.shape, np.intp), np.full(population, refreshing_gap)
    for generation in itertools.count(1):
        if len(stale := np.flatnonzero(stalled >= refreshing_gap)):
            followed[stale], stalled[stale] = exemplars(rng, stale, fitness, p.shape[1]), 0
        w = 0.9 - 0.5 * generation * population / space.budget
        pull = C * rng.random(p.shape) * (np.take_along_axis(p, followed, axis=0) - x)
        v = (w * v + pull).clip(-MAX_SPEED, MAX_SPEED)
        x = (x + v).clip(0.0, 1.0)  # the original skips a particle outside: here, nearly all
        better = replace(p, fitness, x, (yield space.from_unit(x)).fitness)
        stalled = np.where(better, 0, stalled + 1)
