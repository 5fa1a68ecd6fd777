"""Writing a file so that it is either whole or absent."""

import os
from pathlib import Path

from orpd.errors import InputError


def write_atomically(path: Path, content: bytes | str, durable: bool = True) -> None:
    """Replace `path` in one step. A full disk leaves the earlier file as it was.

    A `durable` file also survives a power cut, which takes longer.
    """
    partial = path.with_name(f".{path.name}.partial")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with partial.open("wb") as file:
            file.write(content.encode() if isinstance(content, str) else content)
            if durable:
                file.flush()
                os.fsync(file.fileno())
        partial.replace(path)
    except OSError as error:
        if partial.exists():
            partial.unlink()
        raise InputError(f"cannot be written: {error.strerror}", path) from error
