"""The example of `read_results` needs a study that has been built."""

import pytest
from support.folders import Folder


@pytest.fixture(autouse=True)
def _example_results(request):
    if request.node.name.endswith("results.read_results"):
        folder = Folder(request.getfixturevalue("tmp_path"))
        folder.run("results/example/summary.csv")
        request.getfixturevalue("monkeypatch").chdir(folder.path)
