import itertools
import math

import pytest

pytest.importorskip("rclpy")

from geometry_msgs import msg as geometry
from nav_msgs.msg import Odometry
from node_rig import MS, stamp, time_of
from rclpy.parameter import Parameter
from rclpy.qos import DurabilityPolicy, QoSProfile
from sensor_msgs.msg import JointState, NavSatFix
from std_msgs.msg import Float64MultiArray
from std_srvs.srv import Trigger

SPEEDS = {"shoulder": 1.0, "slide": -2000.0, "finger": 0.003}


def feeder(rig, send):
    """Return a function that calls `send` with the seconds since now, and the time in ns."""
    start = rig.now()

    def feed():
        now = rig.now()
        send((now - start) / 1e9, now)

    return feed


def joints(names, seconds, now, offset=0.0):
    positions = [offset + SPEEDS[name] * seconds for name in names]
    return stamp(JointState(name=names, position=positions, effort=[7.0] * len(names)), now)


def on_a_circle(position, attitude, seconds):
    """Drive forward at 1 m/s, and turn left at 0.5 rad/s."""
    yaw = 0.5 * seconds
    position.x, position.y = 2 * math.sin(yaw), -2 * math.cos(yaw)
    attitude.z, attitude.w = math.sin(yaw / 2), math.cos(yaw / 2)


def follows_the_circle(twist):
    seen = twist.linear.x, twist.linear.y, twist.angular.z
    return seen == pytest.approx((1, 0, 0.5), abs=0.01)


def test_joints_come_late_and_go_stale_without_silencing_the_others(rig):
    rig.embed(timeout=0.5)
    arm, hand = rig.publisher(JointState), rig.publisher(JointState)
    states = rig.collect(JointState, "derivatives/joint_states")
    orders = itertools.cycle([["shoulder", "slide"], ["slide", "shoulder"]])
    has_hand = False

    def send(seconds, now):
        arm.publish(joints(next(orders), seconds, now))
        if has_hand:
            hand.publish(joints(["finger"], seconds, now))

    def are_right(*names):
        speeds = dict(zip(states[-1].name, states[-1].velocity, strict=True)) if states else {}
        return speeds == pytest.approx({name: SPEEDS[name] for name in names}, rel=0.01)

    feed = feeder(rig, send)
    rig.until(lambda: are_right("shoulder", "slide") and rig.arrays, feed)
    has_hand = True
    layout = rig.health("the layout of", feed).message
    assert "3 channels: position[shoulder], position[slide], position[finger]" in layout
    rig.until(lambda: are_right(*SPEEDS) and len(rig.arrays[-1].data) == 9, feed)
    assert list(states[-1].effort) == [7] * 3
    has_hand = False
    rig.health("position[finger]) for over", feed)
    states.clear()
    rig.until(lambda: are_right("shoulder", "slide"), feed)
    assert not any("contradict" in status.message for status in rig.statuses)

    assert rig.call(Trigger, "reset").success
    rig.arrays.clear()
    rig.until(lambda: rig.arrays and len(rig.arrays[-1].data) == 6, feed)
    rig.health("from 3 to 2 channels", feed)


def test_a_joint_that_has_no_bound_is_refused_and_the_others_go_on(rig):
    node = rig.embed(lipschitz=[10.0, 20.0], sampling="on_message", timeout=100)
    publisher, names = rig.publisher(JointState), ["shoulder", "finger"]
    feed = feeder(rig, lambda seconds, now: publisher.publish(joints(names, seconds, now)))
    rig.until(lambda: rig.arrays, feed)
    names.append("slide")
    assert rig.health("lipschitz", feed).level == b"\x02"
    node.set_parameters([Parameter("order", value=1)])
    rig.until(lambda: len(rig.arrays[-1].data) == 4, feed)
    node.set_parameters([Parameter("lipschitz", value=10.0)])
    rig.until(lambda: len(rig.arrays[-1].data) == 6, feed)


def test_two_publishers_that_alternate_on_one_joint_are_named(rig):
    rig.embed()
    first, second = rig.publisher(JointState), rig.publisher(JointState)

    def send(seconds, now):
        first.publish(joints(["shoulder", "finger"], seconds, now))
        second.publish(joints(["shoulder"], seconds, rig.now(), offset=5.0))

    status = rig.health("contradict", feeder(rig, send))
    assert f"(position[shoulder]): stop or remap one of {rig.namespace}/peer, " in status.message
    assert status.level == b"\x02"


def test_a_pose_gives_standard_messages_with_no_setting(rig):
    publisher = rig.start().publisher(geometry.PoseStamped)
    odom = rig.collect(Odometry, "derivatives/odom")
    covered = rig.collect(geometry.TwistWithCovarianceStamped, "derivatives/twist_with_covariance")
    twist = rig.collect(geometry.TwistStamped, "derivatives/twist")
    accel = rig.collect(geometry.AccelStamped, "derivatives/accel")
    stddev = rig.collect(Float64MultiArray, "derivatives/stddev")

    def send(seconds, now):
        message = stamp(geometry.PoseStamped(), now)
        message.header.frame_id = "/world"
        on_a_circle(message.pose.position, message.pose.orientation, seconds)
        publisher.publish(message)

    def are_right():
        twists = odom[-1].twist.twist, covered[-1].twist.twist, twist[-1].twist
        is_pulled_left = accel[-1].accel.linear.y == pytest.approx(0.5, abs=0.05)
        return is_pulled_left and all(map(follows_the_circle, twists))

    rig.until(lambda: all((odom, covered, twist, accel, stddev)) and are_right(), feeder(rig, send))
    assert (odom[-1].header.frame_id, odom[-1].child_frame_id) == ("world", "base_link")
    assert {topic[-1].header.frame_id for topic in (covered, twist, accel)} == {"base_link"}
    assert min(*odom[-1].twist.covariance[::7], *odom[-1].pose.covariance[::7]) > 0
    assert len(stddev[-1].data) == 18 and min(stddev[-1].data) > 0
    assert all(time_of(a) < time_of(b) for a, b in itertools.pairwise(odom))
    assert "pose.x, pose.y, pose.z, pose.rx, pose.ry, pose.rz" in rig.log


def test_one_transform_is_followed_among_the_publishers_of_tf(rig):
    tf = pytest.importorskip("tf2_msgs.msg", reason="tf2_msgs is not installed").TFMessage
    rig.embed(parent_frame="odom", child_frame="base")
    driver, localiser = rig.publisher(tf), rig.publisher(tf)
    odom = rig.collect(Odometry, "derivatives/odom")

    def transform(parent, child, seconds, now):
        message = stamp(geometry.TransformStamped(child_frame_id=child), now)
        message.header.frame_id = parent
        on_a_circle(message.transform.translation, message.transform.rotation, seconds)
        return message

    def send(seconds, now):
        driver.publish(
            tf(
                transforms=[
                    transform("base", "laser", 0, 1),
                    transform("odom", "base", seconds, now),
                ]
            )
        )
        localise()

    def localise():
        localiser.publish(tf(transforms=[transform("map", "odom", 9, rig.now() + 1000 * MS)]))

    rig.health("two frames of its transforms: map -> odom", localise)
    rig.until(lambda: odom and follows_the_circle(odom[-1].twist.twist), feeder(rig, send))
    assert (odom[-1].header.frame_id, odom[-1].child_frame_id) == ("odom", "base")

    rig.embed("derivatives:=x", name="indexed", fields="transforms[0].transform.translation.x")
    rig.health("an index into transforms")


def test_a_chain_runs_through_a_latched_link_and_names_one_that_stops(rig):
    tf = pytest.importorskip("tf2_msgs.msg", reason="tf2_msgs is not installed").TFMessage

    def along_x(parent, child, x, now):
        message = stamp(geometry.TransformStamped(child_frame_id=child), now)
        message.header.frame_id, message.transform.translation.x = parent, x
        return tf(transforms=[message])

    latched = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)
    rig.peer.create_publisher(tf, "tf_static", latched).publish(along_x("lift", "tool", 9.0, 1))
    rig.embed("input:=tf", parent_frame="odom", child_frame="tool")
    base, lift = rig.publisher(tf, topic="tf"), rig.publisher(tf, topic="tf")
    twists = rig.collect(geometry.TwistStamped, "derivatives/twist")
    has_lift = itertools.cycle([True, False, False])

    def send(seconds, now):
        base.publish(along_x("odom", "base", seconds, now))
        if next(has_lift):
            lift.publish(along_x("base", "lift", 2 * seconds, now))

    feed = feeder(rig, send)
    for _ in range(2):
        rig.until(lambda: twists and twists[-1].twist.linear.x == pytest.approx(3, abs=0.01), feed)
        assert twists[-1].header.frame_id == "tool"
        rig.call(Trigger, "reset")
        rig.health()
        twists.clear()
    rig.until(lambda: twists, feed)
    has_lift = itertools.repeat(False)
    assert rig.health("the link base -> lift has stopped", feed).message.count("stale") == 1


def test_a_fix_gives_a_twist_in_metres_a_second(rig):
    rig.embed()
    publisher = rig.publisher(NavSatFix)
    twists = rig.collect(geometry.TwistWithCovarianceStamped, "derivatives/twist_with_covariance")

    def send(seconds, now, status=0):
        message = stamp(NavSatFix(latitude=-60.0, longitude=-2 * seconds / 55_800), now)
        message.status.status = status
        publisher.publish(message)

    def is_right():
        return twists and twists[-1].twist.twist.linear.x == pytest.approx(-2, abs=0.01)

    rig.health("they have no fix", lambda: send(0, rig.now(), status=-1))
    rig.until(is_right, feeder(rig, send))
    assert twists[-1].header.frame_id == "enu" and twists[-1].twist.covariance[35] == 1e6


def test_the_time_comes_from_a_field(rig):
    rig.embed(
        time_field="data[0]", time_unit="ms", sampling="on_message", lipschitz=1e3, timeout=100
    )
    publisher = rig.publisher(Float64MultiArray)
    for k in range(200):
        publisher.publish(Float64MultiArray(data=[10.0 * k, 0.03 * k]))
    rig.until(lambda: len(rig.arrays) == 200)
    assert rig.estimates[-1] == pytest.approx([5.97, 3, 0], abs=1e-6)
