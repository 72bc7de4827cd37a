import re
import subprocess
import sys

import numpy as np
import pytest

pytest.importorskip("rclpy")
pytest.importorskip("matplotlib")


def demo(folder, *arguments):
    """Return the table's rows: the node's error, a low-passed difference's, and the true size."""
    command = [sys.executable, "-m", "fter_ros", "demo", *map(str, arguments)]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=600)
    assert done.returncode == 0, done.stderr
    assert (folder / "fter_demo.png").read_bytes().startswith(b"\x89PNG")
    rows = re.findall(r"^(velocity|acceleration) +(.+)$", done.stdout, re.MULTILINE)
    return {name: [float(cell) for cell in cells.split()] for name, cells in rows}


def test_the_node_beats_the_best_low_passed_difference(tmp_path):
    rows = demo(tmp_path)
    assert list(rows) == ["velocity", "acceleration"]
    for ours, difference, size in rows.values():
        assert ours < difference < size / 2


@pytest.mark.parametrize("flags", [[], ["--discretization", "fter_p"]], ids=["auto", "tuned"])
def test_a_table_is_played(tmp_path, write_log, flags):
    t = np.arange(400) / 100
    noisy = np.sin(3 * t) + np.random.default_rng(0).normal(0, 0.005, len(t))
    write_log(time=t, x=noisy)
    ours, difference, size = demo(tmp_path, "log.csv", "--signal", "x", *flags)["velocity"]
    assert size == pytest.approx(3 / np.sqrt(2), rel=0.15)
    assert ours < difference


def test_the_pendulums_velocity_follows_the_recorded_one(tmp_path, recordings):
    file = recordings / "pendulum" / "data_measured.csv"
    flags = ["--signal", "position", "--reference", "velocity", "--seconds", 10]
    ours, _, size = demo(tmp_path, file, *flags, "--order", 1, "--lipschitz", 700)["velocity"]
    assert ours < size / 3


def test_on_message_gives_the_difference_the_same_samples(tmp_path, write_log):
    t = np.arange(200) / 100
    write_log(time=t, x=t**2, v=2 * t)
    flags = ["--reference", "v", "--sampling", "on_message", "--order", 1, "--lipschitz", 10]
    _, difference, _ = demo(tmp_path, "log.csv", "--signal", "x", *flags)["velocity"]
    assert difference == pytest.approx(0.01, rel=0.05), "half a period of delay, and no more"


def test_a_recording_needs_a_signal(fter):
    status, _, err = fter("demo", "log.csv")
    assert (status, "--signal" in err) == (2, True)
