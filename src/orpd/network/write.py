"""A network to a MATPOWER case file."""

import re
from pathlib import Path

from orpd.arrays import Floats
from orpd.errors import InputError
from orpd.files.atomic import write_atomically
from orpd.network.check import COLUMN_NAMES
from orpd.network.model import Network

# A solver's results, which would be stale: four or more columns after these, and some fields.
_INPUT_COLUMNS = {"bus": 13, "gen": 21, "branch": 13}
_RESULT_FIELDS = ("f", "x", "et", "success", "iterations")
_HEADINGS = {field: "\t".join(["%", *names.split()]) for field, names in COLUMN_NAMES.items()}
_HEADINGS["branch_g"] = (
    "% Each branch's shunt conductance in pu (iron losses). MATPOWER ignores it."
)


def write_case(network: Network, path: Path | str) -> None:
    """Write a version 2 `.m` file of the input data, whose numbers read back bit for bit."""
    path = Path(path)
    if path.suffix != ".m":
        raise InputError("a case is written as a MATPOWER file, so its name must end in .m", path)
    function = re.sub(r"^(?![A-Za-z])", "case", re.sub(r"\W", "_", path.stem, flags=re.ASCII))
    lines = [
        f"function mpc = {function}",
        *(f"% {' '.join(note.split())}" for note in network.notes),
        "mpc.version = '2';",
        f"mpc.baseMVA = {_number(network.base_mva)};",
    ]
    matrices = {name: _inputs(getattr(network, name), name) for name in _INPUT_COLUMNS}
    extras = {name: value for name, value in network.extras.items() if name not in _RESULT_FIELDS}
    for field, matrix in (matrices | extras).items():
        lines += ["", _HEADINGS[field]] if field in _HEADINGS else [""]
        rows = ["\t" + "\t".join(map(_number, row)) + ";" for row in matrix.tolist()]
        lines += [f"mpc.{field} = [", *rows, "];"]
    write_atomically(path, "\n".join(lines) + "\n")


def _inputs(matrix: Floats, table: str) -> Floats:
    width = _INPUT_COLUMNS[table]
    return matrix[:, :width] if matrix.shape[1] >= width + 4 else matrix


def _number(value: float) -> str:
    return repr(float(value)).removesuffix(".0").replace("inf", "Inf").replace("nan", "NaN")
