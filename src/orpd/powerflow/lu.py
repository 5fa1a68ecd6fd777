"""A sparse LU of 2x2 blocks, without pivoting, in the precision of the array it is given.

A = L U, where U has unit diagonal blocks and L's diagonal blocks are stored inverted.
"""

from collections.abc import Callable
from typing import Any

from orpd.network.columns import PV, REF
from orpd.powerflow.layout import Tables
from orpd.powerflow.simd import (
    adjugate,
    block,
    broadcast,
    compiled,
    corner,
    determinant,
    load,
    rectangular,
    store,
    subtract_matmul,
    zero,
)


@compiled
def factorise(tables: Tables, lu: Any, pv_angles: bool) -> None:
    """Factorise in place. Both unknowns of a PQ bus take part, and a PV bus's first if asked.

    Zeros in an inverted pivot drop an unknown with its equation, so no other block is masked.
    """
    row, update = tables.row, 0
    for i in range(len(tables.bus)):
        diagonal, kind = row[i].diagonal, tables.bus[i].kind
        for slot in range(row[i].slot, diagonal):
            k, lower = tables.column[slot], load(lu, slot)
            for upper in range(row[k].diagonal + 1, row[k + 1].slot):
                target = tables.target[update]
                store(lu, target, subtract_matmul(load(lu, target), lower, load(lu, upper)))
                update += 1
        pivot, inverse = load(lu, diagonal), zero(lu)
        if kind == PV and pv_angles:
            inverse = block(rectangular(1.0 / corner(pivot), 0.0), 0j)
        elif kind != PV and kind != REF:
            inverse = adjugate(pivot) * (1.0 / determinant(pivot))
        store(lu, diagonal, inverse)
        for slot in range(diagonal + 1, row[i + 1].slot):
            store(lu, slot, inverse @ load(lu, slot))


def _substitution(factor: Any) -> Callable[[Tables, Any, Any], None]:
    def substitute(tables: Tables, lu: Any, x: Any) -> None:
        """Overwrite the right-hand side x with the solution."""
        row, size = tables.row, len(tables.bus)
        for i in range(size):
            rest = load(x, i)
            for slot in range(row[i].slot, row[i].diagonal):
                rest = subtract_matmul(rest, factor(lu, slot), load(x, tables.column[slot]))
            store(x, i, factor(lu, row[i].diagonal) @ rest)
        for i in range(size - 1, -1, -1):
            rest = load(x, i)
            for slot in range(row[i].diagonal + 1, row[i + 1].slot):
                rest = subtract_matmul(rest, factor(lu, slot), load(x, tables.column[slot]))
            store(x, i, rest)

    return substitute


substitute = compiled(_substitution(load))
substitute_shared = compiled(_substitution(broadcast))  # with one set of factors for all lanes
