"""Mirjalili, Mirjalili and Lewis's grey wolf optimiser, with their equation numbers."""

import numpy as np

from orpd.algorithms.de import start
from orpd.algorithms.parameters import at_least
from orpd.algorithms.space import Search, Space


def gwo(space: Space, rng: np.random.Generator, *, population: int = 30) -> Search:
    """Each wolf moves to the mean of three points drawn around the best three so far.

    Parameters
    ----------
    population : the number of wolves.
    """
    at_least(3, population=population)
    x, fitness = yield from start(space, rng, population)
    leaders, scores = x[:0], fitness[:0]
    for a in np.linspace(2, 0, max(1, space.budget // population), endpoint=False):
        leaders, scores = np.vstack([leaders, x]), np.append(scores, fitness)
        best = np.argsort(scores, kind="stable")[:3]
        leaders, scores = leaders[best], scores[best]
        r1, r2 = rng.random((2, 3, *x.shape))
        distance = np.abs(2 * r2 * leaders[:, None] - x)  # eqs. (3.4) and (3.5)
        around = leaders[:, None] - a * (2 * r1 - 1) * distance  # eqs. (3.3) and (3.6)
        x = around.mean(axis=0).clip(0.0, 1.0)  # eq. (3.7)
        fitness = (yield space.from_unit(x)).fitness
