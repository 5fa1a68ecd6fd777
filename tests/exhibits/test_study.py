"""A small study's statistics, tables and figures, against SciPy and its raw trials."""

import io
from importlib import import_module

import numpy as np
import pandas as pd
import pytest
from openpyxl import load_workbook
from PIL import Image
from scipy import stats
from support.studies import build

import orpd
from orpd.exhibits.drawing import render
from orpd.printed.layout import read_layout
from orpd.printed.reading import read_columns

pytestmark = pytest.mark.xdist_group("small study")
LABELS, PROBLEMS = ["de", "pso", "=1+1"], ["ieee14-9", "ieee30-12"]
STUDY = """
problems: [ieee14-9, ieee30-12]
algorithms: [de, pso, {name: jaya, label: "=1+1"}]
proposed: pso
figure_width: column
trials: 9
evaluations: 1500
experiments: [{problem: "ieee14-9:loss,voltage_deviation", algorithms: [spea2, nsga2], trials: 3}]
"""


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    return build(tmp_path_factory.mktemp("study"), {"config/studies/t.yaml": STUDY})


def csv(results, name):
    return pd.read_csv(results.folder / f"{name}.csv").replace("'=1+1", "=1+1")


def losses(results, problem, label):
    trials = results.trials(results.run(problem, label))
    return np.array([trial.best.loss_mw if trial.best.feasible else 1e9 for trial in trials])


def figure(results, kind, **options):
    return import_module(f"orpd.exhibits.figures.{kind}").draw(results, **options).axes[0]


def test_the_frame_has_a_row_per_trial(results):
    frame = results.frame()
    assert len(frame) == 2 * 3 * 9 + 2 * 3
    own = frame.query("problem == 'ieee30-12' and algorithm == 'pso'")
    assert own["loss_mw"].tolist() == losses(results, "ieee30-12", "pso").tolist()
    assert own["trial"].tolist() == list(range(9))


def test_the_pairwise_tests(results):
    for problem in PROBLEMS:
        rows = csv(results, "tests").query("problem == @problem")
        assert len(rows) == 3
        for row in rows.itertuples():
            a, b = (losses(results, problem, label) for label in (row.algorithm, row.rival))
            assert row.p == pytest.approx(stats.mannwhitneyu(a, b).pvalue)
            assert row.a12 == pytest.approx(np.mean(np.sign(b - a[:, None])) / 2 + 0.5)
        least, middle, _ = ordered = np.sort(rows["p"])
        holm = np.maximum.accumulate([3 * least, 2 * middle, ordered[2]]).clip(max=1)
        assert np.sort(rows["p_holm"]) == pytest.approx(holm)


def test_the_ranks(results):
    medians = [[np.median(losses(results, p, label)) for label in LABELS] for p in PROBLEMS]
    ranks = csv(results, "ranks").set_index("algorithm").loc[LABELS]
    assert ranks["mean_rank"].tolist() == stats.rankdata(medians, axis=1).mean(axis=0).tolist()
    assert ranks["mean_rank"].between(ranks["rank_low"], ranks["rank_high"]).all()


def test_the_coverage(results):
    def fronts(label):
        run = results.run("ieee14-9:loss,voltage_deviation", label)
        return [trial.fronts[-1].objectives for trial in results.trials(run)]

    def covered(a, b):
        return np.mean([any((p <= q).all() and (p < q).any() for p in a) for q in b])

    rows = csv(results, "coverage")
    assert len(rows) == 2
    for row in rows.itertuples():
        expected = np.median(list(map(covered, fronts(row.algorithm), fronts(row.rival))))
        assert row.coverage == pytest.approx(expected)


def test_the_proposed_algorithms_wins_ties_and_losses(results):
    outcomes = []
    for problem in PROBLEMS:
        own, rivals = (
            losses(results, problem, "pso"),
            [losses(results, problem, a) for a in LABELS[::2]],
        )
        p = np.array([stats.mannwhitneyu(own, rival).pvalue for rival in rivals])
        shown = (p.min() < 0.025) & (p < 0.05)  # Holm's rule for two
        outcomes += list(shown * np.sign([np.median(rival) - np.median(own) for rival in rivals]))
    total = csv(results, "tables/wilcoxon").iloc[-1]
    assert total[["Wins", "Ties", "Losses"]].tolist() == [outcomes.count(k) for k in (1, 0, -1)]
    assert outcomes.count(1) > 0


def test_the_table_of_settings_reads_back(results):
    problem = results.problem("ieee30-12")
    columns = read_columns(
        read_layout(results.folder / "tables/settings-ieee30-12.csv"), problem
    ).columns
    expected = [17.5569, *(losses(results, "ieee30-12", label).min() for label in LABELS), 15.9855]
    assert [orpd.audit(problem, c.x).loss_mw for c in columns] == pytest.approx(expected, abs=1e-4)
    assert [c.claims[0].value for c in columns] == pytest.approx(expected, abs=1e-4)


def test_a_label_is_no_formula_in_the_workbook(results):
    book = load_workbook(results.folder / "tables.xlsx")
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    assert {cell.data_type for cell in cells if cell.value == "=1+1"} == {"s"}


def test_the_curves_end_at_the_medians(results):
    best = results.best_known("ieee30-12")
    medians = np.array([np.median(losses(results, "ieee30-12", label)) for label in LABELS])
    for kind, ends in (
        ("convergence", 100 * (medians / best - 1)),
        ("objective_convergence", medians),
    ):
        axes = figure(results, kind, problem="ieee30-12")
        lines = {line.get_label(): line for line in axes.lines}
        found = [lines[title].get_xydata()[-1] for title in ("DE", "PSO", "=1+1")]
        assert np.transpose(found) == pytest.approx(np.array([[1500] * 3, ends]))
    assert (
        min(
            line.get_xdata()[0]
            for line in axes.lines
            if line.get_linestyle() == ":" and len(line.get_xdata())
        )
        == 1
    )


def test_the_boxes_span_the_quartiles(results):
    (box,) = figure(results, "box_plot", problem="ieee30-12", algorithms=["pso"]).patches
    quartiles = np.quantile(losses(results, "ieee30-12", "pso"), [0.25, 0.75])
    assert box.get_path().get_extents().intervalx == pytest.approx(quartiles)


def test_the_share_of_targets_reached(results):
    steps = (
        figure(results, "targets", problem="ieee30-12", algorithms=["pso"]).lines[0].get_xydata()
    )
    gaps = 100 * (losses(results, "ieee30-12", "pso") / results.best_known("ieee30-12") - 1)
    reached = 100 * np.mean(gaps[:, None] <= np.logspace(1, -2, 13))
    assert steps[steps[:, 0] <= 1500, 1].max() == pytest.approx(reached)


def test_the_voltage_profile_is_the_best_trials(results):
    lines = figure(results, "voltage_profile", problem="ieee30-12", algorithms=["de"]).lines
    problem, best = (
        results.problem("ieee30-12"),
        results.best_trial([results.run("ieee30-12", "de")]),
    )
    flow = orpd.power_flow(problem.apply(best.best.x)[0])
    assert lines[1].get_ydata() == pytest.approx(flow.vm[problem.network.grid.kind == 1])


def test_a_figure_for_one_column(results):
    image = Image.open(io.BytesIO(render(results, "convergence")[0]))
    assert image.info["dpi"][0] >= 300
    assert image.width / image.info["dpi"][0] * 2.54 == pytest.approx(8.8, abs=0.02)
