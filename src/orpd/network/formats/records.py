"""A cursor over the lines of a text format, which gives each fault its line."""

import io
import math
from collections.abc import Iterator
from contextlib import contextmanager

from orpd.errors import InputError

MAX_LINES = 2_000_000


class Lines:
    def __init__(self, text: str, file: object) -> None:
        if text.count("\n") > MAX_LINES:
            raise InputError(f"has more than the limit of {MAX_LINES:,} lines", file)
        self._lines, self._file, self.number = io.StringIO(text), file, 0

    def take(self, wanted: str = "") -> str | None:
        """The next line. At the end: None, or an error if something is `wanted`."""
        if line := self._lines.readline():
            self.number += 1
            return line.rstrip("\n")
        if wanted:
            raise ValueError(f"expected {wanted} but the file ends; is it cut short?")
        return None

    def need(self, wanted: str) -> str:
        return self.take(wanted) or ""

    @contextmanager
    def blamed(self) -> Iterator[None]:
        try:
            yield
        except InputError:
            raise
        except ValueError as error:
            raise InputError(str(error), self._file, self.number or None) from None
        except ArithmeticError:
            cause = "has a zero or a huge number where neither can be"
            raise InputError(cause, self._file, self.number or None) from None


def number(text: str, what: str) -> float:
    """Fortran writes its exponents with a D too."""
    try:
        value = math.nan if "_" in text else float(text.upper().replace("D", "E"))
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise ValueError(f"{what} is '{text[:30]}', which is not a number")
    return value


def whole(value: float, what: str) -> int:
    if value % 1:
        raise ValueError(f"{what} is {value:g}, which is not a whole number")
    return int(value)
