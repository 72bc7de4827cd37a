"""Advice reaches the node's log and status, and works when it is followed there."""

import itertools
import math
import re

import pytest

pytest.importorskip("rclpy")

from geometry_msgs.msg import PointStamped
from node_rig import MS, point, stamp
from sensor_msgs.msg import JointState
from std_srvs.srv import Trigger


def test_the_exact_wrap_is_logged_and_setting_it_clears_the_status(rig):
    publisher = rig.start(fields="point.x", sampling="on_message", timeout=60).publisher(
        PointStamped
    )
    start, count = rig.now(), itertools.count()

    def feed():
        k = next(count)
        publisher.publish(point(0.3 * k % (2 * math.tau), start + 10 * k * MS))

    [wrap] = rig.until(lambda: re.findall(r"set wrap to (\S+)\n", rig.log)[:1], feed)
    assert float(wrap) == 2 * math.tau
    assert rig.set(wrap=float(wrap))[0].successful
    rig.health("OK", feed)
    rig.until(lambda: rig.arrays[-1].data[0] > 10 * math.tau, feed)
    assert rig.arrays[-1].data[1] == pytest.approx(30, rel=0.01)


def test_a_joint_that_vanishes_names_the_remapped_output_and_a_reset_brings_it_back(rig):
    rig.listen("speeds")
    rig.embed("derivatives:=speeds")
    publisher, names, start = rig.publisher(JointState), ["arm", "finger"], rig.now()

    def feed():
        now = rig.now()
        positions = [(now - start) / 1e9] * len(names)
        publisher.publish(stamp(JointState(name=names, position=positions), now))

    rig.until(lambda: rig.arrays, feed)
    names.pop()
    message = rig.health("call ~/reset", feed).message
    assert f"{rig.namespace}/input (position[finger])" in message
    assert f"nothing is published on {rig.namespace}/speeds;" in message
    assert rig.call(Trigger, "reset").success
    rig.until(lambda: len(rig.arrays[-1].data) == 3, feed)
