"""`orpd check`."""

from contextlib import chdir
from pathlib import Path
from typing import Any

from orpd.cli.answer import Answer
from orpd.cli.wording import introduce
from orpd.files.yaml import read_yaml
from orpd.pipeline.options import CONFIG, misplaced_keys, options_of, read_config, study_files
from orpd.problem.load import build_problem, edited_network
from orpd.problem.model import Problem
from orpd.problem.source import YAML_SUFFIXES, ProblemSource, find_problem
from orpd.replication.spec import paper_of
from orpd.study.load import load_study
from orpd.study.spec import StudySpec
from orpd.wording import counted

STUDY_KEYS = StudySpec.model_fields.keys() - {"description"}


def run(files: tuple[Path, ...]) -> Answer:
    checker = _Checker()
    for path in files or (Path(),):
        if path.is_dir() or path.parts[-2:] == CONFIG.parts:
            with chdir(path if path.is_dir() else path.parents[1]):
                config = read_config({})
                checker.warnings += misplaced_keys(config)
                for study in study_files(options_of(config)):
                    checker.study(study)
        elif _is_study(path):
            checker.study(path)
        else:
            checker.lines += introduce(checker.problem(find_problem(path)))
    flows = sum(study["power_flows"] for study in checker.studies)
    total = f" At most {flows:,} power flows in all." if len(checker.studies) > 1 else ""
    data = {"valid": True, "power_flows": flows, "studies": checker.studies}
    return Answer(data, [*checker.lines, f"Valid.{total}"], warnings=checker.warnings)


def _is_study(path: Path) -> bool:
    data = read_yaml(path).data if path.suffix.lower() in YAML_SUFFIXES else None
    return isinstance(data, dict) and bool(STUDY_KEYS & data.keys())


class _Checker:
    def __init__(self) -> None:
        self.lines: list[str] = []
        self.warnings: list[str] = []
        self.studies: list[dict[str, Any]] = []

    def problem(self, source: ProblemSource) -> Problem:
        problem = build_problem(source, edited_network(source))
        self.warnings += [w for w in problem.warnings if w not in self.warnings]
        return problem

    def study(self, path: Path) -> None:
        study = load_study(path)
        states = {name: len(self.problem(source).states) for name, source in study.problems.items()}
        if study.spec.replicates:
            paper_of(study)
        trials = sum(run.trials for run in study.runs)
        flows = sum(
            run.trials * run.settings.evaluations * states[run.problem] for run in study.runs
        )
        self.studies.append(
            {"name": study.name, "runs": len(study.runs), "trials": trials, "power_flows": flows}
        )
        self.lines.append(
            f"{study.name}: {counted(len(study.runs), 'run')} on "
            f"{counted(len(states), 'problem')}, {counted(trials, 'trial')}, "
            f"at most {flows:,} power flows."
        )
