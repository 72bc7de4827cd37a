"""Angles, vectors, variances and poses, turned. In plain Python, which beats numpy at 3 × 3."""

import math
from collections.abc import Callable, Sequence
from typing import Any

from fter_ros.core.rotations import from_rotation_vector, product, quaternion_at, rotation_vector

Pose = tuple[float, ...]  # x, y, z, qx, qy, qz, qw
Vector = Sequence[float]
Matrix = Sequence[Vector]  # By rows.


def _angle(sine: float, cosine: float) -> float:
    # Drivers send an all-zero quaternion for "unknown". That is no angle, so it must be dropped.
    return math.atan2(sine, cosine) if sine or cosine else math.nan


def _roll(q: Any) -> float:
    return _angle(2 * (q.w * q.x + q.y * q.z), q.w * q.w - q.x * q.x - q.y * q.y + q.z * q.z)


def _pitch(q: Any) -> float:
    cosine = math.hypot(q.w + q.y, q.x - q.z) * math.hypot(q.w - q.y, q.x + q.z)
    return _angle(2 * (q.w * q.y - q.x * q.z), cosine)


def _yaw(q: Any) -> float:
    return _angle(2 * (q.w * q.z + q.x * q.y), q.w * q.w + q.x * q.x - q.y * q.y - q.z * q.z)


ANGLES: dict[str, Callable[[Any], float]] = {"roll": _roll, "pitch": _pitch, "yaw": _yaw}


def body_axes(attitude: Vector) -> Matrix:
    """Return the body's axes as rows: the matrix that turns a parent's vector into the body's."""
    x, y, z, w = attitude
    return (
        (1 - 2 * (y * y + z * z), 2 * (x * y + z * w), 2 * (x * z - y * w)),
        (2 * (x * y - z * w), 1 - 2 * (x * x + z * z), 2 * (y * z + x * w)),
        (2 * (x * z + y * w), 2 * (y * z - x * w), 1 - 2 * (x * x + y * y)),
    )


def turned(matrix: Matrix, vector: Vector) -> list[float]:
    x, y, z = vector
    return [a * x + b * y + c * z for a, b, c in matrix]


def turned_variances(matrix: Matrix, variances: Vector) -> list[float]:
    """Return M diag(variances) Mᵀ, flat and exactly symmetric."""
    (a, b, c), (d, e, f), (g, h, i) = matrix
    p, q, r = variances
    xy = a * d * p + b * e * q + c * f * r
    xz = a * g * p + b * h * q + c * i * r
    yz = d * g * p + e * h * q + f * i * r
    xx = a * a * p + b * b * q + c * c * r
    yy = d * d * p + e * e * q + f * f * r
    zz = g * g * p + h * h * q + i * i * r
    return [xx, xy, xz, xy, yy, yz, xz, yz, zz]


def normalized(pose: Pose) -> Pose | None:
    """Return nothing for a pose that tf2 refuses: not finite, or with no unit quaternion."""
    x, y, z, a, b, c, w = pose
    norm = math.hypot(a, b, c, w)
    if not (abs(norm * norm - 1) < 0.01 and math.isfinite(x + y + z)):
        return None
    return x, y, z, a / norm, b / norm, c / norm, w / norm


def composed(outer: Pose, inner: Pose) -> Pose:
    x, y, z, a, b, c, w = outer
    p, q, r, d, e, f, v = inner
    i, j, k = 2 * (b * r - c * q), 2 * (c * p - a * r), 2 * (a * q - b * p)
    return (
        x + p + w * i + b * k - c * j,
        y + q + w * j + c * i - a * k,
        z + r + w * k + a * j - b * i,
        *product((a, b, c, w), (d, e, f, v)),
    )


def inverted(pose: Pose) -> Pose:
    x, y, z, a, b, c, w = pose
    return composed((0.0, 0.0, 0.0, -a, -b, -c, w), (-x, -y, -z, 0.0, 0.0, 0.0, 1.0))


def blended(start: Pose, end: Pose, share: float) -> Pose:
    """Go this share of the way along a straight line, and of the shortest turn."""
    x, y, z, *turn = composed(inverted(start), end)
    a, b, c = rotation_vector(quaternion_at(turn, 0))
    part = from_rotation_vector((share * a, share * b, share * c))
    return composed(start, (share * x, share * y, share * z, *part))
