"""The examples of `read_results` and `read_trials` need a study that has been built."""

import pytest
from support.folders import Folder


@pytest.fixture(autouse=True)
def _example_results(request):
    if request.node.name.endswith(("results.read_results", "store.read_trials")):
        folder = Folder(request.getfixturevalue("tmp_path"))
        folder.run("results/example/summary.csv")
        request.getfixturevalue("monkeypatch").chdir(folder.path)
