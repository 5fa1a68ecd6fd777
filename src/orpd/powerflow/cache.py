"""Compile the kernel once and keep its machine code.

Numba's own cache will not do. It watches one source file only, and it numbers its data files
through a shared index, so two jobs on different processors can overwrite each other's code.
Here a file is named after all that its code depends on, appears atomically and has a checksum.
"""

import hashlib
import os
import pickle
import sys
import uuid
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import llvmlite
import numba
from numba.core import compiler, serialize
from numba.core.compiler_lock import global_compiler_lock
from numba.core.registry import cpu_target

SOURCES = Path(__file__).parent
COMPILED = (
    "cache",
    "kernel",
    "layout",
    "lu",
    "newton",
    "report",
    "simd",
)  # the modules that decide the machine code
CHECKSUM_BYTES = 32


def machine_code(function: Callable[..., Any], example: tuple[Any, ...]) -> Callable[..., Any]:
    """`function`, compiled for arguments like `example`. A call does not check their types."""
    signature = tuple(numba.typeof(argument) for argument in example)
    with global_compiler_lock:
        context = cpu_target.target_context
        paths = [folder / _file_name(context) for folder in _folders()]
        for path in paths:
            if payload := _read(path):
                result = compiler.CompileResult._rebuild(context, *pickle.loads(payload))
                break
        else:
            print("orpd: compiling the power flow for this processor, once", file=sys.stderr)
            jit = numba.njit(nogil=True, error_model="numpy", _nrt=False, no_cfunc_wrapper=True)
            dispatcher = jit(function)
            dispatcher.compile(signature)
            result = dispatcher.overloads[signature]
            payload = serialize.dumps(result._reduce())
            if not any(_write(path, payload) for path in paths):
                print("orpd: cannot keep it; set NUMBA_CACHE_DIR to a folder", file=sys.stderr)
    entry_point: Callable[..., Any] = result.entry_point
    return entry_point


def _folders() -> list[Path]:
    """Where the code may be kept, best first."""
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        return [Path(chosen)]
    folders = [SOURCES / "__pycache__"]
    with suppress(RuntimeError):  # no home folder
        folders.append(Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "orpd")
    return folders


def _file_name(context: Any) -> str:
    processor = context.codegen().magic_tuple()
    versions = sys.implementation.cache_tag, numba.__version__, llvmlite.__version__
    digest = hashlib.sha256(repr((processor, versions)).encode())
    for module in COMPILED:
        digest.update((SOURCES / f"{module}.py").read_bytes())
    return f"orpd-kernel-{digest.hexdigest()[:24]}.bin"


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
