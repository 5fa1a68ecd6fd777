"""Hashes of settings, data and code."""

import ast
import hashlib
import json
import warnings
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from orpd.errors import InputError
from orpd.files.atomic import write_atomically
from orpd.files.text import read_bytes
from orpd.paths import PACKAGE

# Messages and citations, which reports print and which decide no number.
_WORDING = {PACKAGE / name for name in ("errors.py", "algorithms/catalogue.py", "__init__.py")}


def digest(*parts: object) -> str:
    """Twelve hexadecimal digits of anything that JSON can hold."""
    text = json.dumps(parts, sort_keys=True, default=str)
    return hashlib.sha256(text.encode()).hexdigest()[:12]


class Module(NamedTuple):
    meaning: str  # the hash of its syntax tree
    imports: list[str]  # with leading dots if relative


class Fingerprints:
    """Reads each file once. Only contents count: a file may be touched, moved or reinstalled."""

    def __init__(self, cache: Path) -> None:
        """`cache` keeps what parsing found, which would take longer than the rest of a dry run."""
        self._hashes: dict[Path, str] = {}
        self._imports: dict[Path, list[Path]] = {}
        self._parsed: dict[str, Module] = {}
        self._cache = cache / f"modules-{self.files([Path(__file__)])}.json"
        with suppress(OSError, ValueError, TypeError):
            stored = json.loads(self._cache.read_bytes())
            self._parsed = {content: Module(*module) for content, module in stored.items()}
        self._cached = len(self._parsed)

    def save(self) -> None:
        if len(self._parsed) > self._cached:
            with suppress(InputError):
                write_atomically(self._cache, json.dumps(self._parsed), durable=False)

    def files(self, paths: Iterable[Path]) -> str:
        return digest(sorted(self._hash(path) for path in paths))

    def meaning(self, *paths: Path) -> str:
        """Of these modules and their imports, blind to comments, docstrings and layout."""
        return digest(sorted(self._module(p).meaning for p in self._closure(paths, _WORDING)))

    def text(self, *paths: Path) -> str:
        """Of every byte of these modules and their imports."""
        return self.files(self._closure(paths, set()))

    def _closure(self, paths: tuple[Path, ...], skipped: set[Path]) -> set[Path]:
        """With all that they import from this package or from beside them."""
        found, waiting = set(), list(paths)
        while waiting:
            if (path := waiting.pop()) not in found and path not in skipped:
                found.add(path)
                waiting += self._imported_by(path, paths[0].parent)
        return found

    def _hash(self, path: Path) -> str:
        if path not in self._hashes:
            content = read_bytes(path).replace(b"\r\n", b"\n")  # as Git may check it out
            self._hashes[path] = hashlib.sha256(content).hexdigest()
        return self._hashes[path]

    def _module(self, path: Path) -> Module:
        if (content := self._hash(path)) not in self._parsed:
            try:
                with warnings.catch_warnings(action="ignore"):
                    tree = ast.parse(read_bytes(path))
                self._parsed[content] = Module(digest(_syntax(tree)), sorted(set(_imports(tree))))
            except (SyntaxError, ValueError, RecursionError):  # the job will report it
                self._parsed[content] = Module(content, [])
        return self._parsed[content]

    def _imported_by(self, path: Path, beside: Path) -> list[Path]:
        if path not in self._imports:
            own, stems = PACKAGE in path.parents, []
            for module in self._module(path).imports:
                parts = module.lstrip(".").split(".")
                if parts[0] == "orpd":
                    stems.append(PACKAGE.parent.joinpath(*parts))
                elif not own:
                    dots = len(module) - len(module.lstrip("."))
                    top = path.absolute().parents[dots - 1] if dots else beside
                    stems += [top.joinpath(*parts[: k + 1]) for k in range(len(parts))]
            files = [Path(f"{stem}.py") for stem in stems]
            files += [] if own else [stem / "__init__.py" for stem in stems]
            self._imports[path] = [file for file in files if file.is_file()]
        return self._imports[path]


def _imports(tree: ast.AST) -> Iterator[str]:
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            package = "." * node.level + (f"{node.module}." if node.module else "")
            yield from (package + alias.name for alias in node.names)
            if node.module:
                yield package[:-1]


def _syntax(node: object) -> object:
    """The tree as plain data. Unlike `ast.dump`, it is the same in every version of Python."""
    if isinstance(node, list):
        return [_syntax(each) for each in node if not _does_nothing(each)]
    if isinstance(node, ast.Constant):
        return ascii(node.value)
    if isinstance(node, ast.JoinedStr):
        return ["f", [part for part in map(_syntax, node.values) if part != "''"]]
    if isinstance(node, ast.AST):
        parts = {name: _syntax(value) for name, value in ast.iter_fields(node)}
        return [type(node).__name__, {k: v for k, v in parts.items() if v not in (None, [])}]
    return node


def _does_nothing(node: object) -> bool:
    is_docstring = isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)
    return is_docstring or isinstance(node, ast.Pass)
