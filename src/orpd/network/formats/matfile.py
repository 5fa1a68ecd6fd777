"""The variables of a MATLAB `.mat` file.

SciPy reads it, but trusts the sizes and type codes in it: a damaged file can make it allocate
without bound or crash. So the file's framing is walked first.
"""

import io
import math
import struct
import warnings
import zlib
from collections.abc import Iterator
from typing import Any

import numpy as np

from orpd.errors import InputError
from orpd.files.text import MEGABYTE

MAX_UNPACKED_BYTES = 200 * MEGABYTE
MAX_ARRAYS = 1_000_000  # each bus name is one
MAX_DEPTH = 40

_HEADER_BYTES = 128
_MATRIX, _COMPRESSED = 14, 15  # element types
_DATA_TYPES = {1, 2, 3, 4, 5, 6, 7, 9, 12, 13, 16, 17, 18}
_CELL, _STRUCT, _OBJECT, _SPARSE, _FUNCTION, _OPAQUE = 1, 2, 3, 5, 16, 17  # array classes
_COMPLEX = 0x800


def parse_mat(content: bytes, file: object) -> dict[str, Any]:
    """The file's variables, with each struct as a dict."""
    from scipy.io import loadmat  # slow to import, and seldom needed

    order = {b"\x00\x01IM": "<", b"\x01\x00MI": ">"}.get(content[_HEADER_BYTES - 4 : _HEADER_BYTES])
    if order is None:
        cause = "is not a .mat file of version 5 to 7; in MATLAB or Octave, save it with -v7"
        raise InputError(cause, file)
    try:
        _Framing(order, file).check_file(memoryview(content)[_HEADER_BYTES:])
        with warnings.catch_warnings(action="ignore"):
            variables = loadmat(io.BytesIO(content))
    except InputError:
        raise
    except Exception as error:  # SciPy raises many kinds on a damaged file
        raise InputError("is damaged or cut short", file) from error
    return {name: _plain(value) for name, value in variables.items()}


def _plain(value: Any) -> Any:
    if isinstance(value, np.ndarray) and value.size == 1:
        if value.dtype.names:
            return {name: _plain(value.flat[0][name]) for name in value.dtype.names}
        if value.dtype.kind == "U":
            return str(value.item())
    return value


class _Framing:
    """Raises unless every element lies inside its parent and every array has all of its parts."""

    def __init__(self, order: str, file: object) -> None:
        self.order, self.file = order, file
        self.bytes_left, self.arrays_left = MAX_UNPACKED_BYTES, MAX_ARRAYS

    def check_file(self, data: memoryview) -> None:
        for kind, body in self.elements(data):
            if kind == _COMPRESSED:
                unpacked = zlib.decompressobj().decompress(body, self.bytes_left + 1)
                self.bytes_left -= len(unpacked)
                if self.bytes_left < 0:
                    cause = f"unpacks to more than the limit of {MAX_UNPACKED_BYTES // MEGABYTE} MB"
                    raise InputError(cause, self.file)
                kind, body = next(self.elements(memoryview(unpacked)))
            self.check_array(kind, body, 0)

    def elements(self, data: memoryview) -> Iterator[tuple[int, memoryview]]:
        at = 0
        while at < len(data):
            kind, size = struct.unpack_from(self.order + "II", data, at)
            if kind >> 16:  # up to four bytes are packed into the tag
                kind, size, start, at = kind & 0xFFFF, kind >> 16, at + 4, at + 8
            else:
                start, at = at + 8, at + 8 + size + (0 if kind == _COMPRESSED else -size % 8)
            if start + size > min(at, len(data)):
                raise ValueError("an element overruns its parent")
            yield kind, data[start : start + size]

    def check_array(self, kind: int, body: memoryview, depth: int) -> None:
        self.arrays_left -= 1
        if self.arrays_left < 0 or depth > MAX_DEPTH:
            cause = f"has more than the limit of {MAX_ARRAYS:,} arrays or {MAX_DEPTH} levels"
            raise InputError(cause, self.file)
        if kind != _MATRIX:
            raise ValueError("not an array")
        if not body:
            return
        parts = self.elements(body)
        flags, _ = struct.unpack(self.order + "II", next(parts)[1])
        array_class = flags & 0xFF
        data: list[memoryview] = []
        arrays = 0
        for kind, part in parts:
            if kind in _DATA_TYPES and not arrays and len(data) < 8:
                data.append(part)
            else:
                self.check_array(kind, part, depth + 1)
                arrays += 1
        if (len(data), arrays) != self.expected_parts(array_class, bool(flags & _COMPLEX), data):
            raise ValueError("an array lacks a part")

    def expected_parts(
        self, array_class: int, is_complex: bool, data: list[memoryview]
    ) -> tuple[int, int]:
        """How many data elements, and then arrays, follow an array's flags."""
        if array_class in (_FUNCTION, _OPAQUE):
            return 2 + (array_class == _OPAQUE), 1
        shape = struct.unpack(f"{self.order}{len(data[0]) // 4}i", data[0])
        if not 2 <= len(shape) <= 32 or min(shape) < 0:
            raise ValueError("not a shape")
        if array_class == _SPARSE:
            return 5 + is_complex, 0
        size = math.prod(shape)
        if array_class == _CELL:
            return 2, size
        if array_class in (_STRUCT, _OBJECT):
            (name_length,) = struct.unpack(self.order + "i", data[-2])
            fields = len(data[-1]) // name_length
            if size > MAX_ARRAYS:
                raise ValueError("too many structs")
            return 4 + (array_class == _OBJECT), size * fields
        if size > max(len(data[2]), 1):
            raise ValueError("an array has fewer values than its shape")
        return 3 + is_complex, 0
