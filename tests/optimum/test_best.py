"""Expected values come from an independent model in IPOPT."""

import numpy as np
import pytest

import orpd
from orpd.optimum.best import reference_front
from orpd.optimum.nlp import NonlinearProgram
from orpd.optimum.steps import StepSearch


@pytest.mark.parametrize(
    ("name", "objective", "continuous", "stepped", "tolerance"),
    [
        ("lenin-30", 0, 4.8358, 4.8384, 2e-4),
        ("gomes-57", 0, 23.9945, 23.9945, 1e-3),
        ("mvmo-57", 0, 24.1335, 24.1577, 1e-3),
        ("mvmo-57-q-limits", 0, 24.3622, 24.3789, 1e-3),
        ("mvmo-57-fitted", 0, 24.7844, 24.8038, 1e-3),
        ("mvmo-118", 0, 115.0089, 115.0413, 1e-3),
        ("mvmo-118-q-limits", 0, 115.4568, 115.4901, 1e-3),
        ("lenin-118", 0, 114.6738, 114.7550, 1e-3),
        ("lenin-118-no-q-limits", 0, 114.2946, 114.3760, 1e-3),
        ("li-39", 0, 41.2507, 41.2624, 1e-3),
        ("li-39", 1, 1.1946, 1.2558, 1e-3),
        ("ma-lai-1", 0, 2_710_666, 2_711_569, 20),
        ("ma-lai-2", 0, 14_493_382, 14_504_787, 20),
        ("ma-lai-3", 0, 9_705_208, 9_710_494, 20),
    ],
)
def test_known_optima(bundled, name, objective, continuous, stepped, tolerance):
    best = orpd.best_known(bundled(name), objective)
    assert best.continuous == pytest.approx(continuous, abs=tolerance)
    assert continuous - tolerance <= best.value <= stepped + tolerance
    assert orpd.audit(bundled(name), best.x).feasible


def test_it_matches_an_exhaustive_search_where_every_control_has_steps(problem_from):
    problem = problem_from(
        "network: case14\ngenerator_q_limits: false\ncontrols:\n"
        "  - {kind: tap, at: all, range: [0.9, 1.1], step: 0.025}\n"
        "  - {kind: shunt, at: [9, 14], range: [0, 30], step: 6}"
    )
    steps = [np.arange(c.lower, c.upper + 1e-9, c.step) for c in problem.controls]
    every = problem.evaluate(np.stack(np.meshgrid(*steps), -1).reshape(-1, len(steps)))
    assert orpd.best_known(problem).value == pytest.approx(
        every.loss_mw[every.feasible].min(), abs=1e-7
    )


@pytest.mark.parametrize("objective", ["l_index", "voltage_deviation", "{loss: 1, l_index: 50}"])
def test_other_objectives_are_no_worse_than_a_long_search(problem_from, objective):
    problem = problem_from(f"network: case14\ngenerator_q_limits: false\nobjectives: [{objective}]")
    (trial,) = orpd.run_trials(problem, "jade", evaluations=15_000)
    best = orpd.best_known(problem)
    assert best.feasible
    assert best.value == pytest.approx(trial.best.objective, rel=1e-2)
    assert best.value <= trial.best.objective + 1e-5


def test_a_branch_rating_binds(problem_from):
    text = "network: case14\ngenerator_q_limits: false\nedits: [{branch: 5-6, set: {rate_a: 41}}]\n"
    free, rated = (problem_from(f"{text}branch_limits: {flag}") for flag in ("false", "true"))
    loose, tight = orpd.best_known(free), orpd.best_known(rated)
    assert [v.at for v in orpd.audit(rated, loose.x).violations] == ["5-6"]
    assert tight.feasible
    assert loose.value < orpd.lower_bound(rated).value + 0.05 < tight.value + 0.05


def test_without_a_feasible_point_it_shows_the_limit_in_the_way(problem_from):
    problem = problem_from(
        "network: case9\nbranch_limits: true\nedits: [{branch: 8-2, set: {rate_a: 100}}]"
    )
    best = orpd.best_known(problem)
    assert not best.feasible
    assert [(v.kind, v.at) for v in orpd.audit(problem, best.x).violations] == [("branch", "8-2")]
    assert orpd.lower_bound(problem).value == np.inf


def test_the_front_of_li(bundled):
    loss, deviation = reference_front(bundled("li-39"))[::-1].T
    found = np.interp([1.5, 2, 3, 4, 6, 8, 10], deviation, loss)
    assert found == pytest.approx(
        [45.0215, 44.5066, 43.8625, 43.3613, 42.6207, 42.0532, 41.5627], abs=3e-3
    )


@pytest.mark.parametrize(
    ("name", "base", "known"),
    [("case1354pegase", 1663.47, 1485.36), ("case2869pegase", 2782.96, 2462.06)],
)
def test_large_networks(name, base, known):
    best = orpd.best_known(orpd.load_problem(name))
    assert best.feasible
    assert best.value < min(0.92 * base, known + 0.01)


@pytest.mark.parametrize(
    ("text", "loss"),
    [
        ("extends: lenin-118\nload_voltage: [0.95, 1.06]", 112.4248),
        (
            "extends: lenin-30\nedits: [{generator: 8, set: {pg: 31}}, {generator: 11, set: "
            "{pg: 28}}, {generator: 13, set: {pg: 39}}]",
            3.4524,
        ),
    ],
)
def test_the_set_ups_that_qualify_lenins_verdicts_do_lose_less(problem_from, text, loss):
    assert orpd.best_known(problem_from(text), effort=0).continuous == pytest.approx(loss, abs=1e-3)


def test_a_problem_without_freedom_is_solved_quietly(capfd):
    problem = orpd.load_problem("case16ci")  # its feeders' voltages are fixed
    capfd.readouterr()
    best = orpd.best_known(problem)
    assert capfd.readouterr() == ("", "")
    assert best.x == pytest.approx(problem.initial)


@pytest.mark.parametrize(
    ("kind", "start", "end"), [("voltage", 1.0, 1.02), ("shunt", -10.0, -30.0)]
)
def test_single_steps_lead_from_a_poor_setting_to_the_end_of_the_range(
    problem_from, kind, start, end
):
    """A higher voltage cuts the loss, and so does a larger reactor on a line with little load."""
    place, step = (1, 0.01) if kind == "voltage" else (9, 10)
    problem = problem_from(
        "network: case9\nload_voltage: [0.5, 1.5]\n"
        f"scenarios: [{{name: a, load: {1 if kind == 'voltage' else 0.02}, generation: 0}}]\n"
        f"controls: [{{kind: {kind}, at: {place}, range: {sorted([start, end])}, step: {step}}}]"
    )
    steps = np.array(problem.controls[0].values)
    assert steps[problem.evaluate(steps[:, None]).loss_mw.argmin()] == end
    program = NonlinearProgram(problem)
    search = StepSearch(program, 0)
    poor = search._fixed(program.solve(0), 0, start * problem.per_unit[0])
    assert program.setting(search._descend(poor, 9)) == pytest.approx([end])
