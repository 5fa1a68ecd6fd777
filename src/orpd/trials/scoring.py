"""From an evaluation to what an algorithm is told."""

from functools import cached_property

import numpy as np

from orpd.algorithms.space import Space
from orpd.arrays import Bools, Floats
from orpd.problem.constraints import StateConstraints
from orpd.problem.model import Problem
from orpd.study.spec import Constraints

DEFAULT_WEIGHTS_MW = (1000.0, 10.0, 100.0)  # per pu of voltage, reactive and branch excess
CEILING_MW = 1e6  # above the loss of any network
OBJECTIVE, FITNESS, LOSS, VIOLATION, FEASIBLE, SUMMARY = range(
    6
)  # a summary's rows, and their count


class Scorer:
    """A problem together with a way of handling its constraints."""

    def __init__(self, problem: Problem, constraints: Constraints) -> None:
        self.problem, self.constraints = problem, constraints
        self.state_constraints = StateConstraints(problem)
        per_mw = problem.objectives[0].per_mw
        given = (constraints.voltage, constraints.reactive, constraints.branch)
        self.weights = [
            default * per_mw if weight is None else weight
            for weight, default in zip(given, DEFAULT_WEIGHTS_MW, strict=True)
        ]
        self.ceiling = CEILING_MW * per_mw

    def space(self, budget: int) -> Space:
        """What an algorithm sees, with arrays of its own so that no trial can change another."""
        problem, limits = self.problem, self.state_constraints
        values = tuple(np.array(control.values) for control in problem.controls)
        gaps = [np.diff(control.uneven).max(initial=0.0) for control in problem.controls]
        return Space(
            lower=problem.lower.copy(),
            upper=problem.upper.copy(),
            budget=budget,
            step=problem.step + gaps,
            values=values,
            kinds=tuple(control.kind for control in problem.controls),
            per_unit=problem.per_unit.copy(),
            initial=np.clip(problem.initial, problem.lower, problem.upper),
            objectives=len(problem.objectives),
            state_kinds=limits.kinds,
            state_lower=limits.lower.copy(),
            state_upper=limits.upper.copy(),
            sensitivity=lambda: self.sensitivity.copy(),
            record=lambda **values: None,
            report_front=lambda x: None,
        )

    @cached_property
    def sensitivity(self) -> Floats:
        """(states, controls), by central differences at the network's own setting."""
        problem = self.problem
        start = np.clip(problem.initial, problem.lower, problem.upper)
        width = 1e-4 / problem.per_unit
        shifted = np.vstack([start + np.diag(width), start - np.diag(width)])
        above, below = np.split(self.state_constraints.values(problem.evaluate(shifted)), 2)
        return np.nan_to_num((above - below).T / (2 * width))


class Scores:
    """The candidates of many trials, evaluated together. A diverged one scores infinity."""

    def __init__(self, scorer: Scorer, x: Floats, with_states: bool = False) -> None:
        x.flags.writeable = False  # which spares the evaluation a copy
        self._constraints, self.x = scorer.state_constraints, x
        self.evaluation = evaluation = scorer.problem.evaluate(x, with_states)
        self.converged, self.feasible = evaluation.converged, evaluation.feasible
        self.objectives = evaluation.objectives
        voltage, reactive, branch = evaluation.excess.T
        self.violation = np.where(self.feasible, 0.0, voltage + reactive + branch)
        if scorer.constraints.method == "feasible-first":
            behind = scorer.ceiling * (1 + self.violation)
            self.fitness = np.where(self.feasible, self.objectives[:, 0], behind)
        else:
            if scorer.constraints.power == 2:
                voltage, reactive, branch = evaluation.excess_squared.T
            # Written out: a matrix product's last bit may depend on the size of the batch.
            v, q, s = scorer.weights
            self.fitness = self.objectives[:, 0] + v * voltage + q * reactive + s * branch
        if not self.converged.all():
            for values in (self.objectives, self.violation, self.fitness):
                values[~self.converged] = np.inf

    @property
    def states_were_read(self) -> bool:
        return "states" in vars(self)

    def summary(self) -> Floats:
        """A copy of what is kept of a point, with a column per candidate."""
        first, loss = self.objectives[:, 0], self.evaluation.loss_mw
        return np.array([first, self.fitness, loss, self.violation, self.feasible])

    @cached_property
    def states(self) -> Floats:
        return self._constraints.values(self.evaluation)


class TrialResult:
    """One trial's rows of the scores. They are recorded by then, so it may overwrite them."""

    __slots__ = ("_rows", "_scores")

    def __init__(self, scores: Scores, rows: slice) -> None:
        self._scores, self._rows = scores, rows

    @property
    def fitness(self) -> Floats:
        return self._scores.fitness[self._rows]

    @property
    def objectives(self) -> Floats:
        return self._scores.objectives[self._rows]

    @property
    def violation(self) -> Floats:
        return self._scores.violation[self._rows]

    @property
    def feasible(self) -> Bools:
        return self._scores.feasible[self._rows]

    @property
    def converged(self) -> Bools:
        return self._scores.converged[self._rows]

    @property
    def states(self) -> Floats:
        return self._scores.states[self._rows]
