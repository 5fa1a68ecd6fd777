"""Whether reading grows linearly: each kind of file at a size, and at ten times that size."""

import time
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

import orpd
from orpd.files.yaml import read_yaml
from orpd.network.write import write_case
from orpd.printed.settings import write_settings


def _copies(network, count):
    """So many islands."""
    shift, parts = network.bus[:, 0].max() * np.arange(count)[:, None, None], {}
    for name, ends in (("bus", 1), ("gen", 1), ("branch", 2)):
        matrix = getattr(network, name)
        parts[name] = np.vstack(matrix + shift * (np.arange(matrix.shape[1]) < ends))
    return replace(network, **parts, extras={})


def _seconds(read, *arguments):
    times = []
    for _ in range(3):
        started = time.perf_counter()
        read(*arguments)
        times.append(time.perf_counter() - started)
    return min(times)


def reading():
    yield "file", "size", "seconds", "at 10 × the size", "ratio"
    with TemporaryDirectory() as name:
        case, table, text = (Path(name, file) for file in ("case.m", "settings.csv", "list.yaml"))
        times = []
        for count in (1, 10):
            write_case(_copies(orpd.read_network("case2869pegase"), count), case)
            problem = orpd.load_problem(case)
            write_settings(table, problem, problem.initial)
            text.write_text("edits:\n" + "  - {bus: 1, set: {pd: 1.5}}\n" * 1000 * count)
            readers = (
                (orpd.read_network, case),
                (orpd.read_settings, table, problem),
                (read_yaml, text),
            )
            times.append([_seconds(*reader) for reader in readers])
    sizes = "2,869 buses", f"{len(problem.names) // 10:,} controls", "1,000 lines"
    for kind, size, small, large in zip(("case", "settings", "YAML"), sizes, *times, strict=True):
        yield kind, size, f"{small:.3f}", f"{large:.3f}", f"{large / small:.1f}"
