"""Which of a study's runs are compared. It needs no result, and imports nothing heavy."""

from collections.abc import Sequence
from typing import TypeVar

from orpd.study.model import Run

AnyRun = TypeVar("AnyRun", bound=Run)


def main_runs(runs: Sequence[AnyRun], problem: str | None = None) -> list[AnyRun]:
    """Those that are not set aside; all of them if every one is."""
    own = [run for run in runs if problem in (None, run.problem)]
    return [run for run in own if not run.aside] or own


def main_problems(runs: Sequence[Run]) -> list[str]:
    """The problems of the main runs."""
    return list(dict.fromkeys(run.problem for run in main_runs(runs)))


def tested_problems(runs: Sequence[Run]) -> list[str]:
    """The main problems on which two algorithms meet."""
    return [problem for problem in main_problems(runs) if len(main_runs(runs, problem)) > 1]


def ranked_problems(runs: Sequence[Run]) -> tuple[list[str], list[str]]:
    """The problems with the most common set of algorithms, and those; none if under two of each."""
    groups: dict[frozenset[str], list[str]] = {}
    for problem in tested_problems(runs):
        labels = frozenset(run.label for run in main_runs(runs, problem))
        groups.setdefault(labels, []).append(problem)
    problems = max(groups.values(), key=len, default=[])
    if len(problems) < 2:
        return [], []
    return problems, [run.label for run in main_runs(runs, problems[0])]
