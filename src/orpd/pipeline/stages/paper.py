"""The paper, and the gallery of its figures."""

from pathlib import Path

from orpd.analysis.results import Results
from orpd.report.documents import write_paper


def run(output: str, studies: list[str], with_setups: bool) -> None:
    write_paper(
        [Results(Path(output, "results", name)) for name in studies], Path(output), with_setups
    )
