"""The IEEE common data format (IEEE Trans. PAS-92(6), 1973)."""

import math
import re
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

from orpd.network import columns as c
from orpd.network.formats.builder import CaseBuilder
from orpd.network.formats.records import Lines, number, whole

MARK = re.compile(r"^ *BUS DATA FOLLOWS", re.M | re.I)
VOLTAGE_LIMITS = (0.94, 1.06)  # as MATPOWER gives these cases

# The fields, and the columns at which they end. A bus's come after its number and name.
_BUS = "area zone type vm va pd qd pg qg kv desired max min g b remote"
_BUS_ENDS = (18, 20, 23, 26, 33, 40, 49, 58, 67, 75, 83, 90, 98, 106, 114, 122, 127)
_BRANCH = "from to area zone circuit type r x b rate_a rate_b rate_c control side ratio shift"
_BRANCH_ENDS = (0, 4, 9, 12, 15, 17, 19, 29, 40, 50, 55, 61, 67, 72, 74, 82, 90)


def parse_cdf(text: str, file: object) -> dict[str, Any]:
    lines = Lines(text, file)
    with lines.blamed():
        title = ""
        while not MARK.match(line := lines.need("BUS DATA FOLLOWS")):
            title = line if line.strip() else title
        if not (base := re.search(r"(?<!\S)\d+\.\d*(?!\S)", title[28:44])):
            raise ValueError("the title above this line lacks the MVA base, in columns 32 to 37")
        case = CaseBuilder(float(base[0]))
        for line in _section(lines):
            _bus(
                case, whole(number(line[:4], "the bus"), "the bus"), _fields(line, _BUS, _BUS_ENDS)
            )
        while not lines.need("BRANCH DATA FOLLOWS").strip().upper().startswith("BRANCH DATA"):
            continue
        for line in _section(lines):
            own = _fields(line, _BRANCH, _BRANCH_ENDS)
            ends = whole(own["from"], "a bus"), whole(own["to"], "a bus")
            impedance, ratings = complex(own["r"], own["x"]), [own[f"rate_{k}"] for k in "abc"]
            case.add_branch(ends, impedance, 1j * own["b"], own["ratio"], own["shift"], (*ratings,))
    case.note(
        "the format has no limits on load voltages, so they are {} to {}".format(*VOLTAGE_LIMITS)
    )
    return case.fields()


def _section(lines: Lines) -> Iterator[str]:
    while not (line := lines.need("-999")).strip().startswith("-9"):
        if line.strip():
            yield line


def _fields(line: str, names: str, ends: tuple[int, ...]) -> dict[str, float]:
    """By their columns; but many copies have lost those, and keep only the blanks between."""
    keys, words = names.split(), line[ends[0] :].split()
    cells = [line[start:stop].strip() for start, stop in pairwise(ends)]
    filled = list(filter(None, cells))
    if filled != words[: len(filled)] and len(words) >= len(keys):
        cells = words[: len(keys)]
    elif len(filled) < len(keys) // 2:
        raise ValueError(f"has {len(filled)} of its {len(keys)} fields")
    return {key: number(cell or "0", key) for key, cell in zip(keys, cells, strict=True)}


def _bus(case: CaseBuilder, bus: int, own: dict[str, float]) -> None:
    kinds = {0.0: c.PQ, 1.0: c.PQ, 2.0: c.PV, 3.0: c.REF}
    if own["type"] not in kinds:
        raise ValueError(f"bus {bus} has type {own['type']:g}, not 0, 1, 2 or 3")
    kind, generation = kinds[own["type"]], complex(own["pg"], own["qg"])
    limits = (own["min"], own["max"]) if own["type"] == 1 and own["max"] else VOLTAGE_LIMITS
    case.add_bus(bus, kind, own["kv"], own["vm"], own["va"], limits)
    case.add_load(bus, complex(own["pd"], own["qd"]) - (generation if kind == c.PQ else 0))
    case.add_shunt(bus, complex(own["g"], own["b"]))
    if kind == c.PQ:
        return
    is_remote = own["remote"] not in (0, bus)
    if is_remote:
        case.note("generators that regulate another bus hold their own stored voltage", bus)
    q_limits = (own["min"], own["max"]) if own["min"] or own["max"] else (-math.inf, math.inf)
    set_point = own["vm"] if is_remote else own["desired"] or own["vm"]
    case.add_generator(bus, generation, set_point, q_limits)
