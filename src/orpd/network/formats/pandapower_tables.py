"""The tables of a pandapower network, from the object or from its JSON.

pandapower's own loader imports the modules that a file names, so the JSON is read as plain data.
"""

import json
import math
from collections.abc import Iterator, Mapping
from typing import Any

from orpd.errors import InputError
from orpd.network.formats.builder import MAX_ELEMENTS

MAX_BYTES = 50 * 2**20


class Element:
    """A row of a table. A missing or empty field has its default, or is a fault."""

    def __init__(self, table: str, index: Any, fields: Mapping[str, Any]) -> None:
        self.table, self.index, self._fields = table, index, fields

    def __str__(self) -> str:
        return f"{self.table} {self.index}"

    def __contains__(self, key: str) -> bool:
        return key in self._fields

    def raw(self, key: str) -> Any:
        value = self._fields.get(key)
        is_empty = type(value).__name__ == "NAType" or (
            isinstance(value, float) and math.isnan(value)
        )
        return None if is_empty else value

    def __call__(self, key: str, default: float | None = None) -> float:
        value = self.raw(key)
        if value is None and default is not None:
            return default
        if value is None or isinstance(value, str | list | dict):
            raise ValueError(f"{key} must be a number, not {str(value)[:30]}")
        return float(value)

    @property
    def live(self) -> bool:
        return bool(self("in_service", 1))


class Tables:
    def __init__(self, net: Mapping[str, Any]) -> None:
        self._net = net
        self.current: object = "the network"  # for an error

    @property
    def options(self) -> Element:
        return Element("net", "", self._net)

    def rows(self, name: str) -> Iterator[Element]:
        table, self.current = self._net.get(name), f"the table {name}"
        if hasattr(table, "itertuples"):
            split = table.to_dict("split")  # type: ignore[union-attr]
        elif isinstance(table, dict) and table.get("_class") == "DataFrame":
            split = _decoded(table.get("_object"))
        else:
            return
        parts = [
            split.get(key) if isinstance(split, dict) else None
            for key in ("columns", "index", "data")
        ]
        columns, index, data = (part if isinstance(part, list) else None for part in parts)
        if columns is None or index is None or data is None or len(index) != len(data):
            raise ValueError("is damaged")
        if len(index) > MAX_ELEMENTS:
            raise ValueError(f"has more than the limit of {MAX_ELEMENTS:,} elements")
        for label, row in zip(index, data, strict=True):
            if not isinstance(row, list) or len(row) != len(columns) or not isinstance(label, int):
                raise ValueError("is damaged")
            element = Element(name, label, dict(zip(map(str, columns), row, strict=True)))
            self.current = element
            yield element


def is_pandapower(source: object) -> bool:
    return any(kind.__name__ == "pandapowerNet" for kind in type(source).__mro__)


def parse_json(text: str, file: object) -> Mapping[str, Any]:
    try:
        document = _decoded(text)
        is_net = isinstance(document, dict) and document.get("_class") == "pandapowerNet"
        net = _decoded(document.get("_object")) if is_net else None
    except json.JSONDecodeError as error:
        raise InputError(f"is not valid JSON: {error.msg}", file, error.lineno) from None
    except ValueError as error:
        raise InputError(str(error), file) from None
    if not isinstance(net, dict):
        cause = "is not a network from pandapower's to_json; save other JSON as a MATPOWER case"
        raise InputError(cause, file)
    return {name: _scalar(value) for name, value in net.items()}


def _decoded(value: Any) -> Any:
    try:
        return json.loads(value) if isinstance(value, str) else value
    except RecursionError:
        raise ValueError("is nested deeper than the limit of the JSON reader") from None


def _scalar(value: Any) -> Any:
    """A NumPy number is stored with its class."""
    is_number = isinstance(value, dict) and value.get("_module") == "numpy"
    return value.get("_object") if is_number else value
