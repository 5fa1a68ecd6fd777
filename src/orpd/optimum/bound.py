"""A proven lower bound on an objective, tightened by branching on sites and taps."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Literal

import numpy as np

from orpd.arrays import Floats
from orpd.optimum.conic import Certificate
from orpd.optimum.relaxation import Ranges, Relaxation, topology
from orpd.optimum.wiring import wiring
from orpd.problem.model import Problem

if TYPE_CHECKING:
    from orpd.optimum.best import Optimum

MAX_SOLVES = 400
SITE_SOLVES = 40  # spent on fixed charges even without a target
SDP_WORK = 3_000_000  # Σ (rows of a clique's cone)²: up to here an SDP takes some ten seconds


@dataclass(frozen=True)
class Bound:
    """No setting has a lower objective. Infinity proves that no setting is feasible."""

    value: float  # for the limits held exactly
    within_tolerance: float  # for every setting that counts as feasible
    relaxation: str  # "sdp" or "soc"
    solves: int


def lower_bound(
    problem: Problem,
    objective: int = 0,
    *,
    target: float | None = None,
    gap: float | None = None,
    best: "Optimum | None" = None,
    threads: int | None = None,
    progress: Callable[[Bound], None] | None = None,
    max_solves: int = MAX_SOLVES,
    relaxation: Literal["sdp", "soc"] | None = None,
) -> Bound:
    """The SDP bound where the size allows, else the SOC bound.

    With a `target`, taps' ranges are split until the bound passes it or `max_solves` is spent.
    """
    if gap is not None and target is None and best is not None and best.feasible:
        target = best.value * (1 - gap / 100)
    kind = relaxation or ("sdp" if _sdp_work(problem) <= SDP_WORK else "soc")
    model = Relaxation(problem, objective, chordal=kind == "sdp")
    parts, solves = [(model.whole, model.solve(model.whole))], 1
    limit = min(max_solves, SITE_SOLVES) if target is None else max_solves
    while solves + 2 <= limit and (split := _next_split(model, parts, target)):
        index, halves = split
        _, parent = parts.pop(index)
        for half in halves:
            own = model.solve(half)  # a part's bounds hold for its halves too
            with_give = max(own.bound_with_give, parent.bound_with_give)
            parts.append((half, Certificate(max(own.bound, parent.bound), with_give, own.x)))
        solves += 2
    if relaxation is None and kind == "sdp":  # an SDP that stalls can prove less than the SOC
        simpler = lower_bound(problem, objective, max_solves=1, relaxation="soc")
        if simpler.value > min(found.bound for _, found in parts):
            return simpler
    # Only a negative resistance can make an objective negative.
    floor = 0.0 if (problem.network.grid.series.real >= 0).all() else -np.inf
    value, with_give = np.min([(c.bound, c.bound_with_give) for _, c in parts], axis=0).tolist()
    return Bound(max(value, floor), max(with_give, floor), kind, solves)


def routine_bound(
    problem: Problem, objective: int, best: "Optimum", *, quick: bool = False, threads: int = 1
) -> Bound:
    """The bound that a workflow run gives every problem; a quick run takes the plain one."""
    solves = 1 if quick else min(41, 4000 // len(problem.network.bus))
    return lower_bound(problem, objective, gap=1.95, best=best, threads=threads, max_solves=solves)


def _next_split(
    model: Relaxation, parts: list[tuple[Ranges, Certificate]], target: float | None
) -> tuple[int, list[Ranges]] | None:
    """The part that holds one of the two bounds down, and its halves."""
    for bounds in ([c.bound_with_give for _, c in parts], [c.bound for _, c in parts]):
        index = int(np.argmin(bounds))
        ranges, found = parts[index]
        if bounds[index] == np.inf:
            continue
        if halves := _split_site(model, ranges, found.x):
            return index, halves
        short = target is not None and bounds[index] <= target
        if short and (halves := _split_tap(model, ranges, found.x)):
            return index, halves
    return None


def _sdp_work(problem: Problem) -> int:
    sizes = np.array([len(clique) for clique in topology(wiring(problem, 0), True).cliques])
    return int(((sizes * (2 * sizes + 1)) ** 2).sum()) * len(problem.levels)


def _split_site(model: Relaxation, ranges: Ranges, x: Floats) -> list[Ranges]:
    installed, prices = model.installed(x), model.problem.spec.cost
    unsure = np.minimum(installed, 1 - installed) * np.ptp(ranges.installed, axis=0)
    if not (prices and prices.per_site) or unsure.max(initial=0) < 1e-4:
        return []
    site = np.arange(len(unsure)) == unsure.argmax()
    return [replace(ranges, installed=np.where(site, v, ranges.installed)) for v in (0.0, 1.0)]


def _split_tap(model: Relaxation, ranges: Ranges, x: Floats) -> list[Ranges]:
    """Halve the worst tap's range. Between two steps lies no setting, so that piece drops out."""
    errors = model.tap_errors(x) * (np.ptp(ranges.controls, axis=0) > 1e-9)
    if errors.max() < 1e-9:
        return []
    k = int(errors.argmax())
    (low, high), step = ranges.controls[:, k], model.problem.step[k]
    middle = low + (round((high - low) / step) - 1) // 2 * step if step else (low + high) / 2
    halves = [ranges.controls.copy(), ranges.controls.copy()]
    halves[0][1, k], halves[1][0, k] = middle, min(middle + step, high)
    return [replace(ranges, controls=controls) for controls in halves]
