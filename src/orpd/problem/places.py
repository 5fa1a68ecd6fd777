"""Buses, branches and generators by the names that problem files give them."""

import re
from collections import Counter

import numpy as np

from orpd.errors import InputError
from orpd.network import columns as c
from orpd.network.model import Network

# Text pasted from a paper has any of Unicode's dashes.
_BRANCH = re.compile(r"(\d+)\s*[-\u2010-\u2015\u2212\ufe63\uff0d]\s*(\d+)(?:\s*/\s*([1-9]\d*))?")
_GENERATOR = re.compile(r"(\d+)(?:\s*/\s*([1-9]\d*))?")


def branch_names(network: Network) -> list[str]:
    """A name per row: `4-18`, then `4-18/2` for the next branch between those buses."""
    seen: Counter[frozenset[int]] = Counter()
    names = []
    for start, end in network.branch[:, [c.F_BUS, c.T_BUS]].astype(int).tolist():
        pair = frozenset((start, end))
        seen[pair] += 1
        names.append(f"{start}-{end}" + (f"/{seen[pair]}" if seen[pair] > 1 else ""))
    return names


def generator_names(network: Network) -> list[str]:
    """A name per row: its bus, and `2/1`, `2/2` where a bus has several."""
    buses = network.gen[:, c.GEN_BUS].astype(int).tolist()
    total, seen, names = Counter(buses), Counter[int](), []
    for bus in buses:
        seen[bus] += 1
        names.append(f"{bus}/{seen[bus]}" if total[bus] > 1 else str(bus))
    return names


def branch_row(network: Network, name: int | str) -> int:
    """The row of a branch, from its buses in either order or from its number."""
    text = str(name).strip()
    if text.isdecimal():
        if not 1 <= int(text) <= len(network.branch):
            raise InputError(f"{network.name} has branches 1 to {len(network.branch)}, not {text}")
        return int(text) - 1
    match = _BRANCH.fullmatch(text)
    if match is None:
        raise InputError(f"'{name}' is no branch; write its buses as in 4-18 or 4-18/2, or its row")
    start, end, ordinal = int(match[1]), int(match[2]), int(match[3] or 1)
    ends = np.sort(network.branch[:, [c.F_BUS, c.T_BUS]], axis=1)
    rows = np.flatnonzero((ends == sorted((start, end))).all(axis=1))
    if len(rows) < ordinal:
        has = f"only {len(rows)}" if len(rows) else "no"
        raise InputError(f"{network.name} has {has} branch(es) between buses {start} and {end}")
    return int(rows[ordinal - 1])


def bus_row(network: Network, number: int | str) -> int:
    """The row of a bus."""
    if not str(number).strip().isdecimal():
        raise InputError(f"'{number}' is no bus number")
    rows = np.flatnonzero(network.bus[:, c.BUS_I] == int(number))
    if not len(rows):
        raise InputError(f"{network.name} has no bus {number}")
    return int(rows[0])


def generator_row(network: Network, name: int | str) -> int | None:
    """The row of a generator, or None for a plain bus that has none."""
    match = _GENERATOR.fullmatch(str(name).strip())
    if match is None:
        raise InputError(f"'{name}' is no generator; write its bus, or 2/2 for bus 2's second unit")
    bus = network.bus[bus_row(network, match[1]), c.BUS_I]
    rows = np.flatnonzero(network.gen[:, c.GEN_BUS] == bus).tolist()
    if match[2] is None and len(rows) > 1:
        units = f"{match[1]}/1 to {match[1]}/{len(rows)}"
        raise InputError(f"bus {match[1]} has {len(rows)} generators; name one, from {units}")
    if match[2] is not None and int(match[2]) > len(rows):
        raise InputError(f"bus {match[1]} has {len(rows)} generator(s), so there is no {name}")
    return rows[int(match[2] or 1) - 1] if rows else None
