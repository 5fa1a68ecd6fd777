import os
import sys

from snakemake.exceptions import WorkflowError

from orpd.errors import InputError
from orpd.pipeline.console import Console
from orpd.pipeline.launcher import launch
from orpd.pipeline.options import misplaced_keys, options_of, read_config
from orpd.pipeline.plan import Plan

try:
    config.update(read_config(config))
    PLAN = Plan(options_of(config))
    if workflow.is_main_process:
        PLAN.refresh()
        for warning in misplaced_keys(config):
            print(f"orpd: {warning}", file=sys.stderr)
except InputError as error:
    print(f"orpd: {error}", file=sys.stderr, flush=True)
    os._exit(2)  # Snakemake would bury the message under a traceback

# Functions use only PLAN and ORPD_CONSOLE, so that your own Snakefile is free to take other names.
RESULTS, LOGS, ORPD_CONSOLE = PLAN.path("results"), PLAN.logs, Console(PLAN.logs)
SUBCATEGORIES = {".csv": "Tables", ".png": "Figures", ".html": "Notebooks"}


def job_logged_in(log):
    return PLAN.jobs[str(log).removeprefix(f"{PLAN.logs}/").removesuffix(".log")]


def run_job(log, threads):
    """Run the module orpd.pipeline.stages.<rule> in a process of its own."""
    if not launch(job_logged_in(log), PLAN.logs, threads, many_jobs=workflow.is_main_process):
        raise WorkflowError(f"The job failed; {log} has the cause.")


def start_run():
    pending = [job.log for job in workflow.dag.needrun_jobs() if job.rule.name == "trials"]
    PLAN.claim_folders()
    ORPD_CONSOLE.start(list(map(job_logged_in, pending)), PLAN.damaged, logger)
    if workflow.local_exec:
        # Snakemake's limit on submissions starts one more endless timer for each finished job,
        # which soon takes a quarter of a core. Local jobs need no such limit.
        workflow.scheduler.job_rate_limiter = None


def from_job(name, part):
    """A function of a rule's wildcards: a part of the job whose name has this pattern."""

    def lookup(wildcards):
        if (job := PLAN.jobs.get(name.format_map(wildcards))) is None:
            raise WorkflowError("The present config does not ask for this file.")
        return part(job)

    return lookup


def resources_of(name):
    return {
        "mem_mb": from_job(name, lambda job: job.resources.mem_mb),
        "runtime": from_job(name, lambda job: job.resources.runtime),
    }


def argument(name, key):
    """An input function: a file that the job is told to read."""
    return from_job(name, lambda job: job.arguments[key])


def case_unless_stored(job):
    """Stored trials need no case, so that they can be copied without it."""
    stands_alone = os.path.exists(job.output) and not os.path.exists(job.reads.output)
    return [] if stands_alone else job.reads.output


def reported(files, stage, category="All studies"):
    """Marked with a category and a caption for `snakemake --report`."""

    def marked(file):
        suffix = os.path.splitext(file)[1]
        if suffix not in SUBCATEGORIES and (suffix != ".pdf" or stage == "figures"):
            return file
        return report(
            file,
            caption=workflow.source_path(f"../report/{stage}.rst"),
            category=category,
            subcategory=SUBCATEGORIES.get(suffix, "Documents"),
            labels={"file": os.path.basename(file)},
        )

    return list(map(marked, files))
