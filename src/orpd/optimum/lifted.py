"""Where the entries of W = V V^H lie among a relaxation's variables, and the cones that hold W."""

from collections import defaultdict

import numpy as np

from orpd.arrays import Ints
from orpd.optimum.affine import Affine, interleaved
from orpd.optimum.conic import Rows
from orpd.powerflow.symbolic import eliminate

Clique = tuple[int, ...]


def cliques_of(size: int, edges: Ints, chordal: bool) -> list[Clique]:
    """The maximal cliques of a minimum-degree chordal extension, or else just the edges."""
    pairs = sorted({(min(i, j), max(i, j)) for i, j in edges.T.tolist() if i != j})
    if not chordal:
        return list(pairs)
    neighbours: list[set[int]] = [set() for _ in range(size)]
    for i, j in pairs:
        neighbours[i].add(j)
        neighbours[j].add(i)
    eliminate(neighbours)
    inside_another = {frozenset(others) for others in neighbours}
    cliques = (others | {node} for node, others in enumerate(neighbours) if others)
    return [tuple(sorted(clique)) for clique in cliques if frozenset(clique) not in inside_another]


class Lifted:
    """From `first` on: W_ii per node, then Re W_ij and then Im W_ij per pair i < j of a clique."""

    def __init__(self, nodes: int, cliques: list[Clique], first: int) -> None:
        self._nodes, self._cliques, self._first = nodes, cliques, first
        keys = {i * nodes + j for clique in cliques for i in clique for j in clique if i < j}
        self._keys = np.array(sorted(keys), np.intp)
        self.pairs = np.array(np.divmod(self._keys, nodes))

    def __call__(self, i: Ints, j: Ints) -> Affine:
        """W_ij, for each pair of nodes."""
        pair = np.searchsorted(self._keys, np.minimum(i, j) * self._nodes + np.maximum(i, j))
        real = self._first + np.where(i == j, i, self._nodes + pair)
        imaginary = np.where(i == j, real, real + len(self._keys))
        entries: Affine = Affine.of(real) + Affine.of(imaginary) * (1j * np.sign(j - i))
        return entries

    def square(self, i: Ints) -> Affine:
        """w_i = |V_i|²."""
        return Affine.of(self._first + i)

    def cones(self) -> list[Rows]:
        """Each clique's block of W is positive semidefinite."""
        by_size = defaultdict(list)
        for clique in self._cliques:
            by_size[len(clique)].append(clique)
        return [self._cones(np.array(group)) for group in by_size.values()]

    def _cones(self, cliques: Ints) -> Rows:
        count, size = cliques.shape
        if size == 2:
            i, j = cliques.T
            w_i, w_j, twice = self.square(i), self.square(j), self(i, j) * 2
            parts = [w_i + w_j, w_i - w_j, twice.real, twice.imag]
            return Rows("second-order", interleaved(parts), order=4)
        # In real terms the block is [[Re, -Im], [Im, Re]], and -Im W is Re jW. That has each
        # eigenvalue twice, so by interlacing it keeps the least without its last row and column.
        order = 2 * size - 1
        column, row = np.tril_indices(order)
        factor = np.where(row == column, 1, np.sqrt(2)) * np.where(
            row // size < column // size, 1j, 1
        )
        block = self(cliques[:, row % size].ravel(), cliques[:, column % size].ravel())
        return Rows("semidefinite", (block * np.tile(factor, count)).real, order=order)
