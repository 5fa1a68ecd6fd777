"""The compiled entry: it deals power flows out to the lanes, and collects their reports.

A task is one member of a family under one candidate: task = member × candidates + candidate.
Neighbouring tasks thus share a member in a large batch, and a candidate in a small one.
"""

import numpy as np

from orpd.arrays import Floats, Ints
from orpd.powerflow.layout import LOSS, SUMMARY, Tables, Work
from orpd.powerflow.newton import careful, quick
from orpd.powerflow.report import summarise, write_solution
from orpd.powerflow.simd import (
    LANES,
    compiled,
    if_greater,
    load,
    rectangular,
    store,
    zero,
)


def solve(
    tables: Tables, work: Work, x: Floats, first: int, last: int, place: Ints, out: Floats
) -> None:
    """Write each task's report to out[candidate, place[member]]; all NaN where it fails.

    The careful method takes the tasks on which the quick one fails.
    """
    for retry in (False, True):
        count = 0
        for task in range(first, last):
            if not retry or np.isnan(out[task % len(x), place[task // len(x)], LOSS]):
                work.task[count] = task
                count += 1
            if count == LANES or (count and task == last - 1):
                solve_lanes(tables, work, x, count, retry)
                collect(tables, work, count, place, out)
                count = 0


@compiled
def solve_lanes(tables: Tables, work: Work, x: Floats, count: int, retry: bool) -> None:
    for lane in range(LANES):
        task = work.task[min(lane, count - 1)]  # a spare lane must not need more steps
        take_member(tables, work, lane, task // len(x))
        candidate = task % len(x)
        for k in range(len(tables.site)):
            column = int(work.case.column[k, lane])
            own = work.case.own_setting[k, lane]
            work.setting[k, lane] = own if column < 0 else x[candidate, np.uintp(column)]
    apply_settings(tables, work)
    summarise(tables, work, careful(tables, work) if retry else quick(tables, work))


@compiled
def take_member(tables: Tables, work: Work, lane: int, member: int) -> None:
    """Undo the lane's patches and apply the member's, where they are not the same."""
    start = tables.patch_start
    for field in range(len(work.patches)):
        old, new = work.patches[field, lane], tables.patches[member, field]
        if old != new:
            for k in range(start[old], start[old + 1]):
                work.numbers[tables.change[k].place, lane] = tables.change[k].before
            for k in range(start[new], start[new + 1]):
                work.numbers[tables.change[k].place, lane] = tables.change[k].after
            work.patches[field, lane] = new


@compiled
def apply_settings(tables: Tables, work: Work) -> None:
    setting, case = work.setting, work.case
    for k in range(len(tables.site)):
        if tables.site[k].positive:
            valid = if_greater(load(setting, k), 0.0, load(setting, k), np.nan)
            store(setting, k, 1.0 / valid if tables.site[k].reciprocal else valid)
    store(setting, len(tables.site), 1.0)
    total = zero(case.admittance)
    for k in range(len(tables.term)):
        term = tables.term[k]
        value = load(case.term, k) * (load(setting, term.first) * load(setting, term.second))
        total = value if term.opens else total + value
        store(case.admittance, term.entry, total)
    for i in range(len(tables.bus)):
        store(work.scheduled, i, load(case.scheduled, i))
    for source in tables.injection:
        added = rectangular(0.0, load(setting, source.setting) * tables.per_mvar)
        store(work.scheduled, source.bus, load(work.scheduled, source.bus) + added)
    for i in tables.either:
        store(work.side, i, 0.0)


@compiled
def collect(tables: Tables, work: Work, count: int, place: Ints, out: Floats) -> None:
    if out.shape[2] > SUMMARY:
        write_solution(tables, work)
    for lane in range(count):
        member, candidate = work.task[lane] // len(out), work.task[lane] % len(out)
        failed = np.isnan(work.report[LOSS, lane])
        for k in range(out.shape[2]):
            out[candidate, place[member], k] = np.nan if failed else work.report[k, lane]
