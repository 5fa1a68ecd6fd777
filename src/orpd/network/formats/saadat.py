"""The matrices `busdata` and `linedata` of Saadat's Power System Analysis."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from orpd.arrays import Floats
from orpd.errors import InputError
from orpd.network import columns as c
from orpd.network.formats.builder import VOLTAGE_LIMITS, CaseBuilder
from orpd.network.formats.records import whole

LAYOUT = (
    "only Saadat's is read: busdata = [bus, code (1 slack, 2 PV, 0 load), V, angle, Pd, Qd, Pg, "
    "Qg, Qmin, Qmax, injected Mvar] and linedata = [from, to, R, X, B/2, tap]. Put the columns in "
    "that order in one file, or write a MATPOWER case"
)
_KINDS = {0.0: c.PQ, 1.0: c.REF, 2.0: c.PV}


def has_own_matrices(variables: Mapping[str, Any]) -> bool:
    return any(_plain(name).startswith(("busd", "lined", "branchdat")) for name in variables)


def from_saadat(variables: Mapping[str, Any], file: object) -> dict[str, Any]:
    named = {_plain(name): value for name, value in variables.items()}
    bus, line = (
        _matrix(named, name, width, file) for name, width in (("busdata", 11), ("linedata", 6))
    )
    if not np.isin(bus[:, 1], list(_KINDS)).all() or (bus[:, 1] == 1).sum() > max(1, len(bus) / 2):
        raise InputError(f"busdata has other bus codes; of the layouts in use, {LAYOUT}", file)
    place = "basemva"
    try:
        given = np.ravel(named.get("basemva", 100.0))
        if given.size != 1 or given.dtype.kind not in "iuf":
            raise ValueError("must be one number")
        case = CaseBuilder(float(given[0]))
        for row, values in enumerate(bus.tolist(), 1):
            place = f"busdata row {row}"
            _bus(case, values)
        for row, (start, end, r, x, half, tap) in enumerate(line.tolist(), 1):
            place, ratio = f"linedata row {row}", tap if tap > 0 and tap != 1 else 0
            ends = whole(start, "a bus"), whole(end, "a bus")
            case.add_branch(ends, complex(r, x), 2j * half, ratio)
            if ratio:  # Saadat's charging lies outside the tap
                case.add_end_shunts(1j * half * (1 - ratio**-2), 0)
    except (ValueError, ArithmeticError) as error:
        raise InputError(f"{place}: {error}", file) from None
    limits = "{} to {} pu".format(*VOLTAGE_LIMITS)
    case.note(f"read in Saadat's layout, which has no voltage limits, so they are {limits}")
    if "basemva" not in named:
        case.note("there is no basemva, so it is 100")
    return case.fields()


def _plain(name: str) -> str:
    return str(name).lower().replace("_", "")


def _matrix(named: Mapping[str, Any], name: str, width: int, file: object) -> Floats:
    matrix = named.get(name)
    if not isinstance(matrix, np.ndarray) or matrix.ndim != 2 or matrix.dtype.kind not in "iuf":
        raise InputError(f"has no matrix {name}; of the layouts in use, {LAYOUT}", file)
    if matrix.shape[1] != width:
        raise InputError(
            f"{name} has {matrix.shape[1]} columns; of the layouts in use, {LAYOUT}", file
        )
    return matrix.astype(np.float64)


def _bus(case: CaseBuilder, row: list[float]) -> None:
    number, code, vm, va, pd, qd, pg, qg, q_min, q_max, injected = row
    bus, kind, vm = whole(number, "the bus"), _KINDS[code], vm if vm > 0 else 1.0
    case.add_bus(bus, kind, 0, vm, va)
    case.add_load(bus, complex(pd, qd - injected) - (complex(pg, qg) if kind == c.PQ else 0))
    if injected:
        case.note("the last column is constant Mvar, to which a shunt control adds", f"bus {bus}")
    if kind != c.PQ:
        limits = (q_min, q_max) if q_min or q_max else (-math.inf, math.inf)
        case.add_generator(bus, complex(pg, qg), vm, limits)
