"""Functions that numba compiles on their first call, with the machine code kept on disk.

Numba's own cache will not do. It watches one source file only, and it numbers its data files
through a shared index, so two jobs on different processors can overwrite each other's code.
Here a file is named after all that its code depends on, appears atomically and has a checksum.
"""

import hashlib
import os
import pickle
import sys
import time
import uuid
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

import llvmlite
import numba
from numba.core import compiler, event, serialize
from numba.core.runtime import rtsys

Function = TypeVar("Function", bound=Callable[..., Any])
CHECKSUM_BYTES = 32


def native(function: Function) -> Function:
    """Compile a function of plain loops, where many small NumPy calls would be the cost.

    No operation is fused or reordered, so every processor gives the same bits. Indices are not
    checked. It may use functions and constants of its own package only, whose files are watched.
    Whole-array operations and sorts take seconds to compile, so they stay outside.
    """
    dispatcher = numba.njit(error_model="numpy", no_cfunc_wrapper=True)(function)
    dispatcher._cache = _DiskCache(function)
    compiled: Function = dispatcher
    return compiled


def entry_point(
    function: Callable[..., Any], example: tuple[Any, ...], title: str
) -> Callable[..., Any]:
    """A large function that allocates nothing, compiled for arguments like `example`.

    A call does not check their types, and lets other threads run.
    """
    jit = numba.njit(nogil=True, error_model="numpy", _nrt=False, no_cfunc_wrapper=True)
    dispatcher = jit(function)
    dispatcher._cache = _DiskCache(function, title)
    compiled: Callable[..., Any] = dispatcher.compile(tuple(map(numba.typeof, example)))
    return compiled


class _DiskCache:
    """What a numba dispatcher asks of its cache. With a `title`, the user is told of the wait."""

    cache_path = None  # for the dispatcher's statistics

    def __init__(self, function: Callable[..., Any], title: str = "") -> None:
        self._name, self._title = f"{function.__module__}.{function.__qualname__}", title
        self._package = Path(function.__code__.co_filename).parent
        self._sources = _digest_of_sources(self._package)  # now, before anyone edits them

    def load_overload(self, signature: Any, context: Any) -> Any:
        for path in self._paths(signature, context):
            if payload := _read(path):
                if not self._title:
                    rtsys.initialize(context)  # its allocator
                return compiler.CompileResult._rebuild(context, *pickle.loads(payload))
        if self._title:
            print(f"orpd: compiling {self._title} for this processor, once", file=sys.stderr)
        return None

    def save_overload(self, signature: Any, result: Any) -> None:
        payload, paths = (
            serialize.dumps(result._reduce()),
            self._paths(signature, result.target_context),
        )
        if not any(_write(path, payload) for path in paths) and self._title:
            print("orpd: cannot keep it; set NUMBA_CACHE_DIR to a folder", file=sys.stderr)

    def _paths(self, signature: Any, context: Any) -> list[Path]:
        """Where the code may be kept, best first."""
        processor = context.codegen().magic_tuple()
        versions = sys.implementation.cache_tag, numba.__version__, llvmlite.__version__
        key = self._sources, processor, versions, numba.config.BOUNDSCHECK, signature
        name = f"{self._name}-{hashlib.sha256(repr(key).encode()).hexdigest()[:24]}.bin"
        if chosen := os.environ.get("NUMBA_CACHE_DIR"):
            return [Path(chosen, name)]
        paths = [self._package / "__pycache__" / name]
        with suppress(RuntimeError):  # no home folder
            paths.append(
                Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "orpd", name)
            )
        return paths


@cache
def _digest_of_sources(package: Path) -> str:
    files = [Path(__file__), *sorted(package.glob("*.py"))]
    return hashlib.sha256(b"".join(file.read_bytes() for file in files)).hexdigest()


def _read(path: Path) -> bytes | None:
    try:
        content = path.read_bytes()
    except OSError:
        return None
    checksum, payload = content[:CHECKSUM_BYTES], content[CHECKSUM_BYTES:]
    return payload if hashlib.sha256(payload).digest() == checksum else None


def _write(path: Path, payload: bytes) -> bool:
    draft = path.with_suffix(f".{uuid.uuid4().hex}")  # process ids repeat across a cluster
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        draft.write_bytes(hashlib.sha256(payload).digest() + payload)
        draft.replace(path)
    except OSError:
        with suppress(OSError):
            draft.unlink()
        return False
    return True


class _CompilerClock(event.Listener):  # type: ignore[misc]
    """The CPU time spent under numba's lock, which nests."""

    seconds, depth = 0.0, 0

    def on_start(self, _: object) -> None:
        self.seconds -= 0 if self.depth else time.process_time()
        self.depth += 1

    def on_end(self, _: object) -> None:
        self.depth -= 1
        self.seconds += 0 if self.depth else time.process_time()


_COMPILER = _CompilerClock()
event.register("numba:compiler_lock", _COMPILER)


def running_time() -> float:
    """The process's CPU seconds, less those in which it compiled or loaded machine code."""
    return time.process_time() - _COMPILER.seconds
