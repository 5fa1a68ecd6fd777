"""Check a problem against its network, and store the two together."""

import logging
from pathlib import Path

from orpd.problem.prepared import prepare_case
from orpd.problem.source import find_problem


def run(problem: str, output: str) -> None:
    for warning in prepare_case(find_problem(problem), Path(output)).warnings:
        logging.getLogger("orpd").warning("%s", warning)
