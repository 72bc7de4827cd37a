import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from message_kit import LIBRARY, STORE
from scipy.spatial.transform import Rotation

from fter_ros.messages import outputs as out
from fter_ros.messages.outputs import Outputs, Row
from fter_ros.stream.sources import POSE, Source

ARM = [Source("position[a]"), Source("position[b]")]


def built(outputs, row):
    """Return each message as it is after a trip through a bag."""
    return {
        topic: STORE.deserialize_cdr(STORE.serialize_cdr(m, out.TYPES[topic]), out.TYPES[topic])
        for topic, m in outputs.messages(row, outputs.topics)
    }


def xyz(vector):
    return [vector.x, vector.y, vector.z]


def test_a_scalar_has_three_topics():
    row = Row(5 * 10**9 + 7, [1.0, 2.0, 3.0], [True], [0.1, 0.2, 0.3], frames=("laser", ""))
    messages = built(Outputs(LIBRARY, [Source("range")], 2, {}), row)
    assert list(messages) == ["", "/stamped", "/stddev"]
    assert (list(messages[""].data), list(messages["/stddev"].data)) == (row.values, row.stddev)
    stamped = messages["/stamped"]
    assert (stamped.header.stamp.nanosec, stamped.header.frame_id) == (7, "laser")
    assert list(stamped.points[0].accelerations) == [3]


def test_joints_carry_what_was_measured_and_our_velocities():
    measured = {"positions": {"a": 1.1, "b": math.nan}, "efforts": {"a": 9.0, "b": 8.0}}
    row = Row(10**9, [1.0, 2.0, 3.0, 4.0], [True, True], [1.0] * 4, **measured)
    state = built(Outputs(LIBRARY, ARM, 1, {0: "a", 1: "b"}), row)["/joint_states"]
    assert state.name == ["a", "b"]
    assert np.array([state.position, state.velocity, state.effort]).T.tolist() == [
        [1.1, 2, 9],
        [3, 4, 8],
    ]


def test_a_stale_joint_silences_only_the_arrays_and_stamps_advance():
    outputs = Outputs(LIBRARY, ARM, 1, {0: "a", 1: "b"})
    row = Row(10**9, [0.0, 0.0, 3.0, 4.0], [False, True], efforts={"a": 1.0})
    [first], [second] = (built(outputs, row).values() for _ in range(2))
    assert (first.name, list(first.velocity), list(first.effort)) == (["b"], [4], [])
    assert second.header.stamp.nanosec > first.header.stamp.nanosec


@settings(derandomize=True, deadline=None, max_examples=30)
@given(st.integers(0, 10**6))
def test_a_pose_is_turned_into_the_body_frame(seed):
    random = np.random.default_rng(seed)
    attitude = Rotation.from_quat(random.normal(size=4))
    z, stddev = random.normal(size=(7, 3)), random.uniform(0.01, 0.1, (7, 3))
    pose = [*z[1:4, 0], *attitude.as_quat(), *attitude.as_quat()]
    row = Row(1, z.ravel().tolist(), [True] * 2, stddev.ravel().tolist(), pose)
    messages = built(Outputs(LIBRARY, [Source("other"), Source("pose", POSE)], 2, {}), row)

    odom, accel, to_body = messages["/odom"], messages["/accel"].accel, attitude.inv().as_matrix()
    assert (odom.header.frame_id, odom.child_frame_id) == ("odom", "base_link")
    assert xyz(odom.pose.pose.position) == pose[:3]
    for topic in ("/twist", "/twist_with_covariance", "/accel"):
        assert messages[topic].header.frame_id == "base_link"
    twist = messages["/twist"].twist
    assert twist == odom.twist.twist == messages["/twist_with_covariance"].twist.twist
    assert xyz(twist.linear) + xyz(twist.angular) == pytest.approx(
        [*to_body @ z[1:4, 1], *z[4:, 1]]
    )
    assert xyz(accel.linear) + xyz(accel.angular) == pytest.approx(
        [*to_body @ z[1:4, 2], *z[4:, 2]]
    )

    errors = random.normal(size=(20_000, 7, 3)) * stddev
    seen = (attitude * Rotation.from_rotvec(errors[:, 4:, 0])).inv()
    twists = np.hstack([seen.apply(z[1:4, 1] + errors[:, 1:4, 1]), errors[:, 4:, 1]])
    covariance = odom.twist.covariance.reshape(6, 6)
    assert covariance == pytest.approx(np.cov(twists.T), abs=0.06 * covariance.max())
    turns = np.cov(attitude.apply(errors[:, 4:, 0]).T)
    assert odom.pose.covariance.reshape(6, 6)[3:, 3:] == pytest.approx(turns, abs=6e-4)


def test_a_variance_is_never_zero_and_order_1_has_no_acceleration():
    row = Row(1, [0.0] * 12, [True], [0.0] * 12, [0.0] * 6 + [1.0, 0.0, 0.0, 0.0, 1.0])
    messages = built(Outputs(LIBRARY, [Source("", POSE)], 1, {}), row)
    assert (
        min(*messages["/odom"].twist.covariance[::7], *messages["/odom"].pose.covariance[::7]) > 0
    )
    assert "/accel" not in messages
