"""A proven lower bound on each objective."""

import json
from dataclasses import asdict
from pathlib import Path

from orpd.files.atomic import write_atomically
from orpd.optimum.best import Optimum
from orpd.optimum.bound import routine_bound
from orpd.problem.prepared import read_case


def run(case: str, optimum: str, quick: bool, output: str) -> None:
    problem = read_case(Path(case))
    optima = map(Optimum.from_data, json.loads(Path(optimum).read_bytes())["objectives"])
    bounds = [asdict(routine_bound(problem, k, best, quick)) for k, best in enumerate(optima)]
    write_atomically(Path(output), json.dumps({"objectives": bounds}) + "\n")
