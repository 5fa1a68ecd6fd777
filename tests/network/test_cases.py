"""Whole files, read and solved, against MATPOWER's answers."""

import csv
import re
from pathlib import Path

import pytest

import orpd
from orpd.network.locate import locate_network, network_names

CASES = Path(__file__).parents[1] / "cases"
BEYOND_15000_BUSES = {"case_ACTIVSg25k", "case_ACTIVSg70k", "case_SyntheticUSA"}


def table(name):
    return list(csv.DictReader((CASES / name).read_text().splitlines()))


def files(outcome):
    rows = [row for row in table("expected.csv") if row["outcome"] == outcome]
    return pytest.mark.parametrize("row", rows, ids=lambda row: row["file"])


def assert_matches(flow, row):
    expected = [float(row[key]) for key in ("loss_mw", "vm_min", "vm_max")]
    assert [flow.loss_mw, flow.vm.min(), flow.vm.max()] == pytest.approx(expected, abs=1e-6)


@files("solves")
def test_a_good_file_gives_matpowers_answer(row):
    network = orpd.read_network(CASES / row["file"])
    assert_matches(orpd.power_flow(network, q_limits=False), row)
    limited = float(row["loss_mw_q_limits"] or row["loss_mw"])
    assert orpd.power_flow(network, q_limits=True).loss_mw == pytest.approx(limited, abs=1e-6)
    assert bool(network.warnings) == row["file"].startswith("policy_")


@files("refused")
def test_a_bad_file_is_refused_with_its_place(row):
    with pytest.raises(orpd.InputError) as caught:
        orpd.read_network(CASES / row["file"])
    place_and_cause = str(caught.value).split(row["file"])[1]
    assert re.search(rf"\b{row['message_names']}\b", place_and_cause)


@files("diverges")
def test_a_case_with_no_solution_is_read_but_does_not_converge(row):
    assert not orpd.power_flow(orpd.read_network(CASES / row["file"]), q_limits=False).converged


@pytest.mark.parametrize(
    ("file", "words"),
    [
        ("policy_two_references.m", "buses 1 and 4"),
        ("policy_conflicting_vg.m", "bus 3"),
        ("policy_dcline.m", "losses leave it out"),
    ],
)
def test_a_policy_gives_one_warning_however_often_it_is_checked(file, words):
    (warning,) = orpd.read_network(orpd.read_network(CASES / file)).warnings
    assert words in warning


@pytest.mark.parametrize("name", sorted(set(network_names()) - BEYOND_15000_BUSES))
def test_matpowers_own_cases_solve(name):
    network = orpd.read_network(name)
    flow = orpd.power_flow(network, q_limits=False)
    assert flow.converged
    for row in table("matpower_expected.csv"):
        if row["case"] == name:
            assert len(network.bus) == int(row["buses"])
            assert_matches(flow, row)


def test_every_case_with_an_answer_is_among_those_solved():
    assert {row["case"] for row in table("matpower_expected.csv")} < set(network_names())
    assert len(network_names()) >= 75 + len(BEYOND_15000_BUSES)


def test_the_largest_case_loads():
    assert len(orpd.read_network("case_SyntheticUSA").bus) == 82_000


def test_a_file_comes_before_a_name(tmp_path):
    assert locate_network("Case9", tmp_path).name == "case9.m"
    (tmp_path / "case9").touch()
    assert locate_network("case9", tmp_path) == tmp_path / "case9"


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ("cas118", "did you mean 'case118'"),
        ("case118.m", "did you mean 'case118'"),
        ("plian.m", "did you mean 'plain.m'"),
        ("../cases/plian.m", "did you mean 'plain.m'"),
        ("..", "is a folder"),
        ("x" * 300, "cannot be read|no such file"),
    ],
)
def test_an_unknown_network_gets_a_suggestion(given, cause):
    with pytest.raises(orpd.InputError, match=cause):
        locate_network(given, CASES)
