"""Raising a bound towards a goal: narrow the ranges that the cuts rest on, and then branch.

Only settings of no more than the `cutoff` matter, since the others are above the goal anyway. That
is what lets a range shrink. The order of the solves is fixed, so any number of threads gives the
same bound.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from orpd.arrays import Floats
from orpd.optimum.conic import Certificate, ConicProgram
from orpd.optimum.diagnosis import diagnose
from orpd.optimum.relaxation import Relaxation

BATCH = 3  # quantities narrowed side by side, on the same cuts
ROUND = 12  # quantities between two solves for the bound
STALL = 0.03  # of what is left to the goal: a stretch of work that gains less has stalled
LEAST_WIDTH = 1e-5  # narrower ranges only cost the solver its accuracy


@dataclass(eq=False)
class Part:
    """The settings within some ranges."""

    ranges: Floats
    found: Certificate  # its bounds are the best that it, or a part around it, has had
    promise: Floats = field(repr=False)  # per quantity, how much its last narrowing gained


class Tightening:
    def __init__(
        self,
        model: Relaxation,
        cutoff: float,
        max_solves: int,
        threads: int,
        progress: Callable[["Tightening"], None],
    ) -> None:
        self.model, self.cutoff, self.max_solves = model, cutoff, max_solves
        self._threads, self._progress = threads, progress
        whole = model.quantities.whole
        self.parts = [Part(whole, model.solve(whole), np.ones(whole.shape[1]))]
        self.solves, self._narrowed = 1, False
        self._gains: dict[int, list[float]] = defaultdict(list)

    @property
    def lowest(self) -> Part:
        return min(self.parts, key=lambda part: part.found.within_tolerance)

    @property
    def bounds(self) -> tuple[float, float]:
        """Within tolerance, and for exact limits."""
        most = self.cutoff if self._narrowed else np.inf
        within, exact = np.min([part.found[:2] for part in self.parts], axis=0).tolist()
        return min(within, most), min(max(exact, within), most)

    def split_sites(self) -> None:
        """Fixed charges leave the relaxation far too weak until their sites are decided."""
        while self.solves + 2 <= self.max_solves:
            least_exact = min(self.parts, key=lambda part: part.found.exact)
            if not (self._split_site(self.lowest) or self._split_site(least_exact)):
                return

    def reach(self, goal: float) -> None:
        """Narrow and branch in turns, until the goal, the limit on solves, or both stall."""
        with ThreadPoolExecutor(self._threads) as pool:
            moves: list[Callable[[Part], bool]] = [partial(self._narrow, pool.map), self._branch]
            stalled = 0
            while stalled < 2:
                before = self.bounds[0]
                for _ in self._while_it_gains(goal):
                    part = self.lowest
                    # Fixed charges can wait for the first narrowing, which then serves all parts.
                    if not ((self._narrowed and self._split_site(part)) or moves[0](part)):
                        break
                    self._progress(self)
                gained = self.bounds[0] - before > STALL * (goal - before)
                stalled, moves = 0 if gained and before < goal else stalled + 1, moves[::-1]

    def _while_it_gains(self, goal: float) -> Iterator[None]:
        window = min(max(4 * ROUND, self.max_solves // 8), 16 * ROUND)
        marks = [(self.solves, self.bounds[0])]
        while (bound := self.bounds[0]) < goal and self.solves + 3 <= self.max_solves:
            earlier = [value for solves, value in marks if solves <= self.solves - window]
            if earlier and not bound - earlier[-1] > 3 * STALL * (goal - earlier[-1]):
                return
            marks.append((self.solves, bound))
            yield

    def _negligible(self, part: Part) -> float:
        """An error so far below what is left to prove that no work on it can pay."""
        left = self.cutoff - part.found.within_tolerance
        return 1e-4 * left if np.isfinite(left) else 0.0

    def _solved(self, ranges: Floats, around: Part) -> Part:
        """As ranges shrink the solver loses accuracy, so a later solve can prove less."""
        if (ranges[0] > ranges[1]).any():
            nothing = around.found._replace(within_tolerance=np.inf, exact=np.inf)
            return Part(around.ranges, nothing, around.promise)
        self.solves += 1
        found, before = self.model.solve(ranges), around.found
        within = max(found.within_tolerance, before.within_tolerance)
        found = found._replace(within_tolerance=within, exact=max(found.exact, before.exact))
        return Part(ranges, found, around.promise.copy())

    def _replace(self, part: Part, *pieces: Floats) -> bool:
        self.parts.remove(part)
        self.parts += [self._solved(ranges, part) for ranges in pieces]
        return True

    def _narrow(self, spread: Callable[..., Iterator[float]], part: Part) -> bool:
        model, ranges = self.model, part.ranges.copy()
        worth = diagnose(model, part.found).errors * part.promise
        worth[(np.diff(ranges, axis=0)[0] < 2 * LEAST_WIDTH)] = 0
        worth[model.quantities.site] = 0
        count = min(ROUND, (self.max_solves - self.solves - 1) // 2)
        chosen = [k for k in np.argsort(-worth, kind="stable")[:count].tolist() if worth[k] > 0]
        chosen = [k for k in chosen if worth[k] > 0.01 * worth.max() > self._negligible(part)]
        part.promise += (1 - part.promise) * 0.05
        self._narrowed = True
        for start in range(0, len(chosen), BATCH):
            batch, program = chosen[start : start + BATCH], model.program(ranges, self.cutoff)
            sides = [(k, sign) for k in batch for sign in (1, -1)]
            ends = np.reshape(list(spread(partial(self._end, program, ranges), sides)), (-1, 2)).T
            self.solves += len(sides)
            if (ends[0] > ends[1]).any():
                ranges[:, batch] = ends
                break
            pad = np.maximum(LEAST_WIDTH - (ends[1] - ends[0]), 0) / 2
            before = np.diff(ranges[:, batch], axis=0)[0]
            ranges[0, batch] = np.maximum(ranges[0, batch], ends[0] - pad)
            ranges[1, batch] = np.minimum(ranges[1, batch], ends[1] + pad)
            with np.errstate(invalid="ignore"):
                left = np.diff(ranges[:, batch], axis=0)[0] / before
            part.promise[batch] = np.nan_to_num(1 - left).clip(0, 0.5) ** 2
            ranges = model.quantities.rounded(ranges)
            if (ranges[0] > ranges[1]).any():
                break
        return bool(chosen) and self._replace(part, ranges)

    def _end(self, program: ConicProgram, ranges: Floats, side: tuple[int, int]) -> float:
        """A proven least (1) or greatest (-1) value of a quantity."""
        (k, sign), model = side, self.model
        top, bottom = (rows[[k]].toarray()[0] for rows in (model.numerators, model.denominators))
        return sign * program.least_ratio(sign * top, bottom, model.denominator_range(k, ranges))

    def _split_site(self, part: Part) -> bool:
        model, sites = self.model, self.model.quantities.site[: len(self.model.sites)]
        if not len(sites) or part.found.within_tolerance >= self.cutoff:
            return False
        unsure = diagnose(model, part.found).errors[sites] * np.ptp(part.ranges[:, sites], axis=0)
        if unsure.max() <= 1e-7 * abs(part.found.within_tolerance):
            return False
        site = int(unsure.argmax())
        without, built = part.ranges.copy(), part.ranges.copy()
        without[:, sites[site]] = without[:, model.sites[site]] = 0.0
        built[:, sites[site]] = 1.0
        return self._replace(part, without, built)

    def _branch(self, part: Part) -> bool:
        """Between two steps of a control, or else on the quantity with the largest error."""
        model, ranges = self.model, part.ranges
        values, between = model.values(part.found.x), {}
        for k in model.quantities.steps:
            steps = model.quantities.steps_within(k, ranges)
            above = int(np.searchsorted(steps[0], values[k]))
            if 0 < above < steps.shape[1]:
                between[k] = steps[1, above - 1], steps[0, above]
        off = {k: min(values[k] - a, b - values[k]) / (b - a) for k, (a, b) in between.items()}
        if off := {k: share for k, share in off.items() if share > 0.01}:
            # By pseudo-costs: what splitting each control has gained so far. A new one goes first.
            k = max(off, key=lambda k: (off[k] * float(np.mean(self._gains[k] or np.inf)), off[k]))
        else:
            errors, width = diagnose(model, part.found).errors, np.diff(ranges, axis=0)[0]
            errors[~np.isfinite(width) | (width < 4 * LEAST_WIDTH)] = 0
            errors[[*model.quantities.site, *model.quantities.steps]] = 0
            if errors[k := int(errors.argmax())] <= 100 * self._negligible(part):
                return False
            between[k] = ((2 * values[k].clip(*ranges[:, k]) + ranges[:, k].sum()) / 4,) * 2
        below, above_it = ranges.copy(), ranges.copy()
        below[1, k], above_it[0, k] = between[k]
        self._replace(part, below, above_it)
        if k in off:
            bounds = [min(each.found.within_tolerance, self.cutoff) for each in self.parts[-2:]]
            gains = np.maximum(np.subtract(bounds, part.found.within_tolerance), 0)
            self._gains[k].append(float(np.nan_to_num(np.sqrt(gains.prod()))) / off[k])
        return True
