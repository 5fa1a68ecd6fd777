"""Gomes and Saavedra's bounded evolution strategy: (μ + λ) with shrinking limits on σ."""

import math
from typing import Literal, TypeVar

import numpy as np

from orpd.algorithms.operators import above_zero, normal_step, solvable_start
from orpd.algorithms.parameters import at_least, count_to, one_of, positive
from orpd.algorithms.space import Search, Space
from orpd.arrays import Floats
from orpd.native import native

Generation = TypeVar("Generation", float, Floats)


def sigma_limits(generation: Generation, generations: int) -> tuple[Generation, Generation]:
    """The lower and upper limit on σ at a generation, or at an array of them: eqs. (12), (11).

    They start at 0.01 and 1 and fall a hundredfold, so T1 = T2 = generations / ln 100.
    """
    decay = 0.01 ** (generation / generations)
    return 0.01 * decay, decay


def mutate_sigma(rng: np.random.Generator, sigma: Floats) -> Floats:
    """Eq. (9): one log-normal factor for the whole child, and one for each control."""
    return _log_normal(sigma, rng.standard_normal(len(sigma)), rng.standard_normal(sigma.shape))


@native
def _log_normal(sigma: Floats, overall: Floats, each: Floats) -> Floats:
    mutated, n = np.empty(sigma.shape), sigma.shape[1]
    tau_overall, tau_each = (2.0 * n) ** -0.5, (4.0 * n) ** -0.25
    for i in range(len(sigma)):
        for j in range(n):
            mutated[i, j] = sigma[i, j] * math.exp(tau_overall * overall[i] + tau_each * each[i, j])
    return mutated


def bound_sigma(sigma: Floats, low: float, high: float, limits: str) -> Floats:
    """A σ outside the limits becomes their mean, as printed, or is clipped, or is left alone."""
    middle = (low + high) / 2
    below, above = (low, high) if limits == "clip" else (middle, middle)
    return sigma if limits == "none" else _replaced(sigma, low, high, below, above)


@native
def _replaced(sigma: Floats, low: float, high: float, below: float, above: float) -> Floats:
    bounded = np.empty(sigma.shape)
    for i in range(len(sigma)):
        for j in range(sigma.shape[1]):
            value = below if sigma[i, j] < low else sigma[i, j]
            bounded[i, j] = above if sigma[i, j] > high else value
    return bounded


def homogeneity(fitness: Floats) -> float:
    """H = mean(1/f) / max(1/f), which is 1 when all members are equally fit."""
    merit = 1 / above_zero(fitness)
    return float(merit.sum() / len(merit) / merit.max())


def bes(
    space: Space,
    rng: np.random.Generator,
    *,
    parents: int = 30,
    offspring: int = 60,
    generations: int | None = None,
    limits: Literal["mean", "clip", "none"] = "mean",
    range_factor: bool = True,
    first_sigma: float | None = None,
) -> Search:
    """An evolution strategy without recombination whose step sizes stay within falling limits.

    Parameters
    ----------
    parents : μ.
    offspring : λ.
    generations : over which the limits on σ fall; by default, as many as the budget allows.
    limits : what a σ outside its limits becomes: their mean, the nearer one, or itself.
    range_factor : scale each step by its control's range.
    first_sigma : by default, uniform between its first limits.
    """
    at_least(1, parents=parents, offspring=offspring, generations=generations)
    one_of("mean", "clip", "none", limits=limits)
    positive(first_sigma=first_sigma)
    x, fitness, spent = yield from solvable_start(space, rng, parents, lambda r: r.fitness)
    generations = generations or max(1, (space.budget - spent) // offspring)
    if first_sigma is None:
        sigma = rng.uniform(*sigma_limits(0.0, generations), x.shape)
    else:
        sigma = np.full(x.shape, first_sigma)
    scale = space.span if range_factor else 1 / space.per_unit  # eq. (13), or eq. (10) in pu

    def record(generation: int) -> None:
        best = float(fitness.min())
        space.record(generation=generation, best_fitness=best, homogeneity=homogeneity(fitness))

    record(0)
    for t in count_to(generations):
        parent = rng.integers(parents, size=offspring)
        low, high = sigma_limits(float(t), generations)
        child_sigma = bound_sigma(mutate_sigma(rng, sigma.take(parent, 0)), low, high, limits)
        children = normal_step(space, rng, x.take(parent, 0), child_sigma * scale)
        fitness = np.concatenate([fitness, (yield children).fitness])
        keep = fitness.argsort(kind="stable")[:parents]
        x, fitness = np.concatenate([x, children]).take(keep, 0), fitness[keep]
        sigma = np.concatenate([sigma, child_sigma]).take(keep, 0)
        record(t)
