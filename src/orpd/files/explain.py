"""Pydantic's list of errors to one place and one cause in plain words."""

import re
from collections.abc import Iterator
from typing import Any, get_args

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from orpd.errors import suggestion
from orpd.files.schema import Location

# By the first word of pydantic's `<kind>_type` and `<kind>_parsing` errors.
_KINDS = {
    "float": "a number",
    "int": "a whole number",
    "string": "text",
    "path": "a file's path",
    "bool": "true or false",
    **dict.fromkeys(["list", "tuple", "set", "frozen", "sequence"], "a list"),
    **dict.fromkeys(["dict", "mapping", "model"], "keys with values"),
}
_BOUNDS = {
    "greater_than": "above {gt:g}",
    "greater_than_equal": "at least {ge:,.15g}",
    "less_than": "below {lt:,.15g}",
    "less_than_equal": "at most {le:,.15g}",
    "finite_number": "a finite number",
    "int_from_float": "a whole number",
    "literal_error": "{expected}",
    "enum": "{expected}",
}


def explain(error: ValidationError, model: type[BaseModel], data: Any) -> tuple[Location, str]:
    """The location in `data` of the most telling error, and its cause."""
    location, errors = _most_telling(error.errors(include_url=False), data)
    first = errors[0]
    kind, given, context = first["type"], first["input"], first.get("ctx", {})
    if kind in ("extra_forbidden", "invalid_key"):
        known = _keys_at(model, location[:-1])
        known = [key for key in known if key != location[-1]]
        hint = suggestion(str(location[-1]), known)
        return location, "unknown key" + (hint or f"; the keys here are {', '.join(known)}")
    if kind == "missing":
        if isinstance(location[-1], int):
            return location[:-1], f"has too few entries ({len(given)})"
        return location[:-1], f"the key '{location[-1]}' is missing"
    if kind in ("too_long", "too_short"):
        bound = "at most {max_length}" if kind == "too_long" else "at least {min_length}"
        return location, f"has {len(given)} entries but takes {bound.format(**context)}"
    if wanted := [words for each in errors if (words := _wanted(each))]:
        choices = " or ".join(dict.fromkeys(wanted))
        return location, f"must be {choices}, not {_shown(given)}{_hint(given, choices)}"
    message = re.sub(r"^(Value error|Assertion failed), ", "", first["msg"])
    return location, re.sub(r"^(Input|String|Value) should", "must", message)


def _most_telling(errors: list[ErrorDetails], data: Any) -> tuple[Location, list[ErrorDetails]]:
    """Descend the errors' locations, which mix keys of the data with tags of union branches."""
    location: Location = ()
    depth = 0
    while all(len(error["loc"]) > depth for error in errors):
        groups: dict[str | int, list[ErrorDetails]] = {}
        for error in errors:
            groups.setdefault(error["loc"][depth], []).append(error)
        depth += 1
        ends = {
            step: group[0]["type"]
            for step, group in groups.items()
            if len(group[0]["loc"]) == depth
        }
        keys = [step for step, group in groups.items() if _is_key(step, data, group[0], depth)]
        if keys:
            # A misspelt key explains why another is missing.
            step = min(keys, key=lambda key: ends.get(key) != "extra_forbidden")
            location, data = (*location, step), _child(data, step)
        elif fitting := [tag for tag in groups if tag not in ends or not _is_mismatch(ends[tag])]:
            step = min(fitting, key=lambda tag: len(groups[tag]))
        else:
            break  # no branch takes this kind of value: name them all
        errors = groups[step]
    return location, errors


def _is_key(step: str | int, data: Any, error: ErrorDetails, depth: int) -> bool:
    if len(error["loc"]) == depth and error["type"] == "missing":
        return True
    if isinstance(data, list | tuple):
        return isinstance(step, int)
    return isinstance(data, dict) and step in data


def _child(data: Any, step: str | int) -> Any:
    if isinstance(data, list | tuple):
        return data[step] if isinstance(step, int) and step < len(data) else None
    return data.get(step) if isinstance(data, dict) else None


def _is_mismatch(kind: str) -> bool:
    return kind.endswith(("_type", "_parsing")) or kind in ("literal_error", "enum")


def _wanted(error: ErrorDetails) -> str | None:
    if error["type"] in _BOUNDS:
        return _BOUNDS[error["type"]].format(**error.get("ctx", {}))
    return _KINDS.get(error["type"].split("_")[0]) if _is_mismatch(error["type"]) else None


def _shown(value: Any) -> str:
    if isinstance(value, dict):
        return "keys with values"
    if isinstance(value, list | tuple):
        return "a list"
    if value is None or isinstance(value, bool):
        return {None: "empty", True: "true", False: "false"}[value]
    text = repr(value)
    return text if len(text) <= 60 else text[:57] + "..."


def _hint(given: Any, wanted: str) -> str:
    if not isinstance(given, str):
        return "; put it in quotes" if wanted == "text" and isinstance(given, int | float) else ""
    if re.fullmatch(r"[-+]?\d+,\d+", given):
        return "; write numbers with a decimal point and no commas"
    return suggestion(given, _quoted(wanted))


def _quoted(text: str) -> list[str]:
    return re.findall(r"'([^']*)'", text)


def _keys_at(model: type[BaseModel], location: Location) -> list[str]:
    """The keys that the models at `location` take."""
    models = [model]
    for step in location:
        fields = [field for each in models if (field := _fields(each).get(step))]
        models = [inner for field in fields for inner in _models(field.annotation)] or models
    return list(dict.fromkeys(str(key) for each in models for key in _fields(each)))


def _fields(model: type[BaseModel]) -> dict[str | int, Any]:
    return {field.alias or name: field for name, field in model.model_fields.items()}


def _models(annotation: Any) -> Iterator[type[BaseModel]]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
    for argument in get_args(annotation):
        yield from _models(argument)
