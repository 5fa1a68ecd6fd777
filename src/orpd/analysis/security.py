"""How settings fare in each state of a problem, and what its outages cost."""

import numpy as np

from orpd.analysis.results import Results
from orpd.problem.audit import Audit, audit, base_case


def state_audits(results: Results, problem: str) -> dict[str, Audit]:
    """The base case, the best known setting and the best trial's, if any of its flows converged."""
    case, trial = results.problem(problem), results.best_trial(results.select(problem)).best
    settings = {"Best known": results.best_setting(problem), "Best trial": trial.x}
    found = {name: audit(case, x) for name, x in settings.items() if np.isfinite(x).all()}
    return {"Base case": base_case(case)} | found


def security_cost(results: Results, problem: str) -> tuple[float, float]:
    """The loss in MW at the optimum without outages, and with them; NaN where none is known."""
    intact, x = results.problem(problem).only(()), results.reference(problem).intact_x
    without = np.nan if x is None else float(intact.evaluate(x).loss_mw[0])
    if np.isnan(results.best_known(problem)):
        return without, np.nan
    return without, float(intact.evaluate(results.best_setting(problem)).loss_mw[0])
