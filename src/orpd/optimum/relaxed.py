"""What the plain relaxation tells the search for a setting."""

import numpy as np

from orpd.arrays import Floats
from orpd.problem.model import Problem


def proves_infeasible(problem: Problem) -> bool:
    from orpd.optimum.bound import lower_bound  # TRANSITIONAL

    return not problem.outages and lower_bound(problem, max_solves=1).within_tolerance == np.inf


def relaxed_setting(problem: Problem, objective: int = 0) -> Floats | None:
    return None  # TRANSITIONAL
