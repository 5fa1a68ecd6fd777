"""The nearest settings that the equipment can take."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from orpd.arrays import Floats
from orpd.native import native
from orpd.problem.controls import Control


class Snapper:
    """Clips to the ranges, rounds to the steps and clears the dead bands. NaN stays NaN."""

    def __init__(self, controls: Sequence[Control]) -> None:
        limits = [[each.lower, each.upper, each.step] for each in controls]
        self._limits = np.reshape(limits, (-1, 3)).T.astype(np.float64, order="C")
        self._uneven = {k: np.array(each.uneven) for k, each in enumerate(controls) if each.uneven}
        self._dead_band = np.array([each.dead_band for each in controls])
        self._has_dead_band = bool(self._dead_band.any())

    def __call__(self, x: ArrayLike) -> Floats:
        snapped, width = np.array(x, np.float64, order="C"), len(self._dead_band)
        if snapped.shape[-1:] != (width,):  # one number may stand for all controls
            snapped = snapped + np.zeros(width)
        _onto_even_steps(snapped.reshape(-1 if width else 0, width), self._limits)
        for column, values in self._uneven.items():
            given = snapped[..., column]
            nearest = values[np.searchsorted((values[:-1] + values[1:]) / 2, given)]
            snapped[..., column] = np.where(np.isnan(given), np.nan, nearest)
        if self._has_dead_band:
            snapped[np.abs(snapped) < self._dead_band] = 0.0
        return snapped


@native
def _onto_even_steps(x: Floats, limits: Floats) -> None:
    lower, upper, step = limits[0], limits[1], limits[2]
    for i in range(len(x)):
        for j in range(x.shape[1]):
            value = np.minimum(np.maximum(x[i, j], lower[j]), upper[j])
            stepped = lower[j] + np.rint((value - lower[j]) / step[j]) * step[j]
            stepped = np.rint(stepped * 1e12) / 1e12  # 0.9 + 3 × 0.025 is to read 0.975
            x[i, j] = stepped if step[j] else value
