"""What an algorithm sees: a search space, and the results of its candidates."""

from collections.abc import Callable, Generator
from dataclasses import dataclass, field
from typing import Protocol

from orpd.arrays import Bools, Floats


class Result(Protocol):
    """The evaluation of one yielded batch: a row per candidate, with stepped controls snapped.

    A candidate whose power flow diverged has infinite fitness, objectives and violation, and NaN
    states.
    """

    @property
    def fitness(self) -> Floats:
        """The (first) objective with the study's handling of constraints; lower is better."""

    @property
    def objectives(self) -> Floats:
        """(candidates, objectives), without any penalty."""

    @property
    def violation(self) -> Floats:
        """The summed excess over all limits, in pu; exactly 0 for a feasible candidate."""

    @property
    def feasible(self) -> Bools:
        """Whether every limit is met within the problem's tolerance."""

    @property
    def converged(self) -> Bools:
        """Whether the power flow has a solution."""

    @property
    def states(self) -> Floats:
        """(candidates, states): the quantities that `Space.state_kinds` lists, in pu."""


# An algorithm is a generator function of (space, rng, **parameters). It yields a matrix with a
# row per candidate, in the controls' own units, and receives their Result.
Search = Generator[Floats, Result, None]


@dataclass(frozen=True, eq=False)
class Space:
    """The box to search, one entry per control, and the number of evaluations allowed."""

    lower: Floats
    upper: Floats
    budget: int
    step: Floats  # 0 for a continuous control; the widest gap for one with uneven values
    values: tuple[Floats, ...]  # all that a control can take; empty for a continuous one
    kinds: tuple[str, ...]  # "voltage", "tap", "shunt" or "injection"
    per_unit: Floats  # one unit of each control, in pu
    initial: Floats  # the network's own setting, clipped to the box
    objectives: int
    # The limited quantities: load voltages, generators' reactive outputs and branch flows.
    state_kinds: tuple[str, ...]  # "voltage", "reactive" or "branch"
    state_lower: Floats
    state_upper: Floats
    # (states, controls): the change of each state per unit of each control, at `initial`.
    sensitivity: Callable[[], Floats]
    # record(name=value, ...) stores a row of diagnostics with the trial, such as one a generation.
    record: Callable[..., None]
    # report_front(x) names the evaluated candidates that now make up the algorithm's front.
    report_front: Callable[[Floats], None]
    span: Floats = field(init=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "span", self.upper - self.lower)

    def from_unit(self, points: Floats) -> Floats:
        """Points of the unit cube, in the controls' own units."""
        return self.lower + points * self.span
