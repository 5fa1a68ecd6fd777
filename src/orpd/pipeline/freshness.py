"""What makes Snakemake's comparison of file times give the right answer.

A derived file is current if it is newer than its inputs. One of those is the job's settings file,
which is rewritten only when its content changes. A hashed file is current because of its name.
"""

import json
import os
import shutil
import time
from collections.abc import Container, Iterable
from contextlib import suppress
from pathlib import Path

from orpd.files.atomic import write_atomically
from orpd.pipeline.job import DerivedJob, HashedJob

ORIGIN = ".origin"


def write_settings(job: DerivedJob, damaged: Container[str] = ()) -> None:
    """It lists lost inputs, which Snakemake would not miss while the outputs exist."""
    lost = [file for file in job.stored if file in damaged or not Path(file).exists()]
    settings = {"arguments": job.arguments, "code": job.fingerprint, "origin": job.origin}
    content = json.dumps(settings | {"lost": lost}, sort_keys=True, default=str).encode()
    path = Path(job.settings)
    if not path.exists() or path.read_bytes() != content:
        write_atomically(path, content, durable=False)


def order_times(jobs: Iterable[HashedJob]) -> None:
    """Date back each hashed file that is newer than one made from it, as after a copy."""
    for job in reversed(list(jobs)):
        if job.reads is not None:
            with suppress(OSError):
                made = Path(job.output).stat().st_mtime_ns
                if Path(job.reads.output).stat().st_mtime_ns > made:
                    os.utime(job.reads.output, ns=(made, made))


def read_origin(folder: Path) -> int:
    """The time of an empty file in a study's folder.

    A copy or an unpacked archive changes it along with all other times. Those then say nothing
    of what is current, so the derived files are made again.
    """
    try:
        return int((folder / ORIGIN).stat().st_mtime)
    except OSError:
        return int(time.time()) // 2 * 2  # some file systems keep even seconds only


def mark_origin(folder: Path, origin: int) -> None:
    if not (folder / ORIGIN).exists():
        write_atomically(folder / ORIGIN, b"", durable=False)
        os.utime(folder / ORIGIN, (origin, origin))


def remove_withdrawn(output: Path, study: str, wanted: Container[str]) -> None:
    """Delete the tables and figures that an earlier config had and the present one lacks."""
    earlier: list[str] = []
    with suppress(OSError, ValueError):
        manifest = json.loads((output / "results" / study / "study.json").read_bytes())
        earlier += manifest.get("outputs", [])
    # The first release listed them in a folder of its own.
    for folder in (output / "results" / "_receipts").glob("*"):
        if folder.name.rpartition(".")[0] == study:
            for listing in folder.glob("*.json"):
                with suppress(ValueError):
                    earlier += json.loads(listing.read_bytes())
            shutil.rmtree(folder)
    own = f"results/{study}/", f"figures/{study}/"
    for name in earlier:
        if name not in wanted and name.startswith(own) and ".." not in Path(name).parts:
            (output / name).unlink(missing_ok=True)
