"""Scenarios from a table as a spreadsheet saves it: a row each."""

import re
from collections.abc import Iterator
from itertools import zip_longest
from pathlib import Path
from typing import Any, NamedTuple

from pydantic import ValidationError

from orpd.errors import InputError, suggestion
from orpd.files.explain import explain
from orpd.files.table import Row, Table, read_tables
from orpd.problem.spec import MAX_SCENARIOS, Scenario

_KEYS = {
    "name": ("name", "scenario", "scenario name"),
    "weight": ("weight", "probability", "hours"),
    "load": ("load", "load factor", "loading"),
    "generation": ("generation", "generation factor"),
    "": ("note", "notes", "comment", "comments", "remark", "remarks", "description"),  # not read
}
_KEY_OF = {heading: key for key, headings in _KEYS.items() for heading in headings}
_EDIT = re.compile(r"(bus|generator|gen|branch)[ _.:]*(\d[^a-z_.:]*?)[ _.:]+([a-z_]+)")
_UNIT = re.compile(r"\s*(?:[(\[]\s*([^()\[\]]*?)\s*[)\]]|(%))$")
_NUMBER = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)(e[-+]?\d{1,2})?", re.IGNORECASE)
_UNITS = {
    "mw": "pg pd gs pmin pmax",
    "mvar": "qg qd bs qmin qmax",
    "pu": "vg vmin vmax r x b ratio",
}
_UNITS |= {"mva": "rate_a rate_b rate_c", "deg": "shift angmin angmax"}
_LARGEST_FACTOR = 10  # a load above this was meant in % or in MW


class _Column(NamedTuple):
    heading: str
    key: str  # of a scenario, or of an edit's `set`
    place: tuple[str, str] | None  # of an edit
    percent: bool


def read_scenarios(path: Path) -> dict[int, Scenario]:
    """The scenarios by their line. A column such as `generator 5 pg` is an edit."""
    headed = [(table, row) for table in read_tables(path) for row in _headers(table)]
    if not headed:
        cause = "has no header; name its columns as in: name, weight, load, generator 5 pg"
        raise InputError(cause, path)
    table, header = max(headed, key=lambda found: _known(found[1]))
    if len(sheets := {each.sheet for each, _ in headed}) > 1:
        raise InputError(f"has scenarios on {len(sheets)} sheets; keep one", path)
    columns = _columns(header, path)
    rows = [row for row in table.rows if row.line > header.line and row.cells[0][:1] != "#"]
    if not 0 < len(rows) <= MAX_SCENARIOS:
        raise InputError(f"has {len(rows):,} scenarios, and takes 1 to {MAX_SCENARIOS:,}", path)
    scenarios: dict[int, Scenario] = {}
    lines: dict[str, int] = {}
    for number, row in enumerate(rows, 1):
        try:
            scenario = _scenario(columns, row.cells, number, table.separator)
        except InputError as error:
            raise InputError(error.cause, path, row.line) from None
        if (first := lines.setdefault(scenario.name.lower(), row.line)) != row.line:
            raise InputError(f"the name '{scenario.name}' is also on line {first}", path, row.line)
        scenarios[row.line] = scenario
    return scenarios


def _heading(cell: str) -> tuple[str, str]:
    """In lower case, and its unit."""
    text = " ".join(cell.lower().split())
    unit = _UNIT.search(text)
    return (
        (text[: unit.start()], (unit[1] or unit[2] or "").replace(".", "")) if unit else (text, "")
    )


def _known(row: Row) -> int:
    names = [_heading(cell)[0] for cell in row.cells if len(cell) < 100]
    return sum(bool(_KEY_OF.get(n.replace("_", " ")) or _EDIT.fullmatch(n)) for n in names)


def _headers(table: Table) -> Iterator[Row]:
    best = max(table.rows[:50], key=_known, default=None)
    if best and _known(best):
        yield best


def _columns(header: Row, path: Path) -> list[_Column | None]:
    columns: list[_Column | None] = []
    for cell in header.cells:
        name, unit = _heading(cell[:100])
        if edit := _EDIT.fullmatch(name):
            table = "generator" if edit[1] == "gen" else edit[1]
            column = _Column(cell, edit[3], (table, edit[2].strip()), False)
            fits = not unit or edit[3] in _UNITS.get(unit, "").split()
        elif (
            key := _KEY_OF.get(name.replace("_", " "), "" if name[:1] == "#" else None)
        ) is not None:
            column = _Column(cell, key, None, unit == "%")
            fits = key not in ("load", "generation") or unit in ("", "%", "pu", "-")
        elif name:
            hint = suggestion(name, _KEY_OF) or (
                "; the columns are name, weight, load, generation and edits such as "
                "'generator 5 pg', and a heading that starts with # is skipped"
            )
            raise InputError(f"the column '{cell[:60]}' is unknown{hint}", path, header.line)
        else:
            columns.append(None)
            continue
        if not fits:
            cause = "it is a factor" if column.place is None else "edits are in MATPOWER's units"
            raise InputError(f"'{cell}' cannot be in {unit}: {cause}", path, header.line)
        if column.key and any(other and other[1:3] == column[1:3] for other in columns):
            raise InputError(f"the column '{cell}' repeats another", path, header.line)
        columns.append(column)
    return columns


def _scenario(
    columns: list[_Column | None], cells: list[str], number: int, separator: str
) -> Scenario:
    data: dict[str, Any] = {"name": str(number)}
    edits: dict[tuple[str, str], dict[str, float]] = {}
    for column, cell in zip_longest(columns, cells):
        if column is None:
            if cell:
                raise InputError(f"'{cell[:60]}' stands under no heading")
        elif column.place:
            if cell:  # an empty cell leaves the network's own value
                edits.setdefault(column.place, {})[column.key] = _number(cell, column, separator)
        elif column.key:
            if not cell:
                raise InputError(f"the cell under '{column.heading}' is empty")
            data[column.key] = cell if column.key == "name" else _number(cell, column, separator)
    if data["name"].lower() in ("total", "sum"):
        raise InputError(f"'{data['name']}' would count as a scenario; remove this row")
    data["edits"] = [{table: place, "set": values} for (table, place), values in edits.items()]
    try:
        return Scenario.model_validate(data)
    except ValidationError as error:
        location, cause = explain(error, Scenario, data)
        raise InputError(f"{location[0]}: {cause}") from None


def _number(cell: str, column: _Column, separator: str) -> float:
    text = cell.replace("\u2212", "-").strip()
    percent = text.endswith("%") and column.place is None
    text = text.removesuffix("%").strip() if percent else text
    if not _NUMBER.fullmatch(text):
        raise InputError(f"'{cell[:60]}' under '{column.heading}' is no number")
    if separator != ";" and re.fullmatch(r"[-+]?[1-9]\d{0,2},\d{3}", text):
        cause = "may have a decimal or a thousands comma; write it with a point, or without"
        raise InputError(f"'{cell}' under '{column.heading}' {cause}")
    value = float(text.replace(",", ".")) / (100 if percent or column.percent else 1)
    if column.key in ("load", "generation") and value > _LARGEST_FACTOR:
        raise InputError(f"'{column.heading}' is a factor, such as 0.7 or 70%, and not {cell}")
    return value
