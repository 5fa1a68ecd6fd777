"""The admittances of MATPOWER's branch model."""

import numpy as np

from orpd.arrays import Complexes, Ints
from orpd.network.model import Grid


def branch_admittances(grid: Grid) -> Complexes:
    """Rows y_ff, y_ft, y_tf and y_tt, with the ideal transformer at the from end."""
    tap = grid.ratio * np.exp(1j * grid.shift)
    own = grid.series + (grid.conductance + 1j * grid.charging) / 2
    return np.array([own / grid.ratio**2, -grid.series / tap.conj(), -grid.series / tap, own])


def admittance_terms(grid: Grid) -> tuple[Ints, Ints, Complexes]:
    """Rows, columns and values that sum to the bus admittance matrix.

    Every branch's y_ff comes first, then y_ft, y_tf and y_tt, then every bus's shunt.
    """
    f, t, bus = grid.from_bus, grid.to_bus, np.arange(len(grid.kind))
    values = np.concatenate([*branch_admittances(grid), grid.shunt])
    return np.concatenate([f, f, t, t, bus]), np.concatenate([f, t, f, t, bus]), values


def round_off(grid: Grid) -> float:
    """A mismatch, in pu, that double precision can reach despite the grid's tiniest impedances."""
    return float(
        8 * np.finfo(float).eps * np.sqrt(np.sum(grid.series.real**2 + grid.series.imag**2))
    )


def mismatch_tolerance(grid: Grid) -> float:
    """In pu: the kernel's limit on the mismatch's norm, which a bound must allow at each bus."""
    return max(1e-8, round_off(grid))


def series_voltages(grid: Grid, voltage: Complexes) -> tuple[Complexes, Complexes]:
    """At the two ends of each series impedance: behind the tap, and at the to bus."""
    return voltage[grid.from_bus] / (grid.ratio * np.exp(1j * grid.shift)), voltage[grid.to_bus]


def branch_loss(grid: Grid, voltage: Complexes) -> float:
    """In pu, summed from each impedance, which stays exact where huge admittances cancel."""
    behind_tap, far_end = series_voltages(grid, voltage)
    copper = grid.series.real * np.abs(behind_tap - far_end) ** 2
    iron = grid.conductance / 2 * (np.abs(behind_tap) ** 2 + np.abs(far_end) ** 2)
    return float(np.sum(copper + iron))
