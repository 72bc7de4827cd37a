"""`fter evaluate`, as a user runs it."""

import json
from pathlib import Path

import numpy as np
import pytest

from fter_ros import differentiate
from fter_ros.core.estimator import COMPILED

T = np.arange(400) / 50
POSITION = np.sin(2 * T) + np.random.default_rng(0).normal(0, 0.002, len(T))
VELOCITY = 2 * np.cos(2 * T)
GIVEN = ("--order", 2, "--filter-order", 1, "--lipschitz", 20)
BASELINES = ["difference", "butterworth", "savitzky_golay", "kalman"]
BASELINES += ["kalman_clipped", "kalman_median", "kalman_notched"]


@pytest.fixture
def table(write_log):
    return write_log(time=T, x=POSITION, v=VELOCITY, still=np.ones(len(T)))


@pytest.fixture
def evaluate(fter, tmp_path):
    def run(*argv):
        status, out, err = fter("evaluate", *argv, "--json", tmp_path / "out.json")
        assert status == 0, err
        return json.loads((tmp_path / "out.json").read_text()), out

    return run


def test_the_scores_are_the_papers_y_and_m_on_the_window(evaluate, table):
    window = ("--start", 1.99, "--end", 7.01, "--screening", "false")
    report, out = evaluate(table, "--signal", "x", "--reference", "v", *window, *GIVEN)
    assert report["format_version"] == 1
    assert report["window"] == pytest.approx({"start": 2, "end": 7, "rows": 251})
    assert list(report["methods"]) == ["fter_d", "fter_e", "fter_i", "fter_p", *BASELINES, "auto"]
    estimates = {"difference": np.diff(POSITION, prepend=0) * 50}
    for name in list(report["methods"])[:4]:
        estimates[name] = differentiate(POSITION, 0.02, discretization=name, lipschitz=20)[:, 1]
    for name, estimate in estimates.items():
        error, scores = (estimate - VELOCITY)[100:351], report["methods"][name]
        assert scores["rms_error"] == pytest.approx(np.sqrt(np.mean(error**2)), rel=1e-6)
        assert scores["max_error"] == pytest.approx(np.abs(error).max(), rel=1e-6)
        assert not scores["searched"]
    assert report["methods"]["difference"]["lag"] == pytest.approx(0.01, abs=0.002)
    assert "Reference: v, aligned by stamps" in out


def test_without_a_reference_the_smoother_gives_nearly_the_same_scores(evaluate, table):
    truth, _ = evaluate(table, "--signal", "x", "--reference", "v", *GIVEN)
    report, out = evaluate(table, "--signal", "x", *GIVEN)
    assert report["reference"]["kind"] == "smoother"
    assert "zero-phase smoother" in out
    for name, scores in report["methods"].items():
        assert scores["rms_error"] == pytest.approx(truth["methods"][name]["rms_error"], rel=0.15)


def test_a_file_sets_its_own_discretization_and_the_others_get_a_search(evaluate, table, tmp_path):
    params = tmp_path / "poor.yaml"
    params.write_text("discretization: fter_i\nlipschitz: 1.0e+6\n")
    methods = evaluate(table, "--signal", "x", "--params", params)[0]["methods"]
    assert methods["fter_i"]["settings"] == {"order": 2, "filter_order": 1, "lipschitz": 1e6}
    for name in ("fter_d", "fter_e", "fter_p"):
        assert methods[name]["searched"]
        assert methods[name]["rms_error"] < methods["fter_i"]["rms_error"] / 5


def paths(tree):
    """Yield the path of every key, with the type of its value."""
    for key, value in tree.items():
        yield (key,), type(value)
        if isinstance(value, dict):
            yield from (((key, *path), kind) for path, kind in paths(value))


def test_the_json_has_all_that_version_0_1_wrote(evaluate, table):
    old = json.loads((Path(__file__).parents[1] / "fixtures/v1/evaluate.json").read_text())
    new, _ = evaluate(table, "--signal", "x", "--reference", "v", *GIVEN, "--screening", "false")
    assert set(paths(old)) <= set(paths(new))
    assert new["format_version"] == old["format_version"]
    assert new["window"] == pytest.approx(old["window"])
    for name, scores in old["methods"].items():
        assert new["methods"][name]["rms_error"] == pytest.approx(scores["rms_error"], rel=0.01)


def test_auto_is_scored_as_fter_run_gives_it(evaluate, fter, table, tmp_path):
    flags = ("--signal", "x", "--bandwidth", 3)
    report, out = evaluate(table, *flags, "--reference", "v", "--start", 1.99, *GIVEN)
    assert fter("run", table, *flags, "-o", tmp_path / "run.csv")[0] == 0
    velocity = np.loadtxt(tmp_path / "run.csv", delimiter=",", skiprows=1)[-300:, 2]
    auto = report["methods"]["auto"]
    assert auto["rms_error"] == pytest.approx(np.sqrt(np.mean((velocity - VELOCITY[100:]) ** 2)))
    assert (auto["searched"], auto["settings"]["bandwidth"]) == (False, 3)
    assert f"cover {auto['coverage']:.0%}" in out


def test_a_derivative_beyond_auto_leaves_it_out(evaluate, table):
    report, _ = evaluate(table, "--signal", "x", "--derivative", 4, "--order", 4, *GIVEN[2:])
    assert "auto" not in report["methods"]


def test_the_plot_is_a_picture(fter, table, tmp_path):
    pytest.importorskip("matplotlib")
    assert fter("evaluate", table, "--signal", "x", *GIVEN, "--plot", tmp_path / "a.svg")[0] == 0
    picture = (tmp_path / "a.svg").read_text()
    assert "Error of Kalman" in picture
    assert "Error of auto" in picture


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--signal still", "still is constant"),
        ("--signal x --signal v", "one --signal"),
        ("--signal x --derivative 9", "--derivative must be"),
        ("--signal x --derivative 3 --lipschitz 5", "raise --order"),
        ("--signal x --start 5 --end 2", "--end must be later"),
        ("--signal x --start 100", "only 0 rows"),
        ("--signal x --tau 1", "check --start, --end and --tau"),
        ("--signal x --timeout 0.001", "raise --timeout"),
        ("--signal x --bandwidth 40", "half the sample rate"),
        ("--signal x --reference-delay auto", "need a --reference"),
        ("--signal x --reference v --reference-offset much", "a number or 'auto'"),
        ("--signal x --lipschitz 1,2", "holds 2 numbers"),
        ("--signal x --json TABLE", "would overwrite"),
    ],
)
def test_a_mistake_gets_one_line(fter, table, flags, message):
    status, out, err = fter(
        "evaluate", table, *(table if w == "TABLE" else w for w in flags.split())
    )
    assert (status, out) == (2, "")
    assert message in err.splitlines()[-1]


@pytest.mark.skipif(not COMPILED, reason="the search takes too long in plain Python")
def test_on_the_husky_the_gyro_lags_and_fter_p_leads_the_discretizations(evaluate, recordings):
    pytest.importorskip("rosbags")
    report, _ = evaluate(
        recordings / "husky/test1.bag",
        *("--signal", "/husky_velocity_controller/odom:pose.pose.orientation.yaw"),
        *("--reference", "/imu/data:angular_velocity.y", "--reference-delay", "auto"),
    )
    assert report["reference"]["delay"] == pytest.approx(0.104, abs=0.01)
    errors = {name: scores["rms_error"] for name, scores in report["methods"].items()}
    assert errors["fter_p"] < min(0.04, errors["fter_d"], errors["fter_e"], errors["fter_i"])


def test_a_file_for_several_fields_gives_the_signal_its_own_bound(evaluate, recordings, tmp_path):
    pytest.importorskip("rosbags")
    params = tmp_path / "imu.yaml"
    params.write_text("fields: [orientation.roll, orientation.pitch]\nlipschitz: [3.0, 7.0]\n")
    bag = recordings / "xsens_bursty/tilt_laser.bag"
    report, _ = evaluate(bag, "--signal", "/imu_data:orientation.pitch", "--params", params)
    assert report["methods"]["fter_p"]["settings"]["lipschitz"] == 7
