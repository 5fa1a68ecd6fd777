"""Making jobs, and the hashes that tie each to its code, its settings and what it reads."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any, NamedTuple

from orpd.paths import PACKAGE
from orpd.pipeline.fingerprint import Fingerprints, digest
from orpd.pipeline.job import DerivedJob, HashedJob, Job
from orpd.pipeline.options import Options
from orpd.pipeline.raw_files import cover
from orpd.pipeline.resources import Resources, Size
from orpd.problem.source import ProblemSource
from orpd.study.functions import algorithm_function
from orpd.study.load import folder_name
from orpd.study.model import Run, Study

STATE = Path(".snakemake/orpd")


class ProblemJobs(NamedTuple):
    """What all studies of a problem share."""

    case: HashedJob
    optimum: HashedJob
    bound: HashedJob


class Planner:
    """`jobs` holds each job once, by its name, and after those that it reads."""

    def __init__(self, options: Options) -> None:
        self.options, self.output = options, options.folder
        self.jobs: dict[str, Job] = {}
        self.hash = Fingerprints(STATE)
        self._stage_hashes: dict[str, str] = {}

    def path(self, *parts: str) -> str:
        """Of a file in the output folder."""
        return self.output.joinpath(*parts).as_posix()

    def problem(self, source: ProblemSource) -> ProblemJobs:
        needed, quick = Size.of(source).solver(), self.options.quick
        key = self._key("prepare", source.name, source.settings, self.hash.files([source.network]))
        folder = f"_problems/{folder_name(source.name)}-{key}"
        given: dict[str, Any] = {"problem": source.reference}
        case = self._hashed("prepare", key, f"{folder}/case.json", given, needed)

        key, given = self._key("optimum", case.key, quick), {"case": case.output, "quick": quick}
        optimum = self._hashed("optimum", key, f"{folder}/optimum-{key}.json", given, needed, case)

        key, given = self._key("bound", optimum.key), given | {"optimum": optimum.output}
        bound = self._hashed("bound", key, f"{folder}/bound-{key}.json", given, needed, optimum)
        return ProblemJobs(case, optimum, bound)

    def trials(self, study: Study, run: Run, problems: dict[str, ProblemJobs]) -> list[HashedJob]:
        settings, size = run.settings.model_dump(), Size.of(study.problems[run.problem])
        file, function = algorithm_function(run.settings.algorithm, run.source)
        case = problems[run.problem].case
        key = self._key("trials", case.key, settings, function, self.hash.meaning(file))
        folder = f"{study.name}/trials/{folder_name(run.problem)}"
        folder += f"/{folder_name(run.settings.algorithm)}-{key}"
        cases = {each.case.output: each.case.arguments["problem"] for each in problems.values()}
        given = {"case": case.output, "cases": cases, "settings": settings, "source": run.source}
        stored = Path(self.path("results", folder))
        return [
            self._hashed(
                "trials",
                key,
                f"{folder}/{path.name}",
                given | {"numbers": [numbers.start, numbers.stop]},
                size.trials(len(numbers), run.settings.evaluations),
                case,
                title=f"{study.name}, {run.problem}, {run.label}",
                flows=len(numbers) * run.settings.evaluations * size.states,
            )
            for path, numbers in cover(stored, run.trials, self.options.trials_per_job)
        ]

    def derived(
        self,
        stage: str,
        name: str,
        arguments: dict[str, Any],
        resources: Resources,
        *,
        origin: int = 0,
        stored: Iterable[HashedJob] = (),
        data: Iterable[Path] = (),
        code: Iterable[Path] = (),
    ) -> DerivedJob:
        """`code` is what the stage loads by name, and so does not import."""
        job = self.jobs[name] = DerivedJob(
            stage,
            name,
            arguments,
            resources,
            settings=(STATE / digest(self.output.as_posix()) / f"{name}.json").as_posix(),
            fingerprint=digest(self.hash.text(_module(stage), *code), self.hash.files(data)),
            origin=origin,
            stored=[each.output for each in stored],
        )
        return job

    def _key(self, stage: str, *parts: object) -> str:
        if stage not in self._stage_hashes:
            self._stage_hashes[stage] = self.hash.meaning(_module(stage))
        return digest(self._stage_hashes[stage], parts)

    def _hashed(
        self,
        stage: str,
        key: str,
        file: str,
        arguments: dict[str, Any],
        resources: Resources,
        reads: HashedJob | None = None,
        title: str = "",
        flows: int = 0,
    ) -> HashedJob:
        name, output = file.rpartition(".")[0], self.path("results", file)
        given = arguments | {"output": output}
        new = HashedJob(stage, name, given, resources, key, output, reads, title, flows)
        job = self.jobs.setdefault(name, new)
        assert isinstance(job, HashedJob)
        return job


def _module(stage: str) -> Path:
    return PACKAGE / "pipeline" / "stages" / f"{stage}.py"
