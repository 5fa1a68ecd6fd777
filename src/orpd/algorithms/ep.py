"""Lai and Ma's evolutionary programming, with the equation numbers of Gomes and Saavedra."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from orpd.algorithms.operators import above_zero, normal_step, solvable_start
from orpd.algorithms.parameters import at_least, between, count_to, one_of, positive
from orpd.algorithms.space import Search, Space
from orpd.arrays import Floats, Ints
from orpd.native import native


@dataclass
class MutationScale:
    """β, which drops by a step whenever the best fitness has stalled for `patience` generations."""

    beta: float
    step: float
    final: float
    patience: int = 1
    stalled: int = 0

    def __post_init__(self) -> None:
        positive(beta=self.beta)
        at_least(0, beta_step=self.step)
        between(0, self.beta, beta_final=self.final)
        at_least(1, patience=self.patience)

    def update(self, improved: bool) -> None:
        self.stalled = 0 if improved else self.stalled + 1
        if self.stalled == self.patience:
            self.beta, self.stalled = max(self.beta - self.step, self.final), 0


def mutate(
    space: Space, rng: np.random.Generator, x: Floats, f: Floats, beta: float, spread: str
) -> Floats:
    """Eq. (8): add Normal(0, β Δx f / f_max), whose second argument is read as `spread` in pu."""
    deviation = _deviations(above_zero(f), beta, space.span, space.per_unit, spread == "variance")
    return normal_step(space, rng, x, deviation)


@native
def _deviations(f: Floats, beta: float, span: Floats, per_unit: Floats, variance: bool) -> Floats:
    deviation, f_max = np.empty((len(f), len(span))), max(f)
    for i in range(len(f)):
        for j in range(len(span)):
            amount = beta * f[i] / f_max * (span[j] * per_unit[j])
            deviation[i, j] = (math.sqrt(amount) if variance else amount) / per_unit[j]
    return deviation


@native
def win_probability(f: Floats) -> Floats:
    """Each member's chance in one bout: f_r / (f_r + f_i), averaged over the other members r."""
    chance = np.zeros(len(f))
    for rival in f:
        for i in range(len(f)):
            chance[i] += rival / (rival + f[i])
    for i in range(len(f)):
        chance[i] = (chance[i] - 0.5) / (len(f) - 1)  # less the bout with itself
    return chance


def compete(rng: np.random.Generator, f: Floats, rivals: int) -> Ints:
    """Eq. (7): the half with most wins. Ties go to the fitter, and a diverged member never wins."""
    wins = rng.binomial(rivals, win_probability(above_zero(f)))  # independent bouts, all alike
    wins[np.isinf(f)] = 0
    return np.lexsort((f, -wins))[: len(f) // 2]


def ep(
    space: Space,
    rng: np.random.Generator,
    *,
    population: int = 60,
    rivals: int = 60,
    generations: int | None = None,
    beta: float = 0.1,
    beta_step: float = 0.01,
    beta_final: float = 0.0005,
    patience: int = 1,
    spread: Literal["variance", "deviation"] = "variance",
) -> Search:
    """Gaussian mutation in proportion to fitness, and survival by a stochastic tournament.

    Parameters
    ----------
    population : the number of parents, and of children.
    rivals : the bouts of each member's tournament.
    generations : after which it stops; by default, at the budget.
    beta : the first scale β of the mutation.
    beta_step : what β falls by when the best fitness stalls.
    beta_final : its floor.
    spread : how the second argument of the paper's normal distribution is read.
    patience : the stalled generations before each fall.
    """
    at_least(1, population=population, rivals=rivals, generations=generations)
    one_of("variance", "deviation", spread=spread)
    scale = MutationScale(beta, beta_step, beta_final, patience)
    x, f, _ = yield from solvable_start(space, rng, population, lambda result: result.fitness)
    space.record(generation=0, best_fitness=(f_min := f.min()))
    for generation in count_to(generations):
        children = mutate(space, rng, x, f, scale.beta, spread)
        f = np.concatenate([f, (yield children).fitness])
        keep = compete(rng, f, rivals)
        x, f = np.concatenate([x, children]).take(keep, 0), f[keep]
        before, f_min = f_min, f.min()
        scale.update(f_min < before)
        space.record(generation=generation, best_fitness=f_min)
