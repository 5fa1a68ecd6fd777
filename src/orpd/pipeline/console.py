"""What the person who started a run sees, besides Snakemake's own log."""

import atexit
import logging
import signal
import sys
from collections.abc import Sequence
from pathlib import Path
from types import FrameType

from orpd.pipeline.job import HashedJob
from orpd.pipeline.messages import show_errors, start_errors
from orpd.pipeline.progress import Progress

INTERRUPTED = "orpd: interrupted. Finished jobs are kept; run the same command again to go on."


class Console:
    """Progress while the run lasts, and then each error once, or one line after Ctrl-C."""

    def __init__(self, logs: str) -> None:
        self._logs, self._interrupted = Path(logs), False
        self._progress: Progress | None = None

    def start(self, trials: Sequence[HashedJob], damaged: list[str], log: logging.Logger) -> None:
        start_errors(self._logs, damaged)
        self._progress = Progress(trials, self._logs)
        log.addFilter(self._lets_through)
        if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
            signal.signal(signal.SIGINT, self._interrupt)
        atexit.register(self._last_words)

    def finish(self) -> None:
        if self._progress is not None:
            self._progress.stop()
        if not self._interrupted:
            show_errors(self._logs)

    def _lets_through(self, record: logging.LogRecord) -> bool:
        """Jobs that Ctrl-C has ended did not fail, whatever Snakemake would say."""
        if self._progress is not None:
            self._progress.make_room()
        return not self._interrupted

    def _interrupt(self, number: int, frame: FrameType | None) -> None:
        self._interrupted = True
        raise KeyboardInterrupt

    def _last_words(self) -> None:
        if self._interrupted:
            self.finish()
            print(INTERRUPTED, file=sys.stderr)
