"""A pose's way from a message through the stream into an Odometry, with no ROS."""

import numpy as np
import pytest
from message_kit import LIBRARY, describe, new
from scipy.spatial.transform import Rotation

from fter_ros.messages.outputs import ODOM, Outputs, Row
from fter_ros.messages.reader import Reader
from fter_ros.settings.declarations import Settings
from fter_ros.stream.stream import Stream

TIMES = np.arange(1, 1201) / 100
SETTLED = 200


def tumbling(t):
    position = np.stack([2 * np.sin(0.7 * t), np.cos(1.1 * t), 0.3 * t], axis=1)
    return position, Rotation.from_euler("zyx", np.stack([1.3 * t, np.sin(t), 0.4 * t], axis=1))


def looping(t):
    position = np.stack([np.sin(t), 0 * t, np.cos(t)], axis=1)
    return position, Rotation.from_rotvec(np.outer(t, [0, 1, 0]))


def true_twist(motion):
    (p0, r0), (p1, r1) = motion(TIMES - 1e-5), motion(TIMES + 1e-5)
    linear = motion(TIMES)[1].inv().apply(p1 - p0)
    return np.hstack([linear, (r0.inv() * r1).as_rotvec()]) / 2e-5


def odometry(motion, metres, radians):
    """Return the errors of the pose and the twist, and the variances stated for them."""
    random = np.random.default_rng(0)
    position, attitude = motion(TIMES)
    position_errors, turn_errors = random.normal(size=(2, len(TIMES), 3))
    pose_errors = np.hstack([position_errors * metres, turn_errors * radians])
    quaternions = (Rotation.from_rotvec(pose_errors[:, 3:]) * attitude).as_quat()
    quaternions *= random.choice([-1, 1], (len(TIMES), 1))

    settings = Settings(sampling="on_message")
    reader, stream = Reader("geometry_msgs/msg/PoseStamped", describe, settings), Stream(settings)
    stream.set_input(reader.sources, reader.has_stamps)
    outputs, message = Outputs(LIBRARY, reader.sources, 2, {}), new(reader.type_name)
    p, q, stamp, rows = message.pose.position, message.pose.orientation, message.header.stamp, []
    for k, pose in enumerate(np.hstack([position + pose_errors[:, :3], quaternions]).tolist()):
        p.x, p.y, p.z, q.x, q.y, q.z, q.w = pose
        stamp.sec, stamp.nanosec = divmod((k + 1) * 10**7, 10**9)
        [(time, readings)] = reader.read(message)
        if estimate := stream.receive(readings, time, time, 0, 0):
            row = Row(
                time, estimate.values, estimate.ready, stream.error_bars(time), stream.pose(0)
            )
            [(_, odom)] = outputs.messages(row, [ODOM])
            v, w = odom.twist.twist.linear, odom.twist.twist.angular
            variances = *odom.pose.covariance[::7], *odom.twist.covariance[::7]
            rows.append([v.x, v.y, v.z, w.x, w.y, w.z, *variances])
    rows = np.array(rows[SETTLED - len(TIMES) :])
    twist_errors = rows[:, :6] - true_twist(motion)[SETTLED:]
    return np.hstack([pose_errors[SETTLED:], twist_errors]), rows[:, 6:]


@pytest.mark.parametrize(
    ("motion", "metres", "radians"),
    [(tumbling, 1e-3, 2e-3), (tumbling, 1e-4, 1e-2), (looping, [1e-3, 1e-3, 5e-3], 1e-3)],
)
def test_the_body_twist_is_right_and_covariances_fit_the_errors(motion, metres, radians):
    errors, variances = odometry(motion, metres, radians)
    rms = np.sqrt(np.mean(errors**2, axis=0))
    assert rms[6:].max() < 0.1  # In a wrong frame it is about 1.
    ratios = np.sqrt(np.mean(variances, axis=0)) / rms
    assert ratios.min() > 1 / 3 and ratios.max() < 3
