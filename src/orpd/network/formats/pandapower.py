"""A pandapower network as the case that its `runpp` solves by default."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

import networkx as nx

from orpd.errors import InputError
from orpd.network import columns as c
from orpd.network.formats.builder import VOLTAGE_LIMITS, CaseBuilder
from orpd.network.formats.pandapower_tables import Element, Tables
from orpd.network.formats.pandapower_transformers import three_windings, two_windings
from orpd.network.model import NO_LIMIT_MW

_LEFT_OUT = (
    "dcline",
    "svc",
    "tcsc",
    "ssc",
    "vsc",
    "vsc_stacked",
    "vsc_bipolar",
    "line_dc",
    "controller",
)
_INNER_LIMITS = (0.5, 1.5)  # pu, at a star point or an open end, which is no bus of the network
_SWITCH_RX = 2.0  # runpp's default


def from_pandapower(net: Mapping[str, Any], file: object) -> dict[str, Any]:
    tables = Tables(net)
    try:
        return _Converter(tables).convert()
    except ValueError as error:
        raise InputError(f"{tables.current}: {error}", file) from None
    except ArithmeticError:
        cause = "has a zero or a huge number where neither can be"
        raise InputError(f"{tables.current}: {cause}", file) from None


class _Converter:
    def __init__(self, tables: Tables) -> None:
        self.tables, self.case = tables, CaseBuilder(tables.options("sn_mva", 1))
        self.numbers: dict[float, int] = {}  # by pandapower's index
        self.dead: set[int] = set()
        self.open_ends: set[tuple[str, float, float]] = set()
        self.last_bus = 0

    def convert(self) -> dict[str, Any]:
        self.buses()
        self.injections()
        self.lines()
        self.transformers()
        self.impedances()
        self.generators()
        for name in _LEFT_OUT:
            if any(self.live(name)):
                self.case.note(f"the network has a {name}: flows and losses leave it out")
        self.tables.current = "the network"
        self.energise()
        return self.case.fields()

    def live(self, table: str) -> Iterator[Element]:
        return (own for own in self.tables.rows(table) if own.live)

    def bus(self, own: Element, key: str = "bus") -> int:
        if own(key) not in self.numbers:
            raise ValueError(f"there is no bus {own(key):g}")
        return self.numbers[own(key)]

    def inner_bus(self, kv: float) -> int:
        self.last_bus += 1
        self.case.add_bus(self.last_bus, c.PQ, kv, limits=_INNER_LIMITS)
        return self.last_bus

    def end(self, own: Element, key: str, switch: str) -> int:
        """Behind an open switch, a branch is still energised from its other end."""
        bus = self.bus(own, key)
        is_open = (switch, own.index, own(key)) in self.open_ends or (
            switch == "l" and bus in self.dead
        )
        return self.inner_bus(self.case.bus(bus)[c.BASE_KV]) if is_open and own.live else bus

    def buses(self) -> None:
        case, buses = self.case, list(self.tables.rows("bus"))
        names = [str(own.raw("name")) for own in buses]
        labels = [int(name) for name in names if name.isdecimal() and len(name) < 10]
        if len(set(labels)) < len(buses) or 0 in labels:
            labels = [own.index + 1 for own in buses]
            case.note("a bus's number is its pandapower index plus 1")
        self.numbers = {own.index: label for own, label in zip(buses, labels, strict=True)}
        self.last_bus = max(labels, default=0)
        self.dead = {self.numbers[own.index] for own in buses if not own.live}
        joined = nx.utils.UnionFind()
        for own in self.tables.rows("switch"):
            if own.raw("et") != "b" and not own("closed", 1):
                self.open_ends.add((str(own.raw("et")), own("element"), own("bus")))
            elif self.joins(own) and own("z_ohm", 0) <= 0:
                joined.union(self.bus(own), self.bus(own, "element"))
        first = {bus: min(group) for group in joined.to_sets() for bus in group}
        for own, label in zip(buses, labels, strict=True):
            self.tables.current = own
            if first.get(label, label) == label:
                limits = own("min_vm_pu", VOLTAGE_LIMITS[0]), own("max_vm_pu", VOLTAGE_LIMITS[1])
                case.add_bus(label, c.PQ if own.live else c.ISOLATED, own("vn_kv"), limits=limits)
            else:
                case.note("closed switches make buses one", f"{label} is {first[label]}")
        self.numbers = {index: first.get(label, label) for index, label in self.numbers.items()}
        if any(own.raw("max_vm_pu") is None for own in buses):
            case.note("buses without voltage limits get {} to {} pu".format(*VOLTAGE_LIMITS))

    def joins(self, switch: Element) -> bool:
        if switch.raw("et") != "b" or not switch("closed", 1):
            return False
        return not self.dead & {self.bus(switch), self.bus(switch, "element")}

    def injections(self) -> None:
        case = self.case
        for table, sign in (("load", 1), ("storage", 1), ("sgen", -1)):
            for own in self.live(table):
                power = complex(own("p_mw"), own("q_mvar", 0))
                case.add_load(self.bus(own), sign * power * own("scaling", 1))
                parts = (f"const_{kind}{of}_percent" for kind in "zi" for of in ("", "_p", "_q"))
                if any(own(part, 0) for part in parts):
                    case.note("voltage-dependent loads are read as constant power", own)
            for own in self.live(f"asymmetric_{table}"):
                power = sum(complex(own(f"p_{k}_mw"), own(f"q_{k}_mvar")) for k in "abc")
                case.add_load(self.bus(own), sign * power * own("scaling", 1))
        for own in self.live("motor"):
            p = own("pn_mech_mw") * own("loading_percent", 100) / own("efficiency_percent", 100)
            power = complex(p, p * math.tan(math.acos(own("cos_phi"))))
            case.add_load(self.bus(own), power * own("scaling", 1))
        for own in self.live("shunt"):
            kv = case.bus(self.bus(own))[c.BASE_KV]
            size = own("step", 1) * (kv / own("vn_kv", kv)) ** 2 / case.base_mva
            case.add_shunt(self.bus(own), complex(own("p_mw", 0), -own("q_mvar")) * size)
            self.note_tables(own)
        for table in ("ward", "xward"):
            for own in self.live(table):
                case.add_load(self.bus(own), complex(own("ps_mw"), own("qs_mvar")))
                case.add_shunt(
                    self.bus(own), complex(own("pz_mw"), -own("qz_mvar")) / case.base_mva
                )

    def note_tables(self, own: Element) -> None:
        keys = "step_dependency_table", "tap_dependency_table", "tap_dependent_impedance"
        if any(own(key, 0) for key in keys):
            self.case.note("characteristic tables are left out, for the rated values", own)

    def ohms(self, bus: int) -> float:
        """One pu."""
        return self.case.bus(bus)[c.BASE_KV] ** 2 / self.case.base_mva

    def lines(self) -> None:
        omega = 2 * math.pi * self.tables.options("f_hz", 50)
        for own in self.tables.rows("line"):
            ends = self.end(own, "from_bus", "l"), self.end(own, "to_bus", "l")
            km, count, base = own("length_km"), own("parallel", 1), self.ohms(ends[0])
            z = complex(own("r_ohm_per_km"), own("x_ohm_per_km")) * km / count / base
            y = complex(own("g_us_per_km", 0) * 1e-6, omega * own("c_nf_per_km", 0) * 1e-9)
            ka = own("max_i_ka", 0) * own("df", 1) * count * own("max_loading_percent", 100) / 100
            rating = math.sqrt(3) * ka * self.case.bus(ends[0])[c.BASE_KV]
            self.case.add_branch(
                ends, z, y * km * count * base, ratings=(rating, 0, 0), live=own.live
            )

    def transformers(self) -> None:
        for own in self.tables.rows("trafo"):
            ends = self.end(own, "hv_bus", "t"), self.end(own, "lv_bus", "t")
            two_windings(own).add(self.case, ends, own, own.live)
            self.note_tables(own)
        for own in self.tables.rows("trafo3w"):
            hv, mv, lv = (self.end(own, f"{side}_bus", "t3") for side in ("hv", "mv", "lv"))
            star = self.inner_bus(self.case.bus(hv)[c.BASE_KV])
            for leg, ends in zip(
                three_windings(own), ((hv, star), (star, mv), (star, lv)), strict=True
            ):
                leg.add(self.case, ends, own, own.live)
            self.note_tables(own)

    def impedances(self) -> None:
        case = self.case
        for own in self.tables.rows("impedance"):
            ends, scale = (
                (self.bus(own, "from_bus"), self.bus(own, "to_bus")),
                own("sn_mva") / case.base_mva,
            )
            z = complex(own("rft_pu"), own("xft_pu"))
            if own.live and z != complex(own("rtf_pu", z.real), own("xtf_pu", z.imag)):
                case.note("impedances that differ by direction have their forward value", own)
            case.add_branch(ends, z / scale, live=own.live)
            case.add_end_shunts(
                *(complex(own(f"g{k}_pu", 0), own(f"b{k}_pu", 0)) * scale for k in "ft")
            )
        for own in self.tables.rows("switch"):
            if self.joins(own) and own("z_ohm", 0) > 0:
                z = complex(_SWITCH_RX, 1) / math.hypot(_SWITCH_RX, 1) * own("z_ohm")
                case.add_branch(
                    (self.bus(own), self.bus(own, "element")), z / self.ohms(self.bus(own))
                )
        for own in self.live("xward"):
            bus = self.bus(own)
            source = self.inner_bus(case.bus(bus)[c.BASE_KV])
            case.bus(source)[c.BUS_TYPE] = c.PV
            case.add_generator(source, 0, own("vm_pu"), (-math.inf, math.inf))
            case.add_branch((bus, source), complex(own("r_ohm"), own("x_ohm")) / self.ohms(bus))
            case.note("an extended ward is a generator behind a branch, whose loss counts", own)

    def generators(self) -> None:
        for table in ("ext_grid", "gen"):
            for own in self.tables.rows(table):
                bus = self.case.bus(self.bus(own))
                if own.live and bus[c.BUS_TYPE] in (c.PQ, c.PV):
                    bus[c.BUS_TYPE] = c.REF if table == "ext_grid" or own("slack", 0) else c.PV
                    bus[c.VA] = own("va_degree", 0)
                q = own("min_q_mvar", -math.inf), own("max_q_mvar", math.inf)
                p = own("min_p_mw", 0), own("max_p_mw", NO_LIMIT_MW)
                power = own("p_mw", 0) * own("scaling", 1)
                self.case.add_generator(self.bus(own), power, own("vm_pu"), q, p, own.live)

    def energise(self) -> None:
        """Start each bus at the angle of its phase shifts, and drop those that nothing supplies."""
        case, graph = self.case, nx.DiGraph()
        for branch in case.branches:
            start, end = int(branch[c.F_BUS]), int(branch[c.T_BUS])
            if branch[c.BR_STATUS] and not self.dead & {start, end}:
                graph.add_edge(start, end, turn=-branch[c.SHIFT])
                graph.add_edge(end, start, turn=branch[c.SHIFT])
        supplied = {number for number, bus in case.buses.items() if bus[c.BUS_TYPE] == c.REF}
        graph.add_edges_from(("source", number) for number in sorted(supplied))
        for near, far in nx.bfs_edges(graph, "source") if supplied else ():
            if near != "source":
                case.bus(far)[c.VA] = case.bus(near)[c.VA] + graph[near][far]["turn"]
                supplied.add(far)
        for number, bus in case.buses.items():
            if supplied and number not in supplied and number not in self.dead:
                bus[c.BUS_TYPE] = c.ISOLATED
                if (bus[c.VMIN], bus[c.VMAX]) != _INNER_LIMITS:
                    case.note("buses that no reference supplies are left out", number)
