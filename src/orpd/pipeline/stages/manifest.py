"""Write down a study's runs and files, for all that reads its results."""

import json
from pathlib import Path

from orpd.files.atomic import write_atomically


def run(content: str, output: str) -> None:
    write_atomically(Path(output), json.dumps(json.loads(content), indent=1) + "\n")
