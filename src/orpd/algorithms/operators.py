"""Small operators that several families of algorithms share."""

from collections.abc import Callable, Generator

import numpy as np

from orpd.algorithms.space import Result, Space
from orpd.arrays import Floats, Ints


def uniform(space: Space, rng: np.random.Generator, count: int) -> Floats:
    """Random points of the box, in the controls' own units."""
    return space.from_unit(rng.random((count, len(space.lower))))


def to_unit(space: Space, x: Floats) -> Floats:
    """The inverse of `Space.from_unit`; a control without a range is at 0."""
    return (x - space.lower) / np.where(space.span > 0, space.span, 1.0)


def portable(function: Callable[[float], float], x: Floats) -> Floats:
    """One of `math`'s functions. NumPy's own round differently on processors with AVX-512."""
    return np.fromiter(map(function, x.ravel().tolist()), np.float64, x.size).reshape(x.shape)


def finite(fitness: Floats) -> Floats:
    """A copy in which a diverged candidate is still the worst, but safe to compute with."""
    return np.minimum(fitness, 1e150)


def above_zero(fitness: Floats) -> Floats:
    """Fitness for rules that divide by it, and so presume that it is finite and positive."""
    return fitness.clip(1e-150, 1e150)


def other(rng: np.random.Generator, size: int, *taken: Ints) -> Ints:
    """For each position, a random index below `size` that none of the distinct `taken` has."""
    index = rng.integers(size - len(taken), size=len(taken[0]), dtype=np.intp)
    for skipped in np.sort(taken, axis=0) if len(taken) > 1 else taken:
        index += index >= skipped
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
