"""The machine code on disk, with a tiny package in place of ours."""

import os
import subprocess
import sys

import pytest

LOOPS = """
import numpy as np
from factor import FACTOR
from orpd.native import entry_point, native

@native
def filled(x):
    return np.full(2, FACTOR * x)

def scaled(x):
    return FACTOR * x

print(entry_point(scaled, (1.0,), "a product")(21.0), *filled(21.0))
print(len(filled.stats.cache_misses))
"""


@pytest.fixture
def start(write, tmp_path):
    script, _ = write("loops.py", LOOPS), write("factor.py", "FACTOR = 2")

    def start(folder=tmp_path / "cache", **variables):
        environment = os.environ | {"NUMBA_CACHE_DIR": str(folder)} | variables
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
        return subprocess.Popen([sys.executable, "-B", script], env=environment, text=True, **pipes)

    return start


def compiles(process, value="42.0"):
    output, errors = process.communicate()
    assert output.split()[:3] == [value] * 3, errors
    return "compiling a product" in errors, output.split()[3] == "1"


def test_jobs_that_start_at_once_leave_sound_files(start, tmp_path):
    started = [start() for _ in range(3)]
    assert (True, True) in [compiles(process) for process in started]
    assert compiles(start()) == (False, False)
    whole, cut = sorted((tmp_path / "cache").iterdir())
    assert "filled" in whole.name
    cut.write_bytes(cut.read_bytes()[:-100])
    assert compiles(start()) == (True, False)
    assert compiles(start()) == (False, False)


def test_another_processor_or_an_edit_in_the_package_gets_new_code(start, write):
    assert compiles(start()) == (True, True)
    assert compiles(start(NUMBA_CPU_NAME="generic")) == (True, True)
    write("factor.py", "FACTOR = 3")
    assert compiles(start(), "63.0") == (True, True)


def test_a_folder_that_cannot_be_written_only_costs_time(start, write):
    output, errors = start(write("file", "") / "cache").communicate()
    assert output.startswith("42.0 42.0 42.0\n")
    assert errors.count("cannot keep it; set NUMBA_CACHE_DIR") == 1


def test_the_clock_stands_still_while_numba_works(monkeypatch):
    from numba.core.compiler_lock import global_compiler_lock

    from orpd import native

    now = [1.0]
    monkeypatch.setattr(native.time, "process_time", lambda: now[0])
    before = native.running_time()
    with global_compiler_lock:
        now[0] += 2
        with global_compiler_lock:
            now[0] += 4
    now[0] += 8
    assert native.running_time() - before == pytest.approx(8)
