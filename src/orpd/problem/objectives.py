"""What a problem minimises: a weighted sum of named quantities, taken over the scenarios."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from orpd.arrays import Floats
from orpd.problem.spec import Cvar, ProblemSpec, Quantity

# What an Evaluation measures. Every objective is linear in these.
Measure = Literal["loss_mw", "voltage_deviation", "l_index", "installation_cost"]


@dataclass(frozen=True)
class Term:
    """A quantity that can be minimised."""

    label: str
    unit: str
    measures: Callable[[ProblemSpec], dict[Measure, float]]  # with their coefficients


def _cost(spec: ProblemSpec) -> dict[Measure, float]:
    price = spec.cost.per_mwh if spec.cost else np.nan
    return {"loss_mw": price * spec.hours, "installation_cost": 1.0}


TERMS: dict[Quantity, Term] = {
    "loss": Term("Loss", "MW", lambda spec: {"loss_mw": 1.0}),
    "voltage_deviation": Term("Voltage deviation", "pu", lambda spec: {"voltage_deviation": 1.0}),
    "l_index": Term("L-index", "", lambda spec: {"l_index": 1.0}),
    "cost": Term("Cost", "", _cost),
}


@dataclass(frozen=True, eq=False)
class Objective:
    """One objective of a problem."""

    weights: dict[Quantity, float]
    measures: dict[Measure, float]  # the same sum, in what is measured
    label: str
    unit: str
    per_mw: float  # about what 1 MW of loss is worth in it, which scales default penalties

    @property
    def heading(self) -> str:
        return f"{self.label} ({self.unit})" if self.unit else self.label


def objectives_of(spec: ProblemSpec) -> tuple[Objective, ...]:
    """The objectives that a problem file asks for."""
    return tuple(_objective(spec, weights) for weights in spec.weights)


def tail_share(spec: ProblemSpec) -> float:
    """The share of the scenarios' weight, worst first, that an objective averages."""
    if len(spec.all_scenarios) == 1 or spec.aggregate == "mean":
        return 1.0
    return 1 - spec.aggregate.cvar if isinstance(spec.aggregate, Cvar) else 0.0


def tail_mean(values: Floats, weights: Floats, share: float) -> Floats:
    """For each row, the weighted mean of its largest values that together weigh `share`."""
    if share == 0:
        worst: Floats = values.max(axis=1)
        return worst
    order = np.argsort(-values, axis=1, kind="stable")
    taken = np.diff(np.cumsum(weights[order], axis=1).clip(max=share), axis=1, prepend=0)
    return np.cumsum(taken * np.take_along_axis(values, order, 1), axis=1)[:, -1] / share


def _objective(spec: ProblemSpec, weights: dict[Quantity, float]) -> Objective:
    measures: dict[Measure, float] = {}
    per_mw = 0.0
    for name, weight in weights.items():
        own = TERMS[name].measures(spec)
        measures |= {key: measures.get(key, 0.0) + weight * own[key] for key in own}
        per_mw += weight * own.get("loss_mw", 1.0)
    name = next(iter(weights))
    label, unit = TERMS[name].label, TERMS[name].unit
    if list(weights.values()) != [1.0]:
        label, unit = "Weighted sum", ""
    elif name == "cost" and spec.cost:
        unit = spec.cost.currency
    elif name == "voltage_deviation" and spec.voltage_deviation.scale != 1:
        unit = ""
    if (share := tail_share(spec)) < 1:
        label += f" in the worst {f'{100 * share:g}% of scenarios' if share else 'scenario'}"
    return Objective(weights, measures, label, unit, per_mw)
