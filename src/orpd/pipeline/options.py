"""The workflow's own settings, from `config/config.yaml` and `--config`, and its study files."""

from collections.abc import Mapping
from difflib import get_close_matches
from pathlib import Path
from typing import Annotated, Any

from pydantic import BeforeValidator, ConfigDict, Field, PositiveInt, ValidationError

from orpd.errors import InputError, suggestion
from orpd.files.explain import explain
from orpd.files.schema import Strict
from orpd.files.yaml import read_yaml
from orpd.problem.source import YAML_SUFFIXES
from orpd.problem.spec import listed
from orpd.study.load import folder_name
from orpd.study.spec import Text

CONFIG = Path("config/config.yaml")
STUDIES = Path("config/studies")
EXAMPLES = Path("config/examples")  # built while there is no study


class Options(Strict):
    """The file `config/config.yaml`. `--config key=value` overrides it.

    Other keys are left to your own rules, unless they look like a misspelling of these.
    """

    model_config = ConfigDict(extra="ignore")

    studies: Annotated[list[Text], BeforeValidator(listed), Field(min_length=1)] | None = None
    """The studies to build, by their files' names. Default: every file in `config/studies/`."""
    quick: bool = False
    """A small run of the same rules, whose numbers mean nothing."""
    trials_per_job: PositiveInt = 50
    """The most trials in one job and one raw file. It changes no result."""
    output: Annotated[Text, Field(pattern=r"^[^{}]+$")] | None = None
    """The folder for `results`, `figures`, `paper` and `logs`. Default: here, or `quick`."""

    @property
    def folder(self) -> Path:
        return Path(self.output or ("quick" if self.quick else "."))


def read_config(overrides: Mapping[str, Any]) -> dict[str, Any]:
    """The config file, if there is one, with the command line's values on top."""
    given: dict[str, Any] = {}
    if CONFIG.exists():
        document = read_yaml(CONFIG)
        given = document.data or {}
        for key in given if isinstance(given, dict) else ():
            if cause := _misspelt(key):
                raise document.error((key,), cause)
        document.validate(Options, given)
    for key in overrides:
        if cause := _misspelt(key):
            raise InputError(cause, "--config")
    return _merged(given, overrides)


def options_of(config: Mapping[str, Any]) -> Options:
    """Our own keys of what `read_config` gave."""
    try:
        return Options.model_validate(config)
    except ValidationError as error:
        location, cause = explain(error, Options, config)
        raise InputError(": ".join([*map(str, location[:1]), cause]), "--config") from None


def misplaced_keys(config: Mapping[str, Any]) -> list[str]:
    """A warning for each key that would act in a study file, and does nothing here."""
    return [
        f"'{key}' in the config changes no study; if it is meant to, set it in the study's file"
        for key in ("trials", "evaluations", "seed", "algorithms", "problem", "problems")
        if key in config
    ]


def _misspelt(key: object) -> str:
    if key in Options.model_fields:
        return ""
    word = str(key).casefold().replace("study", "studies")
    close = get_close_matches(word, Options.model_fields, 1, cutoff=0.8)
    advice = "A key of your own needs a name less like it"
    return f"unknown key '{key}'; did you mean '{close[0]}'? {advice}" if close else ""


def _merged(base: Mapping[str, Any], top: Mapping[str, Any]) -> dict[str, Any]:
    """As Snakemake does it: mappings are merged, and all else is replaced."""
    merged = dict(base)
    for key, value in top.items():
        nested = isinstance(value, Mapping) and isinstance(base.get(key), Mapping)
        merged[key] = _merged(base[key], value) if nested else value
    return merged


def study_files(options: Options) -> list[Path]:
    """The files of the chosen studies."""
    files: dict[str, Path] = {}
    for path in _yaml_files(STUDIES) or _yaml_files(EXAMPLES):
        other = files.setdefault(folder_name(path.stem).casefold(), path)
        if other != path:
            raise InputError(f"would share its results with {other}; rename one", path)
    if not files:
        raise InputError("holds no study file; `orpd init` writes an example", STUDIES)
    if options.studies is None:
        return list(files.values())
    by_name = {name: path for path in files.values() for name in (path.stem, path.name)}
    for name in options.studies:
        if name not in by_name:
            stems = [path.stem for path in files.values()]
            hint = suggestion(name, stems) or f"; it has {', '.join(stems)}"
            raise InputError(f"has no study '{name}'{hint}", STUDIES)
    return sorted({by_name[name] for name in options.studies})


def _yaml_files(folder: Path) -> list[Path]:
    paths = folder.glob("[!.~]*")  # editors keep their own files behind . and ~
    return sorted(path for path in paths if path.suffix.lower() in YAML_SUFFIXES)
