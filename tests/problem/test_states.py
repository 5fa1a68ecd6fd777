"""Scenarios and outages, against PYPOWER and an independent model in IPOPT."""

import numpy as np
import pytest
from scipy.stats import weibull_min

CASE118 = """
network: case118
load_voltage: [0.94, 1.06]
controls:
  - {kind: voltage, at: all, range: [0.94, 1.06]}
  - {kind: tap, at: all, range: [0.9, 1.1]}
"""


def wind_terciles():
    """The mean output, as a share of the rating, in each third of the time."""
    speeds = weibull_min(2, scale=9).ppf((np.arange(300_000) + 0.5) / 300_000)
    return (((speeds - 3) / 9).clip(0, 1) * (speeds < 25)).reshape(3, -1).mean(axis=1)


def test_the_bundled_scenarios_follow_their_stated_derivation(bundled):
    problem = bundled("wind-sun-30")
    weights = [state.weight for state in problem.states]
    assert weights == pytest.approx(np.repeat([10, 10, 4], 3) / 72)
    wind = [state.grid.generation.real[21] * 100 for state in problem.states]
    assert wind == pytest.approx(np.tile(40 * wind_terciles(), 3), abs=0.05)
