"""A study's own PDF."""

from pathlib import Path

from orpd.analysis.results import Results
from orpd.report.documents import write_report


def run(folder: str, output: str) -> None:
    write_report(Results(folder), Path(output))
