"""Any source of a case to a checked network."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from orpd.arrays import Floats
from orpd.errors import InputError
from orpd.files.text import decode, read_bytes, read_text
from orpd.network.check import checked
from orpd.network.formats import cdf, octave, pandapower_tables, psse, pyfile, saadat
from orpd.network.formats.builder import Notes
from orpd.network.formats.matfile import parse_mat
from orpd.network.formats.pandapower_tables import is_pandapower
from orpd.network.locate import locate_network
from orpd.network.matlab.statements import parse_matlab
from orpd.network.model import Network

_REQUIRED = ("baseMVA", "bus", "gen", "branch")
_NEEDED = "a case needs MATPOWER's baseMVA, bus, gen and branch, or Saadat's busdata and linedata"
_OTHER_FORMATS = {
    ".sav": "a PSS/E saved case; export it as raw version 33",
    ".rawx": "PSS/E's RAWX; export it as raw version 33",
    ".p": "a pickle, which would run code; in pandapower, save it with to_json",
    ".xlsx": "a workbook; if pandapower wrote it, save it there with to_json",
    ".pwb": "a PowerWorld case; export it as PSS/E raw version 33",
    ".epc": "a PSLF case; export it as PSS/E raw version 33",
    ".dgs": "PowerFactory's DGS; export it as PSS/E raw version 33",
}
_RAW = re.compile(r"(@!.*\n)* *[01][ ,]+\d+\.?\d*[ ,]+\d\d\b")
_FIELD_NAME = re.compile(r"[A-Za-z]\w*", re.ASCII)


def read_network(source: str | Path | Mapping[str, Any] | Network) -> Network:
    """Read a network and check it. No file is ever executed.

    Parameters
    ----------
    source : a MATPOWER case by name, a PYPOWER dict, a pandapower network, or a file: MATPOWER's
        ``.m`` or ``.mat``, PYPOWER's ``.py``, pandapower's ``.json``, PSS/E's ``.raw`` (33), the
        IEEE common data format, or ``busdata`` and ``linedata`` in Saadat's layout.

    Returns
    -------
    Network
        Its ``warnings`` list what the reading assumed or left out.

    Examples
    --------
    >>> read_network("case14").bus.shape
    (14, 13)
    """
    if isinstance(source, Network):
        return checked(source, source.name)
    if isinstance(source, Mapping) and is_pandapower(source):
        file = "the pandapower network"
        return _network(_pandapower(source, file), str(source.get("name") or "case"), file)
    if isinstance(source, Mapping):
        return _network(source, "case", "the case dict")
    if not isinstance(source, str | Path):
        raise InputError(f"a network is a name, a path or a dict, not {type(source).__name__}")
    path = locate_network(source)
    return _network(_variables(path), path.stem, path)


def _variables(path: Path) -> Mapping[str, Any]:
    match suffix := path.suffix.lower():
        case ".mat":
            content = read_bytes(path)
            if octave.MARK.match(content):
                return octave.parse_octave(decode(content, path), path)
            return parse_mat(content, path)
        case ".py":
            return pyfile.parse_python(read_text(path, pyfile.MAX_BYTES), path)
        case ".json":
            text = read_text(path, pandapower_tables.MAX_BYTES)
            return _pandapower(pandapower_tables.parse_json(text, path), path)
        case ".m" | ".txt" | "" | ".raw" | ".cdf" | ".cf" | ".dat":
            text = read_text(path)
            if suffix != ".m" and (cdf.MARK.search(text, 0, 2000) or suffix in (".cdf", ".cf")):
                return cdf.parse_cdf(text, path)
            if suffix == ".raw" or _RAW.match(text, 0, 2000):
                return psse.parse_raw(text, path)
            return parse_matlab(text, path)
    known = "no format that is read: .m, .mat, .py, .json, .raw, or the IEEE common data format"
    raise InputError(f"is {_OTHER_FORMATS.get(suffix, known)}", path)


def _pandapower(net: Mapping[str, Any], file: object) -> Mapping[str, Any]:
    from orpd.network.formats.pandapower import from_pandapower  # networkx is slow to import

    return from_pandapower(net, file)


def _network(variables: Mapping[str, Any], name: str, file: object) -> Network:
    case = _case_among(variables, file)
    if "bus" not in case and saadat.has_own_matrices(case):
        case = saadat.from_saadat(case, file)
    for field in _REQUIRED:
        if field not in case:
            raise InputError(f"has no '{field}'; {_NEEDED}", file)
    matrices = {str(field): _matrix(value) for field, value in case.items()}
    base, bus, gen, branch = (_required(matrices.pop(field), field, file) for field in _REQUIRED)
    if base.size != 1:
        raise InputError("baseMVA must be one number", file)
    if isinstance(version := case.get("version"), str) and version == "1":
        # Its later columns mean other things in version 2.
        gen, branch = gen[:, :10], branch[:, :11]
    extras = {
        field: matrix
        for field, matrix in matrices.items()
        if matrix is not None
        and matrix.size
        and field != "version"
        and _FIELD_NAME.fullmatch(field)
    }
    notes = tuple(case["notes"]) if isinstance(case.get("notes"), Notes) else ()
    return checked(Network(name, base.item(), bus, gen, branch, extras, notes=notes), file)


def _case_among(variables: Mapping[str, Any], file: object) -> Mapping[str, Any]:
    """The one struct that holds a case, or else the loose variables."""
    cases = {
        name: value
        for name, value in variables.items()
        if isinstance(value, Mapping) and any(field in value for field in _REQUIRED)
        if name != "order"  # a solved case keeps its index maps there
    }
    loose = all(field in variables for field in _REQUIRED)
    if "mpc" in cases:  # as in MATPOWER's loadcase
        return cases["mpc"]
    if loose or not cases:
        return variables
    if len(cases) > 1:
        raise InputError(f"holds several cases ({', '.join(cases)}); save one alone", file)
    return next(iter(cases.values()))


def _matrix(value: Any) -> Floats | None:
    """A copy as a matrix of floats, if `value` is one."""
    try:
        array = np.asarray(value)
        if array.dtype == object and array.ndim == 2:  # a table of mixed Python numbers
            array = np.array(array.tolist())
    except ValueError:
        return None
    if array.dtype.kind not in "biuf" or array.ndim > 2:
        return None
    return np.array(array, np.float64, order="C", ndmin=2)


def _required(matrix: Floats | None, field: str, file: object) -> Floats:
    if matrix is None:
        raise InputError(f"'{field}' must hold real numbers only, in rows of equal length", file)
    return matrix
