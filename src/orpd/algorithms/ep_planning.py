"""Ma and Lai's evolutionary programming for reactive power planning, with their equation numbers.

It keeps a penalty factor of its own for each limit, and so does not use the study's fitness.
"""

import math
from typing import Literal

import numpy as np

from orpd.algorithms.ep import MutationScale, compete, mutate
from orpd.algorithms.operators import solvable_start
from orpd.algorithms.parameters import at_least, between, count_to, one_of, positive
from orpd.algorithms.space import Result, Search, Space
from orpd.arrays import Floats
from orpd.native import native

# The penalty factors are meant for yearly costs of at least this size. They shrink in proportion
# for a smaller objective, such as a loss in MW.
COST_SCALE = 1e6


def population_size(controls: int) -> int:
    return 20 * int(5 - 4 * math.exp(-controls / 40))  # eq. (11)


def competition_size(population: int) -> int:
    return 15 if population <= 20 else 20 if population <= 40 else 25


def relative(f: Floats, epsilon: float) -> Floats:
    """Eq. (10), which magnifies the small differences between costs."""
    trimmed: Floats = f - epsilon * f.min()
    return trimmed


def terms(space: Space, result: Result) -> Floats:
    """The terms of the fitness, a row per candidate: the objective, then each excess squared."""
    return _terms(result.objectives, result.states, space.state_lower, space.state_upper)


@native
def _terms(objectives: Floats, states: Floats, lower: Floats, upper: Floats) -> Floats:
    parts = np.empty((len(states), 1 + len(lower)))
    for i in range(len(states)):
        parts[i, 0] = objectives[i, 0]
        for j in range(len(lower)):
            # It is NaN without a power flow, and then the objective is infinite already.
            excess = max(states[i, j] - upper[j], lower[j] - states[i, j])
            parts[i, 1 + j] = excess**2 if excess > 0 else 0.0
    return parts


def ep_planning(
    space: Space,
    rng: np.random.Generator,
    *,
    population: int | None = None,
    rivals: int | None = None,
    generations: int = 150,
    loops: int = 5,
    beta: float = 1.0,
    beta_step: float = 0.01,
    beta_final: float = 0.005,
    spread: Literal["variance", "deviation"] = "variance",
    epsilon: float = 0.95,
    voltage_penalty: float = 1e8,
    reactive_penalty: float = 1e7,
    tolerance: float = 1e-4,
    reset_beta: bool = False,
) -> Search:
    """EP on relative fitness, inside a loop that raises the penalty of each violated limit.

    Parameters
    ----------
    population : by default, from eq. (11).
    rivals : the bouts of each member; by default 15 to 25, by the population.
    generations : the most in one outer loop.
    loops : the most outer loops.
    beta : the first scale β of the mutation.
    beta_step : what β falls by when the best fitness stalls.
    beta_final : its floor.
    spread : how the second argument of the paper's normal distribution is read.
    epsilon : the share of the best fitness that eq. (10) takes off.
    voltage_penalty : the first factor on a squared excess of voltage.
    reactive_penalty : likewise for any other limit.
    tolerance : the excess, in pu, up to which a limit counts as met.
    reset_beta : start β again in each outer loop.
    """
    at_least(2, population=population)
    at_least(1, rivals=rivals, generations=generations, loops=loops)
    at_least(0, tolerance=tolerance)
    positive(voltage_penalty=voltage_penalty, reactive_penalty=reactive_penalty)
    between(0, 1, epsilon=epsilon)
    one_of("variance", "deviation", spread=spread)
    scale = MutationScale(beta, beta_step, beta_final)  # eq. (9)
    population = population or population_size(len(space.lower))
    rivals = rivals or competition_size(population)

    x, parts, _ = yield from solvable_start(space, rng, population, lambda r: terms(space, r))
    factors = [voltage_penalty if k == "voltage" else reactive_penalty for k in space.state_kinds]
    weights = np.array([1.0, *factors])
    weights[1:] *= min(1.0, np.abs(parts[:, 0]).mean() / COST_SCALE)

    for loop in count_to(loops):
        f = (parts * weights).sum(axis=1)
        space.record(loop=loop, generation=0, best_fitness=(f_min := f.min()))
        for generation in count_to(generations):
            children = mutate(space, rng, x, relative(f, epsilon), scale.beta, spread)  # eq. (7)
            own = terms(space, (yield children))
            f = np.concatenate([f, (own * weights).sum(axis=1)])
            keep = compete(rng, relative(f, epsilon), rivals)  # eq. (8)
            x, f = np.concatenate([x, children]).take(keep, 0), f[keep]
            parts = np.concatenate([parts, own]).take(keep, 0)
            before, f_min = f_min, f.min()
            scale.update(f_min < before)
            space.record(loop=loop, generation=generation, best_fitness=f_min)
            if f.max() - f_min <= 1e-6 * abs(f_min):
                break
        violated = parts[f.argmin(), 1:] > tolerance**2
        if not violated.any():
            return
        weights[1:][violated] *= 10
        if reset_beta:
            scale.beta = beta
