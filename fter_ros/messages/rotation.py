"""Angles, vectors and variances under a rotation. In plain Python, which beats numpy at 3 × 3."""

import math
from collections.abc import Callable, Sequence
from typing import Any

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
