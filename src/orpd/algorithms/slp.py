"""Griffith and Stewart's successive linear programming, with differences for the derivatives."""

from functools import cache
from threading import get_ident
from typing import Any, Literal

import highspy
import numpy as np

from orpd.algorithms.differences import shifted, starting_point, widths
from orpd.algorithms.parameters import positive
from orpd.algorithms.space import Search, Space
from orpd.arrays import Floats

ELASTIC = 1e3  # the price of a pu beyond a limit, in units of the largest slope of the objective
LAST_MOVE_LIMIT = 1e-4


def linear_step(
    gradient: Floats, jacobian: Floats, room: tuple[Floats, Floats], box: tuple[Floats, Floats]
) -> Floats:
    """The best step in `box` for which jacobian @ step is within `room`, or as near as can be."""
    reach = (np.abs(jacobian) * np.maximum(-box[0], box[1])).sum(axis=1)
    rows = np.flatnonzero((room[0] > -reach) | (room[1] < reach))  # the others cannot bind
    size, count = len(gradient), len(rows)
    zeros, scale = np.zeros(2 * count), np.abs(gradient).max() or 1
    matrix = np.hstack([jacobian[rows], np.eye(count), -np.eye(count)])
    row, column = matrix.nonzero()
    solver = _solver(get_ident())
    solver.passModel(
        *(size + 2 * count, count, len(row), highspy.MatrixFormat.kRowwise, 1, 0.0),
        np.append(gradient / scale, zeros + ELASTIC),
        *(np.append(box[0], zeros), np.append(box[1], zeros + np.inf)),
        *(room[0][rows], room[1][rows]),
        *(np.searchsorted(row, np.arange(count + 1)), column, matrix[row, column]),
        np.zeros(size + 2 * count, np.int32),  # no variable is whole
    )
    solver.run()
    solved = solver.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return np.array(solver.getSolution().col_value[:size]) if solved else np.zeros(size)


@cache  # passing a model clears all that the last one left
def _solver(thread: int) -> Any:
    """HiGHS itself: SciPy's wrapper takes several times as long as these small programs."""
    solver = highspy.Highs()
    for option, value in (("output_flag", False), ("presolve", "off")):
        solver.setOptionValue(option, value)
    return solver


def on_steps(space: Space, x: Floats) -> Floats:
    step = np.where(space.step > 0, space.step, 1.0)
    rounded = space.lower + np.rint((x - space.lower) / step) * step
    return np.where(space.step > 0, rounded, x).clip(space.lower, space.upper)


def slp(
    space: Space,
    rng: np.random.Generator,
    *,
    start: Literal["random", "initial"] = "random",
    move_limit: float = 0.25,
) -> Search:
    """Solve the linearised problem within move limits, which halve when a step gains nothing.

    Parameters
    ----------
    start : from a random point, or from the network's own setting.
    move_limit : the first largest move, as a share of each range.
    """
    positive(move_limit=move_limit)
    x, least = on_steps(space, starting_point(space, rng, start)), np.inf
    width, unit = widths(space), space.per_unit
    while move_limit > LAST_MOVE_LIMIT:
        change = np.where(x + width <= space.upper, width, -width)
        result = yield np.vstack([x, shifted(space, x, change)])
        if not result.converged.all():
            return
        if not result.fitness[0] < least - 1e-6 * abs(result.fitness[0]):
            move_limit /= 2
        least = min(least, result.fitness[0])

        values = np.column_stack([result.objectives[:, 0], result.states])
        slopes = (values[1:] - values[0]).T / np.where(change == 0, 1.0, change * unit)
        reach = move_limit * space.span
        reach[reach < space.step] = 0.0  # rounding would undo such a move
        box = np.maximum(space.lower - x, -reach) * unit, np.minimum(space.upper - x, reach) * unit
        room = space.state_lower - values[0, 1:], space.state_upper - values[0, 1:]
        x = on_steps(space, x + linear_step(slopes[0], slopes[1:], room, box) / unit)
