"""Mirjalili and Lewis's whale optimisation algorithm, with their equation numbers."""

import math

import numpy as np

from orpd.algorithms.de import start
from orpd.algorithms.operators import portable
from orpd.algorithms.parameters import at_least
from orpd.algorithms.space import Search, Space


def woa(space: Space, rng: np.random.Generator, *, population: int = 30, b: float = 1.0) -> Search:
    """Each whale encircles the best point or another whale, or spirals around the best.

    Parameters
    ----------
    population : the number of whales.
    b : the growth of the logarithmic spiral.
    """
    at_least(2, population=population)
    x, fitness = yield from start(space, rng, population)
    best, least = x[0], np.inf
    for a in np.linspace(2, 0, max(1, space.budget // population), endpoint=False):
        if fitness.min() < least:
            best, least = x[fitness.argmin()], fitness.min()
        r1, r2, p, turn = rng.random((4, population, 1))
        step, turn = a * (2 * r1 - 1), 2 * turn - 1  # eq. (2.3), and l
        prey = np.where(np.abs(step) < 1, best, x[rng.integers(population, size=population)])
        encircling = prey - step * np.abs(2 * r2 * prey - x)  # eqs. (2.2) and (2.8)
        radius = portable(math.exp, b * turn) * portable(math.cos, 2 * math.pi * turn)
        spiral = np.abs(best - x) * radius + best  # eq. (2.5)
        x = np.where(p < 0.5, encircling, spiral).clip(0.0, 1.0)  # eq. (2.6)
        fitness = (yield space.from_unit(x)).fitness
