"""What an outage and switching cost on 118 buses, beside the peers' contingency analyses."""

import time
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

import orpd
from benchmarks.evaluator import ROUNDS
from benchmarks.solvers import candidates, lightsim2grid_outages, p3s_outages


def _variant(text):
    with TemporaryDirectory() as folder:
        Path(folder, "p.yaml").write_text(f"extends: ieee118-77\n{text}")
        return orpd.load_problem(Path(folder, "p.yaml"))


def _timed(problem, x, repeats=1):
    def solve():
        started = time.perf_counter()
        for _ in range(repeats):
            _ = problem.evaluate(x).feasible
        return (time.perf_counter() - started) / repeats / len(x) / len(problem.states)

    return solve


def states():
    plain, secure, switching = map(_variant, ("", "outages: all", "generator_q_limits: switch"))
    x = candidates(plain, 2048, orpd.best_known(plain).x, 0.1)
    found = secure.evaluate(x[0])
    ours = np.array([found.solution(k).voltage[0] for k in range(1, len(secure.states))])
    solvers = {
        "an intact flow, in a batch": _timed(plain, x),
        "an outage, in a batch": _timed(secure, x[:64]),
        "an outage, of one candidate": _timed(secure, x[:1], 20),
        "a flow with switching, in a batch": _timed(switching, x),
    }
    for name, build in (("p3s", p3s_outages), ("lightsim2grid", lightsim2grid_outages)):
        solve = build(secure, x[0])
        if not (error := np.abs(solve()[1] - ours).max()) < 1e-6:
            raise SystemExit(f"{name}'s voltages differ by {error:.2g} pu")
        solvers[f"an outage, in {name}"] = lambda solve=solve: solve()[0] / len(ours)
    rounds = [[solve() for solve in solvers.values()] for _ in range(ROUNDS)]
    times = 1e6 * np.median(rounds, axis=0)
    yield "flow", "µs", "in intact flows", "× the faster peer"
    for k, (name, own) in enumerate(zip(solvers, times, strict=True)):
        yield (
            name,
            f"{own:.1f}",
            f"{own / times[0]:.2f}",
            f"{times[4:].min() / own:.1f}" if k in (1, 2) else "",
        )
