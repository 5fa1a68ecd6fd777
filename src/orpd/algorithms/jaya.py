"""Rao's Jaya algorithm."""

import numpy as np

from orpd.algorithms.de import replace, start
from orpd.algorithms.parameters import at_least
from orpd.algorithms.space import Search, Space


def jaya(space: Space, rng: np.random.Generator, *, population: int = 30) -> Search:
    """Move towards the best member and away from the worst, and keep what is better.

    Parameters
    ----------
    population : the number of members.
    """
    at_least(2, population=population)
    x, fitness = yield from start(space, rng, population)
    while True:
        r1, r2 = rng.random((2, *x.shape))
        # Eq. (1). Its |x| is x, since the unit cube has no negative coordinate.
        moved = x + r1 * (x[fitness.argmin()] - x) - r2 * (x[fitness.argmax()] - x)
        moved = moved.clip(0.0, 1.0)
        replace(x, fitness, moved, (yield space.from_unit(moved)).fitness)
