"""TRANSITIONAL."""

from orpd.problem.constraints import StateConstraints
from orpd.problem.constraints import Violation as Violation
from orpd.problem.model import Problem


class Limited(StateConstraints):
    @classmethod
    def of(cls, problem: Problem) -> "Limited":
        return cls(problem)
