"""What release 0.2.0 wrote opens whole: auto's estimates and error bars, joints and a pose."""

import json
from pathlib import Path

import numpy as np
import pytest

from fter_ros.recordings import open_recording
from fter_ros.settings.declarations import Settings
from fter_ros.settings.parameter_file import read_settings

FIXTURES = Path(__file__).parents[1] / "fixtures" / "v2"
TIMES = [1_700_000_000_101_000_000 + i * 50_000_000 for i in range(18)]
JOINTS = ("shoulder", "elbow", "wheel")
AXES = [f"{part}.{axis}" for part in ("linear", "angular") for axis in "xyz"]


def columns(name):
    header, *rows = (line.split(",") for line in (FIXTURES / f"{name}.csv").read_text().split())
    return {title: [float(row[i]) for row in rows] for i, title in enumerate(header) if i}


def arrays(channels):
    """Pair each number of the two plain arrays with its column."""
    titles = [f"{channel}/d{i}" for channel in channels for i in range(3)]
    for i, title in enumerate(titles):
        yield f"/derivatives:data[{i}]", title
        yield f"/derivatives/stddev:data[{i}]", f"{title}_stddev"


IN_THE_BAG = {
    "joints": [
        *arrays(f"/joint_states:position[{joint}]" for joint in JOINTS),
        *(
            (f"/derivatives/joint_states:velocity[{joint}]", f"/joint_states:position[{joint}]/d1")
            for joint in JOINTS
        ),
    ],
    "pose": [
        *arrays(f"/mocap/pose.{axis}" for axis in ("x", "y", "z", "rx", "ry", "rz")),
        *((f"/derivatives/odom:twist.twist.{a}", f"/mocap/pose/body_twist.{a}") for a in AXES),
        *((f"/derivatives/twist:twist.{a}", f"/mocap/pose/body_twist.{a}") for a in AXES),
        *((f"/derivatives/accel:accel.{a}", f"/mocap/pose/body_accel.{a}") for a in AXES),
    ],
}


@pytest.fixture(autouse=True)
def no_warning(caplog):
    yield
    assert not [r.message for r in caplog.get_records("call") if r.levelname == "WARNING"]


@pytest.mark.parametrize("name", ["joints", "pose"])
def test_every_number_of_the_csv_is_read(name):
    written = columns(name)
    signals = open_recording(FIXTURES / f"{name}.csv").read(list(written))
    assert [signal.values.tolist() for signal in signals] == list(written.values())
    assert all(signal.times.tolist() == TIMES for signal in signals)


@pytest.mark.parametrize("name", ["joints", "pose"])
def test_the_mcap_holds_the_numbers_of_the_csv(name):
    pytest.importorskip("rosbags")
    pytest.importorskip("mcap")
    bag, written = open_recording(FIXTURES / f"{name}.mcap"), columns(name)
    signals = bag.read([path for path, _ in IN_THE_BAG[name]])
    for signal, (_, title) in zip(signals, IN_THE_BAG[name], strict=True):
        assert signal.values.tolist() == pytest.approx(written[title], rel=1e-12), title
        assert signal.times.tolist() == TIMES
    assert {timing.count for timing in bag.contents().signals.values()} == {len(TIMES)}


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("default", Settings("auto", 2, tau=0.01, sampling="interpolate", screening=True)),
        ("tuned_auto", Settings("auto", 2, tau=0.02, bandwidth=2, fields="data")),
        (
            "tuned",
            Settings(
                "fter_p", 2, 1, (0.6484, 10.79), fields=["position[shoulder]", "position[elbow]"]
            ),
        ),
    ],
)
def test_a_parameter_file_gives_the_settings_that_it_gave(name, expected):
    assert Settings(**read_settings(FIXTURES / f"{name}_parameters.yaml")) == expected


def keys(tree):
    for key, value in tree.items():
        yield (key,), type(value)
        if isinstance(value, dict):
            yield from (((key, *path), kind) for path, kind in keys(value))


def test_a_new_json_has_all_that_the_old_one_has(fter, write_log, tmp_path):
    t = np.arange(400) / 50
    noise = np.random.default_rng(0).normal(0, 0.002, len(t))
    log = write_log(time=t, x=np.sin(2 * t) + noise, v=2 * np.cos(2 * t))
    flags = ["--signal", "x", "--reference", "v", "--json", tmp_path / "new.json"]
    given = ["--order", 2, "--filter-order", 1, "--lipschitz", 20]
    assert fter("evaluate", log, *flags, *given)[0] == 0
    old, new = (json.loads(p.read_text()) for p in (FIXTURES / "evaluate.json", flags[-1]))
    assert set(keys(old)) <= set(keys(new))
    assert new["format_version"] == old["format_version"]
