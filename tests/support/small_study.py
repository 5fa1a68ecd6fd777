"""A study with every kind of run that a table, a figure or a formula can ask for."""

import numpy as np

LABELS, PROBLEMS = ["de", "pso", "=1+1"], ["ieee14-9", "ieee30-12"]
FRONTS = "ieee14-9:loss,voltage_deviation"
STUDY = f"""
problems: [ieee14-9, ieee30-12]
algorithms: [de, pso, {{name: jaya, label: "=1+1"}}]
proposed: pso
figure_width: column
trials: 9
evaluations: 1500
experiments:
  - {{problem: "{FRONTS}", algorithms: [spea2, nsga2], trials: 3}}
  - {{problem: ieee14-9, algorithms: [mvmo, bes], trials: 4, aside: more, record_settings: true}}
"""


def losses(results, problem, label):
    trials = results.trials(results.run(problem, label))
    return np.array([trial.best.loss_mw if trial.best.feasible else 1e9 for trial in trials])


def fronts(results, label, generation=-1):
    return [t.fronts[generation].objectives for t in results.trials(results.run(FRONTS, label))]


def covered(a, b):
    """Zitzler's C measure, by its definition."""
    return np.mean([any((p <= q).all() and (p < q).any() for p in a) for q in b])
