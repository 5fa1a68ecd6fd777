"""Tanabe and Fukunaga's L-SHADE: JADE with a memory of successes and a shrinking population."""

import numpy as np

from orpd.algorithms.de import crossover, replace, start
from orpd.algorithms.jade import draw_cr, draw_f, lehmer_mean, pbest_mutants, trim
from orpd.algorithms.parameters import at_least
from orpd.algorithms.space import Search, Space

GREED = 0.11
SLOTS = 5
ARCHIVE = 1.4  # times the population
LAST_SIZE = 4


def population_size(first: int, evaluations: int, budget: int) -> int:
    return max(LAST_SIZE, round(first + (LAST_SIZE - first) * evaluations / budget))


def l_shade(space: Space, rng: np.random.Generator, *, population: int | None = None) -> Search:
    """Success-history differential evolution whose population falls linearly over the budget.

    Parameters
    ----------
    population : the first size; by default 18 per control, and at most a twentieth of the budget.
    """
    at_least(LAST_SIZE, population=population)
    first = population or max(LAST_SIZE, min(18 * len(space.lower), space.budget // 20))
    x, fitness = yield from start(space, rng, first)
    archive, evaluations, turn = x[:0], first, 0
    memory_f, memory_cr = np.full((2, SLOTS), 0.5)  # a CR of -inf stays 0 for good
    while True:
        slot = rng.integers(SLOTS, size=len(x))
        f, cr = draw_f(rng, memory_f[slot]), draw_cr(rng, memory_cr[slot])
        trials = crossover(rng, x, pbest_mutants(rng, x, fitness, archive, f, GREED), cr[:, None])
        trial_fitness = (yield space.from_unit(trials)).fitness
        evaluations += len(x)
        gain = fitness - trial_fitness
        archive = np.concatenate([archive, x[gain > 0]])
        better = replace(x, fitness, trials, trial_fitness)
        if better.any():
            memory_f[turn] = lehmer_mean(f[better], gain[better])
            alive = memory_cr[turn] > -np.inf and cr[better].any()
            memory_cr[turn] = lehmer_mean(cr[better], gain[better]) if alive else -np.inf
            turn = (turn + 1) % SLOTS
        keep = fitness.argsort(kind="stable")[: population_size(first, evaluations, space.budget)]
        x, fitness = x[keep], fitness[keep]
        archive = trim(rng, archive, round(ARCHIVE * len(x)))
