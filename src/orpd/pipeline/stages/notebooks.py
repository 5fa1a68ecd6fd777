"""Run the notebooks, and export them as HTML."""

from pathlib import Path

from orpd.report.notebooks import export_notebooks


def run(folder: str, output: str) -> None:
    export_notebooks(Path(folder), Path(output, "notebooks"))
