"""Each job gets a process of its own, forked from a server that has the libraries loaded.

Importing them takes longer than most jobs do, and a run has hundreds of jobs. Where there is no
fork server, as on Windows, or with ORPD_FORK_SERVER=0, each job starts afresh.
"""

import multiprocessing
import os
import tempfile
from functools import cache
from multiprocessing.connection import wait
from multiprocessing.util import get_temp_dir
from threading import Lock
from typing import Any

from orpd.files.temporary import socket_folder
from orpd.pipeline.freshness import write_settings
from orpd.pipeline.job import DerivedJob, Job
from orpd.pipeline.worker import main

# Starting a process polls all others, and a status that two threads read at once counts as failure.
_STATUS = Lock()


def launch(job: Job, logs: str, threads: int, many_jobs: bool) -> bool:
    """Run a job, and say whether it succeeded."""
    _record(job)
    with _STATUS:
        process = _context(many_jobs).Process(target=main, args=(job.call(logs), threads))
        process.start()
    wait([process.sentinel])
    with _STATUS:
        process.join()
        succeeded: bool = process.exitcode == 0
    _record(job)
    return succeeded


def _record(job: Job) -> None:
    """The settings that it runs with: a dry run of another config may have replaced them."""
    if isinstance(job, DerivedJob):
        write_settings(job)


@cache
def _context(many_jobs: bool) -> Any:
    for library in ("OPENBLAS", "OMP", "MKL"):  # one thread keeps every bit the same on any cores
        os.environ[f"{library}_NUM_THREADS"] = "1"
    folder = socket_folder()
    if folder is None or os.environ.get("ORPD_FORK_SERVER") == "0":
        return multiprocessing.get_context("spawn")
    usual, tempfile.tempdir = tempfile.tempdir, folder
    get_temp_dir()  # chosen once, for the server's socket
    tempfile.tempdir = usual
    context = multiprocessing.get_context("forkserver")
    # A child imports the main script again, which is Snakemake's.
    preloaded = ["orpd.pipeline.preload"] if many_jobs else []
    context.set_forkserver_preload([*preloaded, "snakemake.cli"])
    return context
