"""One setting that survives the outages, with only those in IPOPT's model that need to be.

Each round replays the setting in every state, takes in the worst of those that it fails, and lets
go of those that no longer bind. Their limits are soft, so a round always has an answer. An outage
that the answer still fails is blamed and set aside, and the search goes on with the others.
"""

from collections.abc import Iterable
from functools import cache

import numpy as np

from orpd.arrays import Floats
from orpd.network import columns as c
from orpd.optimum.nlp import NonlinearProgram
from orpd.optimum.nlp_search import Found, onto_steps
from orpd.problem.limits import LIMIT_KINDS
from orpd.problem.model import Problem

BATCH = 6  # outages taken in at once
AT_LIMIT = 1e-5  # pu


def secured(problem: Problem, objective: int, intact: Found, effort: int) -> tuple[Found, set[int]]:
    """From the intact optimum: the setting, and the outage states that bind."""
    taken, aside, dropped = list[int](), set[int](), set[int]()
    found, x, binding = intact, intact.x, set[int]()
    survivable = cache(lambda state: _survivable(problem, state, intact.x))
    while new := failed_states(problem, x, {*taken, *aside}):
        failed: list[int] = []
        while new or failed:
            taken += new[:BATCH]
            program = NonlinearProgram(problem.only(taken), x, soft="outages")
            root = program.solve(objective)
            x = program.setting(root) if root.value < np.inf else x
            failed = [k for k in failed_states(problem, x) if k in taken]
            # One that is hopeless alone drags others along; of a conflict, the worse half goes.
            aside.update(
                [k for k in failed if not survivable(k)] or failed[: (len(failed) + 1) // 2]
            )
            binding = _at_limit(problem, x, taken)
            slack = set(taken) - binding - dropped  # dropped only once, so that the rounds end
            dropped |= slack
            taken = [k for k in taken if k not in aside | slack]
            new = failed_states(problem, x, {*taken, *aside})
        solved = root.value < np.inf
        found = (
            onto_steps(program, root, objective, effort) if solved else Found(problem.snap(x), None)
        )
        x = found.x
    binding |= _at_limit(problem, x, taken)
    return Found(x, None if aside else found.continuous), binding


def failed_states(problem: Problem, x: Floats, but: Iterable[int] = ()) -> list[int]:
    """Those in which a setting breaks a limit or has no solution, the worst first."""
    excess = np.nan_to_num(problem.evaluate(x).state_violation_pu[0], nan=np.inf)
    excess[list(but)] = 0
    order = np.argsort(-excess, kind="stable")
    return [int(k) for k in order[excess[order] > problem.tolerance]]


def _survivable(problem: Problem, state: int, start: Floats) -> bool:
    """Whether IPOPT finds a setting for this outage, with no other."""
    program = NonlinearProgram(problem.only([state]), start, soft="outages")
    return bool(program.problem.evaluate(program.setting(program.solve(0))).feasible[0])


def _at_limit(problem: Problem, x: Floats, states: list[int]) -> set[int]:
    evaluation, found = problem.evaluate(x), set()
    for k in states:
        state, solution = problem.states[k], evaluation.solution(k)
        for name, kind in LIMIT_KINDS.items():
            if not (limited := kind.limited(state)).any():
                continue
            if problem.switching and not kind.on_branches:  # a generator's switching binds nothing
                switched = (solution.at_limit[0] != 0) & (name == "voltage")
                limited &= (state.grid.kind != c.PV) | switched
            values, (lower, upper) = kind.measure(state, solution)[0], kind.bounds(state.limits)
            if (np.minimum(values - lower, upper - values)[limited] < AT_LIMIT).any():
                found.add(k)
    return found
