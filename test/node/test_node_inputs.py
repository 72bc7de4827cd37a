import math
import signal

import pytest

pytest.importorskip("rclpy")

from geometry_msgs.msg import PointStamped, Twist
from nav_msgs.msg import Odometry
from node_rig import MS, point, stamp
from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy, qos_profile_sensor_data
from sensor_msgs.msg import Imu, JointState
from std_msgs import msg as std

from fter_ros.messages.fields import field_at, locate
from fter_ros.node.message_types import describe


@pytest.mark.parametrize(
    ("message", "path"),
    [
        (std.Float32(data=7.0), "data"),
        (std.Int8(data=7), "data"),
        (std.UInt64(data=7), "data"),
        (std.Byte(data=b"\x07"), "data"),
        (std.Char(data=7), "data"),
        (std.Int16MultiArray(data=[1, 7]), "data[1]"),
        (std.ByteMultiArray(data=[b"\x07"]), "data[0]"),
        (Imu(orientation_covariance=[7.0] * 9), "orientation_covariance[8]"),
    ],
)
def test_every_kind_of_number_is_read(message, path):
    kind = type(message)
    type_name = f"{kind.__module__.partition('.')[0]}/msg/{kind.__name__}"
    assert field_at(locate(path, type_name, describe)).read(message) == 7.0


def test_the_type_is_found_when_publishers_come_late_or_change(rig):
    assert f"{rig.namespace}/input" in rig.start(sampling="hold").health("waiting").message
    for message in (std.Float32(data=1.5), std.Int32(data=70000)):
        publisher = rig.publisher(type(message))
        rig.until(
            lambda m=message: rig.arrays and rig.arrays[-1].data[0] == m.data,
            lambda m=message, p=publisher: p.publish(m),
        )
        rig.peer.destroy_publisher(publisher)


def test_the_input_has_no_type_until_a_publisher_gives_it_one(rig):
    rig.start().health("it has no publisher")
    topic = f"{rig.namespace}/input"
    assert topic not in dict(rig.peer.get_topic_names_and_types())
    rig.publisher(JointState)
    assert dict(rig.peer.get_topic_names_and_types())[topic] == ["sensor_msgs/msg/JointState"]


def test_the_subscription_is_reliable_again_once_all_publishers_are(rig):
    def reliabilities():
        found = rig.peer.get_subscriptions_info_by_topic(f"{rig.namespace}/input")
        return [subscription.qos_profile.reliability for subscription in found]

    rig.embed()
    reliable = rig.publisher(std.Float64)
    best_effort = rig.publisher(std.Float64, qos_profile_sensor_data)
    rig.until(lambda: reliabilities() == [ReliabilityPolicy.BEST_EFFORT])
    rig.peer.destroy_publisher(best_effort)
    rig.until(lambda: reliabilities() == [ReliabilityPolicy.RELIABLE])
    rig.until(lambda: rig.arrays, lambda: reliable.publish(std.Float64(data=2.0)))


def test_a_wrong_path_lists_the_valid_ones(rig):
    rig.peer.create_publisher(Twist, "input", 1)
    assert rig.start(fields="linear.w").ended() == 2
    assert "Valid paths: linear.x, linear.y" in rig.log


def test_joints_go_by_name_in_any_order_from_two_publishers(rig):
    speeds = {"a": 1.0, "b": -2.0, "c": 3.0}
    fields = [f"position[{name}]" for name in speeds]
    rig.embed(fields=fields, sampling="on_message", lipschitz=[1e4, 2e4, 3e4], timeout=100)
    reliable = rig.publisher(JointState)
    best_effort = rig.publisher(JointState, qos_profile_sensor_data)  # The node subscribes anew.

    def send(publisher, names, k):
        positions = [speeds[name] * k / 100 for name in names]
        publisher.publish(stamp(JointState(name=names, position=positions), (k + 1) * 10 * MS))

    send(reliable, ["b", "a"], 0)
    assert "position[c]): the names in its messages are a, b" in rig.health("a, b").message
    for k in range(1, 100):
        send(reliable, ["a", "b"] if k % 2 else ["b", "a"], k)
        send(best_effort, ["c"], k)
    rig.accepted(3 * 99 + 1)
    rig.until(lambda: rig.stamped and rig.stamped[-1].points[0].positions[2] > 2.96)
    assert list(rig.stamped[-1].joint_names) == fields
    assert list(rig.stamped[-1].points[0].velocities) == pytest.approx([1, -2, 3])


def test_yaw_is_unwrapped_beside_another_field(rig):
    fields = ["pose.pose.orientation.yaw", "pose.pose.position.x"]
    rig.embed(fields=fields, sampling="on_message", lipschitz=1e4, timeout=100)
    publisher = rig.publisher(Odometry)
    for k in range(1, 201):
        message = Odometry()
        turn = message.pose.pose.orientation
        turn.z, turn.w = math.sin(-0.05 * k), math.cos(-0.05 * k)
        message.pose.pose.position.x = 1e6 + 0.01 * k
        publisher.publish(stamp(message, k * 10 * MS))
    rig.until(lambda: len(rig.arrays) == 200)
    assert rig.estimates[50:, 1] == pytest.approx(-10)
    assert rig.estimates[50:, 4] == pytest.approx(1)


def test_a_best_effort_publisher_connects_with_no_setting(rig):
    publisher = rig.start().publisher(std.Float64, qos_profile_sensor_data)
    rig.until(lambda: rig.arrays, lambda: publisher.publish(std.Float64(data=2.0)))
    assert rig.arrays[0].data[0] == 2


def test_a_long_burst_loses_nothing_while_the_node_is_held_up(rig):
    publisher = rig.start(fields="point.x").publisher(PointStamped)
    rig.process.send_signal(signal.SIGSTOP)
    for k in range(1, 1501):
        publisher.publish(point(0.0, k * MS))
    rig.process.send_signal(signal.SIGCONT)
    rig.accepted(1500)
    assert (rig.figure("samples dropped"), rig.figure("restarts")) == (0, 0)


def test_qos_overrides_reach_a_latched_value(rig, tmp_path):
    latched = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)
    rig.peer.create_publisher(std.Float32, "input", latched).publish(std.Float32(data=4.0))
    file = tmp_path / "qos.yaml"
    file.write_text(
        "/**:\n ros__parameters:\n  sampling: hold\n  qos_overrides:\n"
        f"   {rig.namespace}/input:\n"
        "    subscription: {reliability: reliable, durability: transient_local}\n"
    )
    rig.start("--params-file", file).until(lambda: rig.arrays)
    assert list(rig.arrays[0].data) == [4, 0, 0]
    subscription = rig.peer.get_subscriptions_info_by_topic(f"{rig.namespace}/input")[0]
    assert subscription.qos_profile.reliability == ReliabilityPolicy.RELIABLE
    assert "unknown" not in rig.log
