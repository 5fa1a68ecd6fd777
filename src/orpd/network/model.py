"""A network as its case file gives it, and the per-unit view that solvers work on."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from orpd.arrays import Complexes, Floats, Ints
from orpd.network import columns as c

NO_LIMIT_MW = 9999.0  # what case files write for none


@dataclass(frozen=True, eq=False)
class Grid:
    """The energised buses and live branches, indexed from 0 in file order, in pu and radians."""

    base_mva: float
    # One entry per bus.
    bus_row: Ints  # its row in Network.bus
    number: Ints
    kind: Ints  # PQ, PV or REF; a PV bus with no live generator is PQ
    demand: Complexes
    generation: Complexes  # scheduled; Q counts at PQ buses only, P at all but references
    shunt: Complexes  # admittance
    voltage: Complexes  # as stored, with the set-point's magnitude where one is held
    vm_min: Floats
    vm_max: Floats
    q_min: Floats  # summed over the live generators
    q_max: Floats
    # One entry per branch.
    branch_row: Ints  # its row in Network.branch
    from_bus: Ints
    to_bus: Ints
    series: Complexes  # admittance
    charging: Floats  # total shunt susceptance, half at each end
    conductance: Floats  # total shunt conductance (iron losses), half at each end
    ratio: Floats  # 1 on a line
    shift: Floats
    rating: Floats  # infinite where the case gives none
    angle_min: Floats  # of Va[from] - Va[to]; infinite where the case gives none
    angle_max: Floats

    @property
    def scheduled(self) -> Complexes:
        """Generation less demand. Reactive generation counts at load buses only."""
        return np.where(self.kind == c.PQ, self.generation, self.generation.real) - self.demand


@dataclass(frozen=True, eq=False)
class Network:
    """MATPOWER's matrices, read-only, with every row of the file, in service or not."""

    name: str
    base_mva: float
    bus: Floats
    gen: Floats
    branch: Floats
    extras: Mapping[str, Floats] = field(default_factory=dict)  # gencost, branch_g and the like
    warnings: tuple[str, ...] = ()  # the notes, and what a check of the matrices finds
    notes: tuple[str, ...] = ()  # what reading left out or changed, which the matrices cannot show

    def __post_init__(self) -> None:
        for matrix in (self.bus, self.gen, self.branch):
            matrix.flags.writeable = False

    def to_pypower(self) -> dict[str, Any]:
        """A PYPOWER case with matrices of its own."""
        matrices = {"bus": self.bus, "gen": self.gen, "branch": self.branch}
        copies = {name: matrix.copy() for name, matrix in matrices.items()}
        return {"version": "2", "baseMVA": self.base_mva, **copies}

    @cached_property
    def grid(self) -> Grid:
        """The per-unit view."""
        bus_row = np.flatnonzero(self.bus[:, c.BUS_TYPE] != c.ISOLATED)
        bus, base = self.bus[bus_row], self.base_mva
        number = bus[:, c.BUS_I].astype(np.intp)
        order = np.argsort(number)

        def index(numbers: Floats) -> Ints:
            return order[np.searchsorted(number, numbers, sorter=order)]

        gen = self.gen[(self.gen[:, c.GEN_STATUS] > 0) & np.isin(self.gen[:, c.GEN_BUS], number)]
        at = index(gen[:, c.GEN_BUS])

        def summed(column: int) -> Floats:
            return np.bincount(at, gen[:, column], len(bus)) / base

        kind = np.full(len(bus), c.PQ, np.intp)
        kind[at] = bus[at, c.BUS_TYPE]
        set_point = np.ones(len(bus))
        set_point[at] = gen[:, c.VG]  # the last generator of a bus wins
        stored = np.where(bus[:, c.VM] > 0, bus[:, c.VM], 1.0)

        ends_live = np.isin(self.branch[:, [c.F_BUS, c.T_BUS]], number).all(axis=1)
        branch_row = np.flatnonzero((self.branch[:, c.BR_STATUS] != 0) & ends_live)
        branch = self.branch[branch_row]
        conductance = self.extras.get("branch_g", np.zeros(len(self.branch)))
        angle_min, angle_max = _angle_limits(branch)
        return Grid(
            base_mva=base,
            bus_row=bus_row,
            number=number,
            kind=kind,
            demand=_complex(bus, c.PD, c.QD) / base,
            generation=summed(c.PG) + 1j * summed(c.QG),
            shunt=_complex(bus, c.GS, c.BS) / base,
            voltage=np.where(kind == c.PQ, stored, set_point)
            * np.exp(1j * np.radians(bus[:, c.VA])),
            vm_min=bus[:, c.VMIN],
            vm_max=bus[:, c.VMAX],
            q_min=summed(c.QMIN),
            q_max=summed(c.QMAX),
            branch_row=branch_row,
            from_bus=index(branch[:, c.F_BUS]),
            to_bus=index(branch[:, c.T_BUS]),
            series=1 / _complex(branch, c.BR_R, c.BR_X),
            charging=branch[:, c.BR_B],
            conductance=conductance.ravel()[branch_row],
            ratio=np.where(branch[:, c.TAP] == 0, 1.0, branch[:, c.TAP]),
            shift=np.radians(branch[:, c.SHIFT]),
            rating=np.where(branch[:, c.RATE_A] > 0, branch[:, c.RATE_A] / base, np.inf),
            angle_min=angle_min,
            angle_max=angle_max,
        )


def _angle_limits(branch: Floats) -> tuple[Floats, Floats]:
    """As in MATPOWER, a full turn is no limit, and neither is a pair of zeros."""
    if branch.shape[1] <= c.ANGMAX:
        return np.full(len(branch), -np.inf), np.full(len(branch), np.inf)
    low, high = branch[:, c.ANGMIN], branch[:, c.ANGMAX]
    given = (low != 0) | (high != 0)
    return (
        np.where(given & (low > -360), np.radians(low), -np.inf),
        np.where(given & (high < 360), np.radians(high), np.inf),
    )


def _complex(matrix: Floats, real: int, imaginary: int) -> Complexes:
    return np.asarray(matrix[:, real] + 1j * matrix[:, imaginary], np.complex128)
