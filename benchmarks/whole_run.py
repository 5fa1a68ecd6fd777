"""Where a full run spent its time, from its logs, beside the run of another checkout."""

import json
from collections import Counter
from pathlib import Path

import numpy as np

import orpd
from benchmarks.solvers import candidates, pypower

PARTS = {
    "trials": "algorithms and runner",
    "optimum": "optima",
    "bound": "bounds",
    "recheck": "re-check",
    "figures": "plotting",
    "replicate": "verdicts",
}


class Run:
    """The logs of a `./run` from nothing. Those of earlier configs would count too."""

    def __init__(self, folder):
        logs = Path(folder, "logs")
        if not (logs / "_all/paper.times.json").exists():
            raise SystemExit(f"{logs} has no finished ./run")
        self.seconds, self.papers, self.flows, self.peak_mb = Counter(), Counter(), Counter(), 0.0
        for path in logs.rglob("*.times.json"):
            study, *names = path.relative_to(logs).parts
            stage = names[-1 if study == "_problems" else 0].replace("-", ".").partition(".")[0]
            times, part = json.loads(path.read_text()), PARTS.get(stage, "all else")
            kernel = times.get("evaluator_seconds", 0)
            parts = {"evaluator": kernel, part: times["cpu_seconds"] - kernel}
            self.seconds.update(parts)
            self.peak_mb = max(self.peak_mb, times["peak_mb"] if stage == "trials" else 0)
            if (logs / study / "replicate.times.json").exists():
                self.papers.update(parts)
                self.flows.update({names[1]: times["flows"]} if stage == "trials" else {})


def pypower_seconds(flows):
    """For as many flows on each problem, timed on a sample."""
    total = 0.0
    for name, count in flows.items():
        problem = orpd.load_problem(name)
        solve = pypower(problem, candidates(problem, 10, problem.initial, 0.1))
        total += count * np.median([solve()[0] for _ in range(3)]) / 10 / len(problem.states)
    return total


def whole_run(*others):
    runs = [Run(folder) for folder in (".", *others)]
    yield "CPU seconds", "this run", *others
    for part in ("evaluator", *PARTS.values(), "all else"):
        yield part, *(f"{run.seconds[part]:,.0f}" for run in runs)
    rows = {
        "all jobs": lambda run: f"{run.seconds.total():,.0f}",
        "the same, without bounds": lambda r: f"{r.seconds.total() - r.seconds['bounds']:,.0f}",
        "the five papers' jobs": lambda run: f"{run.papers.total():,.0f}",
        "in times their evaluator's": lambda r: f"{r.papers.total() / r.papers['evaluator']:.2f}",
        "their million flows": lambda run: f"{run.flows.total() / 1e6:.0f}",
        "PYPOWER for those": lambda run: f"{pypower_seconds(run.flows):,.0f}",
        "largest trial job, MB": lambda run: f"{run.peak_mb:.0f}",
    }
    for title, value in rows.items():
        yield title, *map(value, runs)
