"""From a continuous optimum to one on the steps.

Rounding everything at once can miss the best setting, or every feasible one. So a beam search
fixes the controls in turn, the stiffest first while the others can still make up for it, and
single steps from its best result are tried last. Local solves prove nothing: it is a heuristic.
"""

from collections.abc import Iterator

import numpy as np

from orpd.arrays import Bools, Floats, Ints
from orpd.optimum.nlp import LocalOptimum, NonlinearProgram

ON_STEP = 1e-6  # pu
FEW = 8  # stepped controls, up to which branch and bound is likely to finish
GAIN = 1e-7  # relative; a smaller one is the solver's noise


class StepSearch:
    """Works on the `places` of a program's variables that cannot take every value."""

    def __init__(self, program: NonlinearProgram, objective: int, with_steps: bool = True) -> None:
        problem = program.problem
        self.program, self.objective = program, objective
        band = np.array([control.dead_band for control in problem.controls]) * problem.per_unit
        step = problem.step * problem.per_unit * with_steps
        uneven = {
            column: np.array(control.uneven) * problem.per_unit[column]
            for column, control in enumerate(problem.controls)
            if with_steps and len(control.uneven) > 1
        }
        for column, values in uneven.items():
            step[column] = np.diff(values).mean()  # only as a scale
        chosen = np.flatnonzero((step > 0) | (band > 0))
        self.places: Ints = np.concatenate([program.switches, chosen])
        self.uneven = {k: uneven[at] for k, at in enumerate(self.places.tolist()) if at in uneven}
        self.step = np.concatenate([np.ones(len(program.switches)), step[chosen]])
        self.band = np.concatenate([np.zeros(len(program.switches)), band[chosen]])
        self.lower, self.upper = program.lower[self.places], program.upper[self.places]

    def run(self, root: LocalOptimum, solves: int) -> LocalOptimum | None:
        """The best solution found in about so many solves; None if none was on the steps."""
        count = len(self.places)
        if not self._undecided(root).any():
            return root
        if solves < 4 * count:
            return self._dive(root)
        order = self._stiffest_first(root)
        best = self._beam(root, order, 1, None) or self._dive(root)
        best = self._beam(root, order, max(2, solves // (2 * count)), best)
        best = best and self._descend(best, count * 4)
        return self._best_first(root, order, solves, best) if count <= FEW else best

    def _around(self, values: Floats) -> Floats:
        """Two rows: the allowed values just below and just above."""
        stepped = self.step > 0
        steps = (values - self.lower) / np.where(stepped, self.step, 1.0)
        on_steps = self.lower + np.array([np.floor(steps), np.ceil(steps)]) * self.step
        sides = np.where(stepped, on_steps, values)
        edge = np.sign(values) * self.band
        inside = ~stepped & (np.abs(values) < self.band)
        sides = np.where(inside, [np.minimum(edge, 0), np.maximum(edge, 0)], sides)
        sides[np.abs(sides) < self.band - ON_STEP] = 0.0
        for k, own in self.uneven.items():
            above = np.searchsorted(own, values[k], "right")
            sides[:, k] = own[np.clip([above - 1, above], 0, len(own) - 1)]
        around: Floats = sides.clip(self.lower, self.upper)
        return around

    def _nearest(self, solution: LocalOptimum) -> Floats:
        values = solution.z[self.places]
        below, above = self._around(values)
        nearest: Floats = np.where(np.abs(values - below) < np.abs(above - values), below, above)
        return nearest

    def _undecided(self, solution: LocalOptimum) -> Bools:
        free = solution.lower[self.places] < solution.upper[self.places]
        off: Bools = np.abs(solution.z[self.places] - self._nearest(solution)) > ON_STEP
        return free & off

    def _fixed(self, near: LocalOptimum, which: Ints | int, values: Floats | float) -> LocalOptimum:
        lower, upper = near.lower.copy(), near.upper.copy()
        lower[self.places[which]] = upper[self.places[which]] = values
        return self.program.solve(self.objective, (lower, upper), near)

    def _children(self, node: LocalOptimum, k: int) -> Iterator[LocalOptimum]:
        for value in np.unique(self._around(node.z[self.places])[:, k]):
            yield self._fixed(node, k, value)

    def _settled(self, node: LocalOptimum) -> LocalOptimum:
        """With each value that is nearly on a step put exactly there."""
        nearest = self._nearest(node)
        which = np.flatnonzero((self.step > 0) | (np.abs(nearest) <= self.band))
        return self._fixed(node, which, nearest[which])

    def _stiffest_first(self, root: LocalOptimum) -> Ints:
        stiffness = np.zeros(len(self.places))
        for k in np.flatnonzero(self._undecided(root)).tolist():
            rises = np.array([child.value for child in self._children(root, k)]) - root.value
            stiffness[k] = np.sqrt(rises.clip(0, 1e9)).sum()
        stiffness[: len(self.program.switches)] = np.inf
        return np.argsort(-stiffness, kind="stable")

    def _beam(
        self, root: LocalOptimum, order: Ints, width: int, best: LocalOptimum | None
    ) -> LocalOptimum | None:
        beam = [root]
        while beam:
            children: list[LocalOptimum] = []
            for node in beam:
                if not _beats(node, best):
                    continue
                if len(open_places := order[self._undecided(node)[order]]):
                    children += self._children(node, open_places[0])
                elif _beats(settled := self._settled(node), best):
                    best = settled
            beam = sorted(children, key=lambda child: child.value)[:width]
        return best

    def _best_first(
        self, root: LocalOptimum, order: Ints, solves: int, best: LocalOptimum | None
    ) -> LocalOptimum | None:
        """Branch and bound. Unlike the beam, it also tries steps beyond the nearest two."""
        nodes, last = [root], self.program.solves + solves
        while nodes and self.program.solves < last and _beats(node := nodes.pop(), best):
            if len(open_places := order[self._undecided(node)[order]]):
                k = open_places[0]
                lower, upper = node.lower.copy(), node.upper.copy()
                below, above = self._around(node.z[self.places])[:, k]
                upper[self.places[k]], lower[self.places[k]] = below, above
                halves = (node.lower, upper), (lower, node.upper)
                nodes += [self.program.solve(self.objective, half, node) for half in halves]
                nodes.sort(key=lambda each: -each.value)
            elif _beats(settled := self._settled(node), best):
                best = settled
        return best

    def _dive(self, node: LocalOptimum) -> LocalOptimum | None:
        """For large problems: fix the third that lies nearest to a step, and solve again."""
        while len(undecided := np.flatnonzero(self._undecided(node))):
            nearest = self._nearest(node)
            miss = np.abs(node.z[self.places] - nearest) / np.maximum(self.step, self.band)
            which = undecided[miss[undecided].argsort(kind="stable")][: 1 + len(undecided) // 3]
            while (child := self._fixed(node, which, nearest[which])).value == np.inf:
                if len(which) == 1:
                    child = min(self._children(node, which[0]), key=lambda child: child.value)
                    break
                which = which[: (len(which) + 3) // 4]
            if child.value == np.inf:
                return None
            node = child
        node = self._settled(node)
        return node if node.value < np.inf else None

    def _descend(self, best: LocalOptimum, solves: int) -> LocalOptimum:
        """Move one control by one step, where its multiplier says that this may gain."""
        last = self.program.solves + solves
        while True:
            pull = best.multipliers["lam_x0"].full().ravel()[self.places] * self.step
            moved = best.z[self.places] + np.sign(pull) * self.step
            for k, own in self.uneven.items():
                beside = np.abs(own - best.z[self.places[k]]).argmin() + int(np.sign(pull[k]))
                moved[k] = own[beside] if 0 <= beside < len(own) else np.inf
            allowed = (moved > self.lower - ON_STEP) & (moved < self.upper + ON_STEP)
            allowed &= (pull != 0) & ((np.abs(moved) >= self.band) | (np.abs(moved) < ON_STEP))
            order = np.argsort(-np.abs(pull), kind="stable")
            for k in order[allowed[order]].tolist():
                if self.program.solves >= last:
                    return best
                if _beats(neighbour := self._fixed(best, k, moved[k]), best):
                    best = neighbour
                    break
            else:
                return best


def _beats(solution: LocalOptimum, best: LocalOptimum | None) -> bool:
    return solution.value < (np.inf if best is None else best.value - GAIN * abs(best.value))
