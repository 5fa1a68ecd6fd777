"""What is known of a problem without any trial: IPOPT's optimum and the proven bound."""

import json
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from orpd.arrays import Floats
from orpd.files.text import read_text


@dataclass(frozen=True, eq=False)
class Reference:
    """Of one objective."""

    x: Floats  # IPOPT's best setting on the steps; the least violating if none is feasible
    value: float  # its objective
    feasible: bool
    base: float  # the objective of the network as it stands
    continuous: float | None  # the local optimum without steps
    bound: float  # proven for the limits held exactly; infinite if they cannot be held
    bound_within_tolerance: float  # proven for every point that counts as feasible
    relaxation: str  # "sdp" or "soc"
    held_open_by: str  # why tightening stopped short, if it did
    intact_x: Floats | None  # the optimum without the outages, if there is a feasible one
    binding: tuple[str, ...]  # the states after an outage that hold the optimum back
    blamed: tuple[str, ...]  # the states that keep any setting from being feasible
    proved_infeasible: bool

    @property
    def has_bound(self) -> bool:
        """Whether more is proved than that the objective is not negative."""
        return self.bound_within_tolerance not in (0, -np.inf)

    @property
    def proven(self) -> float:
        """The bound for every point that counts as feasible; NaN if there is none."""
        return self.bound_within_tolerance if self.has_bound else np.nan


def read_reference(optimum: Path, bound: Path | None, objective: int = 0) -> Reference:
    """From the workflow's files. Those of the first release know nothing of outages."""
    best = json.loads(read_text(optimum))["objectives"][objective]
    proof = {"value": -np.inf, "within_tolerance": -np.inf}
    if bound is not None:
        proof = json.loads(read_text(bound))["objectives"][objective]
    intact = best.get("intact")
    return Reference(
        x=np.array(best["x"]),
        value=best["value"],
        feasible=best["feasible"],
        base=best["base"],
        continuous=best["continuous"],
        bound=proof["value"],
        bound_within_tolerance=proof["within_tolerance"],
        relaxation=str(proof.get("relaxation", "")),
        held_open_by=str(proof.get("held_open_by", "")),
        intact_x=np.array(intact["x"]) if intact and intact["feasible"] else None,
        binding=tuple(best.get("binding", ())),
        blamed=tuple(best.get("blamed", ())),
        proved_infeasible=best.get("proved_infeasible") or proof["within_tolerance"] == np.inf,
    )
