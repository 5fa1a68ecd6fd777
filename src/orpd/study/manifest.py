"""`results/<study>/study.json`: a study's runs, and where their stored results lie."""

from pydantic import Field

from orpd.files.schema import Strict
from orpd.study.model import Run
from orpd.study.spec import StudySpec


class StoredRun(Run):
    """A run and its raw trials. The files may hold more trials than the run asks for."""

    files: list[str]


class StoredProblem(Strict):
    """The files of one problem."""

    description: str
    case: str
    optimum: str
    bound: str
    recheck: str


class Manifest(Strict):
    """Paths of results are relative to the study's own folder."""

    format_version: int = 1
    name: str
    path: str  # the study file, from the working folder
    quick: bool  # a small run, whose numbers mean nothing
    spec: StudySpec
    problems: dict[str, StoredProblem]
    runs: list[StoredRun]
    outputs: list[str] = Field(default=[])  # its tables and figures, from the output folder
