"""Which of a study's runs are compared. It needs no result, and imports nothing heavy."""

from collections.abc import Mapping, Sequence
from typing import TypeVar

from orpd.problem.spec import ProblemSpec
from orpd.study.load import folder_name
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


def front_problems(runs: Sequence[Run], specs: Mapping[str, ProblemSpec]) -> list[str]:
    """The tested problems with two objectives."""
    return [problem for problem in tested_problems(runs) if len(specs[problem].objectives) == 2]


def proposed_problems(runs: Sequence[Run], proposed: str | None) -> list[str]:
    """The tested problems on which the proposed algorithm runs."""
    return [
        problem
        for problem in tested_problems(runs)
        if any(run.label == proposed for run in main_runs(runs, problem))
    ]


def statistics_names(runs: Sequence[Run], specs: Mapping[str, ProblemSpec]) -> list[str]:
    """The statistics that a study gets, by the stems of their files."""
    wanted = {
        "summary": True,
        "tests": tested_problems(runs),
        "ranks": ranked_problems(runs)[0],
        "coverage": front_problems(runs, specs),
    }
    return [name for name, reason in wanted.items() if reason]


def best_settings_file(problem: str) -> str:
    return f"best-settings-{folder_name(problem)}.csv"
