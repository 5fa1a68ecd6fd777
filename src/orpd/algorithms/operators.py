"""Small operators that several families of algorithms share."""

from collections.abc import Callable, Generator

import numpy as np

from orpd.algorithms.space import Result, Space
from orpd.arrays import Floats, Ints
from orpd.native import native


def uniform(space: Space, rng: np.random.Generator, count: int) -> Floats:
    """Random points of the box, in the controls' own units."""
    return space.from_unit(rng.random((count, len(space.lower))))


def to_unit(space: Space, x: Floats) -> Floats:
    """The inverse of `Space.from_unit`; a control without a range is at 0."""
    return (x - space.lower) / np.where(space.span > 0, space.span, 1.0)


def normal_step(space: Space, rng: np.random.Generator, x: Floats, deviation: Floats) -> Floats:
    """Add normal noise with a standard deviation for each entry, and clip to the box."""
    return _stepped(x, deviation, rng.standard_normal(x.shape), space.lower, space.upper)


@native
def _stepped(x: Floats, deviation: Floats, z: Floats, lower: Floats, upper: Floats) -> Floats:
    moved = np.empty(x.shape)
    for i in range(len(x)):
        for j in range(x.shape[1]):
            moved[i, j] = min(max(x[i, j] + deviation[i, j] * z[i, j], lower[j]), upper[j])
    return moved


def portable(function: Callable[[float], float], x: Floats) -> Floats:
    """One of `math`'s functions. NumPy's own round differently on processors with AVX-512."""
    return np.fromiter(map(function, x.ravel().tolist()), np.float64, x.size).reshape(x.shape)


def finite(fitness: Floats) -> Floats:
    """A copy in which a diverged candidate is still the worst, but safe to compute with."""
    return np.minimum(fitness, 1e150)


def above_zero(fitness: Floats) -> Floats:
    """Fitness for rules that divide by it, and so presume that it is finite and positive."""
    return np.minimum(np.maximum(fitness, 1e-150), 1e150)


def other(rng: np.random.Generator, size: int, *taken: Ints) -> Ints:
    """For each position, a random index below `size` that none of the distinct `taken` has."""
    index = rng.integers(size - len(taken), size=len(taken[0]), dtype=np.intp)
    return _skipping(index, np.array(taken))


@native
def _skipping(index: Ints, taken: Ints) -> Ints:
    """The index-th of the numbers that are not taken."""
    for i in range(len(index)):
        drawn = index[i]
        for _ in range(len(taken)):
            passed = 0
            for k in range(len(taken)):
                passed += taken[k, i] <= index[i]
            index[i] = drawn + passed
    return index


def solvable_start(
    space: Space, rng: np.random.Generator, count: int, read: Callable[[Result], Floats]
) -> Generator[Floats, Result, tuple[Floats, Floats, int]]:
    """Draw uniform points until `count` of them have a power flow.

    Returns those points, their rows of `read(result)`, and the evaluations spent.
    """
    points, values, spent = [], [], 0
    while count:
        x = uniform(space, rng, count)
        result = yield x
        points.append(x[result.converged])
        values.append(read(result)[result.converged])
        spent += count
        count -= len(points[-1])
    return np.concatenate(points), np.concatenate(values), spent
