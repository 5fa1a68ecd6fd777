"""The job that stands between raw trials and every table."""

import json
from pathlib import Path

import pytest

import orpd
from orpd.pipeline.options import Options
from orpd.pipeline.plan import Plan
from orpd.pipeline.stages import recheck

pytestmark = pytest.mark.xdist_group("small study")


@pytest.fixture
def arguments(results, monkeypatch, tmp_path):
    monkeypatch.chdir(results.folder.parents[1])
    job = Plan(Options()).jobs["t/recheck/ieee30-12"]
    return job.arguments | {"output": str(tmp_path / "checked.csv")}


def test_a_raw_file_under_anothers_name_is_refused(arguments):
    first, second, _ = arguments["trials"]
    for wrong in (first | {"output": second["output"]}, first | {"numbers": [1, 10]}):
        with pytest.raises(orpd.InputError, match="holds other trials than its name says"):
            recheck.run(**arguments | {"trials": [wrong]})


def test_a_point_below_the_stored_bound_stops_the_run(arguments, write):
    recheck.run(**arguments)
    assert Path(arguments["output"]).read_text().count(",best,") == 27
    bound = write("bound.json", json.dumps({"objectives": [{"within_tolerance": 16.0}]}))
    with pytest.raises(orpd.InputError, match="below the proven bound of 16"):
        recheck.run(**arguments | {"bound": bound})
