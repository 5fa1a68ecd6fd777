"""Yang and Deb's cuckoo search."""

import math

import numpy as np

from orpd.algorithms.de import replace, start
from orpd.algorithms.parameters import at_least, between, positive
from orpd.algorithms.space import Search, Space
from orpd.arrays import Floats
from orpd.native import native

BETA = 1.5
# Mantegna's scale, with which u / |v|^(1/β) has the tail of a Lévy flight.
SIGMA = (
    math.gamma(1 + BETA)
    * math.sin(math.pi * BETA / 2)
    / (math.gamma((1 + BETA) / 2) * BETA * 2 ** ((BETA - 1) / 2))
) ** (1 / BETA)


def levy_steps(rng: np.random.Generator, shape: tuple[int, ...]) -> Floats:
    return _mantegna(*rng.standard_normal((2, math.prod(shape)))).reshape(shape)


@native
def _mantegna(u: Floats, v: Floats) -> Floats:
    steps = np.empty(len(u))
    for k in range(len(u)):
        steps[k] = SIGMA * u[k] / abs(v[k]) ** (1 / BETA)
    return steps


def cuckoo(
    space: Space,
    rng: np.random.Generator,
    *,
    nests: int = 25,
    pa: float = 0.25,
    alpha: float = 0.01,
) -> Search:
    """Lévy flights scaled by the distance to the best nest, then a random walk between nests.

    Parameters
    ----------
    nests : the number of nests.
    pa : the share of coordinates that the random walk leaves alone.
    alpha : the scale of the Lévy flights.
    """
    at_least(2, nests=nests)
    between(0, 1, pa=pa)
    positive(alpha=alpha)
    x, fitness = yield from start(space, rng, nests)
    while True:
        flight = alpha * levy_steps(rng, x.shape) * (x - x[fitness.argmin()])
        eggs = (x + flight * rng.standard_normal(x.shape)).clip(0.0, 1.0)
        replace(x, fitness, eggs, (yield space.from_unit(eggs)).fitness)

        walk = rng.random() * (x[rng.permutation(nests)] - x[rng.permutation(nests)])
        eggs = (x + walk * (rng.random(x.shape) > pa)).clip(0.0, 1.0)
        replace(x, fitness, eggs, (yield space.from_unit(eggs)).fitness)
