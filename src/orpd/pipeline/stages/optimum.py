"""IPOPT's best setting for each objective, and its front if there are two."""

import json
from pathlib import Path

from orpd.files.atomic import write_atomically
from orpd.optimum.best import EFFORT, FRONT_POINTS, best_known, reference_front
from orpd.problem.audit import base_case
from orpd.problem.prepared import read_case


def run(case: str, quick: bool, output: str) -> None:
    problem = read_case(Path(case))
    count, base = len(problem.objectives), base_case(problem).evaluation.objectives[0]
    optima = [best_known(problem, k, effort=0 if quick else EFFORT) for k in range(count)]
    front = reference_front(problem, 8 if quick else FRONT_POINTS).tolist() if count == 2 else []
    content = {
        "objectives": [
            optimum.as_data() | {"base": value} for optimum, value in zip(optima, base, strict=True)
        ],
        "front": front,
    }
    write_atomically(Path(output), json.dumps(content) + "\n")
