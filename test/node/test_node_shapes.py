"""The compiled core checks no bounds, so nothing that a message can hold may reach past them."""

import math
import random

import pytest

pytest.importorskip("rclpy")

from node_rig import stamp
from sensor_msgs.msg import JointState
from std_msgs.msg import Float64MultiArray
from std_srvs.srv import Trigger

VALUES = [0.0, 1.0, -1e308, math.nan, math.inf]
CHANGES = [{"order": 3}, {"order": 7}, {"order": 1}, {"discretization": "auto"}, {"notch": 5.0}]


def array(draw, now):
    return Float64MultiArray(data=draw.choices(VALUES, k=draw.choice([0, 1, 3, 255, 256, 257])))


def joints(draw, now):
    names = [f"j{draw.randrange(300)}" for _ in range(draw.choice([0, 2, 40]))]
    positions = draw.choices(VALUES, k=draw.choice([len(names), 1, 50]))
    return stamp(JointState(name=names, position=positions, effort=[1.0]), now)


@pytest.mark.parametrize("make", [array, joints])
def test_the_node_outlives_any_shape_and_works_again_after_a_reset(rig, make):
    draw = random.Random(0)
    usual = (
        Float64MultiArray(data=[4.0]) if make is array else JointState(name=["a"], position=[4.0])
    )
    publisher = rig.start(sampling="on_message").publisher(type(usual))
    rig.collect(Float64MultiArray, "derivatives/stddev")
    if make is joints:
        rig.collect(JointState, "derivatives/joint_states")
    rig.until(lambda: rig.arrays, lambda: publisher.publish(usual))
    for change in CHANGES:
        for _ in range(12):
            publisher.publish(make(draw, rig.now()))
        assert rig.set(**change)[0].successful
    too_many = [0.0] * 257
    if make is array:
        publisher.publish(Float64MultiArray(data=too_many))
    else:
        publisher.publish(JointState(name=[f"k{i}" for i in range(257)], position=too_many))
    rig.health("over 256 numbers")
    assert rig.call(Trigger, "reset").success
    rig.arrays.clear()
    rig.until(
        lambda: rig.arrays and len(rig.arrays[-1].data) == 2, lambda: publisher.publish(usual)
    )
    assert list(rig.arrays[-1].data) == pytest.approx([4, 0])
