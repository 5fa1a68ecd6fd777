"""Warnings on what a case holds that would change its power flow, and that the model lacks."""

import re
from collections.abc import Iterator

import numpy as np

from orpd.network import columns as c
from orpd.network.model import Network
from orpd.wording import listing

# Fields that MATPOWER's extensions, pandapower, MatACDC and PowerModels add to a case.
_DEVICES = {
    "unequal parameters at a branch's two ends": r"branch_\w+_asym",
    "FACTS devices": r"svc|tcsc|ssc|sssc|statcom|upfc|facts",
    "a DC grid": r"vsc|(bus|branch|source|line|load|conv)_?dc|dc(bus|branch|conv)",
    "a three-phase part": r"\w+3p|buslink",
    "devices outside bus, gen and branch": r"(storage|switch|shunt|load|sgen|trafo|xfmr)s?",
    "further branch data": r"branch_(?!g$|name|id|label|length|rat|limit|current)\w+",
}
_SOLVED_BRANCH_COLUMNS = 21


def omissions(network: Network) -> Iterator[str]:
    """A warning for each kind of data that is left out."""
    dcline = network.extras.get("dcline")
    if dcline is not None and dcline[:, 2:3].any():
        yield "the dcline matrix is ignored, as by MATPOWER's runpf: flows and losses leave it out"
    used = [name for name, matrix in network.extras.items() if np.nan_to_num(matrix).any()]
    for what, pattern in _DEVICES.items():
        if names := [name for name in used if re.fullmatch(pattern, name, re.IGNORECASE)]:
            yield f"the case has {what} ({listing(names)}): flows and losses leave that out"
            used = [name for name in used if name not in names]
    live = network.branch[network.branch[:, c.BR_STATUS] != 0]
    if np.nan_to_num(live[:, _SOLVED_BRANCH_COLUMNS:]).any():
        yield (
            f"the branch matrix has data beyond MATPOWER's {_SOLVED_BRANCH_COLUMNS} columns: "
            "flows and losses leave that out"
        )
