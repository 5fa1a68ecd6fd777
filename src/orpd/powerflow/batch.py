"""Many power flows of one grid, which differ in their controls."""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from typing import Any

import numpy as np

from orpd.arrays import Floats
from orpd.network.model import Grid, Network
from orpd.powerflow import kernel
from orpd.powerflow.cache import machine_code
from orpd.powerflow.model import Actuator, FlowCase, Flows, Limits, Solution, States
from orpd.powerflow.simd import LANES
from orpd.powerflow.tables import Tables, tabulate

BUSES_PER_TASK = 100_000  # candidates times buses: a few milliseconds, worth handing to a thread


def thread_count() -> int:
    """NUMBA_NUM_THREADS, or else every core that this process may use."""
    if (chosen := os.environ.get("NUMBA_NUM_THREADS", "")).isdecimal():
        return max(1, int(chosen))
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class BatchSolver:
    """Solves every case for each control vector."""

    def __init__(
        self,
        cases: Sequence[FlowCase],
        controls: int,
        *,
        l_index: bool = False,
        switching: bool = False,
    ) -> None:
        if switching:
            raise NotImplementedError("switching")
        self._columns = [[a.column for a in case.actuators] for case in cases]
        self._flows = [
            BatchFlow(c.grid, c.actuators, c.limits, c.deviation_weight, l_index=l_index)
            for c in cases
        ]

    def solve(self, x: Floats) -> Flows:
        """Losses and violations for each row of x."""
        parts = [f.solve(x[:, at]) for f, at in zip(self._flows, self._columns, strict=True)]
        return Flows(**{n: np.stack([getattr(p, n) for p in parts], 1) for n in vars(parts[0])})

    def solution(self, x: Floats, case: int) -> Solution:
        """The whole solution of one case for each row of x."""
        s = self._flows[case].states(x[:, self._columns[case]])
        return Solution(s.voltage, s.reactive, s.apparent, np.zeros(s.reactive.shape, np.intp))


class BatchFlow:
    """Solves control vectors. A result depends on neither its batch nor the number of threads."""

    def __init__(
        self,
        grid: Grid,
        actuators: Sequence[Actuator],
        limits: Limits,
        deviation_weight: Floats,
        *,
        l_index: bool = False,
    ) -> None:
        self._stored = tabulate(grid, actuators, limits, deviation_weight, l_index)
        self._idle: list[kernel.Work] = []
        self._warm = self._stored._replace(bus=self._stored.bus.copy())
        plain = tabulate(grid, (), limits, deviation_weight, False)
        base = np.empty((1, kernel.STATE + 2 * len(grid.kind)))
        if not compile_kernel()(plain, kernel.workspace(plain), True, np.empty((1, 0)), base):
            self._warm.bus["start"] = base[0, kernel.STATE :].view(complex)[plain.bus["index"]]

    def solve(self, x: Floats) -> Flows:
        """Losses and violations for each row of x."""
        out = self._reports(x, kernel.STATE)
        return Flows(
            converged=~np.isnan(out[:, kernel.LOSS]),
            loss=out[:, kernel.LOSS],
            deviation=out[:, kernel.DEVIATION],
            l_index=out[:, kernel.L_INDEX],
            excess=out[:, kernel.EXCESS : kernel.SQUARED],
            excess_squared=out[:, kernel.SQUARED :],
            max_violation=out[:, kernel.WORST],
        )

    def states(self, x: Floats) -> States:
        """The whole solution for each row of x."""
        size = len(self._stored.bus)
        out = self._reports(x, kernel.STATE + 3 * size + len(self._stored.branch))
        voltage, reactive, apparent = np.split(out[:, kernel.STATE :], [2 * size, 3 * size], axis=1)
        return States(voltage.copy().view(complex), reactive, apparent)

    def _reports(self, x: Floats, width: int) -> Floats:
        x = np.ascontiguousarray(x, np.float64)
        if x.ndim != 2 or x.shape[1] != len(self._stored.control):
            raise ValueError(f"x has shape {x.shape}, not (n, {len(self._stored.control)})")
        out = np.empty((len(x), width))
        rows = LANES * (1 + BUSES_PER_TASK // (LANES * len(self._stored.bus)))
        if len(x) <= rows or (threads := thread_count()) == 1:
            self._fill(x, out)
        else:
            cuts = range(rows, len(x), rows)
            with ThreadPoolExecutor(threads) as pool:
                list(pool.map(self._fill, np.split(x, cuts), np.split(out, cuts)))
        return out

    def _fill(self, x: Floats, out: Floats) -> None:
        try:
            work = self._idle.pop()
        except IndexError:
            work = kernel.workspace(self._stored)
        run = compile_kernel()
        if run(self._warm, work, False, x, out):
            failed = np.isnan(out[:, kernel.LOSS])
            again = out[failed]
            run(self._stored, work, True, x[failed], again)
            out[failed] = again
        self._idle.append(work)


@cache
def compile_kernel() -> Callable[[Tables, kernel.Work, bool, Floats, Floats], Any]:
    """The kernel's machine code: from the cache on disk, or compiled and put there."""
    one_bus = Network("", 1.0, np.ones((1, 13)), np.ones((0, 10)), np.ones((0, 11))).grid
    limits = Limits(one_bus.vm_min, one_bus.vm_max, one_bus.q_min, one_bus.q_max, one_bus.rating)
    tables = tabulate(one_bus, (), limits, np.ones(1), False)
    x = np.empty((0, 0))
    return machine_code(kernel.solve, (tables, kernel.workspace(tables), False, x, x))
