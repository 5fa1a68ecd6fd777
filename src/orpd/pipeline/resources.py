"""A job's memory and time from the size of its work: generous, since a cluster enforces them."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from orpd.problem.source import ProblemSource

BYTES_PER_BUS = 250  # of a case file; reading the network itself would slow a dry run


class Resources(NamedTuple):
    mem_mb: int
    runtime: int  # minutes


@dataclass(frozen=True)
class Size:
    """About how many buses one evaluation of a problem solves, and in how many states."""

    buses: int
    states: int

    @classmethod
    def of(cls, source: ProblemSource) -> "Size":
        buses = max(10, source.network.stat().st_size // BYTES_PER_BUS)
        states = source.state_count(buses, buses * 3 // 2)
        return cls(buses * states, states)

    def trials(self, trials: int, evaluations: int) -> Resources:
        seconds = trials * evaluations * (300 + 2 * self.buses) * 1e-6
        return _needs(600 + self.buses / 20 + trials * (1 + self.buses / 50), seconds)

    def solver(self) -> Resources:
        return _needs(1000 + self.buses / 2, 120 + self.buses / 4)

    def recheck(self, trials: int) -> Resources:
        return _needs(1000 + self.buses / 10 + trials / 5, trials * (0.2 + self.buses * 1e-3))


def for_exhibits(trials: int, buses: int) -> Resources:
    return _needs(1500 + buses / 10 + trials / 5, 300 + trials / 10)


def _needs(mem_mb: float, seconds: float) -> Resources:
    return Resources(math.ceil(mem_mb), 5 + math.ceil(seconds / 60))
