"""Generators at their reactive limits, against an outer loop around PYPOWER."""

import numpy as np
import pytest
from support.reference_flow import (
    assert_agrees,
    every_kind_of_control,
    flow_case,
    pypower_flow,
    random_controls,
    switched_flow,
)

import orpd
from orpd.network import columns as c
from orpd.powerflow.batch import BatchSolver


def switching(name):
    network = orpd.read_network(name)
    case = flow_case(network.grid, every_kind_of_control(network.grid), rating=0.5)
    return network, case, BatchSolver([case], len(case.actuators), l_index=True, switching=True)


@pytest.mark.parametrize(("name", "count"), [("case_ieee30", 10), ("case57", 6), ("case118", 2)])
def test_the_switched_state_is_that_of_an_outer_loop(name, count):
    network, case, solver = switching(name)
    x = random_controls(case.actuators, count)
    theirs = [switched_flow(network, case.actuators, row) for row in x]
    assert {side for flow in theirs for side in flow.at_limit} == {-1, 0, 1}
    assert_agrees(solver, x, 0, case, theirs)


def test_a_generator_beyond_its_limit_holds_its_voltage_once_others_have_switched():
    network, case, solver = switching("case14")
    grid, x = network.grid, random_controls(case.actuators, 4, seed=1)
    free = np.array([pypower_flow(network, case.actuators, row).reactive for row in x])
    beyond = (grid.kind == c.PV) & (free != free.clip(grid.q_min, grid.q_max))
    theirs = [switched_flow(network, case.actuators, row) for row in x]
    assert (beyond & np.array([flow.at_limit == 0 for flow in theirs])).any()
    assert_agrees(solver, x, 0, case, theirs)


def test_every_generator_holds_its_voltage_or_the_limit_that_keeps_it_from_doing_so():
    network, case, solver = switching("case118")
    grid, x = network.grid, random_controls(case.actuators, 3000)
    solution, held = solver.solution(x, 0), grid.kind != c.PQ
    side, q = solution.at_limit[:, held], solution.reactive[:, held]
    above = np.abs(solution.voltage[:, held]) - x[:, : held.sum()]
    low, high, pv = grid.q_min[held], grid.q_max[held], grid.kind[held] == c.PV
    assert not side[:, ~pv].any()
    assert np.abs(above[side == 0]).max() < 1e-10
    assert (side * above).max() < 1e-10
    assert np.abs(q - np.where(side > 0, high, low))[side != 0].max() < 1e-8
    assert np.abs(q - q.clip(low, high))[:, pv].max() < 1e-8
