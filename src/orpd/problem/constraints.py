"""The limited quantities of a problem's states, as one flat vector."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from orpd.arrays import Floats
from orpd.problem.evaluation import Evaluation
from orpd.problem.limits import LIMIT_KINDS
from orpd.problem.model import Problem
from orpd.problem.places import branch_names


class Violation(NamedTuple):
    """A limit that a setting breaks. `value` and `limit` are in `unit`; `excess` is in pu."""

    kind: str  # one of LIMIT_KINDS; of a control: range, step
    at: int | str  # a bus number, or the name of a branch or control
    value: float
    limit: float
    unit: str
    excess: float
    level: str = ""  # the load level's name, where there are several
    state: str = ""  # the scenario and the outage, where there are several states


class StateConstraints:
    """State by state and kind by kind, in pu. By default, of all the problem's states."""

    def __init__(self, problem: Problem, states: Iterable[int] | None = None) -> None:
        self.problem = problem
        self._blocks = [
            (k, name, at)
            for k in (range(len(problem.states)) if states is None else states)
            for name, kind in LIMIT_KINDS.items()
            if len(at := np.flatnonzero(kind.limited(problem.states[k])))
        ]
        self.kinds = tuple(name for _, name, at in self._blocks for _ in at)
        bounds = [
            np.array(LIMIT_KINDS[name].bounds(problem.states[k].limits))[:, at]
            for k, name, at in self._blocks
        ]
        self.lower: Floats
        self.upper: Floats
        self.lower, self.upper = np.hstack([np.empty((2, 0)), *bounds])

    def values(self, evaluation: Evaluation) -> Floats:
        """(candidates, quantities)."""
        parts = [
            LIMIT_KINDS[name].measure(self.problem.states[k], evaluation.solution(k))[:, at]
            for k, name, at in self._blocks
        ]
        return np.hstack([np.empty((len(evaluation), 0)), *parts])

    def violations(self, values: Floats) -> list[Violation]:
        """The limits that one candidate's values break by more than the tolerance."""
        problem, limit = self.problem, np.clip(values, self.lower, self.upper)
        excess, levels = np.abs(values - limit), problem.spec.load_levels
        starts = np.cumsum([0] + [len(at) for _, _, at in self._blocks])
        branches, found = branch_names(problem.network), []
        for i in np.flatnonzero(excess > problem.tolerance).tolist():
            block = int(np.searchsorted(starts, i, "right")) - 1
            k, name, places = self._blocks[block]
            state, kind, at = problem.states[k], LIMIT_KINDS[name], places[i - starts[block]]
            grid, scale = state.grid, kind.scale(state.grid)
            violation = Violation(
                kind=name,
                at=branches[grid.branch_row[at]] if kind.on_branches else int(grid.number[at]),
                value=float(values[i] * scale),
                limit=round(float(limit[i] * scale), 10),
                unit=kind.unit,
                excess=float(excess[i]),
                level=levels[state.scenario].name if len(levels) > 1 else "",
                state=state.name if len(problem.states) > 1 else "",
            )
            found.append(violation)
        return found
