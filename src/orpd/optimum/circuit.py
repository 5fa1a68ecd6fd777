"""A problem's states side by side as one network, split into what is fixed and what is controlled.

A controlled tap gets an inner node k behind it, with V_k = u V_f and u = 1 / ratio.
"""

from collections.abc import Iterable
from dataclasses import fields, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from orpd.arrays import Bools, Complexes, Ints
from orpd.network import columns as c
from orpd.optimum.lifted import Clique, cliques_of
from orpd.powerflow.admittance import branch_admittances, round_off
from orpd.powerflow.model import Limits
from orpd.problem.model import Problem

MISMATCH = 1e-8  # pu: how far a converged power flow may be from balance
CONTROL_KINDS = ("voltage", "tap", "shunt", "injection")
LIMITS = {"vm_min", "vm_max", "q_min", "q_max", "rating", "angle_min", "angle_max"}


class Acts(NamedTuple):
    """Controls of one kind, once for each bus at which they act."""

    control: Ints
    bus: Ints


class Circuit:
    """Buses and branches count through the states; the inner nodes come after all buses. In pu."""

    def __init__(self, problem: Problem) -> None:
        require_known("control", (control.kind for control in problem.controls), CONTROL_KINDS)
        require_known("limit", (field.name for field in fields(Limits)), LIMITS)
        self.problem, states = problem, problem.states
        grids = [state.grid for state in states]
        self.bus_state = np.repeat(np.arange(len(grids)), [len(grid.kind) for grid in grids])
        self.branch_state = np.repeat(np.arange(len(grids)), [len(grid.series) for grid in grids])
        self.buses = len(self.bus_state)
        self.limits = Limits(**{name: _joined((s.limits for s in states), name) for name in LIMITS})
        self.deviation_weight = _joined(states, "deviation_weight")
        self.mismatch = max(MISMATCH, *map(round_off, grids))
        arrays: dict[str, Any] = {f.name: _joined(grids, f.name) for f in fields(grids[0])[1:]}
        grid = replace(grids[0], **arrays)  # all but base_mva
        first_bus = np.searchsorted(self.bus_state, self.branch_state)
        self.from_bus, self.to_bus = grid.from_bus + first_bus, grid.to_bus + first_bus

        self.shunts, self.injections = (Acts(*self._acts(kind)) for kind in ("shunt", "injection"))
        self.set_points = Acts(*self._acts("voltage"))
        control, self.tapped = self._acts("tap")
        # Tied taps at one bus share their node.
        keys, inner = np.unique(
            control * self.buses + self.from_bus[self.tapped], return_inverse=True
        )
        self.taps = Acts(*np.divmod(keys, self.buses))
        self.inner = self.buses + np.arange(len(keys))
        self.sending = self.from_bus.copy()  # per branch, the node at its from end
        self.sending[self.tapped] = self.inner[inner]
        self.tap_of = control  # per tapped branch

        grid.ratio[self.tapped], grid.shunt.imag[self.shunts.bus] = 1.0, 0.0
        self.grid, self.admittances = grid, branch_admittances(grid)
        self.load = grid.kind == c.PQ
        limited = np.isfinite(self.limits.q_min) | np.isfinite(self.limits.q_max)
        self.holds_voltage = ~self.load & ~(problem.switching & (grid.kind == c.PV) & limited)

    @property
    def scheduled(self) -> Complexes:
        """Generation less demand. Reactive generation counts at load buses only."""
        grid = self.grid
        return np.where(self.load, grid.generation, grid.generation.real) - grid.demand

    @cached_property
    def meshed_taps(self) -> Bools:
        """Per tapped branch, whether it lies on a loop. The relaxation of any other is exact."""
        import networkx as nx  # slow to import, and only tightening needs it

        graph = nx.Graph(
            np.hstack([[self.sending, self.to_bus], [self.taps.bus, self.inner]]).T.tolist()
        )
        bridges = {frozenset(edge) for edge in nx.bridges(graph)}
        ends = zip(
            self.from_bus[self.tapped].tolist(), self.sending[self.tapped].tolist(), strict=True
        )
        return np.array([frozenset(edge) not in bridges for edge in ends], bool)

    def cliques(self, chordal: bool, across_taps: bool) -> list[Clique]:
        """`across_taps` gives W an entry between each transformer's two buses, for its cuts."""
        edges = [[self.sending, self.to_bus], [self.taps.bus, self.inner]]
        if across_taps:
            edges.append([self.from_bus[self.tapped], self.to_bus[self.tapped]])
        return cliques_of(self.buses + len(self.inner), np.hstack(edges), chordal)

    def _acts(self, kind: str) -> Ints:
        """Two rows: a control, and its bus or, for a tap, its branch."""
        states, owner = self.problem.states, self.branch_state if kind == "tap" else self.bus_state
        firsts = np.searchsorted(owner, np.arange(len(states)))
        pairs = [
            (actuator.column, first + target)
            for state, first in zip(states, firsts.tolist(), strict=True)
            for actuator in state.actuators
            if actuator.kind == kind
            for target in actuator.targets
        ]
        return np.array(pairs, np.intp).reshape(-1, 2).T


def require_known(what: str, names: Iterable[str], known: Iterable[str]) -> None:
    """A bound that passed over something new could be wrong, or weak without saying so."""
    if unknown := sorted(set(names) - set(known)):
        raise NotImplementedError(f"the relaxation has no model of the {what} '{unknown[0]}'")


def _joined(owners: Iterable[object], name: str) -> NDArray[Any]:
    return np.concatenate([getattr(owner, name) for owner in owners])
