"""Replay a paper's printed settings, and try to bound its printed losses."""

from pathlib import Path

from orpd.replication.audits import write_audits


def run(paper: str, problems: dict[str, list[str]], output: str) -> None:
    write_audits(Path(paper), problems, Path(output))
