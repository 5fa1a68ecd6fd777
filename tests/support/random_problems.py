"""Small seeded problems with every kind of control, limit, objective and state."""

from dataclasses import replace

import numpy as np

import orpd
from orpd.network.write import write_case

OBJECTIVES = ["loss", "cost", "voltage_deviation", "{loss: 1, voltage_deviation: 5}"]


def random_problem(seed, folder):
    rng, network = np.random.default_rng(seed), orpd.read_network(("case9", "case14")[seed % 2])
    bus, branch = network.bus.copy(), network.branch.copy()
    bus[:, 2:4] *= rng.uniform(0.5, 0.9, (len(bus), 2))
    bus[4, 4:6] = rng.uniform(0, 5, 2)
    branch[:, 2:5] *= rng.uniform(0.6, 1.4, (len(branch), 3))
    branch[:, 5] = rng.uniform(250, 300, len(branch))
    branch[:, 11:13] = -25, 25
    tapped = rng.choice(len(branch), 3, replace=False)
    branch[tapped[1:], 8:10] = rng.uniform([0.97, -2], [1.03, 2], (2, 2))
    iron = {"branch_g": rng.uniform(0, 2e-3, (len(branch), 1))}
    write_case(replace(network, bus=bus, branch=branch, extras=iron), folder / "grid.m")
    varies = rng.choice(["shared", "by-scenario"], 2)
    text = f"""
network: grid.m
tolerance: {rng.choice([1e-6, 1e-4, 3e-3])}
load_voltage: [0.92, 1.07]
branch_limits: true
angle_limits: true
generator_q_limits: {["true", "false", "switch", "false"][seed % 4]}
controls:
  - {{kind: voltage, at: all, range: [0.98, 1.06], varies: {varies[0]}}}
  - {{kind: tap, at: {(tapped[:2] + 1).tolist()}, range: [0.94, 1.04], step: 0.02,
     inverse: {seed % 3 == 0}}}
  - {{kind: shunt, at: [5], values: [-10, 0, 7, 12, 25], varies: {varies[1]}}}
  - {{kind: injection, at: [9], range: [-5, 15], dead_band: 1}}
cost: {{per_mwh: 50, per_site: 3000, per_mvar: 400}}
objectives: [{OBJECTIVES[seed // 2 % 4]}]
"""
    if seed % 3:
        text += "scenarios: [{name: a, weight: 3}, {name: b, weight: 1, load: 0.8}]\n"
        text += f"aggregate: {rng.choice(['mean', 'mean', 'worst', '{cvar: 0.5}'])}\n"
    if seed % 5 < 2:
        text += f"outages: [{('6-7', '4-5')[seed % 2]}]\nemergency: {{load_voltage: [0.88, 1.1]}}\n"
    (folder / "random.yaml").write_text(text)
    return orpd.load_problem(folder / "random.yaml")
