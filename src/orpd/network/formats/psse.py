"""PSS/E's raw format, version 33. Taps and switched shunts stay where the file has them."""

import math
import re
from collections.abc import Callable, Iterator
from typing import Any

from orpd.network import columns as c
from orpd.network.formats.builder import CaseBuilder, star_impedances
from orpd.network.formats.records import Lines, number, whole

VERSION = 33
_TOKEN = re.compile(r"""'[^']*+'|"[^"]*+"|[^\s,/'"]++|[,/]""")

# Each record's fields, with their defaults where those are not 0. A dash is text, or unused.
_BUS = "i - baskv ide=1 - - - vm=1 va nvhi=1.1 nvlo=0.9"
_LOAD = "i - status=1 - - pl ql ip iq yp yq"
_SHUNT = "i - status=1 gl bl"
_GENERATOR = "i - pg qg qt=9999 qb=-9999 vs=1 ireg - - - - - - stat=1 - pt=9999 pb=-9999"
_BRANCH = "i j - r x b ratea rateb ratec gi bi gj bj st=1"
_TRANSFORMER = "i j k - cw=1 cz=1 cm=1 mag1 mag2 - - stat=1"
_IMPEDANCES = "r1 x1 s1 r2 x2 s2 r3 x3 s3 vmstar=1 anstar"
_WINDING = "windv nomv ang rata ratb ratc - - - - - - - tab"
_SWITCHED = "i - - stat=1 - - - - - binit"
# The sections between the transformers and the switched shunts; named if they affect the flow.
_DC = "DC lines"
_BETWEEN = ("", _DC, _DC, "", _DC, "", "", "", "", "FACTS devices")

Record = dict[str, float]


def parse_raw(text: str, file: object) -> dict[str, Any]:
    lines = Lines(text, file)
    with lines.blamed():
        return _Reader(lines).read()


def _split(line: str) -> list[str]:
    """Commas or blanks part the fields, two commas leave one out, and a slash starts a comment."""
    fields, after_comma = list[str](), True
    for match in _TOKEN.finditer(line):
        if match[0] == "/" or len(fields) > 40:
            break
        if match[0] != "," or after_comma:
            fields.append(match[0].strip(",'\" "))
        after_comma = match[0] == ","
    return fields


def _record(fields: list[str], layout: str) -> Record:
    record = {}
    for k, field in enumerate(layout.split()):
        name, _, default = field.partition("=")
        if name != "-":
            given = fields[k] if k < len(fields) else ""
            record[name] = number(given or default or "0", name.upper())
    return record


def _bus(record: Record, key: str = "i") -> int:
    return abs(whole(record[key], "a bus"))  # a minus marks the metered end


class _Reader:
    def __init__(self, lines: Lines) -> None:
        self.lines, self.ended = lines, False
        while (first := lines.need("the case's first line")).startswith("@!"):
            continue
        head = _record(_split(first), "ic sbase=100 rev")
        if head["rev"] != VERSION:
            version = f"version {head['rev']:g}" if head["rev"] else "a version before 31"
            raise ValueError(
                f"is PSS/E raw of {version}, and only {VERSION} is read; save it as that, "
                "or convert it with MATPOWER's psse2mpc"
            )
        if head["ic"]:
            raise ValueError("holds changes to another case (IC = 1); save the whole case")
        self.case = CaseBuilder(head["sbase"])
        self.last_bus = 0
        for _ in range(2):
            lines.need("a title")

    def read(self) -> dict[str, Any]:
        readers: dict[str, Callable[[Record], None]] = {
            _BUS: self.bus,
            _LOAD: self.load,
            _SHUNT: self.shunt,
            _GENERATOR: self.generator,
            _BRANCH: self.branch,
            _TRANSFORMER: self.transformer,
        }
        for layout, add in readers.items():
            for fields in self.section():
                add(_record(fields, layout))
        for devices in _BETWEEN:
            self.skip(devices)
        for fields in self.section():
            if (own := _record(fields, _SWITCHED))["stat"]:
                self.case.add_shunt(_bus(own), 1j * own["binit"] / self.case.base_mva)
        for devices in ("user-written devices", "induction machines"):
            self.skip(devices, may_end=True)
        return self.case.fields()

    def section(self, may_end: bool = False) -> Iterator[list[str]]:
        while not self.ended:
            line = self.lines.take("" if may_end else "the 0 that ends a section, or Q")
            fields = ["Q"] if line is None else _split(line)
            self.ended = fields[:1] in (["Q"], ["q"])
            if fields[:1] == ["0"]:
                return
            if fields and not self.ended and not fields[0].startswith("@!"):
                yield fields

    def skip(self, devices: str, may_end: bool = False) -> None:
        if sum(1 for _ in self.section(may_end)) and devices:
            self.case.note(f"the case has {devices}: flows and losses leave them out")

    def bus(self, own: Record) -> None:
        kind, limits = whole(own["ide"], "IDE"), (own["nvlo"], own["nvhi"])
        self.case.add_bus(_bus(own), kind, own["baskv"], own["vm"], own["va"], limits)
        self.last_bus = max(self.last_bus, _bus(own))

    def load(self, own: Record) -> None:
        case, bus = self.case, _bus(own)
        if own["status"]:
            current = complex(own["ip"], own["iq"]) * case.bus(bus)[c.VM]
            case.add_load(bus, complex(own["pl"], own["ql"]) + current)
            case.add_shunt(bus, complex(own["yp"], own["yq"]) / case.base_mva)
            if current:
                case.note("constant-current loads draw what they do at the stored voltage", bus)
            if own["yp"] or own["yq"]:
                case.note("constant-admittance loads are read as fixed shunts", bus)

    def shunt(self, own: Record) -> None:
        if own["status"]:
            self.case.add_shunt(_bus(own), complex(own["gl"], own["bl"]) / self.case.base_mva)

    def generator(self, own: Record) -> None:
        bus, power = _bus(own), complex(own["pg"], own["qg"])
        if own["stat"] and own["ireg"] not in (0, bus):
            self.case.note("generators that regulate another bus hold their own at VS", bus)
        limits = (own["qb"], own["qt"]), (own["pb"], own["pt"])
        self.case.add_generator(bus, power, own["vs"], *limits, live=bool(own["stat"]))

    def branch(self, own: Record) -> None:
        ends, impedance = (_bus(own), _bus(own, "j")), complex(own["r"], own["x"])
        ratings = own["ratea"], own["rateb"], own["ratec"]
        self.case.add_branch(ends, impedance, 1j * own["b"], ratings=ratings, live=bool(own["st"]))
        self.case.add_end_shunts(complex(own["gi"], own["bi"]), complex(own["gj"], own["bj"]))

    def transformer(self, own: Record) -> None:
        case = self.case
        for code, most in (("cw", 3), ("cz", 3), ("cm", 2)):
            if own[code] not in range(1, most + 1):
                raise ValueError(f"{code.upper()} is {own[code]:g}, not 1 to {most}")
        buses = [_bus(own, key) for key in ("ijk" if own["k"] else "ij")]
        kvs = [case.bus(bus)[c.BASE_KV] for bus in buses]
        pairs = _record(_split(self.lines.need("a transformer's impedances")), _IMPEDANCES)
        windings = [_record(_split(self.lines.need("a winding")), _WINDING) for _ in buses]
        nominal = [
            w["nomv"] / kv if w["nomv"] and kv else 1 for w, kv in zip(windings, kvs, strict=True)
        ]
        ratios = [_ratio(own["cw"], *each) for each in zip(windings, kvs, nominal, strict=True)]
        if any(winding["tab"] for winding in windings):
            case.note("impedance correction tables are left out", "-".join(map(str, buses)))

        def impedance(k: int) -> complex:
            r, x, mva = pairs[f"r{k}"], pairs[f"x{k}"], pairs[f"s{k}"] or case.base_mva
            if own["cz"] == 3:  # the load loss in W, and the magnitude
                r, x = r / 1e6 / mva, _other_side(x, r / 1e6 / mva)
            return complex(r, x) * (
                1 if own["cz"] == 1 else case.base_mva / mva * nominal[k - 1] ** 2
            )

        magnetising = complex(own["mag1"], own["mag2"])
        if own["cm"] == 2:  # the no-load loss in W, and the exciting current
            mva = pairs["s1"] or case.base_mva
            g = own["mag1"] / 1e6 / mva
            magnetising = (
                complex(g, -_other_side(own["mag2"], g)) * mva / case.base_mva / nominal[0] ** 2
            )

        if len(buses) == 2:
            legs = [
                (buses[1], impedance(1) * ratios[1] ** 2, ratios[0] / ratios[1], own["stat"] != 0)
            ]
        else:
            self.last_bus = star = self.last_bus + 1
            kind = c.PQ if own["stat"] else c.ISOLATED
            case.add_bus(star, kind, kvs[0], pairs["vmstar"], pairs["anstar"], (0.5, 1.5))
            shares = star_impedances(impedance(1), impedance(2), impedance(3))
            legs = [
                (star, share or 1e-6j, ratio, own["stat"] not in (0, off))
                for share, ratio, off in zip(shares, ratios, (4, 2, 3), strict=True)
            ]
        for k, (far, series, ratio, live) in enumerate(legs):
            ratings = tuple(windings[k][f"rat{name}"] for name in "abc")
            case.add_branch((buses[k], far), series, 0, ratio, windings[k]["ang"], ratings, live)
            case.add_end_shunts(0 if k else magnetising, 0)


def _ratio(code: float, winding: Record, kv: float, nominal: float) -> float:
    """In pu of its bus's base voltage."""
    if code == 2:
        return winding["windv"] / kv if winding["windv"] else nominal
    return (winding["windv"] or 1) * (nominal if code == 3 else 1)


def _other_side(hypotenuse: float, side: float) -> float:
    return math.sqrt(max(hypotenuse**2 - side**2, 0))
