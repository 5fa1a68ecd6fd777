"""Have PYPOWER solve every stored setting of one problem again."""

import json
from pathlib import Path
from typing import Any

import numpy as np

from orpd.errors import InputError
from orpd.files.atomic import write_atomically
from orpd.problem.prepared import read_case
from orpd.trials.recheck import Reported, recheck, reported_points
from orpd.trials.store import read_trials

HEADER = "file,trial,point,feasible,objective,pypower_objective,pypower_loss_mw,pypower_excess_pu"


def run(case: str, optimum: str, bound: str, trials: list[dict[str, Any]], output: str) -> None:
    """`trials` has the arguments of each job that stored some."""
    problem = read_case(Path(case))
    optima, bounds = (json.loads(Path(p).read_bytes())["objectives"] for p in (optimum, bound))
    points = [
        Reported(optimum, None, "optimum", np.array(o["x"]), {k: o["value"]}, None, o["feasible"])
        for k, o in enumerate(optima)
        if np.isfinite(o["value"])
    ]
    for entry in trials:
        stored = read_trials(entry["output"])
        found = stored.metadata["problem"]["name"], stored.metadata["settings"]
        numbers = [trial.number for trial in stored.trials]
        if found != (problem.name, entry["settings"]) or numbers != list(range(*entry["numbers"])):
            cause = "holds other trials than its name says; delete it to compute them again"
            raise InputError(cause, entry["output"])
        points += [p for trial in stored.trials for p in reported_points(entry["output"], trial)]

    rows = [HEADER]
    checked = recheck(problem, points, [entry["within_tolerance"] for entry in bounds])
    for point, theirs in zip(points, checked, strict=True):
        k, value = next(iter(point.objectives.items()))
        file = "./" + "/".join(Path(point.origin).parts[-2:]).replace('"', '""')
        trial, feasible = "" if point.trial is None else point.trial, str(point.feasible).lower()
        values = (
            f"{v:.12g}"
            for v in (value, theirs.objectives[k], theirs.loss_mw, theirs.max_violation_pu)
        )
        rows.append(f'"{file}",{trial},{point.point},{feasible},{",".join(values)}')
    write_atomically(Path(output), "\n".join(rows) + "\n")
