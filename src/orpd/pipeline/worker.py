"""Run one job, and keep its log and its measured times."""

import json
import logging
import os
import signal
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import Any

from orpd.errors import InputError
from orpd.files.atomic import write_atomically
from orpd.pipeline.messages import keep_error
from orpd.pipeline.progress import share_file, write_share

SECONDS_BETWEEN_SHARES = 0.25

log = logging.getLogger("orpd")


def run(call: dict[str, Any]) -> None:
    started, arguments = time.perf_counter(), call["arguments"]
    stage = import_module(f"orpd.pipeline.stages.{call['stage']}")
    share = share_file(Path(call["logs"]), call["name"])
    if call["stage"] == "trials":
        write_share(share, 0)
        arguments |= {"progress": _reporter(share)}
    try:
        times = stage.run(**arguments) or {}  # a stage may return what it measured
    finally:
        if call["stage"] == "trials":
            write_share(share, 1)
    times |= {
        "cpu_seconds": sum(os.times()[:4]),
        "wall_seconds": time.perf_counter() - started,
        "peak_mb": _peak_mb(),
    }
    write_atomically(Path(call["logs"], f"{call['name']}.times.json"), json.dumps(times) + "\n")
    log.debug("done in %.1f s", times["wall_seconds"])


def _reporter(path: Path) -> Callable[[float], None]:
    last = time.monotonic()

    def report(share: float) -> None:
        nonlocal last
        if time.monotonic() > last + SECONDS_BETWEEN_SHARES:
            write_share(path, share)
            last = time.monotonic()

    return report


def _peak_mb() -> float | None:
    try:
        import resource
    except ImportError:  # Windows
        return None
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak / (2**20 if sys.platform == "darwin" else 2**10)


def main(description: str, threads: int) -> None:
    """The whole life of a job's process."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # a library could swallow Ctrl-C, and go on
    call, os.environ["NUMBA_NUM_THREADS"] = json.loads(description), str(threads)
    logs = Path(call["logs"])
    terminal = logging.StreamHandler()
    terminal.addFilter(lambda record: logging.INFO <= record.levelno < logging.ERROR)
    terminal.setFormatter(logging.Formatter(call["name"].replace("%", "%%") + ": %(message)s"))
    log.addHandler(terminal)
    log.setLevel(logging.DEBUG)
    logging.raiseExceptions = False  # a full disk is reported for the result, not for the log
    with suppress(OSError):
        path = logs / f"{call['name']}.log"
        path.parent.mkdir(parents=True, exist_ok=True)
        log.addHandler(logging.FileHandler(path, "w", encoding="utf-8"))
    log.debug("%s %s", call["stage"], json.dumps(call["arguments"]))
    try:
        run(call)
    except InputError as error:
        log.error("%s", error, exc_info=error.__cause__)  # with a user's algorithm's traceback
        keep_error(logs, str(error))
        sys.exit(2)
    except Exception:
        log.exception("failed")
        raise
