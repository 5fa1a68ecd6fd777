"""Octave's text format, in which it writes a `.mat` file unless told otherwise."""

import math
import re
from typing import Any

import numpy as np

from orpd.network.formats.records import Lines

MAX_DEPTH = 40
MARK = re.compile(rb"(# Created by Octave[^\n]*\n)?\s*# name: ")
_KEY = re.compile(r"# ([a-z]+): *(.*)")
_ADVICE = "in Octave, save it with -v7"


def parse_octave(text: str, file: object) -> dict[str, Any]:
    """The file's variables, with each struct as a dict. Cells, such as names, are passed over."""
    lines, variables = Lines(text, file), {}
    with lines.blamed():
        while (line := lines.take()) is not None:
            if line.startswith("# name: "):
                variables[line[8:].strip()] = _value(lines, 0)
            elif line.strip() and not line.startswith("#"):
                raise ValueError(f"expected a variable's name in Octave's text format; {_ADVICE}")
    return variables


def _next(lines: Lines, wanted: str) -> str:
    while not (line := lines.need(wanted)).strip():
        continue
    return line


def _key(lines: Lines, *names: str) -> tuple[str, str]:
    match = _KEY.fullmatch(_next(lines, f"'# {names[0]}:'"))
    if match is None or match[1] not in names:
        raise ValueError(f"expected '# {names[0]}:' in Octave's text format; {_ADVICE}")
    return match[1], match[2].strip()


def _count(text: str) -> int:
    if not re.fullmatch(r"\d{1,9}", text, re.ASCII):
        raise ValueError(f"'{text[:30]}' is no size")
    return int(text)


def _shape(lines: Lines) -> tuple[list[int], bool]:
    """The sizes, and whether the values come one to a line, column by column."""
    key, value = _key(lines, "rows", "ndims")
    if key == "rows":
        return [_count(value), _count(_key(lines, "columns")[1])], False
    return list(map(_count, _next(lines, "the sizes").split()[:32])), True


def _numbers(lines: Lines, count: int) -> list[float]:
    words = _next(lines, "numbers").replace("NA", "NaN").split()
    try:
        if len(words) == count:
            return list(map(float, words))
    except ValueError:
        pass
    raise ValueError(f"expected a row of {count} numbers")


def _value(lines: Lines, depth: int) -> Any:
    if depth > MAX_DEPTH:
        raise ValueError(f"is nested deeper than the limit of {MAX_DEPTH} levels")
    kind = _key(lines, "type")[1].removeprefix("global ").removeprefix("null_")
    if kind == "bool" or re.fullmatch(r"(\w*int\d+ |float )?scalar", kind):
        return np.array([_numbers(lines, 1)])
    if re.fullmatch(r"(\w*int\d+ |float |bool )?matrix", kind):
        shape, flat = _shape(lines)
        rows, width = (math.prod(shape), 1) if flat else shape
        values = np.array([_numbers(lines, width) for _ in range(rows if width else 0)])
        return values.reshape(shape, order="F") if flat and values.size else values
    if kind in ("string", "sq_string"):
        return "".join(_string(lines) for _ in range(_count(_key(lines, "elements")[1])))
    if kind == "scalar struct":
        _shape(lines)
        fields = range(_count(_key(lines, "length")[1]))
        return {_key(lines, "name")[1]: _value(lines, depth + 1) for _ in fields}
    if kind == "cell":
        for _ in range(math.prod(_shape(lines)[0])):
            _key(lines, "name")
            _value(lines, depth + 1)
        return None
    raise ValueError(f"a '{kind[:30]}' is not read from Octave's text format; {_ADVICE}")


def _string(lines: Lines) -> str:
    return lines.need("text") if _count(_key(lines, "length")[1]) else ""
