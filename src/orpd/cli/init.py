"""`orpd init`."""

from pathlib import Path

from orpd.cli.answer import Answer
from orpd.errors import InputError
from orpd.files.atomic import write_atomically
from orpd.paths import ROOT
from orpd.report.outputs import NOTEBOOKS


def run(folder: Path, empty: bool) -> Answer:
    files = _tree(ROOT / "workflow/template", ROOT / "workflow/template")
    copied = ["profiles", "config/schema", "config/config.yaml", "config/README.md"]
    for part in copied + ([] if empty else ["config/problems", "config/studies", "data"]):
        files |= _tree(ROOT / part, ROOT)
    files |= {path.relative_to(ROOT): path.read_bytes() for path in NOTEBOOKS}
    if folder.exists() and not folder.is_dir():
        raise InputError("is a file, not a folder", folder)
    for name, content in files.items():
        if (path := folder / name).exists() and not (
            path.is_file() and path.read_bytes() == content
        ):
            raise InputError("exists already, so nothing was written; choose another folder", path)
    for name, content in files.items():
        write_atomically(folder / name, content)
    (folder / "config/studies").mkdir(exist_ok=True)
    lines = [
        f"Wrote a working folder at {folder}. In it:",
        "  1. Copy config/examples/example.yaml to config/studies/, and edit it.",
        "  2. Run `orpd check`, and then `snakemake --cores 2`.",
    ]
    return Answer({"folder": str(folder), "files": sorted(map(str, files))}, lines)


def _tree(path: Path, top: Path) -> dict[Path, bytes]:
    paths = [path] if path.is_file() else path.rglob("*")
    kept = [p for p in paths if p.is_file() and "__pycache__" not in p.parts]
    return {p.relative_to(top): p.read_bytes() for p in kept}
