"""From a solved power flow to its loss, deviation, L-index and violations."""

from typing import Any

import numpy as np

from orpd.network.columns import PQ, REF
from orpd.powerflow.layout import (
    BRANCH,
    DEVIATION,
    EITHER,
    EXCESS,
    L_INDEX,
    LOSS,
    MAX_VIOLATION,
    OUTPUT,
    PER_BUS,
    REACTIVE,
    SIDE,
    SQUARED,
    SUMMARY,
    VM,
    VOLTAGE,
    Tables,
    Work,
)
from orpd.powerflow.lu import factorise, substitute
from orpd.powerflow.newton import STIFF, is_free, reactive_output
from orpd.powerflow.simd import (
    Lanes,
    abs2,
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

COLLAPSED = 0.5  # pu


@compiled
def summarise(tables: Tables, work: Work, error: Lanes) -> None:
    """The loss is NaN unless the lane has converged to an operating solution."""
    out, case = work.report, work.case
    for k in range(SUMMARY):
        store(out, k, 0.0)
    loss = deviation = zero(out)
    for i in range(len(tables.bus)):
        kind, square = tables.bus[i].kind, abs2(load(work.double.voltage, i))
        vm = sqrt(square)
        loss += real(load(work.double.power, i)) - load(case.conductance, i) * square
        deviation += load(case.weight, i) * maximum(vm - 1.0, 1.0 - vm)
        if kind == PQ:
            exceed(out, VOLTAGE, beyond(vm, load(case.voltage_range, i)))
        elif kind == EITHER:
            outside = beyond(vm, load(case.voltage_range, i))
            exceed(out, VOLTAGE, if_greater(is_free(work, i), 0.0, outside, 0.0))
        if kind == REF or (kind != PQ and not tables.switching):
            output = reactive_output(work, work.double, i)
            exceed(out, REACTIVE, beyond(output, load(case.reactive_range, i)))
    for k in range(len(case.rating)):
        exceed(out, BRANCH, apparent_power(tables, work, k) - load(case.rating, k))
    if len(case.angle_range):
        exceed_angles(tables, work)
    loss = if_greater(remoteness(tables, work), 0.0, np.nan, loss)
    store(out, LOSS, if_greater(1.0, error, loss, np.nan))
    store(out, DEVIATION, deviation)
    store(out, L_INDEX, np.nan)
    if tables.l_index:
        store(out, L_INDEX, l_index(tables, work))


@compiled
def write_solution(tables: Tables, work: Work) -> None:
    out, size = work.report, len(tables.bus)
    for i in range(size):
        bus, v = np.int64(tables.bus[i].index), load(work.double.voltage, i)
        output = if_greater(
            load(work.case.is_load, i), 0.0, 0.0, reactive_output(work, work.double, i)
        )
        store(out, SUMMARY + 2 * bus, real(v))
        store(out, SUMMARY + 2 * bus + 1, imag(v))
        store(out, SUMMARY + VM * size + bus, sqrt(real(v) * real(v) + imag(v) * imag(v)))
        store(out, SUMMARY + OUTPUT * size + bus, output)
        store(out, SUMMARY + SIDE * size + bus, load(work.side, i))
    for k in range(len(work.case.rating)):
        store(out, SUMMARY + PER_BUS * size + k, apparent_power(tables, work, k))


@compiled
def beyond(value: Lanes, limits: Lanes) -> Lanes:
    return maximum(value - imag(limits), real(limits) - value)


@compiled
def exceed(out: Any, kind: int, amount: Lanes) -> None:
    excess = maximum(amount, 0.0)
    store(out, EXCESS + kind, load(out, EXCESS + kind) + excess)
    store(out, SQUARED + kind, load(out, SQUARED + kind) + excess * excess)
    store(out, MAX_VIOLATION, maximum(excess, load(out, MAX_VIOLATION)))


@compiled
def remoteness(tables: Tables, work: Work) -> Lanes:
    """Above 0 at a solution where no grid operates.

    That is one with a collapsed voltage, or with more than 90° across a series impedance.
    """
    voltage, largest = work.double.voltage, zero(work.report)
    for i in range(len(tables.bus)):
        largest = maximum(COLLAPSED**2 - abs2(load(voltage, i)), largest)
    for k in range(len(tables.branch)):
        largest = maximum(-real(across(tables, work, k) * load(work.case.shift, k)), largest)
    return largest


@compiled
def across(tables: Tables, work: Work, k: int) -> Lanes:
    """A number whose angle is Va[from] - Va[to]."""
    branch, voltage = tables.branch[k], work.double.voltage
    return load(voltage, branch.from_bus) * conj(load(voltage, branch.to_bus))


@compiled
def apparent_power(tables: Tables, work: Work, k: int) -> Lanes:
    """At the branch's worse end."""
    branch, y, voltage = tables.branch[k], work.case.branch, work.double.voltage
    v_f = load(voltage, branch.from_bus) * load(work.setting, branch.tap)
    v_t = load(voltage, branch.to_bus)
    at_from = abs2(v_f) * abs2(load(y, 4 * k) * v_f + load(y, 4 * k + 1) * v_t)
    at_to = abs2(v_t) * abs2(load(y, 4 * k + 2) * v_f + load(y, 4 * k + 3) * v_t)
    return sqrt(maximum(at_from, at_to))


@compiled
def exceed_angles(tables: Tables, work: Work) -> None:
    seen = 0
    for k in range(len(tables.branch)):
        if tables.branch[k].angle_limited:
            limits = load(work.case.angle_range, seen)
            exceed(work.report, BRANCH, beyond(argument(across(tables, work, k)), limits))
            seen += 1


@compiled
def argument(z: Lanes) -> Lanes:
    """The angle of z: halve it four times, and sum the arc tangent's series to 1e-16."""
    x, y = real(z), imag(z)
    for _ in range(4):
        x += sqrt(x * x + y * y)
    tangent = y / x
    series = tangent * 0.0
    for power in range(21, 0, -2):
        series = 1.0 / power - tangent * tangent * series
    return 16.0 * tangent * series


@compiled
def l_index(tables: Tables, work: Work) -> Lanes:
    """Kessel and Glavitsch's max |1 - V0/V|, from Y_LL (V - V0) = I_L."""
    row, state = tables.row, work.double
    lu, drop = state.lu, state.step
    for slot in tables.fill:
        store(lu, slot, zero(lu))
    for k in range(len(tables.fixed)):
        y = like(lu, tables.fixed[k].y)
        store(lu, tables.fixed[k].slot, block(y, 1j * y))
    for k in range(len(tables.varied)):
        y = load(work.case.admittance, k)
        store(lu, tables.varied[k].slot, block(y, 1j * y))
    for i in tables.either:  # where it is a generator's bus, its drop is tied to 0
        tie = rectangular(if_greater(load(work.case.is_load, i), 0.0, 0.0, STIFF**2), 0.0)
        store(lu, row[i].diagonal, load(lu, row[i].diagonal) + block(tie, 1j * tie))
    for i in range(len(tables.bus)):
        v = load(state.voltage, i)
        store(drop, i, conj(load(state.power, i)) * v / abs2(v))
    factorise(tables, lu, False)
    substitute(tables, lu, drop)
    largest = like(lu, 0.0)
    for i in range(len(tables.bus)):
        largest = maximum(largest, abs2(load(drop, i)) / abs2(load(state.voltage, i)))
    return sqrt(largest)
