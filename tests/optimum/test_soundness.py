"""No setting that an audit calls feasible lies under any bound."""

import itertools

import numpy as np
import pytest
from support.random_problems import random_problem

import orpd
from orpd.optimum import cuts, tightening
from orpd.optimum.ranges import Quantities


def least_feasible(problem, best, seed):
    """By a random descent that leans on the tolerance of every range, step and limit."""
    rng, margin = np.random.default_rng(seed), 0.999 * problem.tolerance / problem.per_unit
    x, least = best.x, best.value
    for size in np.geomspace(0.1, 1e-4, 60):
        moves = rng.normal(size=(128, len(x))) * (rng.random((128, len(x))) < 0.3)
        moved = x + size * moves * (problem.upper - problem.lower)
        on_steps = problem.snap(moved)
        candidates = on_steps + (moved - on_steps).clip(-margin, margin)
        found = problem.evaluate(candidates)
        values = np.where(found.feasible, found.objectives[:, 0], np.inf)
        if values.min() < least:
            x, least = candidates[values.argmin()], values.min()
    assert orpd.audit(problem, x).feasible
    return least


def check(seed, folder):
    problem = random_problem(seed, folder)
    best = orpd.best_known(problem, effort=1000)
    assert best.feasible
    least = least_feasible(problem, best, seed)
    for options in ({"relaxation": "soc"}, {}, {"gap": 0, "best": best, "max_solves": 70}):
        bound = orpd.lower_bound(problem, threads=1, **options)
        assert bound.within_tolerance <= least
        assert bound.within_tolerance <= bound.value <= best.value
    return bound.within_tolerance / least


@pytest.mark.parametrize("seed", range(12))
def test_no_feasible_point_lies_below_a_bound(seed, tmp_path):
    share = check(seed, tmp_path)
    if seed // 2 % 4 < 2:
        assert share > 0.98


def flipped(function):
    def wrong(*arguments):
        found = function(*arguments)
        return [-each for each in found] if isinstance(found, list) else -found

    return wrong


def inward(end):
    return lambda self, program, ranges, side: end(self, program, ranges, side) + 0.02 * side[1]


def without_margin(initialise):
    def wrong(self, circuit):
        initialise(self, circuit)
        self.whole[1, self.control] -= 2 * circuit.problem.tolerance

    return wrong


@pytest.mark.parametrize(
    ("owner", "name", "fault"),
    [
        (cuts, "current", flipped),
        (cuts, "mccormick", flipped),
        (cuts, "above_one", lambda cut: lambda *arguments: cut(*arguments) - 0.01),
        (tightening.Tightening, "_end", inward),
        (Quantities, "__init__", without_margin),
    ],
)
def test_that_test_notices_a_wrong_cut_or_range(tmp_path, monkeypatch, owner, name, fault):
    monkeypatch.setattr(owner, name, fault(getattr(owner, name)))
    with pytest.raises(AssertionError, match="within_tolerance"):
        for seed in (4, 0, 1, 2, 3, 5):
            check(seed, tmp_path)


def test_the_bound_is_just_under_the_optimum_of_an_enumerated_problem(problem_from):
    problem = problem_from("""
network: case14
generator_q_limits: false
load_voltage: [0.95, 1.08]
controls:
  - {kind: voltage, at: [2], values: [1.0, 1.02, 1.05]}
  - {kind: tap, at: all, range: [0.9, 1.1], step: 0.05}
  - {kind: shunt, at: [9], values: [0, 7, 12, 30]}
""")
    found = problem.evaluate(list(itertools.product(*(c.values for c in problem.controls))))
    optimum = found.loss_mw[found.feasible].min()
    assert orpd.lower_bound(problem).within_tolerance < 0.999 * optimum
    bounds = [orpd.lower_bound(problem, gap=0.01, threads=threads) for threads in (1, 3)]
    assert bounds[0] == bounds[1]
    assert 0.9999 * optimum <= bounds[0].within_tolerance <= optimum


def test_a_control_just_outside_its_range_is_not_under_the_bound():
    folder = orpd.ROOT / "tests/inputs"
    problem = orpd.load_problem(folder / "loose_tolerance.yaml")
    found = orpd.audit(problem, orpd.read_settings(folder / "just_outside_range.csv", problem))
    assert (found.feasible, found.loss_mw) == (True, pytest.approx(13.3858, abs=1e-4))
    assert orpd.lower_bound(problem, gap=0.01).within_tolerance <= found.loss_mw
