import pytest

pytest.importorskip("rclpy")

from std_msgs.msg import Float64, Float64MultiArray
from trajectory_msgs.msg import JointTrajectory

from fter_ros.core.errors import FterError

POSE = {"input_type": "geometry_msgs/PoseStamped"}
FOR_ALL = ("", "/stamped", "/stddev")
FOR_A_POSE = (*FOR_ALL, "/odom", "/twist", "/twist_with_covariance", "/accel")


@pytest.mark.parametrize(
    ("parameters", "suffixes"),
    [
        ({}, FOR_ALL),
        ({"input_type": "sensor_msgs/JointState"}, (*FOR_ALL, "/joint_states")),
        ({"input_type": "sensor_msgs/JointState", "fields": "velocity"}, FOR_ALL),
        (POSE, FOR_A_POSE),
        (POSE | {"fields": "pose.position.x"}, FOR_ALL),
    ],
)
def test_only_the_topics_that_suit_the_input_exist(rig, parameters, suffixes):
    rig.embed(**parameters)
    assert rig.topics() == {f"derivatives{suffix}" for suffix in suffixes}


def test_the_topics_go_with_derivatives_unless_remapped_by_name(rig):
    rig.embed("derivatives:=x", "derivatives/odom:=odom", "derivatives/stamped:=plot", **POSE)
    moved = {f"x{suffix}" for suffix in FOR_A_POSE} - {"x/odom", "x/stamped"}
    assert rig.topics() == moved | {"odom", "plot"}


def test_the_old_name_of_stamped_is_served_until_another_node_needs_it(rig):
    rig.embed("derivatives:=x", lipschitz=10, sampling="hold")
    moved = rig.collect(JointTrajectory, "x/stamped")
    rig.publisher(Float64).publish(Float64(data=1.0))
    rig.until(lambda: rig.stamped and moved)
    rig.embed(name="other")
    rig.until(lambda: "derivatives/stamped" not in rig.topics())


@pytest.mark.parametrize(
    "remap", ["input:=derivatives", "derivatives:=input", "input:=derivatives/stddev"]
)
def test_an_output_that_is_the_input_is_refused(rig, remap):
    with pytest.raises(FterError, match="is also the input"):
        rig.embed(remap)


def test_one_node_differentiates_the_output_of_another(rig):
    rig.embed(lipschitz=10, sampling="hold")
    rig.embed("input:=derivatives", "derivatives:=second", name="second", lipschitz=10)
    second = rig.collect(Float64MultiArray, "second")
    rig.publisher(Float64).publish(Float64(data=3.0))
    rig.until(lambda: second)
    assert list(second[0].data) == [3] + [0] * 8
    rig.until(lambda: len(rig.statuses) >= 2)
    assert not any("another node" in status.message for status in rig.statuses)


def test_another_publisher_on_the_output_is_named(rig):
    rig.embed("derivatives:=x")
    rig.peer.create_publisher(Float64MultiArray, "x", 1)
    text = rig.health(f"another node publishes on {rig.namespace}/x").message
    assert f"{rig.namespace}/fter, {rig.namespace}/peer" in text
