"""The statistics, tables and figures that a study gets, known before any trial has run.

The workflow declares these files and the writers go through the same lists, so the two agree.
Nothing heavy is imported.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Self

from orpd.analysis.selection import main_problems, ranked_problems, tested_problems
from orpd.problem.spec import ProblemSpec
from orpd.study.load import folder_name
from orpd.study.model import Run, Study
from orpd.study.spec import StudySpec

TABLE_FORMATS = ("csv", "md", "tex", "json")
FIGURE_FORMATS = ("png", "pdf")
WORKBOOK = "tables.xlsx"
CPU_TIME_FILES = tuple(f"tables/cpu-time.{suffix}" for suffix in ("csv", "md", "tex", "xlsx"))

ONE_OBJECTIVE = ("objective-convergence", "convergence", "box-plot", "targets", "voltage-profile")
TWO_OBJECTIVES = ("fronts", "box-plot", "outer-solution")


@dataclass(frozen=True, eq=False)
class Exhibit:
    """A table or a figure."""

    name: str  # the stem of its files
    kind: str
    options: dict[str, Any] = field(default_factory=dict)
    number: int | None = None  # of a figure that the study file asks for
    caption: str = ""  # likewise


@dataclass(frozen=True, eq=False)
class Outputs:
    """All that decides which files a study gets."""

    spec: StudySpec
    runs: Sequence[Run]
    problems: Mapping[str, ProblemSpec]

    @classmethod
    def of(cls, study: Study) -> Self:
        return cls(study.spec, study.runs, {name: p.spec for name, p in study.problems.items()})

    @property
    def statistics_files(self) -> list[str]:
        """Relative to `results/<study>/`."""
        wanted = {
            "summary": True,
            "tests": tested_problems(self.runs),
            "ranks": ranked_problems(self.runs)[0],
            "coverage": list(filter(self._has_fronts, tested_problems(self.runs))),
        }
        names = [name for name, reason in wanted.items() if reason]
        names += [f"best-settings-{folder_name(problem)}" for problem in self.problems]
        return [f"{name}.csv" for name in names]

    @property
    def table_files(self) -> list[str]:
        """Relative to `results/<study>/`, besides the index `tables.json`."""
        return [f"tables/{t.name}.{suffix}" for t in self.tables() for suffix in TABLE_FORMATS]

    @property
    def figure_files(self) -> list[str]:
        """Relative to `figures/<study>/`. Their index is `results/<study>/figures.json`."""
        return [f"{f.name}.{suffix}" for f in self.figures() for suffix in FIGURE_FORMATS]

    def tables(self) -> Iterator[Exhibit]:
        """In the order in which a report shows them."""
        tested = tested_problems(self.runs)
        yield Exhibit("bounds", "bounds")
        if ranked_problems(self.runs)[0]:
            yield Exhibit("ranks", "ranks")
        for problem in self.problems:
            yield _of_problem("summary", problem)
            if problem in tested:
                yield _of_problem("tests", problem)
            if problem in tested and self._has_fronts(problem):
                yield _of_problem("coverage", problem)

    def figures(self) -> Iterator[Exhibit]:
        """Those that the study file numbers, and then the standard ones."""
        for f in self.spec.figures:
            yield Exhibit(f"figure-{f.number}", f.kind, f.options, f.number, f.caption)
        if ranked_problems(self.runs)[0]:
            yield Exhibit("critical-difference", "critical-difference")
        for problem in main_problems(self.runs):
            for kind in TWO_OBJECTIVES if self._has_fronts(problem) else ONE_OBJECTIVE[1:]:
                yield _of_problem(kind, problem)

    def _has_fronts(self, problem: str) -> bool:
        return len(self.problems[problem].objectives) == 2


def _of_problem(kind: str, problem: str) -> Exhibit:
    return Exhibit(f"{kind}-{folder_name(problem)}", kind, {"problem": problem})
