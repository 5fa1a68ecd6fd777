"""BFGS on the penalised fitness, with the numbers of Nocedal and Wright's algorithms.

Products are summed by NumPy, not by BLAS, whose last bits differ between processors.
"""

import math
from collections.abc import Callable, Generator
from functools import partial
from typing import Literal, NamedTuple

import numpy as np

from orpd.algorithms.differences import shifted, starting_point, widths
from orpd.algorithms.operators import portable, to_unit
from orpd.algorithms.space import Result, Search, Space
from orpd.arrays import Floats

DIVERGED = 1e30
DECREASE, CURVATURE = 1e-4, 0.9  # of the strong Wolfe conditions
LINE_STEPS = 20


class Point(NamedTuple):
    z: Floats
    value: float
    gradient: Floats


Evaluate = Callable[[Floats], Generator[Floats, Result, Point]]


def dot(a: Floats, b: Floats) -> float:
    return float((a * b).sum())


def line_search(
    evaluate: Evaluate, start: Point, direction: Floats, step: float
) -> Generator[Floats, Result, Point | None]:
    """Algorithms 3.5 and 3.6: a point that meets the strong Wolfe conditions, if one is found."""
    slope = dot(start.gradient, direction)
    low, at_low, high, high_value = 0.0, start, math.inf, math.inf
    for _ in range(LINE_STEPS):
        point = yield from evaluate(start.z + step * direction)
        own = dot(point.gradient, direction)
        if point.value > start.value + DECREASE * step * slope or point.value >= at_low.value:
            high, high_value = step, point.value
        elif abs(own) <= -CURVATURE * slope:
            return point
        else:
            if own * (high - low) > 0:
                high, high_value = low, at_low.value
            low, at_low = step, point
        if high == math.inf:
            step *= 2
        else:  # the least of a parabola, eq. (3.58), kept away from the ends
            fall = -dot(at_low.gradient, direction) * (high - low)
            share = fall / (2 * max(high_value - at_low.value + fall, 1e-300))
            step = low + min(max(share, 0.1), 0.9) * (high - low)
    return None


def minimise(evaluate: Evaluate, z: Floats) -> Generator[Floats, Result, Point]:
    """Algorithm 6.1, until the gradient vanishes or a line search fails."""
    point, inverse = (yield from evaluate(z)), np.eye(len(z))
    gain = math.sqrt(dot(point.gradient, point.gradient)) / 2
    while np.abs(point.gradient).max() > 1e-9:
        direction = -(inverse * point.gradient).sum(axis=1)
        if not (slope := dot(point.gradient, direction)) < 0:
            break
        first = min(1.0, -2.02 * gain / slope)  # eq. (3.60)
        if (found := (yield from line_search(evaluate, point, direction, first))) is None:
            break
        s, y = found.z - point.z, found.gradient - point.gradient
        rho, moved = 1 / dot(y, s), (inverse * y).sum(axis=1)
        inverse += rho * (1 + rho * dot(y, moved)) * np.outer(s, s)  # eq. (6.17), multiplied out
        inverse -= rho * (np.outer(s, moved) + np.outer(moved, s))
        gain, point = point.value - found.value, found
    return point


def bfgs(
    space: Space, rng: np.random.Generator, *, start: Literal["random", "initial"] = "random"
) -> Search:
    """Quasi-Newton descent, with central differences for the gradient.

    BFGS knows no bounds, so it works on z, with x = lower + span (1 + sin z) / 2.

    Parameters
    ----------
    start : from a random point, or from the network's own setting.
    """
    x, width = starting_point(space, rng, start), widths(space)
    scale = abs(min((yield x[None]).fitness[0], DIVERGED)) or 1.0

    def evaluate(free: Floats, z: Floats) -> Generator[Floats, Result, Point]:
        x = space.from_unit((1 + portable(math.sin, z)) / 2)
        above, below = shifted(space, x, width), shifted(space, x, -width)
        f = np.minimum((yield np.vstack([x, above, below])).fitness, DIVERGED) / scale
        slope = np.subtract(*np.split(f[1:], 2)) / np.maximum((above - below).diagonal(), 1e-300)
        return Point(z, float(f[0]), free * slope * space.span * portable(math.cos, z) / 2)

    # On a bound the gradient in z vanishes, so start just inside.
    z, last = portable(math.asin, 2 * to_unit(space, x).clip(0.01, 0.99) - 1), np.inf
    while True:
        # A step can end a line search early, so a second pass moves the continuous controls alone.
        for free in (np.ones(len(z)), 1.0 * (space.step == 0)):
            z, value, _ = yield from minimise(partial(evaluate, free), z)
        if not value < last - 1e-6 * abs(value):
            return
        last = value
