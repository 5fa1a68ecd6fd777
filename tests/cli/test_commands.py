import subprocess
import sys
from pathlib import Path

import pytest

import orpd

CASES = Path(__file__).parents[1] / "cases"
LENIN = orpd.ROOT / "data/lenin/settings.csv"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["flow", CASES / "bad_short_row.m"], "bad_short_row.m, line"),
        (["solve", "lenin30"], "did you mean 'lenin-30'"),
        (["solve", "lenin-30", "--algorithm", "jaed"], "did you mean 'jade'"),
        (["solve", "lenin-30", "--algorithm", "spea"], "needs 2 objective"),
        (["solve", CASES / "plain.m", "--case", CASES / "plain.m"], "own input"),
        (["audit", "lenin-30", "gone.csv"], "gone.csv: no such file"),
        (["audit", "gomes-57", LENIN], "line 5: 'V5' is not a control"),
        (["check"], "holds no study file"),
    ],
)
def test_bad_input_gives_one_message_and_status_2(command, arguments, message):
    status, output, errors = command(*arguments, "--json")
    assert (status, output, errors.count("\n")) == (2, "", 1)
    assert message in errors


@pytest.mark.parametrize(
    ("arguments", "unused"), [(["--help"], "numpy"), (["flow", "case9"], "numba")]
)
def test_nothing_heavy_is_imported_needlessly(arguments, unused):
    script = "from orpd.cli.main import main; main()"
    done = subprocess.run(
        [sys.executable, "-X", "importtime", "-c", script, *arguments],
        capture_output=True,
        text=True,
    )
    assert (done.returncode, "click" in done.stderr, unused in done.stderr) == (0, True, False)
