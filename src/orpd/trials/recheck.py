"""Every reported setting solved again by PYPOWER, and set against the proven bound."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from orpd.arrays import Floats
from orpd.errors import InputError
from orpd.powerflow.admittance import mismatch_tolerance
from orpd.problem.model import Problem
from orpd.trials.reference_flow import Checked, check_settings
from orpd.trials.trial import Trial

RELATIVE = 1e-7


class Reported(NamedTuple):
    """A setting, and what is stored of it."""

    origin: str  # the file that holds it
    trial: int | None
    point: str  # best, fittest, front, optimum or printed
    x: Floats
    objectives: dict[int, float]  # by their index in the problem
    loss_mw: float | None
    feasible: bool


def reported_points(origin: str, trial: Trial) -> Iterator[Reported]:
    """The best and the fittest setting of a trial, and each member of its final front."""
    same = np.array_equal(trial.best.x, trial.fittest.x)
    for name, p in ({"best": trial.best} | ({} if same else {"fittest": trial.fittest})).items():
        if np.isfinite(p.x).all():
            yield Reported(origin, trial.number, name, p.x, {0: p.objective}, p.loss_mw, p.feasible)
    if trial.fronts:
        for x, objectives in zip(trial.front_x, trial.fronts[-1].objectives.tolist(), strict=True):
            yield Reported(
                origin, trial.number, "front", x, dict(enumerate(objectives)), None, True
            )


def recheck(problem: Problem, points: list[Reported], bounds: list[float]) -> list[Checked]:
    """PYPOWER's result for each point. A disagreement, or a point below a bound, is an error."""
    x = np.reshape([point.x for point in points], (len(points), len(problem.controls)))
    checked = check_settings(problem, x)
    noise = 10 * mismatch_tolerance(problem.network.grid)
    for point, found in zip(points, checked, strict=True):
        for cause in _faults(problem, point, found, bounds, noise):
            of = "" if point.trial is None else f" of trial {point.trial}"
            raise InputError(f"the {point.point} setting{of} {cause}", point.origin)
    return checked


def _faults(
    problem: Problem, point: Reported, found: Checked, bounds: list[float], noise: float
) -> Iterator[str]:
    noise_mw = noise * problem.network.base_mva
    for state, own in zip(problem.states, found.states, strict=True):
        where = f" ({state.name})" if len(problem.states) > 1 else ""
        if own.switching_error_pu > noise:
            yield f"has a generator switched wrongly, by {own.switching_error_pu:.3g} pu{where}"
        if np.isnan(own.loss_mw) and (point.feasible or state.outage is None):
            yield f"has no solution in PYPOWER{where}"
    if point.point != "printed" and not (np.abs(point.x - problem.snap(point.x)) <= 1e-9).all():
        yield "is out of its range or off its steps"
    if point.loss_mw is not None and not _agree(point.loss_mw, found.loss_mw, noise_mw):
        yield f"loses {point.loss_mw:.9g} MW, but {found.loss_mw:.9g} MW in PYPOWER"
    for k, value in point.objectives.items():
        slack = noise_mw * problem.objectives[k].per_mw
        if not _agree(value, found.objectives[k], slack):
            yield f"has the objective {value:.9g}, but {found.objectives[k]:.9g} in PYPOWER"
        if point.feasible and value < bounds[k] - slack:
            yield f"is feasible at {value:.9g}, below the proven bound of {bounds[k]:.9g}"
    beyond = found.max_violation_pu - problem.tolerance
    if beyond > noise if point.feasible else beyond < -noise:
        stored = "feasible" if point.feasible else "infeasible"
        worst = found.max_violation_pu
        yield f"is stored as {stored}, but its worst excess in PYPOWER is {worst:.3g} pu"


def _agree(ours: float, theirs: float, slack: float) -> bool:
    return abs(ours - theirs) <= slack + RELATIVE * abs(theirs)
