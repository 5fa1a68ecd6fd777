"""The examples of `read_results` and `read_trials` need a study that has been built."""

import pytest
from support.folders import Folder

READERS = "results.read_results", "store.read_trials"


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if item.name.endswith(READERS):
            item.add_marker(pytest.mark.workflow)
            item.add_marker(pytest.mark.xdist_group("example"))


@pytest.fixture(scope="session")
def _example(tmp_path_factory):
    folder = Folder(tmp_path_factory.mktemp("example"))
    folder.run("results/example/summary.csv")
    return folder.path


@pytest.fixture(autouse=True)
def _in_the_example(request):
    if request.node.name.endswith(READERS):
        request.getfixturevalue("monkeypatch").chdir(request.getfixturevalue("_example"))
