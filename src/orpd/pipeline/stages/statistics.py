"""A study's summary, tests and best settings."""

from orpd.analysis.results import Results
from orpd.analysis.statistics import write_statistics


def run(folder: str) -> None:
    write_statistics(Results(folder))
