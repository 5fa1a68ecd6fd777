"""The kernel's data: the tables that all lanes share, and the arrays with a value per lane."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from orpd.arrays import Floats
from orpd.powerflow.simd import LANES

Records = NDArray[Any]
Indices = NDArray[np.uint32]

EITHER = 0  # beside PQ, PV and REF: a bus that holds its voltage in some lanes only

# A report has SUMMARY numbers. A whole solution follows them: PER_BUS rows as long as the grid
# has buses, in its order, and then each branch's apparent power.
LOSS, DEVIATION, L_INDEX, MAX_VIOLATION, EXCESS, SQUARED, SUMMARY = 0, 1, 2, 3, 4, 7, 10
VOLTAGE, REACTIVE, BRANCH = range(3)  # offsets from EXCESS and SQUARED
# Two rows hold V as complex numbers. Then come |V|, the generators' Q and the limit that they hold.
VM, OUTPUT, SIDE, PER_BUS = range(2, 6)


class Tables(NamedTuple):
    """What a family of cases shares. The admittance matrix has `fixed` and `varied` entries."""

    bus: Records
    row: Records  # per bus, and one more: where its part of fixed, varied and the factors begins
    fixed: Records
    varied: Records  # their values are in Case.admittance
    term: Records  # a controlled entry is a sum of terms, each Case.term times two settings
    column: Indices  # as in symbolic.Pattern
    target: Indices
    fill: Indices  # the slots that are zero in the Jacobian
    factors: NDArray[np.float32]  # of the Jacobian at the warm start, `bus["start"]`
    either: Indices  # the buses of that kind
    site: Records
    injection: Records
    branch: Records
    patches: Indices  # (members, fields of Case)
    patch_start: Indices  # per patch, and one more: where its part of `change` begins
    change: Records
    per_mvar: float
    tolerance: float
    l_index: bool
    switching: bool


class Case(NamedTuple):
    """The numbers that may differ between the members of a family. Pairs are stored as complex."""

    column: Floats  # per site: its entry of the control vector, or -1
    own_setting: Floats  # per site: the value that holds without a control
    admittance: Floats
    term: Floats
    scheduled: Floats  # generation less demand
    start: Floats  # the stored voltage, of magnitude 1 where a setting gives the magnitude
    is_load: Floats
    conductance: Floats  # of the bus's shunt
    weight: Floats
    voltage_range: Floats
    reactive_range: Floats
    shift: Floats  # per branch: exp(-j shift), or 0 if it is out
    branch: Floats  # y_ff, y_ft, y_tf and y_tt of each; like `rating`, empty if none is rated
    rating: Floats
    angle_range: Floats  # of the branches that have one


class Iterate(NamedTuple):
    """Newton's arrays in one precision."""

    voltage: Any
    power: Any
    step: Any  # the mismatch, and then the step: angle + j dV/V
    lu: Any


class Work(NamedTuple):
    """One thread's scratch arrays. The last axis of each is the lane."""

    numbers: Floats  # the memory of `case`
    case: Case
    patches: Indices  # per field: the patch that the lane holds
    task: NDArray[np.int64]  # which flow the lane solves
    setting: Floats
    scheduled: Floats  # with the injections
    side: Floats  # per bus: -1 or +1 while it holds its lower or upper reactive limit, else 0
    report: Floats
    single: Iterate
    double: Iterate


def workspace(tables: Tables, leader: Case) -> Work:
    """Scratch arrays with the leader in every lane."""
    size, slots = len(tables.bus), len(tables.column) + 1  # one takes what the factors leave out
    numbers = _lanes(sum(field.size for field in leader))
    numbers[:] = np.concatenate([field.ravel() for field in leader])[:, None]
    fields = np.split(numbers, np.cumsum([field.size for field in leader])[:-1])

    def iterate(dtype: Any) -> Iterate:
        shapes = (size, 2), (size, 2), (size, 2), (slots, 2, 2)
        return Iterate(*(_lanes(*shape, dtype=dtype) for shape in shapes))

    return Work(
        numbers=numbers,
        case=Case(*(f.reshape(*own.shape, LANES) for f, own in zip(fields, leader, strict=True))),
        patches=_lanes(len(leader), dtype=np.uint32),
        task=_lanes(dtype=np.int64),
        setting=_lanes(len(tables.site) + 1),
        scheduled=_lanes(size, 2),
        side=_lanes(size),
        report=_lanes(SUMMARY + PER_BUS * size + len(tables.branch)),
        single=iterate(np.float32),
        double=iterate(np.float64),
    )


def records(**fields: NDArray[Any]) -> Records:
    """A structured array. Integers become unsigned, which spares numba a test at each index."""
    kinds = [(name, np.uint32 if a.dtype.kind == "i" else a.dtype) for name, a in fields.items()]
    table = np.zeros(len(next(iter(fields.values()))), np.dtype(kinds, align=True))
    for name, values in fields.items():
        table[name] = values
    return table


def _lanes(*shape: int, dtype: Any = np.float64) -> Any:
    count = int(np.prod(shape)) * LANES
    memory = np.zeros(count + 16, dtype)
    offset = -memory.ctypes.data % 64 // memory.itemsize  # align to a cache line
    return memory[offset : offset + count].reshape(*shape, LANES)
