"""Chains of transforms and GNSS fixes through `fter run`."""

import math

import numpy as np
import pytest

pytest.importorskip("rosbags")

from fter_ros.recordings.bag_output import write_bag
from fter_ros.recordings.sample import _along_x, _transforms, write_sample


def columns(path):
    titles = path.read_text().partition("\n")[0].split(",")
    return dict(zip(titles, np.genfromtxt(path, delimiter=",", skip_header=1).T, strict=True))


def test_the_sample_has_a_tool_and_a_fix(fter, tmp_path):
    bag, out = tmp_path / "sample.mcap", tmp_path / "out.csv"
    write_sample(bag)
    fter("run", bag, "--signal", "/tf", "--parent-frame=base_link", "--child-frame=tool", "-o", out)
    table = columns(out)
    turning = 0.5 * np.cos(table["time"] - 1_700_000_000)
    assert table["/tf/body_twist.linear.y"][50:] == pytest.approx(0.5 * turning[50:], abs=0.01)
    fter("run", bag, "--signal", "/fix", "-o", out)
    table = columns(out)
    speeds = np.hypot(table["/fix:east/d1"], table["/fix:north/d1"])
    assert np.median(speeds) == pytest.approx(1, abs=0.05)


def test_a_jump_of_the_map_is_reported_and_is_no_speed(fter, tmp_path):
    random, messages = np.random.default_rng(0), []
    for k in range(500):
        t, now = k / 50, 10**11 + k * 20_000_000
        place = _along_x(math.sin(t) + random.normal(0, 1e-4))
        messages.append(("/tf", now, _transforms(now, "odom", "base", *place)))
        if k % 10 == 0:  # Dated ahead, as AMCL does.
            correction = _transforms(now + 5 * 10**8, "map", "odom", *_along_x(0.5 * (t > 5)))
            messages.append(("/tf", now, correction))
    bag, out = tmp_path / "jump.mcap", tmp_path / "out.csv"
    write_bag(bag, {"/tf": "tf2_msgs/msg/TFMessage"}, messages)
    flags = "--signal", "/tf", "--parent-frame", "map", "--child-frame", "base"
    assert "jump" in fter("run", bag, *flags, "-o", out)[2]
    table = columns(out)
    errors = table["/tf/body_twist.linear.x"] - np.cos(table["time"] - 100)
    assert len(errors) > 440 and max(abs(errors[20:])) < 0.1
