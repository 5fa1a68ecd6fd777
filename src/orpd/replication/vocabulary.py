"""The names that formulas can use, and what a formula's value turns out to rest on."""

from collections.abc import Callable, Mapping
from functools import cache
from typing import Any

import numpy as np
from scipy import stats

from orpd.algorithms.ep_planning import population_size
from orpd.analysis.results import Results
from orpd.arrays import Floats, Ints
from orpd.printed.settings import read_column
from orpd.replication import findings
from orpd.replication.flow_views import Case, Setting
from orpd.replication.formula import Named, evaluate
from orpd.replication.spec import Paper, Rival
from orpd.replication.trial_views import NoSuchRunError, Trials

RESAMPLES, QUICK_RESAMPLES = 1000, 20


def _of_finite(statistic: Callable[[Floats], Any], fewest: int = 1) -> Callable[[Any], Any]:
    """Infeasible trials have infinite values, so a statistic covers the feasible ones."""

    def apply(values: Any) -> Any:
        array = np.asarray(values, float)
        finite = array[np.isfinite(array)]
        return statistic(finite) if len(finite) >= fewest else np.float64(np.nan)

    return apply


FUNCTIONS: dict[str, Any] = {
    "min": _of_finite(np.min),
    "max": _of_finite(np.max),
    "mean": _of_finite(np.mean),
    "median": _of_finite(np.median),
    "std": _of_finite(lambda values: values.std(ddof=1), fewest=2),
    "sum": np.sum,
    "len": len,
    "abs": abs,
    "width": np.ptp,
    "int": int,
    "after": lambda text, mark: text.rpartition(mark)[2],
    "sorted": lambda values: np.sort(np.asarray(values)),
    "best": lambda values, share: np.sort(values)[: max(1, round(share * len(values)))],
    "at_share": lambda values, share: values[min(int(share * len(values) + 1e-9), len(values) - 1)],
    "spearman": lambda a, b: (
        stats.spearmanr(a, b).statistic if np.ptp(a) * np.ptp(b) > 0 else np.nan
    ),
    "planning_population": population_size,
    **{
        name: getattr(findings, name)
        for name in ("that", "every", "lower", "higher", "exceeds", "rising", "together")
    },
}


@cache
def _resample(count: int, replicate: int | None) -> Ints:
    """The same for all runs of one size, which keeps paired trials together."""
    if replicate is None:
        return np.arange(count)
    return np.random.default_rng([count, replicate]).integers(count, size=count, dtype=np.intp)


class Vocabulary:
    """With a `rival`, its trials take the place of those that a formula names.

    `touched` holds what the last formula used, as pairs of a kind and a name: `trials` and
    `flow` with a problem, a `run`'s label, an `algorithm`, a `replay`, or a `printed` item.
    """

    def __init__(self, results: Results, paper: Paper, rival: Rival | None = None) -> None:
        self._results, self._paper, self._rival = results, paper, rival or Rival(name="none")
        self.touched: set[tuple[str, str]] = set()
        self._resamples = QUICK_RESAMPLES if results.manifest.quick else RESAMPLES
        self._replicate: int | None = None
        self._nudge: tuple[str, int] | None = None
        self._views: dict[object, Any] = {}
        self._printed = {
            name: read_column(paper.path.parent / r.file, results.problem(r.problem))
            for name, r in paper.spec.replays.items()
        }
        self._names = FUNCTIONS | {
            "case": lambda problem: Case(results.problem(problem)),
            "base": self._base,
            "replay": self._replay,
            "trials": self._trials,
            "best_known": self._of_problem(results.best_known),
            "optimum": self._of_problem(lambda problem: results.reference(problem).value),
            "bound": self._of_problem(lambda p: results.reference(p).bound_within_tolerance),
            "saving": cache(lambda p: results.reference(p).base - results.best_known(p)),
            "printed": self._printed_number,
            **{name: Named(text) for name, text in paper.spec.let.items()},
        }

    def value(self, formula: str, names: Mapping[str, Any]) -> Any:
        self.touched = set()
        with np.errstate(all="ignore"):
            return evaluate(formula, self._names | dict(names))

    def resampled(self, formula: str, names: Mapping[str, Any]) -> Floats:
        """The formula's values when the trials are drawn again, with replacement."""
        values = []
        for replicate in range(self._resamples):
            self._replicate = replicate
            values.append(self.value(formula, names))
        self._replicate = None
        return np.array(values, float)

    def rounding_slack(self, formula: str, names: Mapping[str, Any]) -> float:
        """How far the value moves, to first order, within the rounding of the printed settings."""
        centre, slack = self.value(formula, names), 0.0
        for name in sorted(name for kind, name in self.touched if kind == "replay"):
            for control in np.flatnonzero(self._printed[name].half_width).tolist():
                self._nudge = name, control
                slack += abs(self.value(formula, names) - centre)
        self._nudge = None
        return float(np.nan_to_num(slack))

    def _view(self, key: object, make: Callable[[], Any]) -> Any:
        if key not in self._views:
            self._views[key] = make()
        return self._views[key]

    def _base(self, problem: str) -> Any:
        self.touched.add(("flow", problem))
        return self._view(("base", problem), lambda: Setting(self._results.problem(problem)))

    def _replay(self, name: str) -> Any:
        self.touched.add(("replay", name))
        column, problem = self._printed[name], self._paper.spec.replays[name].problem
        self.touched.add(("flow", problem))
        control = self._nudge[1] if self._nudge and self._nudge[0] == name else -1
        nudged = column.x + column.half_width * (np.arange(len(column.x)) == control)
        return self._view((name, control), lambda: Setting(self._results.problem(problem), nudged))

    def _of_problem(self, value: Callable[[str], float]) -> Callable[[str], float]:
        known = cache(value)

        def touching(problem: str) -> float:
            self.touched.add(("flow", problem))
            return known(problem)

        return touching

    def _trials(self, problem: str, algorithm: str) -> Any:
        return self._view(("trials", problem, algorithm), lambda: self._run(problem, algorithm))

    def _run(self, problem: str, label: str) -> Trials:
        results, rival = self._results, self._rival
        own = results.run(problem, label)
        runs = results.select(rival.problems.get(problem, problem), [rival.runs.get(label, label)])
        if not runs:
            raise NoSuchRunError(f"{rival.name} has no trials for {label} on {problem}")
        marks = {("trials", runs[0].problem), ("run", label)}
        marks |= set() if own.source else {("algorithm", own.settings.algorithm)}
        marks |= {("rival", rival.name)} if runs[0] is not own or rival.evaluations else set()

        def drawn(count: int) -> Ints:
            self.touched |= marks
            return _resample(count, self._replicate)

        return Trials(results, runs[0], drawn, rival.evaluations)

    def _printed_number(self, item: str, row: str, column: str) -> float:
        """For claims about the printed numbers themselves."""
        self.touched.add(("printed", item))
        entries = self._paper.entries[[each.item for each in self._paper.spec.items].index(item)]
        return float({(e.row, e.column): e.printed for e in entries}[row, column])
