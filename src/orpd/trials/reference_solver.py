"""Many settings of one network, solved by PYPOWER."""

import warnings
from dataclasses import replace

import numpy as np
from pypower.idx_brch import PF, PT
from pypower.ppoption import ppoption
from pypower.runpf import runpf

from orpd.arrays import Complexes, Floats
from orpd.network import columns as c
from orpd.network.model import Network
from orpd.powerflow.admittance import round_off

OTHER_SOLUTION = 0.05  # pu at some bus

Flow = dict[str, Floats]  # PYPOWER's bus, gen and branch; buses are numbered by their rows


def solve_each(networks: list[Network], ours: Complexes) -> list[Flow | None]:
    """From the case's stored voltages; if that fails or ends at a low-voltage solution, from ours.

    PYPOWER then still checks that ours balance. A low-voltage solution of ours gets no such retry.
    """
    flows, rows = _each(networks), networks[0].grid.bus_row
    for k, voltage in enumerate(ours):
        flow, vm = flows[k], np.abs(voltage)
        if flow is None or (vm - flow["bus"][rows, c.VM]).max() > OTHER_SOLUTION:
            bus = networks[k].bus.copy()
            bus[rows, c.VM], bus[rows, c.VA] = vm, np.angle(voltage, deg=True)
            (flows[k],) = _each([replace(networks[k], bus=bus)])
    return flows


def _each(networks: list[Network]) -> list[Flow | None]:
    """One that fails spoils its whole call, so the halves are tried apart."""
    if flows := _runpf(networks):
        return list(flows)
    half = len(networks) // 2
    return _each(networks[:half]) + _each(networks[half:]) if half else [None]


def _runpf(networks: list[Network]) -> list[Flow]:
    """Solve copies of one network as the islands of one case, which spares most of the overhead."""
    grid, count, size = networks[0].grid, len(networks), len(networks[0].bus)
    bus, gen, branch = (
        np.vstack([getattr(network, name)[:, :width] for network in networks])
        for name, width in (("bus", 13), ("gen", 10), ("branch", 11))
    )
    row = {number: k for k, number in enumerate(bus[:size, c.BUS_I])}
    numbers = [("bus", c.BUS_I), ("gen", c.GEN_BUS), ("branch", c.F_BUS), ("branch", c.T_BUS)]
    case = {
        "bus": bus,
        "gen": np.pad(gen, ((0, 0), (0, 11))),
        "branch": np.pad(branch, ((0, 0), (0, 2))),
    }
    for name, column in numbers:
        own = [row[number] for number in getattr(networks[0], name)[:, column]]
        case[name][:, column] = (own + size * np.arange(count)[:, None]).ravel()
    bus[bus[:, c.VM] <= 0, c.VM] = 1.0
    case["gen"][:, [c.QMIN, c.QMAX]] = -1e3, 1e3  # it shares Q by these, and fails on infinity

    # PYPOWER's branches have no iron losses, so these become shunts at the two ends.
    half = np.zeros(len(networks[0].branch))
    half[grid.branch_row] = grid.conductance * grid.base_mva / 2
    ratio = np.where(branch[:, c.TAP] == 0, 1.0, branch[:, c.TAP])
    iron = np.tile(half, count)[:, None] * np.column_stack([ratio**-2, np.ones(len(ratio))])
    ends = case["branch"][:, [c.F_BUS, c.T_BUS]].astype(int)
    np.add.at(bus[:, c.GS], ends, iron)

    options = ppoption(VERBOSE=0, OUT_ALL=0, PF_TOL=max(1e-10, round_off(grid)), PF_MAX_IT=20)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        result, success = runpf(case | {"version": "2", "baseMVA": grid.base_mva}, options)
    if not success:
        return []
    result["branch"][:, [PF, PT]] += iron * result["bus"][ends, c.VM] ** 2
    for name, column in numbers:
        result[name][:, column] %= size
    parts = {name: np.split(result[name], count) for name in case}
    return [{name: parts[name][k] for name in case} for k in range(count)]
