"""`fter tune`, as a user runs it."""

import numpy as np
import pytest

from fter_ros.core.estimator import COMPILED
from fter_ros.settings.parameter_file import read_settings

needs_compiled = pytest.mark.skipif(not COMPILED, reason="too many replays for plain Python")
T = np.arange(400) / 50
POSITION = np.sin(2 * T) + np.random.default_rng(0).normal(0, 0.002, len(T))
QUICK = ("--order", 2, "--filter-order", 1)


@pytest.fixture
def table(write_log):
    columns = {
        "time": T,
        "x": POSITION,
        "v": 2 * np.cos(2 * T),
        "angle": (POSITION + 3 * T) % 2,
        "shaken": POSITION + 0.02 * np.sin(50 * T),
        "still": np.ones(len(T)),
        "early": np.minimum(T, 0.2),
        "brief": np.where(T < 1, POSITION, np.nan),
    }
    return write_log(**columns)


@pytest.fixture
def tune(fter, tmp_path):
    def run(*argv, name="tuned.yaml"):
        status, out, err = fter("tune", *argv, "-o", tmp_path / name)
        assert status == 0, err
        return read_settings(tmp_path / name), out, err

    return run


def test_fter_run_loads_the_file_and_follows_the_derivative(fter, tune, table, tmp_path):
    settings, out, _ = tune(table, "--signal", "x")
    assert settings["tau"] == 0.02
    assert (settings["discretization"], "lipschitz" in settings) == ("fter_p", True)
    assert "times as fast" in out
    assert " auto: it has " in out
    params, estimates = tmp_path / "tuned.yaml", tmp_path / "out.csv"
    assert params.read_text().startswith("# Written by fter tune from log.csv")
    status, _, err = fter("run", table, "--signal", "x", "--params", params, "-o", estimates)
    assert (status, "warning" in err) == (0, False)
    velocity = np.loadtxt(estimates, delimiter=",", skiprows=1)[:, 2]
    assert velocity[100:] == pytest.approx(2 * np.cos(2 * T[100:]), abs=0.15)


@pytest.fixture
def humming(write_log):
    t = np.arange(2400) / 200
    hum = 0.02 * np.sin(2 * np.pi * 31 * t), 0.02 * 2 * np.pi * 31 * np.cos(2 * np.pi * 31 * t)
    x = np.sin(2 * t) + hum[0] + np.random.default_rng(0).normal(0, 0.001, len(t))
    return write_log(time=t, x=x, v=2 * np.cos(2 * t), v_with_tone=2 * np.cos(2 * t) + hum[1])


@needs_compiled
@pytest.mark.parametrize("reference", [(), ("--reference", "v")])
def test_a_tone_gets_a_notch_that_makes_the_estimates_better(fter, tune, humming, reference):
    settings, _, err = tune(humming, "--signal", "x", "--discretization", "auto", *reference)
    assert settings["notch"] == pytest.approx(31, abs=0.3)
    assert ("if it is motion, give --notch 0" in err) == (not reference)
    errors, out = [], humming.with_name("out.csv")
    for flags in ((), ("--params", humming.with_name("tuned.yaml"))):
        fter("run", humming, "--signal", "x", *flags, "-o", out)
        t, _, velocity = np.loadtxt(out, delimiter=",", skiprows=400).T[:3]
        errors.append(np.std(velocity - 2 * np.cos(2 * t)))
    assert errors[1] < 0.1 * errors[0]


@needs_compiled
@pytest.mark.parametrize("flags", [("--notch", 0), ("--reference", "v_with_tone")])
def test_a_tone_that_is_motion_gets_no_notch(tune, humming, flags):
    settings, _, _ = tune(humming, "--signal", "x", "--discretization", "auto", *flags)
    assert not settings.get("notch")


def test_auto_gets_a_bandwidth_against_a_vibration(tune, table):
    auto = (table, "--signal", "shaken", "--discretization", "auto", "--notch", 0)
    for flags in (("--bandwidth", 2), ("--reference", "v")):
        settings, out, _ = tune(*auto, *flags)
        assert set(settings) == {"discretization", "order", "tau", "bandwidth", "fields", "notch"}
        assert 0.3 < settings["bandwidth"] < 8
        assert float(out.split("auto has ")[1].split()[0]) < 0.5


def test_the_smoothers_bandwidth_stays_out_of_a_schemes_file(tune, table):
    settings, out, _ = tune(table, "--signal", "shaken", "--bandwidth", 2, *QUICK)
    assert "bandwidth" not in settings
    assert "This setting " in out
    assert "auto at bandwidth" in out


@needs_compiled
def test_a_bare_topic_stands_for_all_of_its_joints(fter, tune, tmp_path):
    pytest.importorskip("rosbags")
    assert fter("sample", tmp_path / "sample.mcap")[0] == 0
    flags = ("--signal", "/joint_states", "--gains", "levant", *QUICK)
    settings, _, _ = tune(tmp_path / "sample.mcap", *flags)
    assert len(settings["lipschitz"]) == len(settings["fields"]) > 1


def test_the_same_input_gives_the_same_file(tune, table, tmp_path):
    for name in ("a.yaml", "b.yaml"):
        tune(table, "--signal", "x", *QUICK, name=name)
    assert (tmp_path / "a.yaml").read_bytes() == (tmp_path / "b.yaml").read_bytes()


@pytest.mark.parametrize(
    ("flags", "kept"),
    [
        ("--order 3 --filter-order 0", {"order": 3, "filter_order": 0}),
        ("--lipschitz 33", {"order": 2, "lipschitz": 33}),
        ("--gains 1.1,3,4,3", {"order": 2, "filter_order": 1, "gains": [1.1, 3, 4, 3]}),
        ("--gains levant --discretization D", {"gains": None, "discretization": "fter_d"}),
    ],
)
def test_what_a_flag_fixes_is_kept(tune, table, flags, kept):
    settings, _, _ = tune(table, "--signal", "x", *flags.split())
    assert {name: settings.get(name) for name in kept} == kept


def test_a_file_is_carried_over_but_for_what_is_searched(tune, table, tmp_path):
    params = tmp_path / "old.yaml"
    params.write_text("fields: position[0]\nwrap: 2.0\ntau: 0.01\nlipschitz: [1.0e+9, 1.0]\n")
    settings, _, _ = tune(table, "--signal", "angle", "--params", params, *QUICK)
    assert (settings["fields"], settings["wrap"], settings["tau"]) == ("position[0]", 2, 0.01)
    assert 5 < settings["lipschitz"] < 200


def test_several_columns_get_a_bound_and_a_field_each(tune, table):
    settings, _, err = tune(table, "--signal", "x", "--signal", "v", *QUICK, "--gains", "levant")
    assert len(settings["lipschitz"]) == 2
    assert settings["fields"] == ["data[0]", "data[1]"]
    assert "check fields" in err


def test_a_bound_that_is_too_small_is_kept_with_a_warning(tune, table):
    settings, _, err = tune(table, "--signal", "x", *QUICK, "--lipschitz", 0.1, "--gains", "levant")
    assert settings["lipschitz"] == 0.1
    assert "raise lipschitz" in err


@needs_compiled
def test_a_bags_signals_become_the_fields(tune, recordings):
    pytest.importorskip("rosbags")
    signal = "/husky_velocity_controller/odom:pose.pose.orientation.yaw"
    flags = ("--signal", signal, "--order", 1, "--filter-order", 0, "--gains", "levant")
    settings, _, err = tune(recordings / "husky/test1.bag", *flags)
    assert settings["fields"] == "pose.pose.orientation.yaw"
    assert "lipschitz" not in err


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--signal still", "still is constant"),
        ("--signal early --start 4", "the derivative is zero"),
        ("--signal brief", "brief is too short"),
        ("--signal x --signal x", "given twice"),
        ("--signal x --signal angle --reference v", "one --reference for each"),
        ("--signal x --lipschitz 1,2", "one per channel"),
        ("--signal x --discretization auto --lipschitz 3", "auto has no lipschitz"),
        ("--signal x --discretization auto --derivative 4", "auto has no derivative 4"),
        ("--signal x --order 1 --derivative 2", "raise --order"),
    ],
)
def test_a_mistake_gets_one_line_and_no_file(fter, table, tmp_path, flags, message):
    status, out, err = fter("tune", table, *flags.split(), "-o", tmp_path / "tuned.yaml")
    assert (status, out) == (2, "")
    assert message in err.splitlines()[-1]
    assert not (tmp_path / "tuned.yaml").exists()
