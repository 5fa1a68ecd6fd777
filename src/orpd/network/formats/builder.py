"""A MATPOWER case, put together element by element."""

import math
from collections import defaultdict
from typing import Any

import numpy as np

from orpd.network import columns as c
from orpd.network.model import NO_LIMIT_MW
from orpd.wording import listing

MAX_ELEMENTS = 1_000_000
VOLTAGE_LIMITS = (0.9, 1.1)  # pu, where the format has none


class CaseBuilder:
    """Powers are in MW and Mvar, and admittances in pu. A fault raises ValueError."""

    def __init__(self, base_mva: float) -> None:
        if not 0 < base_mva < math.inf:
            raise ValueError(f"the MVA base must be a positive number, not {base_mva:g}")
        self.base_mva = base_mva
        self.buses: dict[int, list[float]] = {}
        self.generators: list[list[float]] = []
        self.branches: list[list[float]] = []
        self._conductance: list[float] = []
        self._notes: dict[str, list[str]] = defaultdict(list)

    def note(self, what: str, place: object = "") -> None:
        """Something that the reading changed or left out. Places of one kind share a warning."""
        self._notes[what] += [str(place)] if place != "" else []

    def add_bus(
        self,
        number: int,
        kind: int,
        kv: float,
        vm: float = 1.0,
        va: float = 0.0,
        limits: tuple[float, float] = VOLTAGE_LIMITS,
    ) -> None:
        if number in self.buses:
            raise ValueError(f"bus {number} is defined twice")
        self._count()
        self.buses[number] = [number, kind, 0, 0, 0, 0, 1, vm, va, kv, 1, limits[1], limits[0]]

    def bus(self, number: int) -> list[float]:
        if number not in self.buses:
            raise ValueError(f"there is no bus {number}")
        return self.buses[number]

    def add_load(self, number: int, power: complex) -> None:
        self.bus(number)[c.PD] += power.real
        self.bus(number)[c.QD] += power.imag

    def add_shunt(self, number: int, admittance: complex) -> None:
        self.bus(number)[c.GS] += admittance.real * self.base_mva
        self.bus(number)[c.BS] += admittance.imag * self.base_mva

    def add_generator(
        self,
        number: int,
        power: complex,
        set_point: float,
        q_limits: tuple[float, float],
        p_limits: tuple[float, float] = (0, NO_LIMIT_MW),
        live: bool = True,
    ) -> None:
        self.bus(number)
        self._count()
        row = [number, power.real, power.imag, *q_limits[::-1], set_point, self.base_mva, live]
        self.generators.append([*row, *p_limits[::-1]])

    def add_branch(
        self,
        ends: tuple[int, int],
        impedance: complex,
        shunt: complex = 0,
        ratio: float = 0.0,
        shift: float = 0.0,
        ratings: tuple[float, ...] = (0, 0, 0),
        live: bool = True,
    ) -> None:
        """`shunt` is the total, of which each end gets half. A line has the ratio 0."""
        for number in ends:
            self.bus(number)
        self._count()
        series = [impedance.real, impedance.imag, shunt.imag]
        self.branches.append([*ends, *series, *ratings, ratio, shift, live, -360, 360])
        self._conductance.append(shunt.real)

    def add_end_shunts(self, at_from: complex, at_to: complex) -> None:
        """Unequal shunts at the two buses of the last branch, outside its tap.

        The branch takes their conductance, so that it counts as loss, and the buses the rest.
        """
        branch, conductance = self.branches[-1], (at_from + at_to).real
        if branch[c.BR_STATUS] and (at_from or at_to):
            self._conductance[-1] += conductance
            ratio = branch[c.TAP] or 1
            self.add_shunt(int(branch[c.F_BUS]), at_from - conductance / 2 / ratio**2)
            self.add_shunt(int(branch[c.T_BUS]), at_to - conductance / 2)

    def fields(self) -> dict[str, Any]:
        notes = [f"{what} ({listing(at)})" if at else what for what, at in self._notes.items()]
        iron = {"branch_g": np.array(self._conductance)[:, None]} if any(self._conductance) else {}
        return iron | {
            "baseMVA": self.base_mva,
            "bus": list(self.buses.values()),
            "gen": self.generators,
            "branch": self.branches,
            "notes": Notes(notes),
        }

    def _count(self) -> None:
        if len(self.buses) + len(self.generators) + len(self.branches) >= MAX_ELEMENTS:
            raise ValueError(f"has more than the limit of {MAX_ELEMENTS:,} elements")


class Notes(tuple[str, ...]):
    """A reader's warnings. No file can hold a field of this type."""


def star_impedances(z12: complex, z23: complex, z31: complex) -> tuple[complex, complex, complex]:
    """Each winding's share of the impedances between the pairs of three windings."""
    return (z12 + z31 - z23) / 2, (z12 + z23 - z31) / 2, (z23 + z31 - z12) / 2
