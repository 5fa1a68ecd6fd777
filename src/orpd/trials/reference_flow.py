"""PYPOWER's view of settings: losses, objectives and limits, computed from its own solution.

Limits and objectives are worked out here again from the problem file and the case, on purpose.
"""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from pypower.idx_brch import PF, PT, QF, QT
from pypower.makeYbus import makeYbus
from scipy.sparse.linalg import spsolve

from orpd.arrays import Floats, Ints
from orpd.network import columns as c
from orpd.network.model import Network
from orpd.powerflow.model import Solution
from orpd.problem.limits import LIMIT_KINDS
from orpd.problem.model import Problem, applied
from orpd.problem.spec import Cvar, ProblemSpec, Quantity
from orpd.problem.states import State
from orpd.trials.reference_solver import Flow, solve_each

BUSES_PER_CALL = 4000


class CheckedState(NamedTuple):
    """One state under one setting. All NaN where PYPOWER finds no solution."""

    loss_mw: float = np.nan
    deviation: float = np.nan
    l_index: float = np.nan
    max_violation_pu: float = np.nan
    switching_error_pu: float = np.nan  # by how much a generator is switched wrongly


@dataclass(frozen=True)
class Checked:
    """One setting. What depends on a state without a solution is NaN."""

    loss_mw: float
    objectives: list[float]
    worst: float  # the largest excess over a limit, in pu
    states: tuple[CheckedState, ...]


def check_settings(problem: Problem, x: Floats) -> list[Checked]:
    """PYPOWER's result for each row of x."""
    count, checked = max(1, BUSES_PER_CALL // len(problem.network.bus)), []
    for first in range(0, len(x), count):
        rows = x[first : first + count]
        ours = problem.evaluate(rows)
        states = [
            _check_state(problem, state, rows, ours.solution(k))
            for k, state in enumerate(problem.states)
        ]
        checked += [_summed(problem, row, own) for row, *own in zip(rows, *states, strict=True)]
    return checked


def _check_state(problem: Problem, state: State, x: Floats, ours: Solution) -> list[CheckedState]:
    """Which generators are at a limit is the kernel's claim, and PYPOWER's solution tests it."""
    networks = [
        _switched(applied(state, row), state.grid.bus_row, at_limit)
        for row, at_limit in zip(x, ours.at_limit, strict=True)
    ]
    return [
        CheckedState() if flow is None else _Solved(problem, state, flow, at_limit).checked()
        for flow, at_limit in zip(solve_each(networks, ours.voltage), ours.at_limit, strict=True)
    ]


def _switched(network: Network, rows: Ints, at_limit: Ints) -> Network:
    """With the buses at a reactive limit as PQ buses."""
    if not at_limit.any():
        return network
    bus, gen = network.bus.copy(), network.gen.copy()
    for at in np.flatnonzero(at_limit):
        units = gen[:, c.GEN_BUS] == bus[rows[at], c.BUS_I]
        gen[units, c.QG] = gen[units, c.QMAX if at_limit[at] > 0 else c.QMIN]
        bus[rows[at], c.BUS_TYPE] = c.PQ
    return replace(network, bus=bus, gen=gen)


def _summed(problem: Problem, x: Floats, states: list[CheckedState]) -> Checked:
    spec = problem.spec
    loss, deviation, l_index, violation, _ = np.array(states).T
    weights = np.array([scenario.weight for scenario in spec.all_scenarios])
    weights, intact = weights / weights.sum(), slice(len(weights))
    terms: dict[Quantity, Floats] = {
        "loss": loss[intact],
        "voltage_deviation": deviation[intact],
        "l_index": np.full(len(weights), l_index[intact].max()),
    }
    if prices := spec.cost:
        sizes = np.abs(x[problem.sites]).max(axis=1)
        installation = prices.per_site * np.count_nonzero(sizes) + prices.per_mvar * sizes.sum()
        terms["cost"] = prices.per_mwh * spec.hours * loss[intact] + installation
    objectives = [
        _aggregated(spec, weights, np.sum([w * terms[name] for name, w in each.items()], axis=0))
        for each in spec.weights
    ]
    return Checked(float(weights @ loss[intact]), objectives, violation.max(), tuple(states))


def _aggregated(spec: ProblemSpec, weights: Floats, values: Floats) -> float:
    if isinstance(spec.aggregate, Cvar):  # min over t of t + E[(f - t)⁺] / (1 - α)
        beyond = np.maximum(values - values[:, None], 0) @ weights
        return float((values + beyond / (1 - spec.aggregate.cvar)).min())
    return float({"mean": weights @ values, "worst": values.max()}[spec.aggregate])


class _Solved:
    """A state's live buses and branches in PYPOWER's solution."""

    def __init__(self, problem: Problem, state: State, flow: Flow, at_limit: Ints) -> None:
        self.problem, self.state, self.flow, self.at_limit = problem, state, flow, at_limit
        self.bus, self.branch = (
            flow["bus"][state.grid.bus_row],
            flow["branch"][state.grid.branch_row],
        )
        self.case_branch = state.network.branch[state.grid.branch_row]
        self.vm, self.load = self.bus[:, c.VM], state.grid.kind == c.PQ
        self.base = state.grid.base_mva

    def checked(self) -> CheckedState:
        spec = self.problem.spec
        excesses = {
            "voltage": self._voltage_excess,
            "reactive": self._reactive_excess,
            "branch": self._branch_excess,
            "angle": self._angle_excess,
        }
        summed = self.vm if spec.voltage_deviation.buses == "all" else self.vm[self.load]
        wanted = self.state.outage is None and any("l_index" in each for each in spec.weights)
        return CheckedState(
            loss_mw=self.branch[:, [PF, PT]].sum(),
            deviation=np.abs(summed - 1).sum() / spec.voltage_deviation.scale,
            l_index=self._l_index() if wanted else np.nan,
            max_violation_pu=max(excesses[kind]().max(initial=0.0) for kind in LIMIT_KINDS),
            switching_error_pu=self._switching_error() if self._switches() else 0.0,
        )

    def _key(self, name: str) -> Any:
        spec = self.problem.spec
        after = getattr(spec.emergency, name) if self.state.outage else None
        return getattr(spec, name) if after is None else after

    def _switches(self) -> bool:
        return self.problem.switching and bool(self._key("generator_q_limits"))

    def _per_bus(self, values: Floats) -> Floats:
        """Summed over each bus's live generators."""
        live = self.state.network.gen[:, c.GEN_STATUS] > 0
        at = self.flow["gen"][live, c.GEN_BUS].astype(int)
        total = np.bincount(at, values[live], len(self.flow["bus"]))
        return total[self.state.grid.bus_row].astype(np.float64)

    def _voltage_excess(self) -> Floats:
        own = self.bus[:, c.VMIN], self.bus[:, c.VMAX]
        low, high = (np.full(len(self.vm), side) for side in self._key("load_voltage") or own)
        after = self.problem.spec.emergency.load_voltage if self.state.outage else None
        for at in np.flatnonzero(self.at_limit).tolist():
            span = [*self._set_point_range(at), *(after or ())]
            low[at], high[at] = min(span), max(span)
        excess: Floats = np.maximum(low - self.vm, self.vm - high)
        return np.asarray(excess[self.load | (self.at_limit != 0)])

    def _set_point_range(self, at: int) -> list[float]:
        for control in self.problem.controls:
            here = control.kind == "voltage" and self.state.grid.bus_row[at] in control.rows
            if here and control.scenario in (None, self.state.scenario):
                return [control.lower, control.upper]
        return [*self.bus[at, [c.VMIN, c.VMAX]], abs(self.state.grid.voltage[at])]

    def _beyond_q_limits(self) -> Floats:
        gen = self.state.network.gen
        q, low, high = map(self._per_bus, (self.flow["gen"][:, c.QG], *gen[:, [c.QMIN, c.QMAX]].T))
        excess: Floats = np.maximum(low - q, q - high) / self.base
        return excess

    def _reactive_excess(self) -> Floats:
        return np.asarray(
            self._beyond_q_limits()[~self.load & bool(self._key("generator_q_limits"))]
        )

    def _switching_error(self) -> float:
        """A generator that holds its voltage is within its limits, and one at a limit is there
        because it cannot reach its set-point."""
        set_point = np.zeros(len(self.flow["bus"]))
        gen = self.flow["gen"][self.state.network.gen[:, c.GEN_STATUS] > 0]
        set_point[gen[:, c.GEN_BUS].astype(int)] = gen[:, c.VG]
        crossed = self.at_limit * (self.vm - set_point[self.state.grid.bus_row])
        beyond = self._beyond_q_limits()[self.state.grid.kind == c.PV]
        return float(max(crossed.max(), beyond.max(initial=0.0)))

    def _branch_excess(self) -> Floats:
        rating = self.case_branch[:, c.RATE_A]
        emergency = self.problem.spec.emergency.rating if self.state.outage else 1.0
        if isinstance(emergency, str):
            other = self.case_branch[:, {"rate_b": c.RATE_B, "rate_c": c.RATE_C}[emergency]]
            rating = np.where(other > 0, other, rating)
        else:
            rating = rating * emergency
        apparent = np.hypot(self.branch[:, [PF, PT]], self.branch[:, [QF, QT]]).max(axis=1)
        excess: Floats = (apparent - rating) / self.base
        return excess[np.logical_and(rating > 0, bool(self._key("branch_limits")))]

    def _angle_excess(self) -> Floats:
        if not self._key("angle_limits") or self.case_branch.shape[1] <= c.ANGMAX:
            return np.empty(0)
        low, high = self.case_branch[:, [c.ANGMIN, c.ANGMAX]].T
        ends = self.flow["bus"][self.branch[:, [c.F_BUS, c.T_BUS]].astype(int), c.VA]
        angle = (ends[:, 0] - ends[:, 1] + 180) % 360 - 180
        excess: Floats = np.radians(np.maximum(low - angle, angle - high)[(low != 0) | (high != 0)])
        return excess

    def _l_index(self) -> float:
        """Kessel and Glavitsch: max |1 - (F V_G)_j / V_j|, with F = -Y_LL⁻¹ Y_LG."""
        bus, branch, grid, load = self.bus.copy(), self.branch.copy(), self.state.grid, self.load
        bus[:, c.BUS_I] = np.arange(len(bus))
        branch[:, c.F_BUS], branch[:, c.T_BUS] = grid.from_bus, grid.to_bus
        y = makeYbus(self.base, bus, branch)[0].tocsr()
        v = self.vm * np.exp(1j * np.radians(bus[:, c.VA]))
        unloaded = -spsolve(y[load][:, load], y[load][:, ~load] @ v[~load])
        return float(np.abs(1 - unloaded / v[load]).max(initial=0.0))
