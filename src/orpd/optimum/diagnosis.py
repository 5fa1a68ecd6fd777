"""Where a relaxed solution is wrong, and about what that takes off the bound."""

from typing import NamedTuple

import numpy as np

from orpd.arrays import Floats
from orpd.optimum.conic import Certificate
from orpd.optimum.relaxation import Relaxation


class Diagnosis(NamedTuple):
    """Per quantity, the error that a narrower range would reduce, in the objective's unit."""

    errors: Floats
    causes: dict[str, float]  # the same in all, by the words for each kind


def diagnose(model: Relaxation, found: Certificate) -> Diagnosis:
    circuit, lifted, columns, x = model.circuit, model.lifted, model.quantities, found.x
    prices, errors = model.prices(found), np.zeros(columns.count)
    w = np.maximum(lifted.square(np.arange(circuit.buses + len(circuit.inner)))(x), 1e-9)

    # W has rank 1 exactly when each branch's 2×2 block has.
    across = lifted(circuit.sending, circuit.to_bus)
    lack = np.sqrt(w[circuit.sending] * w[circuit.to_bus]) - np.abs(across(x))
    # Where a made-up current pays for itself its price is 0, so its size counts too.
    admittance = np.abs(circuit.grid.series)
    usual = _typical(across(prices) / admittance)
    rank = np.abs(lack) * (np.abs(across(prices)) + 0.1 * usual * admittance)
    errors[columns.active] = errors[columns.reactive] = rank

    # A relaxed tap gives its branch other voltages than its ratio would.
    meshed = circuit.meshed_taps if model.across_taps else np.zeros(len(circuit.tapped), bool)
    at = circuit.tapped[meshed]
    f, k, t = circuit.from_bus[at], circuit.sending[at], circuit.to_bus[at]
    u = lifted(f, k).real(x) / w[f]
    mutual = (lifted(k, t)(x) - u * lifted(f, t)(x)) * lifted(k, t)(prices).conj()
    taps = np.abs(mutual.real + (w[k] - u**2 * w[f]) * lifted.square(k)(prices))
    for column in (circuit.tap_of[meshed], columns.active[at], columns.reactive[at]):
        np.add.at(errors, column, taps)

    true = np.abs(np.sqrt(w[model.summed]) - 1)
    deviation = np.maximum(true - x[model.deviations], 0) * np.abs(prices[model.deviations])
    np.add.at(errors, columns.bus[model.summed], deviation)

    base = np.maximum(model.base(x), 1e-9)
    apart = np.abs(model.effect(x) / base)[model.tied] - np.abs(x[model.tied_values])
    tied = np.abs(apart) * (np.abs(model.effect(prices))[model.tied] + 0.01 * usual)
    np.add.at(errors, model.acting[model.tied], tied)
    np.add.at(errors, columns.bus[model.at_bus[model.tied]], tied)

    installed = x[model.installed].clip(0, 1)
    sites = np.minimum(installed, 1 - installed) * np.abs(prices[model.installed])
    errors[columns.site[: len(sites)]] = sites

    # A shunt's size is tied to what it injects only as tightly as its voltage is known.
    sizes = np.zeros(0)
    if len(model.sites):
        places, size = model.source_places, model.sizes[model.source_sites]
        sizes = np.maximum(np.abs(model.effect(x) / base)[places] - x[size], 0) * np.abs(
            prices[size]
        )
        np.add.at(errors, model.acting[places], sizes)
        np.add.at(errors, columns.bus[model.at_bus[places]], sizes)
    causes = {
        "the rank of the relaxed voltages": rank,
        "the relaxed taps": taps,
        "the voltages above 1 pu in the deviation": deviation,
        "the controls that the states share": tied,
        "the sizes and fixed charges of the sources": np.append(sites, sizes),
    }
    return Diagnosis(errors, {cause: float(own.sum()) for cause, own in causes.items()})


def _typical(prices: Floats) -> float:
    return float(np.median(np.abs(prices))) if len(prices) else 0.0
