"""Past a stated limit, the refusal comes under a cap on memory and processor time."""

import re
import resource
import subprocess
import sys

import pytest

CASE = "function mpc = c\nmpc.baseMVA = 100;\n"
BOMB = "a0: &a0 [1, 1]\n" + "".join(f"a{k + 1}: &a{k + 1} [*a{k}, *a{k}]\n" for k in range(40))
STUDY = "problem: case9\nevaluations: 9\n"
SWEEP = f"{{population: {list(range(4, 999))}, f: {[k / 99 for k in range(99)]}}}"
FILES = {
    "large.m": None,
    "range.m": CASE + "x = 1:1e12;",
    "doubling.m": CASE + "x = 1:1e6;\n" + "x = [x x];\n" * 40,
    "deep.m": CASE + "x = " + "[" * 10**5,
    "deep.py": "def case():\n    return " + "[" * 10**5,
    "deep.json": "[" * 10**6,
    "deep.mat": "# name: a\n" + "# type: cell\n# rows: 1\n# columns: 1\n# name: a\n" * 99,
    "large.json": None,
    "long.raw": "\n" * 3_000_000,
    "long.cdf": "\n" * 3_000_000,
    "wide.csv": "V1,1\n" + ("," * 1000 + "\n") * 2100,
    "aliases.yaml": BOMB,
    "deep.yaml": "a: " + "[" * 10**5,
    "trials.yaml": STUDY + "algorithms: de\ntrials: 1e12",
    "sweep.yaml": STUDY + f"trials: 1\nalgorithms: [{{name: de, sweep: {SWEEP}}}]",
}


def cap():
    resource.setrlimit(resource.RLIMIT_AS, (2**31, 2**31))
    resource.setrlimit(resource.RLIMIT_CPU, (60, 60))


@pytest.mark.skipif(sys.platform != "linux", reason="the cap on memory is Linux's")
@pytest.mark.parametrize("name", FILES)
def test_a_file_past_a_limit_is_refused(tmp_path, name):
    with (tmp_path / name).open("w") as file:
        file.write(FILES[name]) if FILES[name] else file.truncate(10**10)
    command = [sys.executable, "-c", "from orpd.cli.main import main; main()"]
    command += ["audit", "case9", name] if name.endswith(".csv") else ["check", name]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, preexec_fn=cap)
    assert (done.returncode, done.stderr.count("\n")) == (2, 1), done.stderr
    assert done.stderr.startswith(f"orpd: {name}")
    assert re.search("limit|too many nested|100,?000", done.stderr)
