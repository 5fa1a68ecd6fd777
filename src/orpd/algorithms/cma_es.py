"""CMA-ES with Hamano, Saito, Nomura and Shirakawa's margin, which keeps steps from freezing.

The equation numbers are those of Hansen's tutorial (arXiv:1604.00772, 2016).
"""

import math

import numpy as np
from scipy.special import ndtr, ndtri

from orpd.algorithms.parameters import at_least, positive
from orpd.algorithms.space import Search, Space
from orpd.arrays import Floats

STALE = 0.05  # the share of C that may be renewed before it is decomposed again


class Distribution:
    """N(mean, σ² C), and its update from a ranked sample."""

    def __init__(self, mean: Floats, sigma: float, population: int) -> None:
        self.mean, self.sigma, self.generation, n = mean, sigma, 0, len(mean)
        self.covariance, self.axes, self.scales = np.eye(n), np.eye(n), np.ones(n)
        self.path, self.sigma_path, self.renewed = np.zeros(n), np.zeros(n), 0.0
        self.mu = mu = population // 2
        raw = np.array([math.log((population + 1) / 2 / k) for k in range(1, population + 1)])
        self.mu_eff, negative = (w.sum() ** 2 / (w**2).sum() for w in (raw[:mu], raw[mu:]))
        self.c_sigma = (self.mu_eff + 2) / (n + self.mu_eff + 5)  # eq. (55)
        self.damping = 1 + 2 * max(0, math.sqrt((self.mu_eff - 1) / (n + 1)) - 1) + self.c_sigma
        self.c_c = (4 + self.mu_eff / n) / (n + 4 + 2 * self.mu_eff / n)  # eq. (56)
        self.c_1 = 2 / ((n + 1.3) ** 2 + self.mu_eff)  # eq. (57)
        rate = 2 * (self.mu_eff - 2 + 1 / self.mu_eff) / ((n + 2) ** 2 + self.mu_eff)
        self.c_mu = min(1 - self.c_1 - 1e-8, rate)  # eq. (58)
        total = min(  # eqs. (50) to (52)
            1 + self.c_1 / self.c_mu,
            1 + 2 * negative / (self.mu_eff + 2),
            (1 - self.c_1 - self.c_mu) / (n * self.c_mu),
        )
        self.weights = np.append(raw[:mu] / raw[:mu].sum(), -total * raw[mu:] / raw[mu:].sum())
        self.usual_length = math.sqrt(n) * (1 - 1 / (4 * n) + 1 / (21 * n**2))

    def sample(self, rng: np.random.Generator) -> Floats:
        z = rng.standard_normal((len(self.weights), len(self.mean)))
        return self.mean + self.sigma * (z * self.scales) @ self.axes.T  # eqs. (38) to (40)

    def update(self, ranked: Floats) -> None:
        n, c_sigma, c_c = len(self.mean), self.c_sigma, self.c_c
        y = (ranked - self.mean) / self.sigma
        whitened, parents = y @ self.axes / self.scales, self.weights[: self.mu]
        step = parents @ y[: self.mu]  # eq. (41)
        self.mean = self.mean + self.sigma * step  # eq. (42)
        gain = math.sqrt(c_sigma * (2 - c_sigma) * self.mu_eff)
        whitened_step = self.axes @ (parents @ whitened[: self.mu])
        self.sigma_path = (1 - c_sigma) * self.sigma_path + gain * whitened_step  # eq. (43)
        length = math.sqrt(self.sigma_path @ self.sigma_path) / self.usual_length
        self.sigma *= math.exp(min(c_sigma / self.damping * (length - 1), 1))  # eq. (44)

        self.generation += 1
        settled = math.sqrt(1 - (1 - c_sigma) ** (2 * (self.generation + 1)))
        h = float(length / settled < 1.4 + 2 / (n + 1))
        gain = h * math.sqrt(c_c * (2 - c_c) * self.mu_eff)
        self.path = (1 - c_c) * self.path + gain * step  # eq. (45)
        weights = self.weights.copy()
        weights[self.mu :] *= n / ((whitened[self.mu :] ** 2).sum(axis=1) + 1e-8)  # eq. (46)
        kept = 1 + self.c_1 * ((1 - h) * c_c * (2 - c_c) - 1) - self.c_mu * self.weights.sum()
        rank_one, rank_mu = np.outer(self.c_1 * self.path, self.path), (y.T * weights) @ y
        self.covariance = kept * self.covariance + rank_one + self.c_mu * rank_mu  # eq. (47)
        self.renewed += self.c_1 + self.c_mu
        if self.renewed > STALE:
            values, self.axes = np.linalg.eigh(self.covariance)
            self.scales, self.renewed = np.sqrt(np.maximum(values, 1e-15 * values[-1])), 0.0

    @property
    def deviations(self) -> Floats:
        return self.sigma * np.sqrt(np.maximum(self.covariance.diagonal(), 1e-300))


def with_margin(
    mean: Floats, deviation: Floats, step: Floats, margin: float
) -> tuple[Floats, Floats]:
    """The mean and deviation at which a stepped control leaves its step with that probability."""
    last = np.rint(1 / step)
    nearest = np.rint(mean / step).clip(0, last)
    low, high = (
        np.maximum(nearest - 0.5, 0.5) * step,
        np.minimum(nearest + 0.5, last - 0.5) * step,
    )
    reach = -ndtri(margin) * deviation
    at_end = mean.clip(low - reach, low + reach)  # there, low and high are the one threshold

    tails = ndtr(np.array([low - mean, mean - high]) / deviation)
    raised = np.maximum(tails, margin / 2)
    spare = 1 - 1.5 * margin + (added := (raised - tails).sum(axis=0))
    below, above = -ndtri((raised - added * (raised - margin / 2) / spare).clip(1e-10, 0.5 - 1e-10))
    inside = (nearest > 0) & (nearest < last)
    return (
        np.where(inside, (low * above + high * below) / (below + above), at_end),
        np.where(inside, (high - low) / (below + above), deviation),
    )


def cma_es(
    space: Space, rng: np.random.Generator, *, population: int | None = None, sigma: float = 0.3
) -> Search:
    """Adapt a normal distribution; on convergence, start again with twice the population.

    Parameters
    ----------
    population : the first λ; by default 4 + 3 ln(controls).
    sigma : the first step size, as a share of each range.
    """
    at_least(4, population=population)
    positive(sigma=sigma)
    size = len(space.lower)
    steps = space.step / np.where(space.span > 0, space.span, np.inf)
    stepped, count = np.flatnonzero(steps), population or 4 + int(3 * math.log(size))
    while True:
        normal, stretch = Distribution(rng.random(size), sigma, count), np.ones(size)
        history, memory = list[float](), 10 + math.ceil(30 * size / count)
        while (
            1e-12 * sigma < normal.deviations.max() < 1e4
            and normal.scales[0] > 1e-7 * normal.scales[-1]
        ):
            drawn = normal.sample(rng)
            drawn = np.where(steps > 0, drawn, drawn.clip(0.0, 1.0))  # optima lie on the bounds
            x = (normal.mean + stretch * (drawn - normal.mean)).clip(0.0, 1.0)
            fitness = (yield space.from_unit(x)).fitness
            normal.update(drawn[np.argsort(fitness, kind="stable")])
            if len(stepped):
                own = normal.deviations[stepped]
                normal.mean[stepped], wanted = with_margin(
                    normal.mean[stepped], own * stretch[stepped], steps[stepped], 1 / (size * count)
                )
                stretch[stepped] = wanted / own
            history += [float(fitness.min()), float(fitness.max())]
            if (
                len(history) > 2 * memory
                and max(recent := history[-2 * memory :]) - min(recent) < 1e-12
            ):
                break
        count *= 2
