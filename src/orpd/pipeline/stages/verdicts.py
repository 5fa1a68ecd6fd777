"""The verdicts of all studies in one file."""

from pathlib import Path

from orpd.replication.scorecard import write_verdicts


def run(output: str, studies: list[str]) -> None:
    write_verdicts(Path(output, "results"), studies)
