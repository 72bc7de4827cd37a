"""`fter paper`. Table 1's figures themselves are tested in core/test_table_1.py."""

import sys

import numpy as np
import pytest

from fter_ros.analysis.paper import methods, tables
from fter_ros.analysis.paper.scenarios import Sweep, run_sweep, scenario_1, scenario_2, scenario_3
from fter_ros.cli import paper_command


@pytest.fixture(scope="module")
def table_2():
    return {row.name: row for row in tables.table_2()}


@pytest.fixture
def few_runs(monkeypatch):
    monkeypatch.setattr(tables, "SEEDS", 5)
    monkeypatch.setattr(tables, "ENSEMBLE_RUNS", 5)


@pytest.fixture
def matplotlib():
    return pytest.importorskip("matplotlib")


@pytest.mark.parametrize("scenario", [scenario_1(), scenario_2(0), scenario_3(0.1, 0)])
def test_each_column_of_the_truth_is_the_derivative_of_the_last(scenario):
    slopes = np.gradient(scenario.truth, scenario.tau, axis=0)[1:-1]
    misses = np.abs(slopes[:, :3] - scenario.truth[1:-1, 1:]).max(axis=0)
    assert (misses < 0.02 * np.abs(scenario.truth[:, 1:]).max(axis=0)).all()
    assert np.abs(slopes[:, 3]).max() <= scenario.lipschitz


@pytest.mark.parametrize("tau", [0.0125, 0.1, 0.3, 1.0])
def test_scenario_3_is_scored_from_10_to_100_seconds(tau):
    scenario = scenario_3(tau, seed=0)
    times = scenario.times[scenario.window].round(9)
    assert 10 <= times[0] < 10 + tau
    assert 100 - tau < times[-1] <= 100


@pytest.mark.parametrize(
    ("name", "column"), [("FTER-D", "FTER-D"), ("FTER-E, as published", "FTER-E")]
)
def test_the_explicit_methods_agree_with_table_2(table_2, name, column):
    np.testing.assert_allclose(table_2[name].scores, methods.TABLE_2[column], rtol=0.015)
    assert "every published figure lies within" in table_2[name].remark


def test_table_2s_fter_i_is_reported_as_out_of_reach_with_noise(table_2):
    assert "no run reaches the published Y_0" in table_2["FTER-I"].remark
    np.testing.assert_allclose(
        table_2["FTER-I, no noise"].scores, methods.TABLE_2["FTER-I"], rtol=0.2
    )


def test_fter_p_is_better_than_fter_i_in_every_figure_of_table_2(table_2):
    assert (table_2["FTER-P"].scores < table_2["FTER-I"].scores).all()


def test_the_remarks_follow_from_the_numbers(few_runs, monkeypatch):
    def fter_d():
        return next(row for row in tables.table_1() if row.name == "FTER-D")

    before = fter_d()
    doubled_y_1 = np.array(methods.TABLE_1["FTER-D"]) * [1, 2, 1, 1, 1, 1, 1, 1]
    monkeypatch.setitem(methods.TABLE_1, "FTER-D", tuple(doubled_y_1))
    after = fter_d()
    assert before.remark == "matches every published digit"
    assert after.remark == "differs from the paper by up to 50.0% (Y_1)"
    assert after.scores.tolist() == before.scores.tolist()


def test_only_fter_p_stays_usable_at_a_step_of_one_second():
    fractions = []
    sweep = run_sweep(10, fractions.append)
    assert sweep.taus == pytest.approx(np.linspace(0.1, 1.0, 10))
    assert fractions == sorted(fractions) and fractions[-1] == 1.0
    assert sweep.largest.pop("FTER-P")[-1, 0] < 3
    assert all(largest[-1, 0] > 500 for largest in sweep.largest.values())


def test_a_tie_counts_for_both_methods():
    sweep = Sweep(np.array([0.5, 1.0]), {"a": np.array([[1], [2]]), "b": np.array([[1], [3]])})
    assert sweep.wins() == {"a": [1.0], "b": [0.5]}


def test_the_command_prints_both_tables_and_draws_three_plots(fter, tmp_path, few_runs, matplotlib):
    status, out, err = fter("paper", "--out", tmp_path / "new" / "folder", "--periods", 10)
    assert (status, err) == (0, "")
    lines = [" ".join(line.split()) for line in out.splitlines()]
    figures = "1.8347 8.7351 24.1800 35.7077 1.1476 5.9919 18.4511 29.7708"
    assert f"FTER-D, in the paper {figures}" in lines and f"FTER-D {figures}" in lines
    assert "FTER-E, as printed: differs from the paper" in out
    assert "Table 2" in out and "10 values of τ" in out
    plots = sorted((tmp_path / "new" / "folder").iterdir())
    assert [plot.name for plot in plots] == [f"scenario_{number}.png" for number in (1, 2, 3)]
    assert all(plot.read_bytes().startswith(b"\x89PNG") for plot in plots)


def test_uncompiled_the_sweep_is_thinned_and_says_so(
    fter, tmp_path, few_runs, matplotlib, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(paper_command, "COMPILED", False)
    monkeypatch.setattr(paper_command, "PERIODS_UNCOMPILED", 4)
    status, out, err = fter("paper")
    assert status == 0
    assert "thinned to 4 values" in err and "4 values of τ" in out
    assert (tmp_path / "fter_paper" / "scenario_3.png").is_file()


@pytest.mark.parametrize(
    ("flag", "value", "message"),
    [
        ("--periods", "1", "--periods must"),
        ("--periods", "x", "--periods must"),
        ("--out", "file", "is a file"),
        ("--out", "file/folder", "file/folder"),
    ],
)
def test_a_mistake_is_refused_before_any_work(
    fter, tmp_path, matplotlib, monkeypatch, flag, value, message
):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "file").touch()
    status, out, err = fter("paper", "--periods", 5, flag, value)
    assert (status, out) == (2, "")
    assert message in err and err.count("\n") == 1


def test_without_matplotlib_it_names_the_install_command(fter, tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib.backend_bases", None)
    status, out, err = fter("paper", "--out", tmp_path / "plots")
    assert (status, out) == (2, "")
    assert "pip install" in err
    assert not (tmp_path / "plots").exists()
