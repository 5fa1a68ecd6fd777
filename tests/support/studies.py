"""A study built in this process, without Snakemake, up to its statistics and tables."""

import json
from contextlib import chdir

import orpd
from orpd.pipeline import worker
from orpd.pipeline.options import Options
from orpd.pipeline.plan import Plan

STAGES = (
    "prepare",
    "optimum",
    "bound",
    "trials",
    "manifest",
    "statistics",
    "tables",
    "audit",
    "replicate",
)


def build(folder, files):
    """`files` has the study as config/studies/t.yaml."""
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text, "utf-8")
    with chdir(folder):
        plan = Plan(Options())
        for job in plan.jobs.values():
            if job.stage in STAGES:
                worker.run(json.loads(job.call(plan.logs)))
    return orpd.read_results(folder / "results/t")
