"""Erol and Eksin's big bang-big crunch."""

import itertools
from typing import Literal

import numpy as np

from orpd.algorithms.de import start
from orpd.algorithms.operators import above_zero
from orpd.algorithms.parameters import at_least, one_of
from orpd.algorithms.space import Search, Space
from orpd.arrays import Floats


def centre_of_mass(x: Floats, fitness: Floats) -> Floats:
    """The crunch: each point weighs 1 / fitness."""
    mass = 1 / above_zero(fitness)
    centre: Floats = (mass[:, None] * x).sum(axis=0) / mass.sum()
    return centre


def big_bang(
    space: Space,
    rng: np.random.Generator,
    *,
    population: int = 50,
    centre: Literal["mass", "best"] = "mass",
) -> Search:
    """Scatter points around a centre, with a spread of 1/k of the range in generation k.

    Parameters
    ----------
    population : the points of each bang.
    centre : of the crunch: the centre of mass, or the best point.
    """
    at_least(2, population=population)
    one_of("mass", "best", centre=centre)
    x, fitness = yield from start(space, rng, population)
    for k in itertools.count(1):
        middle = centre_of_mass(x, fitness) if centre == "mass" else x[fitness.argmin()]
        x = (middle + rng.standard_normal(x.shape) / k).clip(0.0, 1.0)
        fitness = (yield space.from_unit(x)).fitness
