"""Settings files: a value for each control of a problem, under the columns `control,value`."""

import math
import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from orpd.arrays import Floats
from orpd.errors import InputError, suggestion
from orpd.files.atomic import write_atomically
from orpd.files.table import Table, read_tables
from orpd.printed.column import Column
from orpd.problem.model import Control, Problem

_HEADINGS = {
    "control": re.compile(r"(control|(control )?variable|(control )?name|parameter)s?"),
    "value": re.compile(r"(value|setting)s?"),
    "unit": re.compile(r"units?"),
    "note": re.compile(r"(note|comment|remark)s?"),
}
_DASHES = str.maketrans(dict.fromkeys("‐‑‒–—−", "-"))
_UNIT = re.compile(r"(?:[(\[] ?|[ _/])(?:in[ _])?(p\.? ?u\.?|[mk]var|kv|%) ?[)\]]?$")
_AT_BUS = re.compile(r"(?:(v)g?|q(?:c|sh)?) ?-?(\d{1,16})")
_BRANCH = re.compile(r"(?:t|tap)? ?(\d{1,16})(?: ?[-,] ?| )(\d{1,16})(?:(?: ?[/#] ?| )(\d{1,3}))?")
_NUMBER = re.compile(r"[-+]?(\d+([.,]\d*)?|[.,]\d+)(e[-+]?\d+)?", re.ASCII)
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}")  # 1,050 may be a thousand and fifty
_LEAST_DECIMALS = {"voltage": 2.0, "tap": 2.0, "shunt": 0.0, "injection": 0.0}


class _Entry(NamedTuple):
    line: int
    name: str
    value: str
    unit: str  # empty unless the file states one


@dataclass(frozen=True)
class _Layout:
    """Where a table has its settings."""

    table: Table
    start: int  # the first row of settings
    header: list[str]  # empty if there is none
    name_column: int


def read_settings(path: Path | str, problem: Problem) -> Floats:
    """The values in a CSV or `.xlsx` file, as they are, in the order of `problem.controls`."""
    return read_printed_settings(path, problem)[0]


def read_column(path: Path | str, problem: Problem, column: str | None = None) -> Column:
    """One column of a table, with its rounding."""
    return Column(column or "value", *read_printed_settings(path, problem))


def read_printed_settings(path: Path | str, problem: Problem) -> tuple[Floats, Floats]:
    """The values, and half a unit of the last digit to which each may have been rounded.

    Spreadsheets drop trailing zeros, so controls of one kind share the finest digit among them.
    A value that lies on one of its control's steps is exact.
    """
    values, entries = zip(*_matched(path, problem), strict=True)
    x, decimals = np.array(values), dict(_LEAST_DECIMALS)
    for control, entry in zip(problem.controls, entries, strict=True):
        mantissa, _, exponent = _numeral(entry.value).replace(",", ".").partition("e")
        printed = len(mantissa.partition(".")[2]) - float(exponent or 0)
        decimals[control.kind] = max(decimals[control.kind], printed)
    half_width = np.array([0.5 * 10.0 ** -decimals[control.kind] for control in problem.controls])
    exact = (problem.step > 0) & np.isclose(x, problem.snap(x), rtol=0, atol=1e-9)
    return x, np.where(exact, 0.0, half_width)


def _matched(path: Path | str, problem: Problem) -> list[tuple[float, _Entry]]:
    """For each control, its value and the row that gives it."""
    entries = list(_entries(_layout(path), path))
    marks = {mark for entry in entries for mark in ".," if mark in entry.value}
    known = {alias: i for i, name in enumerate(problem.names) for alias in _aliases(name)}
    lines: dict[str, int] = {}
    found: dict[int, tuple[float, _Entry]] = {}
    for entry in entries:
        name = _canonical(entry.name)
        try:
            if name is None or name not in known:
                raise InputError(_unknown(entry.name, name, problem))
            if name in lines:
                second = f"; the second branch is {name}/2" if f"{name}/2" in known else ""
                raise InputError(f"{entry.name} is repeated from line {lines[name]}{second}")
            value = _value(entry, problem.controls[known[name]], marks)
            earlier, tied = found.setdefault(known[name], (value, entry))
            if earlier != value:
                raise InputError(
                    f"{entry.name} is tied to {tied.name} on line {tied.line}, "
                    f"but has {entry.value} where that has {tied.value}"
                )
        except InputError as error:
            raise InputError(error.cause, path, entry.line) from None
        lines[name] = entry.line
    missing = [name for name in problem.names if not lines.keys() & _aliases(name)[:2]]
    if missing:
        more = f" and {len(missing) - 10} more" if len(missing) > 10 else ""
        raise InputError(f"has no value for {', '.join(missing[:10])}{more}", path)
    return [found[index] for index in range(len(problem.controls))]


def write_settings(path: Path | str, problem: Problem, x: ArrayLike) -> None:
    """Write a CSV file that reads back bit for bit."""
    values = np.asarray(x, np.float64).tolist()
    rows = [f"{name},{value!r}\n" for name, value in zip(problem.names, values, strict=True)]
    write_atomically(Path(path), "control,value\n" + "".join(rows))


def _plain(text: str) -> str:
    """In lower case, with single blanks, and without subscripts and typographic dashes."""
    return " ".join(unicodedata.normalize("NFKC", text).translate(_DASHES).lower().split())


def _numeral(text: str) -> str:
    """Not `_plain`, which would make 12 of 1²."""
    return text.translate(_DASHES).lower()


def _unit(text: str) -> str:
    """The unit at the end of a name or a heading."""
    match = _UNIT.search(_plain(text))
    return match[1] if match else ""


def _heading(cell: str) -> str | None:
    word = re.split(r"[(\[:]", _UNIT.sub("", _plain(cell)).replace("_", " "))[0].strip("# ")
    return next((name for name, pattern in _HEADINGS.items() if pattern.fullmatch(word)), None)


def _canonical(printed: str) -> str | None:
    """One spelling for `VG1`, `Q_{C10}`, `T6,9`, `T 4-18 (2)`; None if it is no control's name."""
    name, at, level = _UNIT.sub("", _plain(printed)).partition("@")
    name = " ".join(re.sub(r"[_$(){}\[\]]", " ", name).split())
    name = re.sub(r"(?<=[a-z]) (?=[a-z])", "", name)
    suffix = at + level.strip()
    if bus := _AT_BUS.fullmatch(name):
        return f"{'V' if bus[1] else 'Q'}{int(bus[2])}{suffix}"
    branches = []
    for part in name.split("+"):
        if not name.startswith("t") or not (branch := _BRANCH.fullmatch(part.strip())):
            return None
        circuit = int(branch[3] or 1)
        low, high = sorted((int(branch[1]), int(branch[2])))  # either order, as in a problem file
        branches.append(f"{low}-{high}" + (f"/{circuit}" if circuit != 1 else ""))
    return "T" + "+".join(branches) + suffix


def _aliases(name: str) -> list[str]:
    """A control's name, then those of the branches that it ties together."""
    place, at, level = (_canonical(name) or name).partition("@")
    parts = [place[0] + part for part in place[1:].split("+")] if "+" in place else []
    return [each + at + level for each in (place, *parts)]


def _unknown(printed: str, name: str | None, problem: Problem) -> str:
    cause = f"'{printed[:60]}' is not a control of {problem.name}"
    if re.fullmatch(r"t(ap)?[ _]?\d+", _plain(printed)):
        return f"{cause}; name a tap by the buses at its two ends, as in T6-9"
    if name is None:
        return f"{cause}; names look like V1, T6-9 and Q10, and a row that starts with # is skipped"
    if levels := [each for each in problem.names if _aliases(each)[0].startswith(f"{name}@")]:
        return f"{cause}; add the load level, as in {levels[0]}"
    return cause + suggestion(name, problem.names)


def _value(entry: _Entry, control: Control, marks: set[str]) -> float:
    if entry.unit and re.sub(r"[^a-z%]", "", entry.unit.lower()) not in (control.unit.lower(), ""):
        raise InputError(f"{entry.name} is given in {entry.unit}, but must be in {control.unit}")
    text = _numeral(entry.value)
    if not text:
        raise InputError(f"{entry.name} has no value")
    if not _NUMBER.fullmatch(text) or math.isinf(value := float(text.replace(",", "."))):
        raise InputError(f"{entry.name} has the value '{entry.value[:60]}', which is not a number")
    # No voltage or ratio is a thousand pu, but a shunt may be a thousand Mvar.
    if control.unit == "Mvar" and "," in marks and (grouped := _GROUPED.fullmatch(text)):
        plausible = grouped[1] == "," and control.lower <= 1000 * value <= control.upper
        if plausible or len(marks) == 2:
            raise InputError(
                f"{entry.name} has the value {entry.value}, which may mean {value:g} or "
                f"{1000 * value:g}; use decimal points throughout, and no thousands separator"
            )
    return value


def _layout(path: Path | str) -> _Layout:
    """The sheet, or the separator, under which the file holds settings."""
    sheets: list[_Layout] = []
    bare: list[_Layout] = []
    for table in read_tables(path):
        layout = _layout_of(table)
        if layout and layout.header and table.separator:
            return layout
        if layout:
            (sheets if table.sheet else bare).append(layout)
    sheets = [layout for layout in sheets if layout.header] or sheets
    if len(sheets) > 1:
        names = ", ".join(f"'{layout.table.sheet}'" for layout in sheets)
        raise InputError(f"has settings on several sheets ({names}); keep one", path)
    if not sheets + bare:
        raise InputError("has no settings; it needs the columns 'control' and 'value'", path)
    return (sheets + bare)[0]


def _layout_of(table: Table) -> _Layout | None:
    for index, (_, cells) in enumerate(table.rows):
        if len(cells) < 2:
            continue
        headings = [_heading(cell) for cell in cells]
        # With blanks for separators, the words of a title could pass for a header.
        if "control" in headings and (table.separator != " " or len(cells) == 2):
            below = table.rows[index + 1 : index + 2]
            if not (below and "control" in map(_heading, below[0].cells)):
                return _Layout(table, index + 1, cells, headings.index("control"))
        column = next(column for column, cell in enumerate(cells) if cell)
        cells = _rejoined(cells, column, table)
        if _canonical(cells[column]) and _NUMBER.fullmatch(_numeral(cells[-1])):
            return _Layout(table, index, [], column)
    return None


def _rejoined(cells: list[str], column: int, table: Table) -> list[str]:
    """A name such as `T6,9` or `T 6-9` is cut in two where it holds the separator unquoted."""
    if table.separator and len(cells) > column + 2 and not _canonical(cells[column]):
        name = table.separator.join(cells[column : column + 2])
        if _canonical(name):
            return [*cells[:column], name, *cells[column + 2 :]]
    return cells


def _value_column(layout: _Layout, path: Path | str) -> int:
    if not layout.header:
        return layout.name_column + 1
    headings = {i: _heading(cell) for i, cell in enumerate(layout.header) if cell}
    columns = [i for i, heading in headings.items() if heading == "value"]
    columns = columns or [i for i, heading in headings.items() if heading is None]
    if len(columns) != 1:
        cause = f"exactly one column must be headed 'value', among: {', '.join(layout.header)}"
        raise InputError(cause, path, layout.table.rows[layout.start - 1].line)
    return columns[0]


def _entries(layout: _Layout, path: Path | str) -> Iterator[_Entry]:
    table, column = layout.table, _value_column(layout, path)
    header = layout.header or [""] * (column + 1)
    headings = [_heading(cell) for cell in header]
    rows = [
        (line, _rejoined(cells, layout.name_column, table))
        for line, cells in table.rows[layout.start :]
        if not "".join(cells).startswith("#") and cells != layout.header
    ]
    # Whole numbers beside a value are a column of their own only if every row has one.
    next_is_full = all(len(cells) > column + 1 for _, cells in rows)
    has_points = any("." in "".join(cells[column : column + 1]) for _, cells in rows)
    for line, cells in rows:
        too_long = len(cells) > len(header)
        if table.separator == "," and (too_long or not (next_is_full and has_points)):
            _refuse_decimal_comma(cells[column : column + 2], path, line)
        if too_long:
            cause = (
                f"has {len(cells)} cells where {len(header)} are expected; "
                "give every column a heading, and call one 'control' and one 'value'"
            )
            raise InputError(cause, path, line)
        cells = cells + [""] * (len(header) - len(cells))
        name = cells[layout.name_column]
        own_unit = cells[headings.index("unit")] if "unit" in headings else ""
        unit = own_unit or _unit(name) or _unit(header[column])
        yield _Entry(line, name, cells[column], unit)


def _refuse_decimal_comma(cells: list[str], path: Path | str, line: int) -> None:
    if len(cells) == 2 and re.fullmatch(r"[-+]?\d+,\d+", value := ",".join(cells)):
        cause = f"{value} may be a decimal comma, but commas separate the columns; write a point"
        raise InputError(cause, path, line)
