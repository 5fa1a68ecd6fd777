"""Where the last full run spent its time, from its logs, beside PYPOWER's time for its flows."""

import json
from collections import Counter
from pathlib import Path

import numpy as np

import orpd
from benchmarks.evaluator import candidates
from benchmarks.solvers import pypower
from orpd.pipeline.options import Options
from orpd.pipeline.plan import Plan

PARTS = {
    "trials": "algorithms and runner",
    "optimum": "optima",
    "bound": "bounds",
    "recheck": "re-check",
    "figures": "plotting",
    "replicate": "verdicts",
}


def whole_run():
    plan = Plan(Options())
    seconds, flows, peak = {True: Counter(), False: Counter()}, Counter(), 0.0
    papers = {study.name for study in plan.replications}
    for job in plan.jobs.values():
        path = Path("logs", f"{job.name}.times.json")
        if not path.exists() and job.stage == "bound":  # one that nothing asks for
            continue
        if not path.exists():
            raise SystemExit(f"{path} is missing: this needs a finished ./run")
        times, of_papers = json.loads(path.read_text()), job.name.partition("/")[0] in papers
        kernel, part = (
            times.get("evaluator_seconds", 0),
            PARTS.get(job.stage, "tables and documents"),
        )
        seconds[of_papers].update({"evaluator": kernel, part: times["cpu_seconds"] - kernel})
        if job.stage == "trials":
            peak = max(peak, times["peak_mb"])
            flows[job.name.split("/")[2]] += times["flows"] * of_papers
    yield "CPU seconds", "the papers", "all else"
    for part, _ in (seconds[True] + seconds[False]).most_common():
        yield part, *(f"{seconds[key][part]:.0f}" for key in (True, False))
    yield "all jobs", *(f"{seconds[key].total():.0f}" for key in (True, False))

    theirs = 0.0
    for name, count in (+flows).items():
        problem = orpd.load_problem(name)
        solve = pypower(problem, candidates(problem, 10, problem.initial, 0.1))
        theirs += count * np.median([solve()[0] for _ in range(3)]) / 10 / len(problem.states)
    yield f"PYPOWER for the same {flows.total() / 1e6:.1f} million flows", f"{theirs:,.0f}", ""
    yield "ratio", f"{theirs / seconds[True].total():.0f}", ""
    yield "largest trial job, MB", f"{peak:.0f}", ""
