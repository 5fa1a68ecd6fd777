"""Linear inequalities that hold wherever quantities lie in their ranges; docs/methods.md has each.

A range is an array of two rows: the least values and the greatest. Every function gives vectors
that are not negative. An endless range makes an entry void, and `conic.nonnegative` drops it.
"""

import numpy as np

from orpd.arrays import Complexes, Floats
from orpd.optimum.affine import Affine


def in_range(numerator: Affine, denominator: Affine, span: Floats) -> list[Affine]:
    """For a ratio whose denominator is positive."""
    return [numerator - denominator * span[0], denominator * span[1] - numerator]


def chord(w: Affine, xw: Affine, span: Floats) -> Affine:
    """What x² w cannot exceed: (x - low)(high - x) w ≥ 0, multiplied out."""
    most: Affine = xw * (span[0] + span[1]) - w * (span[0] * span[1])
    return most


def mccormick(
    w: Affine, xw: Affine, yw: Affine, xyw: Affine, x_span: Floats, y_span: Floats
) -> list[Affine]:
    """(x - a)(y - b) w has a known sign at each corner (a, b) of the two ranges."""
    return [
        (xyw - xw * b - yw * a + w * (a * b)) * (1 if i == j else -1)
        for i, a in enumerate(x_span)
        for j, b in enumerate(y_span)
    ]


def current(w: Affine, power: Affine, current_squared: Affine, p: Floats, q: Floats) -> Affine:
    """|I|² = (p² + q²) w, where p + jq = S / w, lies under the chords of both squares."""
    return chord(w, power.real, p) + chord(w, power.imag, q) - current_squared


def above_one(w: Affine, deviation: Affine, span: Floats) -> Affine:
    """|√w - 1| is concave above 1, and there it lies above its chord. Below 1 the chord is < 0."""
    low, high = np.sqrt(np.maximum(span, 1.0))
    cut: Affine = deviation - (w + low * high) * (1 / (low + high)) + 1.0
    return cut


def sector(w_ft: Affine, angles: Floats) -> list[Affine]:
    """An angle within limits that are at most π apart lies in two half-planes."""
    low, high = angles.clip(-np.pi, np.pi)
    turn: Complexes = np.where(high - low <= np.pi, np.exp(-1j * np.array([low, high])), np.nan)
    return [(w_ft * turn[0]).imag, -(w_ft * turn[1]).imag]
