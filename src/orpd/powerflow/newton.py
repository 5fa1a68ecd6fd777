"""Newton's method on the power mismatch, with generators that switch at their reactive limits.

No lane may change what another computes. So the steps that refactorise are fixed beforehand, and
a lane that has converged stands still while the others go on.
"""

from typing import Any

import numpy as np

from orpd.network.columns import PQ, PV, REF
from orpd.powerflow.layout import Iterate, Tables, Work
from orpd.powerflow.lu import factorise, substitute, substitute_shared
from orpd.powerflow.simd import (
    Lanes,
    abs2,
    add_product,
    any_greater,
    block,
    compiled,
    conj,
    if_greater,
    imag,
    like,
    load,
    maximum,
    real,
    rectangular,
    sqrt,
    store,
    zero,
)

COARSE_STEPS = 2  # wholly in single precision; the first takes the warm start's factors
QUICK_STEPS = 10
REFACTORISED = (0, 3, 5)  # among the quick steps; all of them if generators switch
CAREFUL_STEPS = 20  # in a row without a switch
SWITCHES_PER_BUS = 4  # the careful method gives up after so many, on average
SETTLED = 1e-3  # pu: the mismatch below which the careful method trusts a reactive output

# A bus that can be of either kind keeps its reactive equation. While it holds its voltage, it is
# tied to its set-point by this susceptance, beside which the rest of that equation vanishes.
STIFF = 2.0**40
VOLTAGE_WEIGHT = 1e3  # a distance from the set-point counts as this many times as much mismatch


@compiled
def quick(tables: Tables, work: Work) -> Lanes:
    """Solve from the warm start, with factors in single precision.

    Returns the squared mismatch over the squared tolerance, as `careful` does.
    """
    single, double = work.single, work.double
    for i in range(len(tables.bus)):
        bus = tables.bus[i]
        store(single.voltage, i, bus.start * load(work.setting, bus.setting))
    error = like(double.voltage, np.inf)
    for step in range(COARSE_STEPS):
        mismatch(tables, work, single.voltage, single.power, single.step)
        if tables.switching and step > 0:
            switch(tables, work, single, error, like(double.voltage, 0.0))
        regulate(tables, work, single, single.step)
        if step == 0:
            substitute_shared(tables, tables.factors, single.step)
        else:
            jacobian(tables, work, single)
            factorise(tables, single.lu, True)
            substitute(tables, single.lu, single.step)
        advance(single.voltage, single.step, error)

    for i in range(len(tables.bus)):  # what must be held is made exact again
        bus, v = tables.bus[i], like(double.voltage, load(single.voltage, i))
        if bus.kind == REF:
            v = load(work.case.start, i) * load(work.setting, bus.setting)
        elif bus.kind == PV:
            v = v * (load(work.setting, bus.setting) / sqrt(abs2(v)))
        store(double.voltage, i, v)

    for step in range(QUICK_STEPS + 1):
        active = error
        error = mismatch(tables, work, double.voltage, double.power, single.step)
        if tables.switching:
            error += switch(tables, work, double, active, like(double.voltage, 0.0))
        error += regulate(tables, work, double, single.step)
        if step == QUICK_STEPS or not any_greater(error, 1.0):
            break
        if tables.switching or step in REFACTORISED:
            for i in range(len(tables.bus)):
                store(single.voltage, i, load(double.voltage, i))
                store(single.power, i, load(double.power, i))
            jacobian(tables, work, single)
            factorise(tables, single.lu, True)
        substitute(tables, single.lu, single.step)
        advance(double.voltage, single.step, error)
    return error


@compiled
def careful(tables: Tables, work: Work) -> Lanes:
    """Plain Newton in double precision from the stored voltages.

    Only the bus with the largest breach switches, once the flow has settled. Switching many at
    once can cycle, or pass through a state that has no solution.
    """
    double = work.double
    for i in range(len(tables.bus)):
        store(
            double.voltage, i, load(work.case.start, i) * load(work.setting, tables.bus[i].setting)
        )
    error = like(double.voltage, np.inf)
    steps = rounds = like(double.voltage, 0.0)
    while True:
        active = error
        error = mismatch(tables, work, double.voltage, double.power, double.step)
        if tables.switching:
            unsettled = error + regulate(tables, work, double, double.step)
            allowed = if_greater((SETTLED / tables.tolerance) ** 2, unsettled, active, 0.0)
            switched = switch(tables, work, double, allowed, largest_breach(tables, work, double))
            rounds += if_greater(switched, 0.0, 1.0, 0.0)
            steps = if_greater(switched, 0.0, 0.0, steps)
            error += switched
        error += regulate(tables, work, double, double.step)
        error += if_greater(steps + rounds, 0.0, 0.0, 2.0)  # one step at least, to leave factors
        spent = maximum(steps - (CAREFUL_STEPS - 1), rounds - SWITCHES_PER_BUS * len(tables.either))
        error = if_greater(error, 1.0, if_greater(spent, 0.0, np.nan, error), error)
        if not any_greater(error, 1.0):
            return error
        jacobian(tables, work, double)
        factorise(tables, double.lu, True)
        substitute(tables, double.lu, double.step)
        advance(double.voltage, double.step, error)
        steps += 1.0


@compiled
def mismatch(tables: Tables, work: Work, voltage: Any, power: Any, residual: Any) -> Lanes:
    """Write each bus's power and mismatch. `regulate` adds the reactive part at EITHER buses."""
    row, total = tables.row, like(voltage, 0.0)
    for i in range(len(tables.bus)):
        kind, current = tables.bus[i].kind, zero(voltage)
        for k in range(row[i].fixed, row[i + 1].fixed):
            current = add_product(current, tables.fixed[k].y, load(voltage, tables.fixed[k].column))
        for k in range(row[i].varied, row[i + 1].varied):
            y = load(work.case.admittance, k)
            current = add_product(current, y, load(voltage, tables.varied[k].column))
        injected = load(voltage, i) * conj(current)
        store(power, i, injected)
        gap = like(voltage, load(work.scheduled, i)) - injected
        gap = rectangular(real(gap) * (kind != REF), imag(gap) * (kind == PQ))
        store(residual, i, gap)
        total += abs2(gap)
    return total * (1.0 / tables.tolerance**2)


@compiled
def regulate(tables: Tables, work: Work, state: Iterate, residual: Any) -> Lanes:
    """The mismatch of each EITHER bus's second equation: its voltage, or its reactive power."""
    total = zero(work.side)
    for i in tables.either:
        side, limits = load(work.side, i), load(work.case.reactive_range, i)
        held = if_greater(side, 0.0, imag(limits), if_greater(0.0, side, real(limits), 0.0))
        short = held - reactive_output(work, state, i)
        low, free = voltage_gap(tables, work, state, i), is_free(work, i)
        gap = if_greater(free, 0.0, short, STIFF * low)
        store(residual, i, rectangular(real(load(residual, i)), gap))
        counted = if_greater(free, 0.0, short, VOLTAGE_WEIGHT * low)
        total += counted * counted
    return total * (1.0 / tables.tolerance**2)


@compiled
def switch(tables: Tables, work: Work, state: Iterate, allowed: Lanes, least: Lanes) -> Lanes:
    """Switch the buses whose breach is at least `least`, in lanes where `allowed` is above 1.

    Returns more than 1 where some bus switched, which forces another step, and else 0.
    """
    switched = zero(work.side)
    for i in tables.either:
        side, size = load(work.side, i), breach(tables, work, state, i)
        above = reactive_output(work, state, i) - imag(load(work.case.reactive_range, i))
        other = if_greater(side * side, 0.0, 0.0, if_greater(above, 0.0, 1.0, -1.0))
        due = if_greater(allowed, 1.0, if_greater(least, size, 0.0, size), 0.0)
        store(work.side, i, if_greater(due, tables.tolerance, other, side))
        switched = if_greater(due, tables.tolerance, 2.0, switched)
    return switched


@compiled
def breach(tables: Tables, work: Work, state: Iterate, i: int) -> Lanes:
    """How far a bus is beyond a reactive limit or, if it holds one, past its set-point."""
    side, limits = load(work.side, i), load(work.case.reactive_range, i)
    output = reactive_output(work, state, i)
    beyond = maximum(output - imag(limits), real(limits) - output)
    past = -side * voltage_gap(tables, work, state, i) * VOLTAGE_WEIGHT
    return if_greater(side * side, 0.0, past, beyond)


@compiled
def largest_breach(tables: Tables, work: Work, state: Iterate) -> Lanes:
    largest = zero(work.side)
    for i in tables.either:
        largest = maximum(breach(tables, work, state, i), largest)
    return largest


@compiled
def reactive_output(work: Work, state: Iterate, i: int) -> Lanes:
    return -imag(load(work.scheduled, i) - load(state.power, i))


@compiled
def voltage_gap(tables: Tables, work: Work, state: Iterate, i: int) -> Lanes:
    """The dV/V that would bring a bus to its set-point."""
    return load(work.setting, tables.bus[i].setting) / sqrt(abs2(load(state.voltage, i))) - 1.0


@compiled
def is_free(work: Work, i: int) -> Lanes:
    """Above 0 where an EITHER bus does not hold its voltage."""
    return load(work.side, i) * load(work.side, i) + load(work.case.is_load, i)


@compiled
def jacobian(tables: Tables, work: Work, state: Iterate) -> None:
    """With T = V_i conj(Y_ij V_j), dS_i/dθ_j is -jT and V_j dS_i/dV_j is T; j = i adds jS, S."""
    row, lu, voltage = tables.row, state.lu, state.voltage
    for slot in tables.fill:
        store(lu, slot, zero(lu))
    for i in range(len(tables.bus)):
        v = load(voltage, i)
        for k in range(row[i].fixed, row[i + 1].fixed):
            fixed = tables.fixed[k]
            t = v * conj(load(voltage, fixed.column) * fixed.y)
            store(lu, fixed.slot, block(rectangular(imag(t), -real(t)), t))
        for k in range(row[i].varied, row[i + 1].varied):
            varied = tables.varied[k]
            t = v * conj(load(voltage, varied.column) * load(work.case.admittance, k))
            store(lu, varied.slot, block(rectangular(imag(t), -real(t)), t))
        s = load(state.power, i)
        added = block(rectangular(-imag(s), real(s)), s)
        store(lu, row[i].diagonal, load(lu, row[i].diagonal) + added)
    for i in tables.either:
        tie = block(0j, rectangular(0.0, if_greater(is_free(work, i), 0.0, 0.0, STIFF)))
        store(lu, row[i].diagonal, load(lu, row[i].diagonal) + tie)


@compiled
def advance(voltage: Any, step: Any, error: Lanes) -> None:
    """Step the lanes that have not converged. (1 + jθ/2) / (1 - jθ/2) stands in for exp(jθ)."""
    active = like(voltage, error)
    for i in range(len(voltage)):
        v, change = load(voltage, i), like(voltage, load(step, i))
        angle = real(change)
        square = 0.25 * angle * angle
        turn = rectangular(1.0 - square, angle) * ((1.0 + imag(change)) / (1.0 + square))
        store(voltage, i, if_greater(active, 1.0, v * turn, v))
