"""`orpd audit`."""

import math
from decimal import Decimal
from pathlib import Path
from typing import Any

from orpd.cli.answer import Answer
from orpd.cli.wording import as_data, describe, introduce
from orpd.printed.settings import read_printed_settings
from orpd.problem.audit import Audit, audit, rounding_slack
from orpd.problem.load import load_problem
from orpd.problem.model import Problem
from orpd.wording import counted, rounded_down

SOLVER_TOLERANCE = 1e-3  # of the loss, as for the verdict "reproduced"


def run(problem: str, settings: Path, claimed_loss: float | None) -> Answer:
    model = load_problem(problem)
    x, half_width = read_printed_settings(settings, model)
    found = audit(model, x)
    data: dict[str, Any] = {
        "converged": found.converged,
        "loss_mw": found.loss_mw,
        "feasible": found.feasible,
        "objectives": found.evaluation.objectives[0].tolist(),
        "violations": as_data(found.violations),
    }
    lines = introduce(model)
    if found.converged:
        lines.append(f"Loss: {found.loss_mw:,.4f} MW")
        for objective, value in zip(model.objectives, data["objectives"], strict=True):
            if list(objective.weights) != ["loss"]:
                lines.append(f"{objective.label}: {value:,.4f} {objective.unit}".strip())
    else:
        lines.append("The power flow of these settings does not converge.")
    if found.violations:
        lines += [
            f"Infeasible: {counted(len(found.violations), 'limit')} broken.",
            *describe(found.violations),
        ]
    elif found.feasible:
        lines.append("Feasible: no limit is broken.")

    yes = found.feasible
    if claimed_loss is not None:
        slack = rounding_slack(model, x, half_width)
        data["claim"], words = _claim(model, found, claimed_loss, slack)
        lines += words
        yes = yes and data["claim"]["reproduced"]
    return Answer(data, lines, yes, model.network.warnings)


def _claim(
    problem: Problem, found: Audit, claimed: float, slack: float
) -> tuple[dict[str, Any], list[str]]:
    from orpd.optimum.best import best_known
    from orpd.optimum.bound import lower_bound

    rounding = 0.5 * 10.0 ** min(int(Decimal(repr(claimed)).as_tuple().exponent), -2)
    allowance = rounding + SOLVER_TOLERANCE * abs(claimed) + slack
    reproduced = abs(found.loss_mw - claimed) <= allowance
    verb = "give" if reproduced else "do not give"
    lines = [f"These settings {verb} the claimed {claimed:.10g} MW (allowing ±{allowance:.2g})."]

    for_loss = problem.with_objectives("loss")
    best, top = best_known(for_loss), claimed + rounding
    reached = min([best.value] * best.feasible + [found.loss_mw] * found.feasible, default=math.inf)
    # Branching can decide only a claim below the best loss that is known.
    bound = lower_bound(for_loss, target=top if top < (best.continuous or reached) else None)
    floor, possible = bound.within_tolerance, None
    if floor > top:
        possible = False
        why = (
            "none is feasible"
            if floor == math.inf
            else f"each loses at least {rounded_down(floor, 4):.4f} MW"
        )
        lines.append(f"No feasible setting of this problem could: it is proved that {why}.")
    elif reached <= top:
        possible = True
        lines.append(f"A feasible setting could: the best known loses {reached:.4f} MW.")
    else:
        known = f"the best known loses {reached:.4f} MW" if reached < math.inf else "none is known"
        lines.append(
            "Whether a feasible setting could is open: "
            f"the bound is {rounded_down(floor, 4):.4f} MW, and {known}."
        )
    claim = {
        "loss_mw": claimed,
        "reproduced": reproduced,
        "allowance_mw": allowance,
        "possible": possible,
        "lower_bound": floor,
        "best_known_mw": reached,
    }
    return claim, lines
