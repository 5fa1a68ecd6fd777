"""One setting that survives the outages, with only those in IPOPT's model that need to be.

Each round replays the setting in every state and takes in the worst of those that it fails. Their
limits are soft, so a round always has an answer. An outage that the answer still fails is blamed
and set aside, and the search goes on with the others.
"""

from collections.abc import Iterable

import numpy as np

from orpd.arrays import Floats
from orpd.network import columns as c
from orpd.optimum.nlp import Program
from orpd.optimum.nlp_search import Found, onto_steps
from orpd.problem.limits import LIMIT_KINDS
from orpd.problem.model import Problem

FIRST_BATCH = 4  # outages taken in at once; later, half as many as are in already
AT_LIMIT = 1e-5  # pu


def secured(problem: Problem, objective: int, intact: Found, effort: int) -> tuple[Found, set[int]]:
    """From the intact optimum: the setting, and the outage states that bind."""
    taken, aside = list[int](), set[int]()
    found, x, binding = intact, intact.x, set[int]()
    while new := failed_states(problem, x, {*taken, *aside}):
        while new:
            taken += new[: max(FIRST_BATCH, len(taken) // 2)]
            while True:
                program = Program(problem.only(taken), x, soft="outages")
                root = program.solve(objective)
                answer = program.setting(root) if root.value < np.inf else x
                failed = [k for k in failed_states(problem, answer) if k in taken]
                if not failed:
                    break
                aside |= {k for k in failed if not _survivable(problem, k, intact.x)} or {failed[0]}
                taken = [k for k in taken if k not in aside]
            x = answer
            new = failed_states(problem, x, {*taken, *aside})
        binding = _at_limit(problem, x, taken)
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
    program = Program(problem.only([state]), start, soft="outages")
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
