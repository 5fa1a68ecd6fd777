"""What a printed table says about one problem."""

from dataclasses import dataclass
from typing import NamedTuple

from orpd.arrays import Floats
from orpd.problem.spec import Quantity


class Claim(NamedTuple):
    """A printed result, in the problem's own unit."""

    quantity: Quantity
    value: float
    half_unit: float  # of its last digit, with the zero that a spreadsheet may have dropped
    ceiling: float  # the most that it can have been before it was rounded


@dataclass(frozen=True, eq=False)
class Column:
    """One setting of a table, in the order and units of the problem's controls."""

    name: str
    x: Floats
    half_width: Floats  # how far rounding may have moved each value; 0 on a step
    claims: tuple[Claim, ...] = ()
    shunt_unit: str = ""  # as printed; empty if the problem has no shunt
