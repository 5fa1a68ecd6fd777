"""Rashedi, Nezamabadi-pour and Saryazdi's gravitational search, with their equation numbers."""

import math

import numpy as np

from orpd.algorithms.de import start
from orpd.algorithms.parameters import at_least, positive
from orpd.algorithms.space import Search, Space
from orpd.arrays import Floats


def masses(fitness: Floats) -> Floats:
    """Eqs. (15) and (16). An agent without a power flow weighs nothing, like the worst."""
    solved = fitness[np.isfinite(fitness)]
    if not len(solved) or solved.min() == solved.max():
        return np.full(len(fitness), 1 / len(fitness))
    mass: Floats = np.maximum(solved.max() - fitness, 0)
    return mass / float(mass.sum())


def gsa(
    space: Space,
    rng: np.random.Generator,
    *,
    population: int = 50,
    g0: float = 100.0,
    alpha: float = 20.0,
) -> Search:
    """Agents are pulled towards the heaviest, whose number falls to one, by a fading gravity.

    Parameters
    ----------
    population : the number of agents.
    g0 : the gravitational constant at the start.
    alpha : its rate of decay over the budget.
    """
    at_least(2, population=population)
    positive(g0=g0, alpha=alpha)
    x, fitness = yield from start(space, rng, population)
    velocity = np.zeros_like(x)
    for age in np.linspace(0, 1, max(1, space.budget // population)):
        mass, gravity = masses(fitness), g0 * math.exp(-alpha * age)  # eq. (28)
        heavy = np.argsort(-mass, kind="stable")[: round(population - (population - 1) * age)]
        apart = x[heavy] - x[:, None]
        distance = np.sqrt(np.einsum("ijk,ijk->ij", apart, apart))
        pull = rng.random(distance.shape) * mass[heavy] / (distance + 1e-16)  # eqs. (7) and (21)
        acceleration = gravity * np.einsum("ij,ijk->ik", pull, apart)  # eq. (10)
        velocity = rng.random(x.shape) * velocity + acceleration  # eq. (11)
        x = (x + velocity).clip(0.0, 1.0)  # eq. (12)
        fitness = (yield space.from_unit(x)).fitness
