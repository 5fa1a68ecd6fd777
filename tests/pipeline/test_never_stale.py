"""However Snakemake is asked, what it leaves follows from the config, the code and the trials."""

import re
import shutil
import subprocess
from pathlib import Path

import pytest
from support.folders import ENVIRONMENT, Folder

import orpd

pytestmark = [pytest.mark.workflow, pytest.mark.xdist_group("never stale")]

STUDY = "config/studies/t.yaml"
SUMMARY = "results/t/summary.csv"
DOCS = (orpd.ROOT / "docs/workflow.md").read_text("utf-8")
OWN_RULE = re.search(r"```python\n(.*?rule significant.*?)```", DOCS, re.S)[1]
READS_DATA = """\
def search(space, rng):
    share = float(open("share.txt").read())
    yield [space.lower + share * (space.upper - space.lower)]
"""
SMALL = "problem: case14\nalgorithms: [de, pso]\ntrials: 3\nevaluations: 500\n"


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    folder = Folder(tmp_path_factory.mktemp("built"))
    folder.write(STUDY, SMALL)
    folder.write("Snakefile", OWN_RULE)
    folder.append("config/config.yaml", "alpha: 1.1\n")
    long = folder.path / ("t" * 91)
    long.mkdir()
    folder.environment["TMPDIR"] = str(long)
    folder.run()
    return folder


@pytest.fixture
def copy(built, tmp_path):
    return built.copy(tmp_path / "copy")


def test_a_file_by_name_follows_the_config_there_and_back(built, copy):
    copy.edit(STUDY, "trials: 3", "trials: 4")
    assert copy.pending("results/t/report.pdf")["report_t"] == 1
    copy.run(SUMMARY)
    assert copy.csv(SUMMARY)["trials"].tolist() == [4, 4]
    assert copy.pending()["significant"] == 1
    copy.edit(STUDY, "trials: 4", "trials: 3")
    assert "Rule: trials" not in copy.run(SUMMARY)
    assert copy.csv(SUMMARY).equals(built.csv(SUMMARY))


def test_a_dry_run_of_another_config_changes_nothing(built, copy):
    copy.edit(STUDY, "trials: 3", "trials: 4")
    assert copy.pending()["statistics_t"] == 1
    assert copy.files() == built.files()
    copy.edit(STUDY, "trials: 4", "trials: 3")
    assert not copy.pending()


def test_new_times_do_not_hide_a_change(copy):
    copy.edit(STUDY, "trials: 3", "trials: 2")
    copy.pending()
    for path in sorted((copy.path / "results").rglob("*"), key=lambda path: path.suffix == ".csv"):
        path.touch()
    assert copy.pending(SUMMARY, "--rerun-triggers", "mtime")["statistics_t"] == 1


def test_tables_follow_forced_trials_and_withdrawn_files_go(copy):
    copy.write("mine.py", READS_DATA)
    copy.write("share.txt", "0.6")
    copy.edit(STUDY, "[de, pso]", "[{name: mine, source: ../../mine.py:search}]")
    recheck = "results/t/recheck/case14.csv"
    copy.run(SUMMARY)
    assert not (copy.path / "results/t/tests.csv").exists()
    before = copy.csv(recheck)["pypower_loss_mw"].iloc[-1]

    copy.write("share.txt", "0.7")
    (raw,) = (path for path in copy.files("*.parquet") if "mine" in path.parent.name)
    copy.run(str(raw), "--forcerun", "trials")
    output = copy.run(SUMMARY)
    assert "Rule: statistics_t" in output
    stored = orpd.read_trials(copy.path / raw).trials[-1].best.loss_mw
    assert copy.csv(recheck)["pypower_loss_mw"].iloc[-1] == pytest.approx(stored)
    assert stored != pytest.approx(before)


@pytest.mark.parametrize(
    ("file", "rule"),
    [
        ("results/t/tests.csv", "statistics_t"),
        ("results/t/tables/summary-case14.tex", "tables_t"),
        ("figures/t/convergence-case14.png", "figures_t"),
    ],
)
def test_any_file_can_be_asked_for_in_a_fresh_folder(tmp_path, file, rule):
    folder = Folder(tmp_path)
    folder.write(STUDY, SMALL)
    pending = folder.pending(file)
    assert (pending[rule], pending["trials"], pending["report_t"]) == (1, 2, 0)


def test_the_own_rule_of_the_docs_follows_the_study_its_key_and_its_code(copy):
    def is_current():
        return copy.csv("results/significant.csv").equals(copy.csv("results/t/tests.csv"))

    assert is_current()
    copy.edit(STUDY, "trials: 3", "trials: 3\nseed: 5")
    copy.run("results/significant.csv")
    assert is_current()
    assert copy.pending("results/significant.csv", "--config", "alpha=0.5") == {"significant": 1}
    copy.edit("Snakefile", "index=False", "index=True")
    assert copy.pending("results/significant.csv") == {"significant": 1}


def test_a_misspelt_key_is_refused_and_a_misplaced_one_is_named(copy):
    output = copy.run("-n", "--config", "quik=true", succeeds=False)
    assert "--config: unknown key 'quik'; did you mean 'quick'?" in output
    assert "'trials' in the config changes no study" in copy.run("-n", "--config", "trials=4")
    copy.append("config/config.yaml", "study: [t]\n")
    assert re.search(r"config.yaml, line \d+: .*'studies'", copy.run("-n", succeeds=False))


def test_the_rules_pass_the_linter_and_the_picture_shows_them_all(copy):
    copy.write("Snakefile", (orpd.ROOT / "workflow/template/Snakefile").read_text("utf-8"))
    copy.run("--lint")
    rules = set(re.findall(r'label = "(\w+?)(?:_t)?"', copy.run("--rulegraph"))) - {"default"}
    picture = (orpd.ROOT / "docs/rules.svg").read_text("utf-8")
    assert len(rules) > 10
    assert rules <= set(re.findall(r">(\w+)</text>", picture))


def test_the_advice_in_the_docs_means_the_same_in_zsh():
    """Unlike bash, zsh refuses a pattern that matches no file."""
    pages = [orpd.ROOT / "README.md", orpd.ROOT / "config/README.md", *orpd.ROOT.glob("docs/*.md")]
    for page in pages:
        assert not re.search(r"--config( \w+=\S+)* \w+=\[", page.read_text("utf-8")), page


def test_a_folder_of_the_first_release_builds_and_is_never_stale(tmp_path):
    """The archive has what that release wrote for SMALL, without the pictures and PDFs."""
    shutil.unpack_archive(Path(__file__).with_name("first-release.tar.xz"), tmp_path)
    folder = Folder(tmp_path)
    assert "rerun-triggers: mtime" in (tmp_path / "profiles/default/config.yaml").read_text()
    stored, summary = folder.files("*.parquet"), folder.csv(SUMMARY)
    frame = orpd.read_results(tmp_path / "results/t").frame()
    assert frame.groupby("algorithm").loss_mw.min().tolist() == pytest.approx(
        summary["best"].tolist()
    )

    folder.run()
    assert folder.csv(SUMMARY)["best"].tolist() == pytest.approx(summary["best"].tolist(), rel=1e-6)
    assert stored.items() <= folder.files("*.parquet").items()
    for old, new in ((3, 4), (4, 3)):
        folder.edit(STUDY, f"trials: {old}", f"trials: {new}")
        folder.run(SUMMARY)
        assert folder.csv(SUMMARY)["trials"].tolist() == [new, new]


def test_each_notebook_runs_in_a_fresh_folder(tmp_path):
    notebooks = sorted(map(str, (Folder(tmp_path).path / "notebooks").glob("*.ipynb")))
    assert len(notebooks) == 3
    subprocess.run(["jupyter", "execute", *notebooks], env=ENVIRONMENT, check=True)
