"""Differential evolution, and the operators of its whole family. Points are in the unit cube."""

from collections.abc import Generator

import numpy as np

from orpd.algorithms.operators import finite, other
from orpd.algorithms.parameters import at_least, between, count_to
from orpd.algorithms.space import Result, Search, Space
from orpd.arrays import Bools, Floats, Ints
from orpd.native import native


def rand_mutants(rng: np.random.Generator, x: Floats, f: float) -> Floats:
    """DE/rand/1: x_r1 + F (x_r2 - x_r3)."""
    i = np.arange(len(x))
    r1 = other(rng, len(x), i)
    r2 = other(rng, len(x), i, r1)
    r3 = other(rng, len(x), i, r1, r2)
    return x.take(r1, 0) + f * (x.take(r2, 0) - x.take(r3, 0))


def guided_mutants(
    rng: np.random.Generator, x: Floats, guide: Floats, f: float | Floats, pool: Floats
) -> Floats:
    """x_i + F (guide - x_i) + F (x_r1 - y), with y from `pool`, whose first rows are x."""
    i = np.arange(len(x))
    r1 = other(rng, len(x), i)
    r2 = other(rng, len(pool), i, r1)
    return x + f * (guide - x + x.take(r1, 0) - pool.take(r2, 0))


def crossover(rng: np.random.Generator, x: Floats, mutants: Floats, cr: float | Floats) -> Floats:
    """Binomial crossover. A coordinate outside the cube goes halfway from x to that bound."""
    taken = rng.random(x.shape) < cr
    return _crossed(x, mutants, taken, rng.integers(x.shape[1], size=len(x)))


@native
def _crossed(x: Floats, mutants: Floats, taken: Bools, forced: Ints) -> Floats:
    trials = np.empty(x.shape)
    for i in range(len(x)):
        taken[i, forced[i]] = True
        for j in range(x.shape[1]):
            own, mutant = x[i, j], mutants[i, j]
            bound = min(max(mutant, 0.0), 1.0)
            repaired = mutant if bound == mutant else (own + bound) / 2
            trials[i, j] = repaired if taken[i, j] else own
    return trials


@native
def replace(x: Floats, fitness: Floats, trials: Floats, trial_fitness: Floats) -> Bools:
    """Put each trial that is strictly better in its parent's place; return which were."""
    better = np.zeros(len(x), np.bool_)
    for i in range(len(x)):
        if trial_fitness[i] < fitness[i]:
            better[i], fitness[i] = True, trial_fitness[i]
            for j in range(x.shape[1]):
                x[i, j] = trials[i, j]
    return better


def start(
    space: Space, rng: np.random.Generator, population: int
) -> Generator[Floats, Result, tuple[Floats, Floats]]:
    """A uniform population and its fitness."""
    x = rng.random((population, len(space.lower)))
    return x, finite((yield space.from_unit(x)).fitness)


def current_to_best(
    space: Space, rng: np.random.Generator, *, population: int = 50, f: float = 0.6, cr: float = 0.2
) -> Search:
    """DE/current-to-best/1/bin.

    Parameters
    ----------
    population : the number of members.
    f : the scale factor F.
    cr : the crossover rate CR.
    """
    at_least(3, population=population)
    between(0, 2, f=f)
    between(0, 1, cr=cr)
    x, fitness = yield from start(space, rng, population)
    while True:
        trials = crossover(rng, x, guided_mutants(rng, x, x[fitness.argmin()], f, x), cr)
        replace(x, fitness, trials, (yield space.from_unit(trials)).fitness)


def rand(
    space: Space,
    rng: np.random.Generator,
    *,
    population: int = 50,
    f: float = 0.5,
    cr: float = 0.9,
    generations: int | None = None,
) -> Search:
    """DE/rand/1/bin.

    Parameters
    ----------
    population : the number of members.
    f : the scale factor F.
    cr : the crossover rate CR.
    generations : after which it stops; by default, at the budget.
    """
    at_least(4, population=population)
    at_least(1, generations=generations)
    between(0, 2, f=f)
    between(0, 1, cr=cr)
    x, fitness = yield from start(space, rng, population)
    space.record(generation=0)
    for generation in count_to(generations):
        trials = crossover(rng, x, rand_mutants(rng, x, f), cr)
        replace(x, fitness, trials, (yield space.from_unit(trials)).fitness)
        space.record(generation=generation)
