"""Finding and reading a problem file, without opening its network."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, get_args

from pydantic import ValidationError

from orpd.errors import InputError, suggestion
from orpd.files.explain import explain
from orpd.files.schema import Location
from orpd.files.yaml import Document, read_yaml
from orpd.network.locate import locate_network, network_names
from orpd.paths import ROOT
from orpd.problem.scenario_table import read_scenarios
from orpd.problem.spec import WORDING, ProblemSpec, Quantity

YAML_SUFFIXES = (".yaml", ".yml")
_STATES = {"scenarios", "load_levels"}  # either key replaces both of a parent


@dataclass(frozen=True)
class ProblemSource:
    """A problem's settings, and the files that they came from."""

    name: str
    spec: ProblemSpec
    network: Path
    documents: tuple[Document, ...]  # the file, then those it extends; none for a bare network
    scenario_file: Path | None = None  # `spec` has its content
    scenario_lines: tuple[int, ...] = ()

    @property
    def files(self) -> list[Path]:
        """All that the problem is read from."""
        documents = [document.path for document in self.documents]
        return [*documents, self.network, *filter(None, [self.scenario_file])]

    @property
    def path(self) -> Path:
        return self.documents[0].path if self.documents else self.network

    @property
    def reference(self) -> str:
        """What `find_problem` finds it by."""
        suffix = self.name.removeprefix(self.path.stem)  # the objectives, if they were asked for
        return self.path.as_posix() + suffix

    @property
    def settings(self) -> dict[str, Any]:
        """All that decides a result besides the network's data: no wording, and no path."""
        settings = self.spec.model_dump(mode="json", exclude=WORDING)
        return settings | {"network": self.network.stem}

    def state_count(self, buses: int, branches: int) -> int:
        """About how many states there are, on a network of this size."""
        outages = [
            branches if each.branch == "all" else buses // 2 if each.generator == "all" else 1
            for each in self.spec.outages
        ]
        return len(self.spec.all_scenarios) * (1 + sum(outages))

    def error(self, location: Location, cause: str) -> InputError:
        """An error that points at the file and line where a setting was written."""
        if location[0] == "scenarios" and self.scenario_file:
            line = self.scenario_lines[int(location[1])] if len(location) > 1 else None
            return InputError(cause, self.scenario_file, line)
        if location[0] == "edits":
            index = int(location[1])
            for document in reversed(self.documents):
                count = len(document.data.get("edits", []))
                if index < count:
                    return document.error(("edits", index, *location[2:]), cause)
                index -= count
        for document in self.documents:
            if location[0] in document.data:
                return document.error(location, cause)
        return InputError(cause, self.path)


@contextmanager
def blamed_on(document: Document, location: Location) -> Iterator[None]:
    """Give an error that has no line of its own the line that led to it."""
    try:
        yield
    except InputError as error:
        if error.line is not None:
            raise
        raise document.error(location, str(error)) from None


def bundled_problems() -> dict[str, Path]:
    """The problems that ship with the package, by name."""
    return {path.stem: path for path in sorted((ROOT / "config/problems").glob("*.yaml"))}


def find_problem(problem: str | Path, relative_to: Path = Path()) -> ProblemSource:
    """Read a problem file, a bundled problem or a bare network, perhaps with `:objective`."""
    return _find(problem, relative_to, ())


def _find(problem: str | Path, relative_to: Path, visiting: tuple[Path, ...]) -> ProblemSource:
    path, bundled = relative_to / Path(problem).expanduser(), bundled_problems()
    stem, _, objectives = str(problem).rpartition(":")
    if len(stem) > 1 and re.fullmatch(r"[\w,]+", objectives) and not path.exists():  # not C:name
        return _with_objectives(_find(stem, relative_to, visiting), objectives)
    if path.suffix.lower() in YAML_SUFFIXES:
        return _read(path, visiting)
    if not path.is_file() and str(problem) in bundled:
        return _read(bundled[str(problem)], visiting)
    if not path.is_file() and not path.suffix and str(problem) not in network_names():
        hint = suggestion(str(problem), [*bundled, *network_names()])
        raise InputError(f"'{problem}' is no file, bundled problem or MATPOWER case{hint}")
    network = locate_network(problem, relative_to)
    return ProblemSource(network.stem, ProblemSpec(network=str(problem)), network, ())


def _with_objectives(source: ProblemSource, objectives: str) -> ProblemSource:
    names, known = objectives.split(","), get_args(Quantity)
    for name in names:
        if name not in known:
            hint = suggestion(name, known) or f"; choose from {', '.join(known)}"
            raise InputError(f"'{name}' is no objective{hint}")
    data = source.spec.model_dump(mode="json", exclude_unset=True) | {"objectives": names}
    try:
        spec = ProblemSpec.model_validate(data | {"edits": source.spec.edits})
    except ValidationError as error:
        raise InputError(explain(error, ProblemSpec, data)[1], source.path) from None
    return replace(source, name=f"{source.name}:{objectives}", spec=spec)


def _read(path: Path, visiting: tuple[Path, ...]) -> ProblemSource:
    if path.resolve() in visiting:
        raise InputError(f"{path.name} extends itself")
    document = read_yaml(path)
    own: Any = document.data
    if not isinstance(own, dict) or not isinstance(own.get("extends"), str):
        spec = document.validate(ProblemSpec)
        return _with_scenarios(
            ProblemSource(path.stem, spec, _network(document, spec), (document,))
        )

    with blamed_on(document, ("extends",)):
        parent = _find(own["extends"], path.parent, (*visiting, path.resolve()))
    replaced = _STATES if own.keys() & _STATES else set()
    inherited = parent.spec.model_dump(
        mode="json", exclude_unset=True, exclude={"edits", *WORDING, *replaced}
    )
    spec = document.validate(ProblemSpec, inherited | own)
    spec = spec.model_copy(update={"edits": parent.spec.edits + spec.edits})
    network = _network(document, spec) if "network" in own else parent.network
    source = ProblemSource(path.stem, spec, network, (document, *parent.documents))
    if replaced:
        return _with_scenarios(source)
    return replace(source, scenario_file=parent.scenario_file, scenario_lines=parent.scenario_lines)


def _with_scenarios(source: ProblemSource) -> ProblemSource:
    """With the content of the scenario file that it names."""
    if not isinstance(source.spec.scenarios, str):
        return source
    file = source.path.parent / Path(source.spec.scenarios).expanduser()
    with blamed_on(source.documents[0], ("scenarios",)):
        by_line = read_scenarios(file)
    spec = source.spec.model_copy(update={"scenarios": list(by_line.values())})
    return replace(source, spec=spec, scenario_file=file, scenario_lines=tuple(by_line))


def _network(document: Document, spec: ProblemSpec) -> Path:
    with blamed_on(document, ("network",)):
        return locate_network(spec.network, document.path.parent)
