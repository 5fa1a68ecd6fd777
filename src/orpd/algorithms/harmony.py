"""Geem, Kim and Loganathan's harmony search, with a bandwidth for continuous controls."""

import numpy as np

from orpd.algorithms.de import start
from orpd.algorithms.parameters import at_least, between, positive
from orpd.algorithms.space import Search, Space
from orpd.arrays import Floats, Ints
from orpd.native import native


def plan(
    rng: np.random.Generator, shape: tuple[int, ...], memory: int, hmcr: float, par: float
) -> tuple[Ints, Floats, Floats]:
    """For each note of some harmonies: its row of the memory, its pitch change, and a fresh note.

    A fresh note is NaN where the memory is used; a pitch change is in bandwidths.
    """
    remembered = rng.random(shape) < hmcr
    pitch = (rng.random(shape) < par) * rng.uniform(-1, 1, shape)
    return rng.integers(memory, size=shape), pitch, np.where(remembered, np.nan, rng.random(shape))


@native
def improvise(
    memory: Floats, rows: Ints, pitch: Floats, fresh: Floats, lower: Floats, upper: Floats
) -> Floats:
    """One harmony of a plan, as a matrix of one row."""
    new = np.empty((1, len(rows)))
    for j in range(len(rows)):
        note = memory[rows[j], j] + pitch[j] if np.isnan(fresh[j]) else fresh[j]
        new[0, j] = min(max(note, lower[j]), upper[j])
    return new


def harmony(
    space: Space,
    rng: np.random.Generator,
    *,
    memory: int = 30,
    hmcr: float = 0.9,
    par: float = 0.3,
    bandwidth: float = 0.01,
) -> Search:
    """Improvise one point at a time from a memory of good points, and replace the worst.

    Parameters
    ----------
    memory : the number of points kept.
    hmcr : the chance that a coordinate comes from the memory.
    par : the chance that it is then adjusted.
    bandwidth : the largest adjustment, as a share of the range; at least a step.
    """
    at_least(1, memory=memory)
    between(0, 1, hmcr=hmcr, par=par)
    positive(bandwidth=bandwidth)
    x, fitness = yield from start(space, rng, memory)
    width = np.maximum(bandwidth, space.step / np.where(space.span > 0, space.span, np.inf))
    x, worst = space.from_unit(x), int(fitness.argmax())
    while True:
        # All that is drawn is worked out for a hundred harmonies at once.
        rows, pitches, notes = plan(rng, (100, x.shape[1]), memory, hmcr, par)
        pitches, notes = pitches * width * space.span, space.from_unit(notes)
        for k in range(len(rows)):
            new = improvise(x, rows[k], pitches[k], notes[k], space.lower, space.upper)
            if (value := (yield new).fitness[0]) < fitness[worst]:
                x[worst], fitness[worst] = new, value
                worst = int(fitness.argmax())
