"""Run the teaching notebooks on a study's results, and export them."""

import os
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import nbformat
from nbconvert import HTMLExporter
from nbconvert.preprocessors import ExecutePreprocessor
from traitlets.config import Config

from orpd.files.atomic import write_atomically
from orpd.files.temporary import socket_folder
from orpd.report.outputs import NOTEBOOKS


def export_notebooks(study: Path, folder: Path) -> None:
    """The notebooks read the study's folder from ORPD_STUDY. A failing cell fails the job."""
    os.environ["ORPD_STUDY"] = str(study.resolve())
    for path in NOTEBOOKS:
        notebook = nbformat.read(path, as_version=4)
        with TemporaryDirectory(dir=socket_folder(), ignore_cleanup_errors=True) as scratch:
            # No kernel of the user's own may stand in for this environment's.
            os.environ["JUPYTER_DATA_DIR"] = os.environ["IPYTHONDIR"] = scratch
            os.environ["PATH"] = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
            sockets = {"transport": "ipc", "ip": f"{scratch}/kernel"}  # so that no port opens
            config = Config({"KernelManager": sockets if socket_folder() else {}})
            runner = ExecutePreprocessor(config=config, record_timing=False, coalesce_streams=True)
            runner.preprocess(notebook, {"metadata": {"path": scratch}})
        page, _ = HTMLExporter().from_notebook_node(notebook, {"metadata": {"name": path.stem}})
        write_atomically(folder / f"{path.stem}.html", page)
