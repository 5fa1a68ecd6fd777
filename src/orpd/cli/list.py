"""`orpd list`."""

import textwrap
from typing import Any

from orpd.algorithms.catalogue import CATALOGUE
from orpd.cli.answer import Answer
from orpd.network.locate import network_names
from orpd.problem.source import bundled_problems, find_problem
from orpd.study.functions import algorithm_signature, figure_kinds, figure_signature
from orpd.study.signature import Signature


def run(what: str | None) -> Answer:
    parts: dict[str, list[dict[str, Any]]] = {
        "algorithms": [
            _function(name, algorithm_signature(name))
            | {"objectives": entry.objectives, "source": entry.source, "stand_in": entry.stand_in}
            for name, entry in CATALOGUE.items()
        ],
        "problems": [
            {"name": name, "description": find_problem(path).spec.description}
            for name, path in bundled_problems().items()
        ],
        "networks": [{"name": name} for name in network_names()],
        "figures": [_function(kind, figure_signature(kind)) for kind in figure_kinds()],
    }
    data = {name: entries for name, entries in parts.items() if what in (None, name)}
    lines = []
    for name, entries in data.items():
        lines += ["", name.capitalize()]
        if name == "networks":
            lines += _wrapped(" ".join(entry["name"] for entry in entries), "  ", "  ")
        else:
            width = max(len(entry["name"]) for entry in entries) + 2
            lines += [line for entry in entries for line in _entry(entry, width)]
    return Answer(data, lines[1:])


def _function(name: str, signature: Signature) -> dict[str, Any]:
    parameters = {key: signature.defaults.get(key) for key in signature.annotations}
    return {
        "name": name,
        "description": signature.summary,
        "parameters": parameters,
        "meanings": signature.meanings,
        "required": list(signature.required),
    }


def _entry(entry: dict[str, Any], width: int) -> list[str]:
    indent = " " * (width + 2)
    pair = " For two objectives." if entry.get("objectives") == 2 else ""
    lines = _wrapped(entry["description"] + pair, f"  {entry['name']:<{width}}", indent)
    words = [
        key
        if key in entry["required"]
        else f"{key}={'auto' if value is None else str(value).lower()}"
        for key, value in entry.get("parameters", {}).items()
    ]
    if not entry.get("meanings"):
        return lines + _wrapped(", ".join(words), indent, indent)
    for key, word in zip(entry["parameters"], words, strict=True):
        lines += _wrapped(
            f"{word}: {entry['meanings'].get(key, '')}", indent + "  ", indent + "    "
        )
    return lines


def _wrapped(text: str, first: str, later: str) -> list[str]:
    return textwrap.wrap(
        text, 100, initial_indent=first, subsequent_indent=later, break_on_hyphens=False
    )
