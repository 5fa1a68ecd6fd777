"""Rao, Savsani and Vakharia's teaching-learning-based optimisation."""

import numpy as np

from orpd.algorithms.de import replace, start
from orpd.algorithms.operators import other
from orpd.algorithms.parameters import at_least
from orpd.algorithms.space import Search, Space


def tlbo(space: Space, rng: np.random.Generator, *, population: int = 30) -> Search:
    """The best learner pulls the class's mean; then each learns from a random other.

    Parameters
    ----------
    population : the number of learners.
    """
    at_least(2, population=population)
    x, fitness = yield from start(space, rng, population)
    while True:
        teaching_factor = rng.integers(1, 3, (population, 1))
        lesson = x[fitness.argmin()] - teaching_factor * x.mean(axis=0)
        taught = (x + rng.random(x.shape) * lesson).clip(0.0, 1.0)
        replace(x, fitness, taught, (yield space.from_unit(taught)).fitness)

        partner = other(rng, population, np.arange(population))
        towards_better = np.where(fitness < fitness[partner], 1, -1)[:, None] * (x - x[partner])
        learnt = (x + rng.random(x.shape) * towards_better).clip(0.0, 1.0)
        replace(x, fitness, learnt, (yield space.from_unit(learnt)).fitness)
