"""Each solver at its best, on one thread, to 1e-8 pu, from the base case's solution.

A solver is built from a problem and its candidates. Calling it returns the seconds that it took and
the complex voltages, NaN where it failed. Ours is timed for a whole evaluation; p3s and
lightsim2grid for the solve alone.
"""

import time
import warnings
from dataclasses import replace
from pathlib import Path

import numpy as np
from scipy import sparse

import orpd
from orpd.network import columns as c
from orpd.powerflow.admittance import admittance_terms
from orpd.powerflow.flow import power_flow

TOLERANCE = 1e-8


def _starts(problem, grids):
    flow = power_flow(problem.network)
    vm, va = flow.vm, np.radians(flow.va)
    return [np.where(g.kind == c.PQ, vm, np.abs(g.voltage)) * np.exp(1j * va) for g in grids]


def ours(problem, x):
    voltage = problem.evaluate(x).solution().voltage

    def solve():
        started = time.perf_counter()
        result = problem.evaluate(x)
        _ = result.loss_mw, result.converged, result.feasible
        return time.perf_counter() - started, voltage

    return solve


def p3s(problem, x):
    grids = [problem.apply(row)[0].grid for row in x]
    return _p3s(grids, _starts(problem, grids))


def p3s_outages(problem, x):
    """Every outage of one candidate, from its intact solution."""
    intact = problem.apply(x)[0].grid
    live = [np.isin(intact.branch_row, state.grid.branch_row) for state in problem.states[1:]]
    grids = [
        replace(intact, series=intact.series * on, charging=intact.charging * on) for on in live
    ]
    return _p3s(grids, [problem.evaluate(x).solution().voltage[0]] * len(grids))


def _p3s(grids, starts):
    from p3s.nr_klu import Solver

    matrices = [sparse.csr_array((y, (i, j))) for i, j, y in map(admittance_terms, grids)]
    first, grid = matrices[0], grids[0]
    pv, pq = (np.flatnonzero(grid.kind == kind) for kind in (c.PV, c.PQ))
    solver = Solver(first.indptr, first.indices, first.data, pv, pq)
    y, start = np.column_stack([m.data for m in matrices]), np.column_stack(starts)
    arguments = np.abs(y), np.angle(y), grid.generation - grid.demand, start
    pin = np.zeros(start.shape, np.uint8)

    def solve():
        started = time.perf_counter()
        result = solver.solve_batch_contingency(*arguments, pin, 30, TOLERANCE, 1, False)
        seconds, solve.iterations = time.perf_counter() - started, np.mean(result["iterations"])
        return seconds, np.where(result["converged"], result["V"], np.nan).T

    return solve


def _lightsim2grid_model(network):
    from lightsim2grid.network import init_from_matpower

    case = network.to_pypower()
    case["bus"][:, c.BASE_KV] = 1.0  # some cases have none
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        model = init_from_matpower(case)
    model.change_algorithm("NRSing_KLU")
    return model


def lightsim2grid_outages(problem, x):
    """Every outage of one candidate, from its intact solution."""
    from lightsim2grid.contingencyAnalysis import ContingencyAnalysisCPP

    network, start = problem.apply(x)[0], problem.evaluate(x).solution().voltage[0]
    model = _lightsim2grid_model(network)
    analysis = ContingencyAnalysisCPP(model)
    analysis.change_algorithm("NRSing_KLU")
    lines_first = np.argsort(network.branch[:, [c.TAP, c.SHIFT]].any(axis=1), kind="stable")
    lost = [np.setdiff1d(network.grid.branch_row, s.grid.branch_row)[0] for s in problem.states[1:]]
    numbers = np.argsort(lines_first)[lost]
    analysis.add_multiple_n1(numbers.tolist())

    def solve():
        started = time.perf_counter()
        analysis.compute(start, 30, TOLERANCE * network.base_mva)
        seconds = time.perf_counter() - started
        return seconds, analysis.get_voltages()[np.argsort(np.argsort(numbers))]

    return solve


def lightsim2grid(problem, x):
    network, applied = problem.network, [problem.apply(row)[0] for row in x]
    model = _lightsim2grid_model(network)
    model.deactivate_result_computation()
    transformers = np.flatnonzero(network.branch[:, [c.TAP, c.SHIFT]].any(axis=1))
    shunts = np.flatnonzero(network.bus[:, [c.GS, c.BS]].any(axis=1))
    starts = _starts(problem, [each.grid for each in applied])

    def solve():
        seconds, voltages = 0.0, []
        for each, start in zip(applied, starts, strict=True):
            for k, value in enumerate(each.gen[:, c.VG].tolist()):
                model.change_v_gen(k, value)
            for k, value in enumerate(each.branch[transformers, c.TAP].tolist()):
                model.change_ratio_trafo(k, value or 1.0)
            for k, value in enumerate(each.bus[shunts, c.BS].tolist()):
                model.change_q_shunt(k, -value)
            started = time.perf_counter()
            # It divides its tolerance by the base power.
            voltage = model.ac_pf(start, 30, TOLERANCE * network.base_mva)
            seconds += time.perf_counter() - started
            voltages.append(voltage if len(voltage) else start * np.nan)
        return seconds, np.array(voltages)

    return solve


def pypower(problem, x):
    from pypower.api import ppoption, runpf

    options, cases = ppoption(VERBOSE=0, OUT_ALL=0, PF_TOL=TOLERANCE), []
    for row in x:
        for network in problem.apply(row):
            cases.append(network.to_pypower())

    def solve():
        started = time.perf_counter()
        results = [runpf(case, options) for case in cases]
        seconds = time.perf_counter() - started
        buses = np.array([case["bus"] * (1 if success else np.nan) for case, success in results])
        return seconds, buses[:, :, c.VM] * np.exp(1j * np.radians(buses[:, :, c.VA]))

    return solve


SOLVERS = {"orpd": ours, "p3s": p3s, "lightsim2grid": lightsim2grid, "PYPOWER": pypower}


def candidates(problem, count, centre=None, spread=1.0):
    """Uniform within `spread` of each range around a centre; by default, over the whole box."""
    centre = (problem.lower + problem.upper) / 2 if centre is None else centre
    noise = np.random.default_rng(0).uniform(-0.5, 0.5, (count, len(centre)))
    return problem.snap(centre + spread * noise * (problem.upper - problem.lower))


def scaled(case):
    problem = orpd.load_problem(f"case{case}")
    count = max(32, 100_000 // len(problem.network.bus) // 8 * 8)
    return problem, candidates(problem, count, problem.initial, 0.1)


def peak_mb(case, solver):
    SOLVERS[solver](*scaled(case))()
    status = Path("/proc/self/status").read_text()
    return int(status.split("VmHWM:")[1].split()[0]) / 1024
