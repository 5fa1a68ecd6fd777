"""`orpd bound`."""

import math
import sys
import time
from collections.abc import Callable
from typing import Any

from orpd.cli.answer import Answer
from orpd.cli.wording import amount, introduce, places
from orpd.optimum.best import best_known
from orpd.optimum.bound import Bound, lower_bound
from orpd.problem.load import load_problem
from orpd.problem.objectives import Objective
from orpd.wording import counted, rounded_down

SECONDS_BETWEEN_LINES = 2


def run(problem: str, gap: float | None, target: float | None, **options: Any) -> Answer:
    """`options` are those of `lower_bound`."""
    model = load_problem(problem)
    objective, best = model.objectives[0], None if gap is None else best_known(model)
    report = _reporter(objective)
    bound = lower_bound(model, gap=gap, target=target, best=best, progress=report, **options)
    floor = bound.within_tolerance
    has_bound = floor not in (0, -math.inf)
    data: dict[str, Any] = {
        "lower_bound": floor if has_bound else None,
        "unit": objective.unit,
        "relaxation": bound.relaxation,
        "solves": bound.solves,
        "infeasible": floor == math.inf,
    }
    method = f"{bound.relaxation.upper()} relaxation, {counted(bound.solves, 'solve')}"
    lines = introduce(model)
    if data["infeasible"]:
        lines.append(f"Proved: no setting is feasible ({method}).")
    elif has_bound:
        shown = _shown(floor, objective)
        lines.append(f"{objective.label}: no feasible setting is below {shown} ({method}).")
    else:
        lines.append(f"{objective.label}: there is no bound, beyond that it is not negative.")
    if has_bound and "l_index" in objective.measures:
        lines.append("The L-index has no bound, so it counts as 0 in this one.")
    if best is not None and not data["infeasible"]:
        left = 100 * (1 - floor / best.value) if best.feasible and has_bound else math.nan
        data |= {"best_known": best.value if best.feasible else None, "gap_percent": left}
        known = f"The best known value is {amount(best.value, objective)}"
        if not best.feasible:
            lines.append("No feasible setting is known, and it is not proved that none exists.")
        elif has_bound:
            lines.append(f"{known}: a proven gap of {-rounded_down(-left, 4):.4f}%.")
        else:
            lines.append(f"{known}.")
    if target is not None:
        data["target_impossible"] = floor > target
        outcome = "is impossible for this set-up" if floor > target else "is not ruled out"
        lines.append(f"The target of {amount(target, objective)} {outcome}.")
    if bound.held_open_by and has_bound:
        data["held_open_by"] = bound.held_open_by
        lines.append(f"Tightening stopped short; the gap is held open by {bound.held_open_by}.")
    return Answer(data, lines, not data["infeasible"], model.warnings)


def _shown(bound: float, objective: Objective) -> str:
    return amount(rounded_down(bound, places(bound)), objective)


def _reporter(objective: Objective) -> Callable[[Bound], None]:
    last = time.monotonic()

    def report(bound: Bound) -> None:
        nonlocal last
        if time.monotonic() > last + SECONDS_BETWEEN_LINES:
            shown, last = _shown(bound.within_tolerance, objective), time.monotonic()
            print(f"orpd: at least {shown} after {counted(bound.solves, 'solve')}", file=sys.stderr)

    return report
