"""JADE with its archive (Zhang and Sanderson), and a stand-in for JADE-vPS."""

import math

import numpy as np

from orpd.algorithms.de import crossover, guided_mutants, replace, start
from orpd.algorithms.parameters import at_least
from orpd.algorithms.space import Search, Space
from orpd.arrays import Floats
from orpd.native import native

GREED = 0.05  # p: the share of the population that may guide a mutant
LEARNING_RATE = 0.1  # c


def draw_f(rng: np.random.Generator, mu: Floats) -> Floats:
    """Cauchy(μ, 0.1), drawn again while it is not positive, and cut at 1."""
    return _cauchy_above_zero(mu, rng.random(len(mu)))


@native
def _cauchy_above_zero(mu: Floats, u: Floats) -> Floats:
    """Inverting the distribution gives the same law as drawing again."""
    f = np.empty(len(mu))
    for i in range(len(mu)):
        angle = math.pi / 2 - u[i] * (math.pi / 2 + math.atan(mu[i] / 0.1))
        f[i] = min(mu[i] + 0.1 * math.tan(angle), 1.0)
    return f


def draw_cr(rng: np.random.Generator, mu: Floats) -> Floats:
    """Normal(μ, 0.1), clipped to [0, 1]."""
    return (mu + 0.1 * rng.standard_normal(len(mu))).clip(0.0, 1.0)


def lehmer_mean(values: Floats, weights: Floats | float = 1.0) -> float:
    return float((weights * values**2).sum() / (weights * values).sum())


def pbest_mutants(
    rng: np.random.Generator, x: Floats, fitness: Floats, archive: Floats, f: Floats, greed: float
) -> Floats:
    """DE/current-to-pbest/1: each mutant is guided by a random one of the best members."""
    leaders = fitness.argsort(kind="stable")[: max(2, int(greed * len(x) + 0.5))]
    guides = x.take(leaders[rng.integers(len(leaders), size=len(x))], 0)
    return guided_mutants(rng, x, guides, f[:, None], np.concatenate([x, archive]))


def trim(rng: np.random.Generator, archive: Floats, cap: int) -> Floats:
    """Remove random rows until at most `cap` remain."""
    return archive if len(archive) <= cap else archive.take(rng.permutation(len(archive))[:cap], 0)


def resize(
    x: Floats,
    fitness: Floats,
    rejected: Floats,
    rejected_fitness: Floats,
    improved: bool,
    first_size: int,
) -> tuple[Floats, Floats]:
    """Our stand-in rule: progress drops the worst member; a stall adds the best rejected trial."""
    if improved and len(x) > first_size / 2:
        keep = np.arange(len(x)) != fitness.argmax()
        return x[keep], fitness[keep]
    if not improved and len(x) < 2 * first_size:
        best = rejected_fitness.argmin()  # without progress the best member's trial was rejected
        return np.vstack([x, rejected[best]]), np.append(fitness, rejected_fitness[best])
    return x, fitness


def _search(space: Space, rng: np.random.Generator, population: int, vary_size: bool) -> Search:
    x, fitness = yield from start(space, rng, population)
    archive = x[:0]
    mu_f = mu_cr = 0.5
    while True:
        f, cr = draw_f(rng, np.full(len(x), mu_f)), draw_cr(rng, np.full(len(x), mu_cr))
        trials = crossover(rng, x, pbest_mutants(rng, x, fitness, archive, f, GREED), cr[:, None])
        trial_fitness = (yield space.from_unit(trials)).fitness
        improved = vary_size and trial_fitness.min() < fitness.min()
        archive = np.concatenate([archive, x.compress(trial_fitness < fitness, 0)])
        better = replace(x, fitness, trials, trial_fitness)
        if successes := np.count_nonzero(better):
            mu_cr += LEARNING_RATE * (cr[better].sum() / successes - mu_cr)
            mu_f += LEARNING_RATE * (lehmer_mean(f[better]) - mu_f)
        if vary_size:
            x, fitness = resize(
                x, fitness, trials[~better], trial_fitness[~better], improved, population
            )
        archive = trim(rng, archive, len(x))


def jade(space: Space, rng: np.random.Generator, *, population: int = 50) -> Search:
    """Differential evolution that learns F and CR from its successes.

    Parameters
    ----------
    population : the number of members.
    """
    at_least(3, population=population)
    yield from _search(space, rng, population, vary_size=False)


def jade_vps(space: Space, rng: np.random.Generator, *, population: int = 50) -> Search:
    """JADE whose population varies between half and twice its first size (a stand-in).

    Parameters
    ----------
    population : the first number of members.
    """
    at_least(6, population=population)
    yield from _search(space, rng, population, vary_size=True)
