"""A pose's derivatives in the body's own frame, and their covariances.

The six channels of a pose are x, y, z in the parent's frame and the rotation about the body's axes.
A covariance is 6 × 6, by rows, in that order.
"""

from operator import add

from fter_ros.core.rotations import inverse, product, quaternion_at, rotation_vector
from fter_ros.messages.rotation import Matrix, Vector, turned, turned_variances

LEAST_VARIANCE = 1e-12  # A consumer would take zero for a perfect measurement.
_MEMORY = 50  # Messages over which the scatter of the measured pose is averaged.


def in_body_frame(axes: Matrix, derivatives: Vector) -> list[float]:
    return [*turned(axes, derivatives[:3]), *derivatives[3:]]


def twist_covariance(
    axes: Matrix, twist: Vector, pose_stddev: Vector, rate_stddev: Vector
) -> list[float]:
    """An error in the attitude turns the linear velocity too, by v × δθ."""
    variances = [value * value for value in rate_stddev]
    x, y, z = twist[:3]
    cross = (0.0, -z, y), (z, 0.0, -x), (-y, x, 0.0)
    from_attitude = turned_variances(cross, [value * value for value in pose_stddev[3:]])
    linear = [*map(add, turned_variances(axes, variances[:3]), from_attitude)]
    return _blocks(linear, _diagonal(variances[3:]))


class PoseScatter:
    """The covariance of the measured pose, which is noisier and older than the estimated one."""

    def __init__(self) -> None:
        self._mean_squares = [0.0] * 6
        self._count = 0

    def covariance(self, axes: Matrix, pose: Vector, z_0: Vector, stddev: Vector) -> list[float]:
        """`pose` is the measured position and attitude, followed by the estimated attitude."""
        x, y, z = pose[:3]
        turn = rotation_vector(product(inverse(quaternion_at(pose, 7)), quaternion_at(pose, 3)))
        misses = x - z_0[0], y - z_0[1], z - z_0[2], *turn
        self._count = count = min(self._count + 1, _MEMORY)
        means, variances = self._mean_squares, []
        for axis, miss in enumerate(misses):
            square, own = miss * miss, stddev[axis] * stddev[axis]
            # In an occlusion the pose is far off. That must show at once, and not linger.
            means[axis] += (min(square, 9 * (means[axis] + own)) - means[axis]) / count
            variances.append(own + max(means[axis], square / 4))
        to_parent = list(zip(*axes, strict=True))  # ROS states this about the parent's axes.
        return _blocks(_diagonal(variances[:3]), turned_variances(to_parent, variances[3:]))


def _diagonal(variances: Vector) -> list[float]:
    x, y, z = variances
    return [x, 0.0, 0.0, 0.0, y, 0.0, 0.0, 0.0, z]


def _blocks(linear: list[float], angular: list[float]) -> list[float]:
    matrix = [0.0] * 36
    matrix[0:3], matrix[6:9], matrix[12:15] = linear[:3], linear[3:6], linear[6:]
    matrix[21:24], matrix[27:30], matrix[33:36] = angular[:3], angular[3:6], angular[6:]
    matrix[::7] = [variance + LEAST_VARIANCE for variance in matrix[::7]]
    return matrix
