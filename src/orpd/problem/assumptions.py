"""What a proof about a problem rests on, in words."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from orpd.network import columns as c
from orpd.problem.model import Problem
from orpd.problem.spec import Edit
from orpd.wording import counted, named


class Assumptions(NamedTuple):
    """Phrases on the dispatch and the limits."""

    stated: list[str]  # by the problem file
    inherited: list[str]  # from the case or a default, without a word in the problem file
    our_choices: list[str]  # stated, but by no source


def assumptions(problem: Problem) -> Assumptions:
    """The network, dispatch, limits and ranges that a bound on this problem holds for."""
    found = Assumptions([], [], list(problem.spec.our_choices))
    for phrase, stated in [*_network(problem), *_limits(problem), *_ranges(problem)]:
        (found.stated if stated else found.inherited).append(phrase)
    return found


def _network(problem: Problem) -> Iterable[tuple[str, bool]]:
    spec, network, grid = problem.spec, problem.network, problem.network.grid
    changed = sum(edit.generator is None for edit in spec.edits)
    edits = f", with {counted(changed, 'edit')}" if changed else ""
    yield f"the branches, loads and fixed shunts of {network.name}{edits}", False
    live = network.gen[network.gen[:, c.GEN_STATUS] > 0, c.GEN_BUS]
    dispatched = np.isin(grid.number, live) & (grid.kind != c.REF)
    stated = np.isin(grid.number, _generators_with(spec.edits, {"pg"}))
    for chosen, said in ((dispatched & stated, True), (dispatched & ~stated, False)):
        if chosen.any():
            total = grid.generation.real[chosen].sum() * grid.base_mva
            yield f"the dispatch at {_buses(grid.number[chosen])}, {total:,.6g} MW in all", said
    if len(problem.intact) > 1:
        yield counted(len(problem.intact), "scenario" if spec.scenarios else "load level"), True
    if problem.outages:
        yield counted(len(problem.outages), "outage"), True


def _limits(problem: Problem) -> Iterable[tuple[str, bool]]:
    spec, grid, limits = problem.spec, problem.network.grid, problem.states[0].limits
    if (load := grid.kind == c.PQ).any():
        span = _span(limits.vm_min[load], limits.vm_max[load])
        yield f"load voltages {span} pu", spec.load_voltage is not None
    limited = np.isfinite(limits.q_min) | np.isfinite(limits.q_max)
    stated = np.isin(grid.number, _generators_with(spec.edits, {"qmin", "qmax"}))
    for chosen, said in ((limited & stated, True), (limited & ~stated, False)):
        if chosen.any():
            yield f"the reactive limits at {_buses(grid.number[chosen])}", said
    if not limited.any():
        yield "no reactive limits", True
    if np.isfinite(limits.rating).any():
        yield "the branch ratings", False
    if np.isfinite([limits.angle_min, limits.angle_max]).any():
        yield "the angle limits", False


def _ranges(problem: Problem) -> Iterable[tuple[str, bool]]:
    entries = problem.spec.controls or []
    for kind in dict.fromkeys(control.kind for control in problem.controls):
        own = [control for control in problem.controls if control.kind == kind]
        span = _span([control.lower for control in own], [control.upper for control in own])
        unit = "" if kind == "tap" else f" {own[0].unit}"
        steps = ", in steps" if any(control.step or control.uneven for control in own) else ""
        stated = bool(entries) and all(entry.bounds for entry in entries if entry.kind == kind)
        name = counted(len({control.rows for control in own}), kind.replace("voltage", "set-point"))
        yield f"{name} {span}{unit}{steps}", stated


def _generators_with(edits: list[Edit], keys: set[str]) -> list[int]:
    """The buses of those that an edit gives one of these keys."""
    named = [edit.generator for edit in edits if edit.set.keys() & keys]
    return [int(str(name).partition("/")[0]) for name in named if name is not None]


def _buses(numbers: Iterable[int]) -> str:
    names = list(map(str, numbers))
    return f"{len(names)} buses" if len(names) > 6 else named("bus", names)


def _span(lower: Iterable[float], upper: Iterable[float]) -> str:
    low, high = set(lower), set(upper)
    words = "from" if len(low) == len(high) == 1 else "each in its own range, within"
    return f"{words} {min(low):g} to {max(high):g}"
