"""Replays of a paper's printed settings, and the bounds that its printed losses are held to."""

import json
from pathlib import Path
from typing import Any

from orpd.analysis.reference import read_reference
from orpd.files.atomic import write_atomically
from orpd.printed.settings import read_settings
from orpd.problem.audit import audit
from orpd.problem.prepared import read_case
from orpd.replication.spec import Paper
from orpd.trials.recheck import Reported, recheck


def write_audits(path: Path, files: dict[str, list[str]], output: Path) -> list[Path]:
    """`files` has each problem's case, optimum and bound."""
    paper = Paper(path)
    problems = {name: read_case(Path(case)) for name, (case, _, _) in files.items()}
    replays: dict[str, Any] = {}
    for name, replay in paper.spec.replays.items():
        problem, file = problems[replay.problem], path.parent / replay.file
        x = read_settings(file, problem)
        found = audit(problem, x)
        if found.converged:
            within = bool(found.evaluation.feasible[0])
            point = Reported(str(file), None, "printed", x, {}, found.loss_mw, within)
            recheck(problem, [point], [])
        replays[name] = {
            "problem": replay.problem,
            "converged": found.converged,
            "loss_mw": found.loss_mw,
            "violations": [violation._asdict() for violation in found.violations],
        }

    bounds = {}
    for name, (_, optimum, bound) in files.items():
        known = read_reference(Path(optimum), Path(bound))
        bounds[name] = {"value": known.bound_within_tolerance, "relaxation": known.relaxation}
    write_atomically(output, json.dumps({"replays": replays, "bounds": bounds}, indent=1) + "\n")
    return [output]
