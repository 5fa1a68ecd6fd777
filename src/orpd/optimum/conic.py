"""A conic program, and lower bounds on it that hold however roughly it was solved.

The program is min c·x with M x in a cone K and x in a box. For any z in K's dual cone,
c·x ≥ (c - Mᵀz)·x, and the box bounds that. So a bound rests on z alone, and never on the solver's
objective or status.
"""

from dataclasses import dataclass
from typing import Literal, NamedTuple

import clarabel
import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from orpd.arrays import Floats
from orpd.optimum.affine import ONE, Affine, stacked

Cone = Literal["zero", "nonnegative", "second-order", "semidefinite"]
_CLARABEL = {
    "zero": clarabel.ZeroConeT,
    "nonnegative": clarabel.NonnegativeConeT,
    "second-order": clarabel.SecondOrderConeT,
    "semidefinite": clarabel.PSDTriangleConeT,
}
ROUND_OFF = 1e-14  # of the terms that the bound sums
FINE: dict[str, float] = {}
ROUGH = {"tol_gap_abs": 1e-6, "tol_gap_rel": 1e-6, "tol_feas": 1e-6}


@dataclass(frozen=True, eq=False)
class Rows:
    """`values` lie in cones of one kind. Several cones of one `order` follow each other.

    In the zero cone, a value may miss 0 by `tolerance`. In the others it has been raised by
    `tolerance` already, so that it would be that much less if limits were held exactly. A
    semidefinite block is its upper triangle, by columns, with those off the diagonal times √2.
    """

    cone: Cone
    values: Affine
    tolerance: ArrayLike = 0.0
    order: int = 0

    @property
    def length(self) -> int:
        """The rows of one cone."""
        if self.cone == "semidefinite":
            return self.order * (self.order + 1) // 2
        return self.order or self.values.size


class Certificate(NamedTuple):
    """Lower bounds, which are infinite where the program is proved infeasible."""

    within_tolerance: float
    exact: float  # for the limits held exactly
    x: Floats  # the solver's point, which proves nothing
    z: Floats  # the dual vector, which does


def nonnegative(values: Affine, tolerance: ArrayLike = 0.0) -> Rows:
    """values ≥ 0, less the entries that an endless range or limit has made void."""
    void = np.zeros(values.size, bool)
    void[values.row[~np.isfinite(values.weight)]] = True
    terms, place = ~void[values.row], np.cumsum(~void) - 1
    kept = Affine(
        int((~void).sum()), place[values.row[terms]], values.column[terms], values.weight[terms]
    )
    return Rows("nonnegative", kept, np.broadcast_to(tolerance, values.size)[~void])


class ConicProgram:
    """The constraints, for any number of objectives. `box` is (2, variables)."""

    def __init__(self, blocks: list[Rows], box: Floats) -> None:
        self._blocks, self._box = [rows for rows in blocks if rows.values.size], box
        self.matrix = stacked([rows.values for rows in self._blocks]).matrix(box.shape[1]).tocsc()
        self.matrix.eliminate_zeros()
        sizes = [rows.values.size for rows in self._blocks]
        self._ends = np.cumsum(sizes)
        self._equality = np.repeat([rows.cone == "zero" for rows in self._blocks], sizes)
        self._tolerance = np.concatenate(
            [np.broadcast_to(rows.tolerance, rows.values.size) for rows in self._blocks]
        )
        self._cones = [
            _CLARABEL[rows.cone](rows.order or rows.length)
            for rows in self._blocks
            for _ in range(rows.values.size // rows.length)
        ]

    def minimum(self, cost: Floats) -> Certificate:
        """Of cost·x."""
        x, z = self._solve(cost, FINE)
        gain = float(self._tolerance[~self._equality] @ z[~self._equality])
        nothing, least = self._least(0 * cost, z), self._least(cost, z)
        return Certificate(
            np.inf if nothing > 0 else least, np.inf if nothing + gain > 0 else least + gain, x, z
        )

    def least_ratio(self, numerator: Floats, denominator: Floats, span: Floats) -> float:
        """A lower bound on numerator·x / denominator·x, where the latter lies in `span` > 0."""
        if not denominator[ONE + 1 :].any():
            ratio, z = 0.0, self._solve(numerator, ROUGH)[1]
        else:
            # Charnes and Cooper: every constraint holds for x scaled to a denominator of 1.
            rows = sparse.vstack([self.matrix, denominator[None]], format="csc")
            constant = np.append(np.zeros(self.matrix.shape[0]), -1.0)
            cones = [*self._cones, clarabel.ZeroConeT(1)]
            z = _clarabel(numerator, rows, constant, cones, ROUGH)[1]
            ratio, z = float(z[-1]), self._into_dual_cones(z[:-1])
        if self._least(0 * numerator, z) > 0:
            return np.inf
        rest = self._least(numerator - ratio * denominator, z)
        return ratio + float((rest / span).min())

    def _solve(self, cost: Floats, settings: dict[str, float]) -> tuple[Floats, Floats]:
        constant = self.matrix[:, [ONE]].toarray().ravel()
        x, z = _clarabel(cost[1:], self.matrix[:, 1:], constant, self._cones, settings)
        return np.append(1.0, x), self._into_dual_cones(z)

    def _into_dual_cones(self, z: Floats) -> Floats:
        parts = zip(self._blocks, np.split(z, self._ends[:-1]), strict=True)
        return np.concatenate([into_dual_cone(rows, part) for rows, part in parts])

    def _least(self, cost: Floats, z: Floats) -> float:
        """What z proves of cost·x."""
        with np.errstate(invalid="ignore", over="ignore"):  # 0 times an endless side of the box
            residual = cost - self.matrix.T @ z
            corner = np.where(residual == 0, 0.0, (residual * self._box).min(axis=0))
            reach = np.nan_to_num(np.abs(self._box).max(axis=0), posinf=0.0)
            size = ((np.abs(cost) + abs(self.matrix).T @ np.abs(z)) * reach).sum()
            missed = (self._tolerance * np.abs(z))[self._equality].sum()
            least = float(corner.sum() - missed - ROUND_OFF * size)
        return least if np.isfinite(least) else -np.inf


def _clarabel(
    cost: Floats,
    matrix: sparse.csc_array,
    constant: Floats,
    cones: list[object],
    options: dict[str, float],
) -> tuple[Floats, Floats]:
    """The primal and dual vectors of min cost·x with matrix x + constant in the cones."""
    settings = clarabel.DefaultSettings()
    settings.verbose = False
    settings.static_regularization_constant = 1e-7  # with the default it stalls early
    settings.chordal_decomposition_enable = False
    settings.max_threads = 1
    for name, value in options.items():
        setattr(settings, name, value)
    nothing = sparse.csc_matrix((len(cost), len(cost)))
    solver = clarabel.DefaultSolver(
        nothing, cost, sparse.csc_matrix(-matrix), constant, cones, settings
    )
    solution = solver.solve()
    x, z = (np.nan_to_num(v, posinf=0.0, neginf=0.0) for v in (solution.x, solution.z))
    return x, z


def into_dual_cone(rows: Rows, z: Floats) -> Floats:
    """A nearby point of the dual cone. Each of these cones but the zero cone is its own dual."""
    if rows.cone == "zero":
        return z
    if rows.cone == "nonnegative":
        return np.maximum(z, 0.0)
    z = z.reshape(-1, rows.length).copy()
    if rows.cone == "second-order":
        z[:, 0] = np.maximum(z[:, 0], np.linalg.norm(z[:, 1:], axis=1) * (1 + ROUND_OFF))
        return z.ravel()
    column, row = np.tril_indices(rows.order)
    matrices = np.zeros((len(z), rows.order, rows.order))
    matrices[:, column, row] = z / np.where(row == column, 1.0, np.sqrt(2))
    eigenvalues = np.linalg.eigvalsh(matrices)
    lift = np.maximum(ROUND_OFF * np.abs(eigenvalues).max(axis=1) - eigenvalues[:, 0], 0.0)
    z[:, row == column] += lift[:, None]
    return z.ravel()
