from itertools import zip_longest

import numpy as np
import pytest
from support.toy import diverging, run, sphere, stepwise, toy_space, two_spheres

from orpd.algorithms.catalogue import CATALOGUE

SINGLE = [name for name, entry in CATALOGUE.items() if entry.objectives == 1]
PARETO = [name for name, entry in CATALOGUE.items() if entry.objectives == 2]
# The best of 20,000 random points is about 0.08. The first seven limits are ten times the worst
# result of an independent implementation in 5,000 evaluations.
REACHES = {"mvmo": 5e-7, "pso": 9e-5, "de": 1e-5, "jade": 8e-6, "jade-vps": 8e-6, "ede": 1e-3}
REACHES |= {"l-shade": 3e-5, "bfgs": 1e-8, "cma-es": 1e-8, "slp": 1e-5}
RANDOM_SEARCH = np.median(
    [sphere(x).min() for x in np.random.default_rng(0).random((9, 20_000, 10))]
)


def setting(name, **changes):
    two = name in PARETO
    return toy_space(objectives=1 + two, **changes), two_spheres if two else sphere


@pytest.mark.parametrize("name", SINGLE)
def test_finds_the_minimum_of_a_sphere(name):
    parameters = {"population": 50} if name == "pso" else {}
    parameters |= {"beta_final": 1e-4} if name == "ep-planning" else {}
    space = toy_space(budget=5000 if name in REACHES else 20_000)
    results = [run(name, space, seed=seed, **parameters).best for seed in range(3)]
    assert np.median(results) < REACHES.get(name, RANDOM_SEARCH / 10)


@pytest.mark.parametrize("name", PARETO)
def test_finds_a_known_front(name):
    trial = run(name, *setting(name, size=4, budget=12_000 if name[0] == "i" else 4000))
    roots = np.sqrt(two_spheres(trial.fronts[-1]))
    assert np.median(roots.sum(axis=1)) < 0.52
    assert np.ptp(roots[:, 0]) > 0.3


@pytest.mark.parametrize("name", CATALOGUE)
def test_a_trial_is_the_same_alone_and_beside_another(name):
    space, objective = setting(name, budget=900)
    alone = run(name, space, objective, seed=1)
    mine, other = (stepwise(name, space, objective, seed) for seed in (1, 2))
    steps = list(zip_longest(mine, other))
    trial, stranger = steps[0]
    assert np.array_equal(trial.x, alone.x)
    assert not np.array_equal(stranger.x[:50], alone.x[:50])


@pytest.mark.parametrize("name", CATALOGUE)
@pytest.mark.parametrize("size", [1, 3])
def test_copes_with_steps_and_a_control_without_a_range(name, size):
    box = {"lower": [0, 2, -5], "upper": [1, 2, 5], "step": [0.1, 0, 1], "initial": [0.5, 2, 0]}
    space, objective = setting(name, size=size, budget=400, **{k: v[:size] for k, v in box.items()})
    assert np.isfinite(run(name, space, objective).best)


@pytest.mark.filterwarnings("error::RuntimeWarning:orpd")
@pytest.mark.parametrize("name", CATALOGUE)
def test_survives_when_nothing_converges(name):
    trial = run(name, setting(name, budget=1500)[0], diverging)
    assert np.isfinite(trial.x).all()


@pytest.mark.parametrize("name", SINGLE)
def test_respects_a_limit_that_cuts_the_minimum_off(name):
    space = toy_space(size=3, budget=3000, state_lower=[0.5])
    # A linear penalty has a kink, at which BFGS stalls. A whale moves all its coordinates one way.
    ceiling = {"bfgs": 0.4, "woa": 0.2}.get(name, 0.17)
    assert 0.12 - 1e-5 <= run(name, space).best < ceiling  # 3 × (0.5 - 0.3)²


@pytest.mark.parametrize(
    ("name", "parameters", "cause"),
    [
        ("de-rand", {"population": 3}, "population must be at least 4"),
        ("de", {"cr": 1.1}, "cr must be between 0 and 1"),
        ("mvmo", {"af": 0}, "af must be positive"),
        ("bes", {"limits": "wide"}, "limits must be one of mean, clip, none"),
    ],
)
def test_a_parameter_out_of_its_range_is_named(name, parameters, cause):
    with pytest.raises(ValueError, match=cause):
        run(name, **parameters)
