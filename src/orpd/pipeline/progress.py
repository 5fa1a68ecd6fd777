"""Where a run stands: a bar on a terminal, and a plain line now and then in a log.

Each job of trials keeps its share in a small file, which also reaches us from a cluster's node.
"""

import shutil
import sys
import time
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from threading import Event, Thread

from tqdm import tqdm

from orpd.pipeline.fingerprint import digest
from orpd.pipeline.job import HashedJob

SECONDS_BETWEEN_BARS = 0.5
SECONDS_BETWEEN_LINES = (2, 4, 8, 15, 30)  # the last repeats
BAR = "{percentage:3.0f}% |{bar:20}| {desc}"


def share_file(logs: Path, job: str) -> Path:
    return logs / "_progress" / digest(job)


def write_share(path: Path, share: float) -> None:
    with suppress(OSError):
        path.write_text(f"{share:.4f}")


class Progress:
    """Of the power flows of the trials that this run has to compute."""

    def __init__(self, jobs: Sequence[HashedJob], logs: Path) -> None:
        self._folder = logs / "_progress"
        shutil.rmtree(self._folder, ignore_errors=True)
        self._folder.mkdir(parents=True, exist_ok=True)
        self._jobs = {share_file(logs, job.name): job for job in jobs}
        self._shares: dict[Path, float] = {}
        self._total, self._started = sum(job.flows for job in jobs), 0.0
        self._stopped, self._thread = Event(), Thread(target=self._watch, daemon=True)
        self._bar = None
        if jobs and sys.stderr.isatty():
            self._bar = tqdm(total=1.0, bar_format=BAR, leave=False, dynamic_ncols=True)
        if jobs:
            self._thread.start()

    def make_room(self) -> None:
        """Take the bar off the line, for a message. It comes back at the next tick."""
        if self._bar is not None:
            self._bar.clear()

    def stop(self) -> None:
        self._stopped.set()
        if self._thread.is_alive():
            self._thread.join()
        if self._bar is not None:
            self._bar.close()
        shutil.rmtree(self._folder, ignore_errors=True)

    def status(self) -> tuple[float, str]:
        """The share that is done, and what to say after it."""
        for path in self._folder.glob("*"):
            if path in self._jobs and self._shares.get(path, 0) < 1:
                with suppress(OSError, ValueError):  # it is being written
                    self._shares[path] = float(path.read_text())
        done = sum(self._jobs[path].flows * share for path, share in self._shares.items())
        share, words = done / self._total, f"of {self._total:,} power flows"
        if not done:
            self._started = time.monotonic()
        elif share < 1:
            left = (time.monotonic() - self._started) * (1 - share) / share
            words += f", about {tqdm.format_interval(left)} left"
        running = sorted({self._jobs[path].title for path, own in self._shares.items() if own < 1})
        if running:
            words += f": {running[0]}" + (f" and {len(running) - 1} more" if running[1:] else "")
        elif not self._shares:
            words += ": optima and bounds come first"
        return share, words

    def _watch(self) -> None:
        self._started = last = time.monotonic()
        pauses, share = list(SECONDS_BETWEEN_LINES), 0.0
        while share < 1:
            stopped = self._stopped.wait(SECONDS_BETWEEN_BARS)
            share, words = self.status()
            if self._bar is not None:
                self._bar.n = share
                self._bar.set_description_str(words)
            elif share == 1 or time.monotonic() > last + pauses[0]:
                print(f"orpd: {share:.0%} {words}", file=sys.stderr, flush=True)
                last, pauses = time.monotonic(), pauses[1:] or pauses
            if stopped:
                return
        if self._bar is not None:
            self._bar.close()
