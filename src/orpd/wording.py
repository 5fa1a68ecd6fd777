"""Numbers as messages and tables word them."""

import math
from collections.abc import Sequence


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def rounded_down(bound: float, places: int) -> float:
    """So that a printed bound is still one."""
    return math.floor(bound * 10**places) / 10.0**places if math.isfinite(bound) else bound


def listing(names: Sequence[str], most: int = 12, separator: str = ", ") -> str:
    """`a, b and c`, or the first few and a count of the rest."""
    shown = [*names[:most], f"{len(names) - most:,} more"] if len(names) > most else list(names)
    return " and ".join(filter(None, [separator.join(shown[:-1]), *shown[-1:]]))


def named(noun: str, names: Sequence[str], most: int = 12) -> str:
    """`bus 4`, or `buses 4 and 7`."""
    ending = "" if len(names) == 1 else "es" if noun.endswith("s") else "s"
    return f"{noun}{ending} {listing(names, most)}"
