"""Simon's biogeography-based optimisation, with linear migration curves."""

import numpy as np

from orpd.algorithms.de import start
from orpd.algorithms.parameters import at_least, between
from orpd.algorithms.space import Search, Space
from orpd.arrays import Floats


def migrate(rng: np.random.Generator, x: Floats) -> Floats:
    """Habitats come best first. Of n, the one of rank r emigrates at μ = (n - r) / (n + 1)."""
    mu = np.arange(len(x), 0, -1) / (len(x) + 1)
    donors = np.searchsorted(mu.cumsum(), rng.random(x.shape) * mu.cumsum()[-1])
    immigrates = rng.random(x.shape) < 1 - mu[:, None]
    return np.where(immigrates, np.take_along_axis(x, donors, axis=0), x)


def bbo(
    space: Space,
    rng: np.random.Generator,
    *,
    population: int = 50,
    mutation: float = 0.01,
    elites: int = 2,
) -> Search:
    """Poor habitats take over single controls from good ones; a few mutate; elites survive.

    Parameters
    ----------
    population : the number of habitats.
    mutation : the chance that a coordinate is drawn anew.
    elites : the best habitats, which are kept.
    """
    at_least(2, population=population)
    between(0, 1, mutation=mutation)
    between(0, population - 1, elites=elites)
    x, fitness = yield from start(space, rng, population)
    while True:
        order = fitness.argsort(kind="stable")
        new = np.where(rng.random(x.shape) < mutation, rng.random(x.shape), migrate(rng, x[order]))
        new_fitness = (yield space.from_unit(new)).fitness
        kept = new_fitness.argsort(kind="stable")[: population - elites]
        x = np.concatenate([x[order[:elites]], new[kept]])
        fitness = np.concatenate([fitness[order[:elites]], new_fitness[kept]])
