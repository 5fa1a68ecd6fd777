import os

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

from functools import cache

import pytest
from hypothesis import settings
from support import small_study, studies

import orpd

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def bundled():
    """A bundled problem by name, loaded once."""
    return cache(orpd.load_problem)


@pytest.fixture(scope="session")
def results(tmp_path_factory):
    """Its users belong to the group "small study", so that one process builds it."""
    files = {"config/studies/t.yaml": small_study.STUDY}
    return studies.build(tmp_path_factory.mktemp("study"), files)


@pytest.fixture
def write(tmp_path):
    def write(name, text):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, "utf-8")
        return path

    return write


@pytest.fixture
def problem_from(write):
    return lambda text: orpd.load_problem(write("problem.yaml", text))
