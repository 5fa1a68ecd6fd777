"""One power flow, by Newton's method with a pivoted LU. It needs no compiled code."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from orpd.arrays import Complexes, Floats, Ints
from orpd.errors import InputError
from orpd.network import columns as c
from orpd.network.model import Grid, Network
from orpd.powerflow.admittance import admittance_terms, branch_loss, round_off
from orpd.powerflow.starts import cold_starts, is_usual, stress, symptoms

TOLERANCE = 1e-10  # pu
MAX_STEPS = 30
Q_LIMIT_TOLERANCE = 1e-8  # pu
SAME_SOLUTION = 1e-5  # pu between two voltages


@dataclass(frozen=True, eq=False)
class PowerFlow:
    """A solution, with one entry per energised bus. Its numbers are NaN unless it converged."""

    converged: bool
    loss_mw: float  # summed over the branches
    bus: Ints  # the buses' numbers
    vm: Floats  # pu
    va: Floats  # degrees
    pg_mw: Floats  # of the bus's generators together
    qg_mvar: Floats
    warnings: tuple[str, ...] = ()  # about this solution; the network has its own


def power_flow(network: Network, q_limits: bool = False) -> PowerFlow:
    """Solve a network from its stored voltages, or afresh if those miss the operating solution.

    Parameters
    ----------
    network : as `read_network` gives it.
    q_limits : whether a PV bus beyond its generators' summed limits becomes a PQ bus at that
        limit, until none is beyond. A reference bus stays one, whatever its output.

    Examples
    --------
    >>> from orpd import read_network
    >>> flow = power_flow(read_network("case14"))
    >>> flow.converged, round(flow.loss_mw, 3), flow.warnings
    (True, 13.393, ())
    """
    grid = network.grid
    admittance = _admittance(grid)
    voltage, warnings = _operating_solution(grid, admittance)
    while True:
        power = voltage * np.conj(admittance @ voltage)
        output = power + grid.demand
        allowed = np.clip(output.imag, grid.q_min, grid.q_max)
        beyond = (grid.kind == c.PV) & (np.abs(output.imag - allowed) > Q_LIMIT_TOLERANCE)
        if not (q_limits and beyond.any()):
            break
        grid = replace(
            grid,
            kind=np.where(beyond, c.PQ, grid.kind),
            generation=np.where(beyond, grid.generation.real + 1j * allowed, grid.generation),
            voltage=voltage,
        )
        voltage = _newton(grid, admittance)
    converged = bool(np.isfinite(voltage).all())
    base = grid.base_mva if converged else np.nan
    return PowerFlow(
        converged=converged,
        loss_mw=branch_loss(grid, voltage) * base,
        bus=grid.number,
        vm=np.abs(voltage),
        va=np.angle(voltage, deg=True),
        pg_mw=np.where(grid.kind == c.REF, output, grid.generation).real * base,
        qg_mvar=np.where(grid.kind == c.PQ, grid.generation, output).imag * base,
        warnings=(*warnings, *_doubts(grid, voltage)),
    )


def with_sound_start(network: Network) -> Network:
    """The network with stored voltages that lead to its operating solution, and any warning."""
    grid = network.grid
    voltage, restarted = _operating_solution(grid, _admittance(grid))
    if restarted:
        bus = network.bus.copy()
        bus[grid.bus_row, c.VM] = np.abs(voltage)
        bus[grid.bus_row, c.VA] = np.angle(voltage, deg=True)
        network = replace(network, bus=bus)
    warnings = (*restarted, *_doubts(grid, voltage))
    return replace(network, warnings=(*network.warnings, *warnings)) if warnings else network


def solved_network(network: Network, q_limits: bool = False) -> Network:
    """The network with its solution written in: Vm, Va, the references' Pg and every Qg.

    As in MATPOWER, a reference's first generator takes up the balance, and the generators of a
    bus stand at the same fraction of their reactive ranges (or share equally, lacking ranges).
    """
    flow, grid = power_flow(network, q_limits), network.grid
    if not flow.converged:
        raise InputError("the power flow does not converge, so it has no solution", network.name)
    bus, gen = network.bus.copy(), network.gen.copy()
    bus[grid.bus_row, c.VM], bus[grid.bus_row, c.VA] = flow.vm, flow.va
    live = gen[:, c.GEN_STATUS] > 0
    for i in np.flatnonzero(grid.kind != c.PQ):
        here = np.flatnonzero(live & (gen[:, c.GEN_BUS] == grid.number[i]))
        if grid.kind[i] == c.REF:
            gen[here[0], c.PG] = flow.pg_mw[i] - gen[here[1:], c.PG].sum()
        low, high = gen[here, c.QMIN], gen[here, c.QMAX]
        if not np.isfinite([low, high]).all():
            low = high = np.zeros(len(here))
        span = high - low if (high - low).sum() > 0 else np.ones(len(here))
        gen[here, c.QG] = low + (flow.qg_mvar[i] - low.sum()) * span / span.sum()
    return replace(network, bus=bus, gen=gen)


def _admittance(grid: Grid) -> sparse.csr_array:
    rows, columns, values = admittance_terms(grid)
    return sparse.csr_array((values, (rows, columns)))


@np.errstate(all="ignore")
def _operating_solution(grid: Grid, admittance: sparse.csr_array) -> tuple[Complexes, list[str]]:
    """The solution, and a warning if it is not the one that the stored voltages lead to."""
    stored = best = _newton(grid, admittance)
    for start in () if is_usual(grid, stored) else cold_starts(grid):
        found = _newton(replace(grid, voltage=start), admittance)
        if not np.isfinite(found).all():
            continue
        if np.abs(found - best).max() < SAME_SOLUTION:
            break
        if not stress(grid, best) <= stress(grid, found):  # NaN if there is none yet
            best = found
        if is_usual(grid, best):
            break
    if best is stored:
        return best, []
    outcome = "no solution"
    if np.isfinite(stored).all():
        signs = symptoms(grid, stored) or [f"down to {np.abs(stored).min():.2f} pu"]
        outcome = f"a solution that is not the operating one ({', '.join(signs)})"
    return best, [f"the stored voltages lead to {outcome}, so the flow was started afresh"]


def _doubts(grid: Grid, voltage: Complexes) -> list[str]:
    if not (signs := symptoms(grid, voltage)):
        return []
    return [
        f"the solution is far from normal operation ({', '.join(signs)}), and no other start "
        "gave a better one; check the loads, the taps and the units"
    ]


@np.errstate(all="ignore")
def _newton(grid: Grid, admittance: sparse.csr_array) -> Complexes:
    """The voltages, all NaN if the iteration fails."""
    angles, magnitudes = np.flatnonzero(grid.kind != c.REF), np.flatnonzero(grid.kind == c.PQ)
    unknown = np.r_[angles, len(grid.kind) + magnitudes]
    tolerance = max(TOLERANCE, round_off(grid))
    voltage = grid.voltage.astype(complex)
    for _ in range(MAX_STEPS + 1):
        power = voltage * np.conj(admittance @ voltage)
        gap = grid.generation - grid.demand - power
        mismatch = np.r_[gap.real, gap.imag][unknown]
        if not np.isfinite(mismatch).all():
            break
        if np.abs(mismatch).max(initial=0) < tolerance:
            return voltage
        v, s = sparse.diags_array(voltage), sparse.diags_array(power)
        terms = v @ (admittance @ v).conj()
        derivative = sparse.hstack([1j * (s - terms), s + terms])  # by angle and by dV/V
        jacobian = sparse.vstack([derivative.real, derivative.imag], format="csr")
        try:
            step = splu(jacobian[unknown][:, unknown].tocsc()).solve(mismatch)
        except RuntimeError:  # singular
            break
        voltage[angles] *= np.exp(1j * step[: len(angles)])
        voltage[magnitudes] *= 1 + step[len(angles) :]
    return np.full(len(voltage), complex(np.nan, np.nan))
