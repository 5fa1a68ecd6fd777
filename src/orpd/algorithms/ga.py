"""A real-coded genetic algorithm with Deb's bounded operators, at pymoo's default rates."""

import numpy as np

from orpd.algorithms.de import start
from orpd.algorithms.parameters import at_least
from orpd.algorithms.space import Search, Space
from orpd.arrays import Floats

CROSSOVER, MUTATION, MUTATION_INDEX = 0.9, 0.9, 20


def crossover(rng: np.random.Generator, parents: Floats) -> Floats:
    """Simulated binary crossover of index 15, on half of the coordinates of (2, pairs, size).

    Its powers of 16 are squares and roots, which every processor rounds alike.
    """
    low, high = parents.min(axis=0), parents.max(axis=0)
    u, crosses, swaps = rng.random((3, *low.shape))
    crossed = (crosses < 0.5) & (high - low > 1e-14) & (rng.random((len(low), 1)) < CROSSOVER)
    low, high, u = low[crossed], high[crossed], u[crossed]
    beyond = (high - low) / (high - low + 2 * np.array([low, 1 - high]))  # 1 / β
    for _ in range(4):
        beyond *= beyond
    spread = u * (2 - beyond)
    spread = np.where(spread <= 1, spread, 1 / (2 - spread))
    for _ in range(4):
        spread = np.sqrt(spread)
    pair = (low + high + np.array([[-1], [1]]) * spread * (high - low)) / 2
    children = parents.copy()
    children[:, crossed] = np.where(swaps[crossed] < 0.5, pair[::-1], pair).clip(0.0, 1.0)
    return children


def mutate(rng: np.random.Generator, x: Floats) -> None:
    """Polynomial mutation, of one coordinate per point on average."""
    chosen = rng.random(x.shape) < min(0.5, 1 / x.shape[1])
    chosen &= rng.random((len(x), 1)) < MUTATION
    power, moved = MUTATION_INDEX + 1, []
    for value, u in zip(x[chosen].tolist(), rng.random(chosen.sum()).tolist(), strict=True):
        side, room, share = (-1, value, 2 * u) if u <= 0.5 else (1, 1 - value, 2 - 2 * u)
        moved.append(
            value + side * (1 - (share + (1 - share) * (1 - room) ** power) ** (1 / power))
        )
    x[chosen] = np.clip(moved, 0.0, 1.0)


def offspring(rng: np.random.Generator, ranked: Floats) -> Floats:
    """Of a population in the unit cube, the best first. No child repeats a known point."""
    count, size = ranked.shape
    pairs = -(-count * 9 // 16)  # some are spare
    parents = ranked[rng.integers(count, size=(2, 2, pairs)).min(axis=0)]  # binary tournaments
    children = crossover(rng, parents).reshape(-1, size)
    mutate(rng, children)
    known = set(map(np.ndarray.tobytes, ranked))
    new = {key: k for k, key in enumerate(map(np.ndarray.tobytes, children)) if key not in known}
    return children[list(new.values())[:count] or [0]]


def ga(space: Space, rng: np.random.Generator, *, population: int = 100) -> Search:
    """Tournaments, simulated binary crossover, polynomial mutation and survival of the fittest.

    Parameters
    ----------
    population : the number of parents, and of children.
    """
    at_least(4, population=population)
    x, fitness = yield from start(space, rng, population)
    while True:
        kept = np.argsort(fitness, kind="stable")[:population]
        children = offspring(rng, x[kept])
        fitness = np.append(fitness[kept], (yield space.from_unit(children)).fitness)
        x = np.vstack([x[kept], children])
