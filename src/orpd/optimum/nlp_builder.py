"""The variables and constraints of a nonlinear program, gathered block by block."""

from typing import Any

import casadi as ca
import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from orpd.arrays import Bools, Floats, Ints

Expression = Any
MARGIN = 1e-8  # pu inside each limit, so that the replay's own round-off stays within it


class Builder:
    """`excess` sums what soft limits are passed by; `penalty` is added to every objective."""

    def __init__(self) -> None:
        self.excess: Expression = ca.MX(0)
        self.penalty: Expression = ca.MX(0)
        self._variables: list[tuple[Expression, Floats]] = []
        self._constraints: list[tuple[Expression, Floats]] = []

    @property
    def size(self) -> int:
        """The number of variables so far."""
        return sum(rows.shape[1] for _, rows in self._variables)

    def variables(self) -> tuple[Expression, Floats]:
        """All of them, and the rows lower, upper and start."""
        return _joined(self._variables)

    def constraints(self) -> tuple[Expression, Floats]:
        """All of them, and the rows lower and upper."""
        return _joined(self._constraints)

    def variable(self, lower: ArrayLike, upper: ArrayLike, start: Floats) -> Expression:
        symbol = ca.MX.sym("z", len(start))
        self._variables.append((symbol, np.array(np.broadcast_arrays(lower, upper, start), float)))
        return symbol

    def nonnegative(self, count: int) -> Expression:
        return self.variable(0, np.inf, np.zeros(count))

    def require(self, values: Expression, lower: ArrayLike, upper: ArrayLike) -> None:
        rows = np.array(np.broadcast_arrays(lower, upper, np.empty(values.shape[0]))[:2], float)
        limited = np.flatnonzero(np.isfinite(rows).any(axis=0))
        self._constraints.append((pick(values, limited), rows[:, limited]))

    def limit(self, values: Expression, lower: Floats, upper: Floats, soft: Bools) -> None:
        """Limits on the state, of which the `soft` ones may be passed at a price."""
        for sign, side in ((1, lower), (-1, upper)):
            at = np.flatnonzero(soft & np.isfinite(side))
            slack = self.nonnegative(len(at))
            self.excess += ca.sum1(slack)
            values = values + sign * add_at(at, len(side), slack)
        self.require(values, *inside(lower, upper))


def inside(lower: Floats, upper: Floats) -> tuple[Floats, Floats]:
    margin = np.where(upper - lower > 4 * MARGIN, MARGIN, 0.0)
    return lower + margin, upper - margin


def pick(values: Expression, at: Ints) -> Expression:
    return ca.reshape(values[at.tolist()], len(at), 1)


def add_at(at: Ints, size: int, values: Expression) -> Expression:
    """A vector of this size, with entry k of `values` added to its entry at[k]."""
    matrix = sparse.csc_matrix((np.ones(len(at)), (at, np.arange(len(at)))), (size, len(at)))
    return ca.densify(ca.mtimes(ca.DM(matrix), values))


def _joined(blocks: list[tuple[Expression, Floats]]) -> tuple[Expression, Floats]:
    return ca.vertcat(*(symbols for symbols, _ in blocks)), np.hstack([rows for _, rows in blocks])
