"""Telling a power flow's operating solution from its others, and starts that lead to it.

The equations have many solutions. Those that no network runs at have collapsed voltages or huge
angles, and so far larger currents than the operating one.
"""

from collections.abc import Iterator

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from orpd.arrays import Bools, Complexes, Floats
from orpd.network import columns as c
from orpd.network.model import Grid
from orpd.powerflow.admittance import branch_loss, series_voltages

# Outside the usual range, other starts are tried; outside the credible one, the user is warned.
USUAL_VM, CREDIBLE_VM = (0.85, 1.25), (0.7, 1.5)  # pu
USUAL_ANGLE, CREDIBLE_ANGLE = 45, 90  # degrees across a branch, less its phase shift
CREDIBLE_LOSS = 0.3  # of all demand and scheduled generation
_IDLE_DROP = 0.1  # pu across a branch; below it, a large share of loss only means little load


def is_usual(grid: Grid, voltage: Complexes) -> bool:
    """Whether a solution is plainly the operating one."""
    vm = np.abs(voltage)
    return bool(
        USUAL_VM[0] < vm.min() <= vm.max() < USUAL_VM[1]
        and _angles(grid, voltage).max(initial=0) < USUAL_ANGLE
        and not symptoms(grid, voltage)
    )


def symptoms(grid: Grid, voltage: Complexes) -> list[str]:
    """What no network in operation shows."""
    found, vm, angles = [], np.abs(voltage), _angles(grid, voltage)
    if vm.min() < CREDIBLE_VM[0] or vm.max() > CREDIBLE_VM[1]:
        at = vm.argmin() if vm.min() < CREDIBLE_VM[0] else vm.argmax()
        found.append(f"{vm[at]:.2f} pu at bus {grid.number[at]}")
    if angles.max(initial=0) > CREDIBLE_ANGLE:
        ends = grid.number[[grid.from_bus[angles.argmax()], grid.to_bus[angles.argmax()]]]
        found.append(f"{angles.max():.0f}° across the branch {ends[0]}-{ends[1]}")
    scheduled = grid.generation.real[grid.kind != c.REF]
    carried = max(np.abs(grid.demand).sum(), np.abs(scheduled).sum())
    loss, drop = branch_loss(grid, voltage), np.abs(np.subtract(*series_voltages(grid, voltage)))
    if loss > CREDIBLE_LOSS * carried and drop.max(initial=0) > _IDLE_DROP:
        load = grid.demand.real.sum() * grid.base_mva
        found.append(f"a loss of {loss * grid.base_mva:,.1f} MW on a load of {load:,.1f} MW")
    return found


def stress(grid: Grid, voltage: Complexes) -> float:
    """The sum of |z| |I|² over the branches, which is least at the operating solution."""
    drop = np.subtract(*series_voltages(grid, voltage))
    return float(np.sum(np.abs(grid.series) * np.abs(drop) ** 2))


def cold_starts(grid: Grid) -> Iterator[Complexes]:
    """Voltages that owe nothing to the stored ones: at the DC flow's angles, then at no load."""
    reference, loaded = grid.kind == c.REF, grid.kind == c.PQ
    try:
        turn = _spread(grid, np.exp(1j * grid.shift), reference, grid.voltage)
        vm = np.abs(_spread(grid, grid.ratio, ~loaded, np.abs(grid.voltage)))
        injection = (grid.generation - grid.demand - grid.shunt).real
        # The surplus is what the branches lose, so it is drawn at the loads, not at the reference.
        load = np.abs(grid.demand.real)
        if load.any() and 0 < (surplus := injection.sum()) < CREDIBLE_LOSS * load.sum():
            injection = injection - surplus * load / load.sum()
        dc_angle = _spread(grid, np.ones(len(grid.ratio)), reference, 0 * vm, injection).real
    except RuntimeError:  # singular
        return
    yield vm * np.exp(1j * (np.angle(turn) + dc_angle))
    yield np.where(loaded, 1, vm) * np.exp(1j * np.angle(turn))


def _spread(
    grid: Grid,
    tap: Floats | Complexes,
    fixed: Bools,
    values: Floats | Complexes,
    injection: Floats | float = 0.0,
) -> Complexes:
    """`values` where they are `fixed`, and elsewhere as a lossless network with `tap` has them."""
    weight = np.abs(grid.series) * np.where(grid.series.imag > 0, -1, 1)
    count, branch = len(grid.kind), np.arange(len(weight))
    entries = np.r_[1 / tap, -np.ones(len(weight))].astype(complex)
    places = np.r_[branch, branch], np.r_[grid.from_bus, grid.to_bus]
    incidence = sparse.csr_array((entries, places), shape=(len(weight), count))
    laplacian = (incidence.conj().T @ sparse.diags_array(weight) @ incidence).tocsr()
    result, free = np.where(fixed, values, 0).astype(complex), np.flatnonzero(~fixed)
    if len(free):
        known = (injection - laplacian @ result)[free]
        result[free] = splu(laplacian[free][:, free].tocsc()).solve(known)
    return result


def _angles(grid: Grid, voltage: Complexes) -> Floats:
    near, far = series_voltages(grid, voltage)
    angles: Floats = np.abs(np.angle(near * far.conj(), deg=True))
    return angles
