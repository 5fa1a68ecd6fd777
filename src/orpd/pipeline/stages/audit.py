"""Replay a paper's printed settings."""

from pathlib import Path

from orpd.replication.audits import write_audits


def run(paper: str, cases: dict[str, str], output: str) -> None:
    write_audits(Path(paper), cases, Path(output))
