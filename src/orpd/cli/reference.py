"""The JSON schemas and the config reference, from the models: `python -m orpd.cli.reference`."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from orpd.algorithms.catalogue import CATALOGUE
from orpd.pipeline.options import Options
from orpd.problem.spec import ProblemSpec
from orpd.replication.spec import PaperSpec
from orpd.study.functions import algorithm_signature, figure_kinds
from orpd.study.spec import StudySpec

MODELS: dict[str, type[BaseModel]] = {
    "problem": ProblemSpec,
    "study": StudySpec,
    "config": Options,
    "paper": PaperSpec,
}
HEADER = """# Config reference

Generated from the models by `python -m orpd.cli.reference`. An unknown key is an error.
[config/README.md](../config/README.md) has examples; `orpd list` shows the parameters of algorithms
and the options of figures.
"""


def generated_files() -> dict[Path, str]:
    """By their paths in the checkout."""
    files = {Path("docs/config-reference.md"): HEADER}
    for name, model in MODELS.items():
        schema = model.model_json_schema()
        files[Path("docs/config-reference.md")] += "".join(_sections(name, schema))
        text = json.dumps(_for_editors(name, schema), ensure_ascii=False, separators=(",", ":"))
        files[Path(f"config/schema/{name}.json")] = text + "\n"
    return files


def _sections(name: str, schema: dict[str, Any]) -> Iterator[str]:
    for title, part in {"": schema, **schema.get("$defs", {})}.items():
        yield f"\n### {title}\n" if title else f"\n## The {name} file\n"
        yield f"\n{_one_line(part['description'])}\n"
        if title == "Experiment":
            yield "\nIts keys are the study's, from `problem` to `aside`.\n"
            continue
        yield "\n| key | type | default | meaning |\n| --- | --- | --- | --- |\n"
        for key, field in part["properties"].items():
            default = field.get("default")
            shown = "" if default in (None, "", [], {}) else f"`{json.dumps(default)}`"
            if isinstance(default, dict) or "$ref" in field.get("items", {}):
                shown = ""
            shown = "required" if key in part.get("required", ()) else shown
            meaning = _one_line(field.get("description", "")).replace("|", "\\|")
            yield f"| `{key}` | {_type(field)} | {shown} | {meaning} |\n"


def _one_line(text: str) -> str:
    return " ".join(text.split())


def _type(field: dict[str, Any]) -> str:
    if "$ref" in field:
        name = field["$ref"].rpartition("/")[2]
        return f"[{name}](#{name.lower()})"
    if "anyOf" in field:
        return " or ".join(_type(each) for each in field["anyOf"] if each.get("type") != "null")
    if "enum" in field or "const" in field:
        return ", ".join(f"`{value}`" for value in field.get("enum") or [field["const"]])
    if field["type"] == "array":
        return "two numbers" if "prefixItems" in field else f"list of {_type(field['items'])}"
    return {"object": "mapping", "string": "text"}.get(field["type"], str(field["type"]))


def _for_editors(name: str, schema: dict[str, Any]) -> dict[str, Any]:
    """With the shorthands that the readers allow, and the names to complete."""

    def also(owner: dict[str, Any], key: str, other: dict[str, Any]) -> None:
        field = owner["properties"][key]
        owner["properties"][key] = {"description": field["description"], "anyOf": [field, other]}

    parts = schema.get("$defs", {})
    if name == "problem":
        schema["anyOf"] = [{"required": schema.pop("required")}, {"required": ["extends"]}]
        also(schema, "objectives", {"type": ["string", "object"]})
        also(parts["ControlSpec"], "at", {"type": ["string", "integer"]})
        outage = {"anyOf": [{"type": ["string", "integer"]}, {"$ref": "#/$defs/Outage"}]}
        also(schema, "outages", {"anyOf": [outage, {"type": "array", "items": outage}]})
    if name == "study":
        algorithm = parts["AlgorithmSpec"]
        also(algorithm, "name", {"enum": list(CATALOGUE)})
        also(parts["FigureSpec"], "kind", {"enum": figure_kinds()})
        algorithm["allOf"] = [
            {
                "if": {"properties": {"name": {"const": key}}},
                "then": {
                    "properties": {
                        p: {"default": v} for p, v in algorithm_signature(key).defaults.items()
                    }
                },
            }
            for key in CATALOGUE
        ]
        entry = {"anyOf": [{"enum": list(CATALOGUE)}, {"$ref": "#/$defs/AlgorithmSpec"}]}
        for owner in (schema, parts["Experiment"]):
            also(owner, "algorithms", {"anyOf": [entry, {"type": "array", "items": entry}]})
            also(owner, "constraints", {"enum": ["penalty", "feasible-first"]})
            also(owner, "problems", {"type": "string"})
    return schema


if __name__ == "__main__":
    for path, content in generated_files().items():
        path.parent.mkdir(exist_ok=True)
        path.write_text(content, "utf-8")
