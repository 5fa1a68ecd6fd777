"""A prepared case: a problem and its edited network in one file, as the workflow's jobs read it."""

import json
from pathlib import Path

import numpy as np

from orpd.errors import InputError
from orpd.files.atomic import write_atomically
from orpd.network.model import Network
from orpd.problem.load import build_problem, edited_network
from orpd.problem.model import Problem
from orpd.problem.source import ProblemSource
from orpd.problem.spec import ProblemSpec

MATRICES = ("bus", "gen", "branch")
EXTRAS = {"branch_g"}  # those that change the physics


def prepare_case(source: ProblemSource, path: Path) -> Problem:
    """Check a problem against its network, and store both."""
    network = edited_network(source)
    problem = build_problem(source, network)
    content = {
        "name": source.name,
        "spec": source.settings,
        "network": network.name,
        "base_mva": network.base_mva,
        **{name: getattr(network, name).tolist() for name in MATRICES},
        "extras": {name: network.extras[name].tolist() for name in EXTRAS & network.extras.keys()},
    }
    write_atomically(path, json.dumps(content))
    return problem


def read_case(path: Path) -> Problem:
    """The problem that `prepare_case` stored."""
    try:
        content = json.loads(path.read_bytes())
    except (OSError, ValueError) as error:
        raise InputError(f"cannot be read ({error}); delete it and run again", path) from None
    bus, gen, branch = (np.array(content[name], np.float64) for name in MATRICES)
    extras = {name: np.array(values) for name, values in content.get("extras", {}).items()}
    network = Network(content["network"], content["base_mva"], bus, gen, branch, extras)
    spec = ProblemSpec.model_validate(content["spec"])
    return build_problem(ProblemSource(content["name"], spec, path, ()), network)
