"""Lenin's enriched differential evolution: DE/rand/1/bin, then a bee colony's onlooker phase."""

import numpy as np

from orpd.algorithms.de import crossover, rand_mutants, replace, start
from orpd.algorithms.operators import other
from orpd.algorithms.parameters import at_least, between, count_to
from orpd.algorithms.space import Search, Space
from orpd.arrays import Floats, Ints
from orpd.native import native


def visit_probability(f: Floats) -> Floats:
    """The chance that an onlooker visits each member."""
    fit = np.where(f >= 0, 1 / (size := 1 + np.abs(f)), size)  # eq. (21)
    probability: Floats = 0.9 * (fit / fit.max()) + 0.1  # eq. (22)
    return probability


def onlookers(rng: np.random.Generator, x: Floats, i: Ints, best: Floats, c: float) -> Floats:
    """The members i, each with one random coordinate moved."""
    j = rng.integers(x.shape[1], size=len(i))
    k = other(rng, len(x), i)
    phi, psi = rng.uniform(-1, 1, len(i)), rng.uniform(0, c, len(i))
    return _moved(x, best, i, j, k, phi, psi)


@native
def _moved(x: Floats, best: Floats, i: Ints, j: Ints, k: Ints, phi: Floats, psi: Floats) -> Floats:
    v = np.empty((len(i), x.shape[1]))
    for n in range(len(i)):
        for column in range(x.shape[1]):
            v[n, column] = x[i[n], column]
        here = x[i[n], j[n]]
        moved = here + phi[n] * (here - x[k[n], j[n]]) + psi[n] * (best[j[n]] - here)  # eq. (23)
        v[n, j[n]] = min(max(moved, 0.0), 1.0)
    return v


def ede(
    space: Space,
    rng: np.random.Generator,
    *,
    population: int = 50,
    f: float = 0.5,
    cr: float = 0.9,
    c: float = 1.5,
    generations: int | None = None,
) -> Search:
    """DE/rand/1/bin with an onlooker phase; a generation costs up to twice the population.

    Parameters
    ----------
    population : the number of members, and of onlookers.
    f : the scale factor F.
    cr : the crossover rate CR.
    c : the largest weight of an onlooker's pull towards the best member.
    generations : after which it stops; by default, at the budget.
    """
    at_least(4, population=population)
    at_least(1, generations=generations)
    at_least(0, c=c)
    between(0, 2, f=f)
    between(0, 1, cr=cr)
    x, fitness = yield from start(space, rng, population)
    space.record(generation=0)
    for generation in count_to(generations):
        trials = crossover(rng, x, rand_mutants(rng, x, f), cr)  # eqs. (19), (20)
        replace(x, fitness, trials, (yield space.from_unit(trials)).fitness)

        i = np.flatnonzero(rng.random(population) < visit_probability(fitness))  # the best, always
        v = onlookers(rng, x, i, x[fitness.argmin()], c)
        v_fitness = (yield space.from_unit(v)).fitness
        (better,) = (v_fitness < fitness[i]).nonzero()
        x[i[better]], fitness[i[better]] = v.take(better, 0), v_fitness[better]
        space.record(generation=generation)
