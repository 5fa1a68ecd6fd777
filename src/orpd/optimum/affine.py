"""Vectors of affine functions of a program's variables, so that constraints read as equations.

Tightening writes its cuts anew for every few solves. SciPy's arrays would take longer over that
than the solves themselves, since each of their operations sorts and checks.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse

from orpd.arrays import Floats, Ints

ONE = 0  # the variable that is always 1, and so carries the constants


@dataclass(frozen=True, eq=False)
class Affine:
    """Entry `row` has the term `weight * x[column]`. Weights are real or complex."""

    size: int
    row: Ints
    column: Ints
    weight: NDArray[Any]

    @staticmethod
    def of(variables: Ints) -> "Affine":
        """The variables themselves."""
        count = len(variables)
        return Affine(count, np.arange(count), variables, np.ones(count))

    @staticmethod
    def constant(values: ArrayLike, size: int) -> "Affine":
        return Affine.of(np.full(size, ONE)) * values

    def __call__(self, x: Floats) -> NDArray[Any]:
        values = np.zeros(self.size, self.weight.dtype)
        np.add.at(values, self.row, self.weight * x[self.column])
        return values

    def __add__(self, other: "Affine | ArrayLike") -> "Affine":
        other = other if isinstance(other, Affine) else Affine.constant(other, self.size)
        assert other.size == self.size
        return _joined(self.size, [self, other], [self.row, other.row])

    def __sub__(self, other: "Affine | ArrayLike") -> "Affine":
        return self + (-other if isinstance(other, Affine) else np.negative(other))

    def __neg__(self) -> "Affine":
        return replace(self, weight=-self.weight)

    def __mul__(self, factor: ArrayLike) -> "Affine":
        """By one number, or by one for each entry."""
        factor = np.asarray(factor)
        return replace(self, weight=self.weight * (factor[self.row] if factor.ndim else factor))

    def __getitem__(self, entries: Ints) -> "Affine":
        chosen = self.matrix(int(self.column.max(initial=0)) + 1)[entries].tocoo()
        return Affine(len(entries), chosen.row, chosen.col, chosen.data)

    @property
    def real(self) -> "Affine":
        return replace(self, weight=self.weight.real)

    @property
    def imag(self) -> "Affine":
        return replace(self, weight=self.weight.imag)

    def summed(self, into: Ints, size: int) -> "Affine":
        """A vector of `size`, to whose entry `into[k]` our entry k is added."""
        return replace(self, size=size, row=into[self.row])

    def matrix(self, width: int) -> sparse.csr_array:
        return sparse.csr_array((self.weight, (self.row, self.column)), (self.size, width))


def stacked(parts: Sequence[Affine]) -> Affine:
    """One part after the other."""
    starts = np.cumsum([0] + [part.size for part in parts])
    rows = [start + part.row for start, part in zip(starts, parts, strict=False)]
    return _joined(int(starts[-1]), parts, rows)


def interleaved(parts: Sequence[Affine]) -> Affine:
    """The first entry of each part, then the second of each, and so on."""
    rows = [part.row * len(parts) + k for k, part in enumerate(parts)]
    return _joined(len(parts) * parts[0].size, parts, rows)


def _joined(size: int, parts: Sequence[Affine], rows: list[Ints]) -> Affine:
    columns, weights = [part.column for part in parts], [part.weight for part in parts]
    return Affine(size, np.concatenate(rows), np.concatenate(columns), np.concatenate(weights))
