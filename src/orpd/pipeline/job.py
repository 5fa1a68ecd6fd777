"""One job of the workflow: a call of `run` in the module `stages/<stage>.py`."""

import json
from dataclasses import dataclass, field
from typing import Any

from orpd.pipeline.resources import Resources


@dataclass(frozen=True, eq=False)
class Job:
    """Paths are text with forward slashes, as Snakemake wants them on every system."""

    stage: str
    name: str  # of its log
    arguments: dict[str, Any]
    resources: Resources

    def call(self, logs: str) -> str:
        """The stage and its arguments, as JSON for the worker."""
        call = {"stage": self.stage, "arguments": self.arguments, "logs": logs, "name": self.name}
        return json.dumps(call, sort_keys=True, default=str)


@dataclass(frozen=True, eq=False)
class HashedJob(Job):
    """A costly job. Its one file is named after `key`, the hash of all that decides it."""

    key: str
    output: str
    reads: "HashedJob | None" = None
    title: str = ""  # of trials: their study, problem and algorithm
    flows: int = 0  # and the most power flows that they take


@dataclass(frozen=True, eq=False)
class DerivedJob(Job):
    """A job whose files have fixed names. They follow the config through its settings file."""

    settings: str
    fingerprint: str  # of its code, and of the bundled files that it reads
    origin: int = 0  # which copy of the study's folder it writes to
    stored: list[str] = field(default_factory=list)  # the hashed files that it reads
