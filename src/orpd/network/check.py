"""What every network must satisfy before it is solved, and the warnings of the policies."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from orpd.arrays import Bools, Floats, Ints
from orpd.errors import InputError
from orpd.network import columns as c
from orpd.network.model import Grid, Network
from orpd.network.omissions import omissions
from orpd.wording import named

COLUMN_NAMES = {
    "bus": "bus_i type Pd Qd Gs Bs area Vm Va baseKV zone Vmax Vmin",
    "gen": "bus Pg Qg Qmax Qmin Vg mBase status Pmax Pmin",
    "branch": "fbus tbus r x b rateA rateB rateC ratio angle status",
}
_UNUSED = ("area", "baseKV", "zone", "mBase", "rateB", "rateC")
_MAY_BE_INFINITE = ("Vmax", "Vmin", "Qmax", "Qmin", "Pmax", "Pmin", "rateA")
_MAX_BUS_NUMBER = 2**53  # floats hold every whole number up to here
_MAX_MAGNITUDE = 1e30  # far beyond any real datum, and safe to square or invert


def checked(network: Network, file: object) -> Network:
    """`network` with its warnings brought up to date, or an error that names `file`."""
    for cause in _faults(network):
        raise InputError(cause, file)
    island = _islands(network.grid)
    network = _with_live_references(network, island, file)
    grid = network.grid
    stranded = ~np.isin(island, island[grid.kind == c.REF])
    if stranded.any():
        cause = (
            f"no branch in service leads from {_buses(grid.number[stranded])} to a reference bus; "
            "give each island a reference (type 3), or mark its buses as isolated (type 4)"
        )
        raise InputError(cause, file)
    warnings = (*network.notes, *_warnings(network, island), *omissions(network))
    return replace(network, warnings=warnings)


def _with_live_references(network: Network, island: Ints, file: object) -> Network:
    """As in PYPOWER, the first PV bus stands in for a reference with no generator in service."""
    grid, bus, notes = network.grid, network.bus.copy(), list(network.notes)
    stopped = (bus[grid.bus_row, c.BUS_TYPE] == c.REF) & (grid.kind != c.REF)
    if not stopped.any():
        return network
    served = set(island[grid.kind == c.REF].tolist())
    first_pv = {island[at]: at for at in np.flatnonzero(grid.kind == c.PV)[::-1]}
    for at in np.flatnonzero(stopped):
        cause = f"bus {grid.number[at]} is a reference bus but has no generator in service"
        bus[grid.bus_row[at], c.BUS_TYPE] = c.PV
        if island[at] in served:
            notes.append(f"{cause}, so it is solved as a load bus")
        elif (heir := first_pv.get(island[at])) is not None:
            bus[grid.bus_row[heir], c.BUS_TYPE] = c.REF
            served.add(island[at])
            notes.append(
                f"{cause}, so bus {grid.number[heir]}, the first PV bus, became the reference"
            )
        else:
            raise InputError(f"{cause}, and its island has no PV bus to take its place", file)
    return replace(network, bus=bus, notes=tuple(notes))


def _faults(network: Network) -> Iterator[str]:
    """Each check relies on those before it, so only the first fault may be drawn."""
    if not 1 / _MAX_MAGNITUDE < network.base_mva < _MAX_MAGNITUDE:
        yield f"baseMVA must be a positive number, not {network.base_mva:g}"
    for table in COLUMN_NAMES:
        yield from _table_faults(network, table)
    yield from _bus_faults(network)
    yield from _gen_faults(network)
    yield from _branch_faults(network)


def _table_faults(network: Network, table: str) -> Iterator[str]:
    matrix: Floats = getattr(network, table)
    names = COLUMN_NAMES[table].split()
    if not matrix.size:
        yield f"the {table} matrix is empty"
    if matrix.shape[1] < len(names):
        yield (
            f"the {table} matrix has {matrix.shape[1]} columns but needs {len(names)}: "
            + ", ".join(names)
        )
    for column, name in enumerate(names):
        values = matrix[:, column]
        if name not in _UNUSED:
            bad = np.isnan(values) if name in _MAY_BE_INFINITE else ~(abs(values) < _MAX_MAGNITUDE)
            for row, place in _rows(network, table, bad):
                yield f"{place} has {name} = {values[row]:g}, which is not a usable number"


def _bus_faults(network: Network) -> Iterator[str]:
    bus = network.bus
    number, kind = bus[:, c.BUS_I], bus[:, c.BUS_TYPE]
    # PYPOWER has cases that count from 0.
    for _, place in _rows(network, "bus", (number % 1 != 0) | (number < 0)):
        yield f"{place}: a bus number must be a whole number, and not negative"
    for _, place in _rows(network, "bus", number >= _MAX_BUS_NUMBER):
        yield f"{place}: the bus number is too large"
    numbers, counts = np.unique(number, return_counts=True)
    for repeated in numbers[counts > 1]:
        first, second = np.flatnonzero(number == repeated)[:2] + 1
        yield f"bus {repeated:.15g} is defined twice (bus rows {first} and {second})"
    for row, place in _rows(network, "bus", ~np.isin(kind, (c.PQ, c.PV, c.REF, c.ISOLATED))):
        yield f"{place} has type {kind[row]:g}, not 1 (PQ), 2 (PV), 3 (reference) or 4 (isolated)"
    if c.REF not in kind:
        yield "has no reference bus; give one generator's bus type 3"
    for table, columns in (("gen", [c.GEN_BUS]), ("branch", [c.F_BUS, c.T_BUS])):
        ends = getattr(network, table)[:, columns]
        unknown = ~np.isin(ends, number)
        for row, place in _rows(network, table, np.asarray(unknown.any(axis=1))):
            yield f"{place}: there is no bus {ends[row][unknown[row]][0]:.15g}"


def _gen_faults(network: Network) -> Iterator[str]:
    gen, holding = network.gen, _holds_voltage(network)
    for row, place in _rows(network, "gen", holding & (gen[:, c.VG] <= 0)):
        yield f"{place} has the set-point Vg = {gen[row, c.VG]:g}, which must be positive"
    impossible = (gen[:, c.QMIN] == np.inf) | (gen[:, c.QMAX] == -np.inf)
    for _, place in _rows(network, "gen", (gen[:, c.GEN_STATUS] > 0) & impossible):
        yield f"{place} has an infinite Q limit of the wrong sign; Qmax comes before Qmin"


def _branch_faults(network: Network) -> Iterator[str]:
    bus, branch = network.bus, network.branch
    conductance = network.extras.get("branch_g", np.zeros(len(branch))).ravel()
    if len(conductance) != len(branch) or not (abs(conductance) < _MAX_MAGNITUDE).all():
        yield f"branch_g must hold one usable number for each of the {len(branch)} branches"
    status, ratio = branch[:, c.BR_STATUS], branch[:, c.TAP]
    # MATPOWER would multiply the admittance by any other status.
    for row, place in _rows(network, "branch", ~np.isin(status, (0, 1))):
        yield f"{place} has status {status[row]:g}, not 0 or 1"
    isolated = bus[bus[:, c.BUS_TYPE] == c.ISOLATED, c.BUS_I]
    live = (status == 1) & ~np.isin(branch[:, [c.F_BUS, c.T_BUS]], isolated).any(axis=1)
    impedance = np.hypot(branch[:, c.BR_R], branch[:, c.BR_X])
    for bad, cause in (
        (impedance < 1 / _MAX_MAGNITUDE, "has zero impedance; give it a small reactance"),
        (branch[:, c.F_BUS] == branch[:, c.T_BUS], "joins a bus to itself"),
        (
            (ratio != 0) & (ratio < 1 / _MAX_MAGNITUDE),
            "needs a positive tap ratio, or 0 for a line",
        ),
    ):
        for _, place in _rows(network, "branch", live & bad):
            yield f"{place} {cause}"


def _warnings(network: Network, island: Ints) -> Iterator[str]:
    grid = network.grid
    references = grid.kind == c.REF
    shared = references & (np.bincount(island, references)[island] > 1)
    if shared.any():
        yield (
            f"{_buses(grid.number[shared])} are references that share an island; "
            "each holds its set-point and its stored angle"
        )
    held = np.unique(network.gen[_holds_voltage(network)][:, [c.GEN_BUS, c.VG]], axis=0)[:, 0]
    if len(conflicts := np.unique(held[1:][held[1:] == held[:-1]])):
        yield (
            f"the generators at {_buses(conflicts)} have different set-points Vg; "
            "the last one in service in the file wins"
        )
    for name, crossed in (("V", grid.vm_min > grid.vm_max), ("Q", grid.q_min > grid.q_max)):
        if crossed.any():
            where = _buses(grid.number[crossed])
            yield f"{name}min is above {name}max at {where}, so no setting can keep these limits"


def _holds_voltage(network: Network) -> Bools:
    """Which generators are in service at a PV or reference bus."""
    bus, gen = network.bus, network.gen
    held = bus[np.isin(bus[:, c.BUS_TYPE], (c.PV, c.REF)), c.BUS_I]
    return (gen[:, c.GEN_STATUS] > 0) & np.isin(gen[:, c.GEN_BUS], held)


def _islands(grid: Grid) -> Ints:
    """A label per bus, by union-find: importing SciPy's would take longer than a small case."""
    parent = list(range(len(grid.number)))

    def root(bus: int) -> int:
        while parent[bus] != bus:
            parent[bus] = parent[parent[bus]]
            bus = parent[bus]
        return bus

    for one, other in zip(grid.from_bus.tolist(), grid.to_bus.tolist(), strict=True):
        parent[root(one)] = root(other)
    return np.array([root(bus) for bus in range(len(parent))], np.intp)


def _rows(network: Network, table: str, chosen: Bools) -> Iterator[tuple[int, str]]:
    """The chosen rows, each with the words that let a user find it."""
    label = {
        "bus": "bus {:.15g}",
        "gen": "the generator at bus {:.15g}",
        "branch": "the branch from bus {:.15g} to bus {:.15g}",
    }[table]
    for row in np.flatnonzero(chosen).tolist():
        yield row, f"{label.format(*getattr(network, table)[row])} ({table} row {row + 1})"


def _buses(numbers: Ints | Floats) -> str:
    return named("bus", [str(int(number)) for number in numbers], 10)
