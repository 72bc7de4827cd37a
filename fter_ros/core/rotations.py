"""Unit quaternions (x, y, z, w) and vectors, as tuples. Compiled, they are C structs."""

from collections.abc import Sequence
from typing import TypeAlias

from fter_ros.core import maths

Quaternion: TypeAlias = "tuple[float, float, float, float]"
Triple: TypeAlias = "tuple[float, float, float]"


def quaternion_at(numbers: Sequence[float], at: int) -> Quaternion:
    return numbers[at], numbers[at + 1], numbers[at + 2], numbers[at + 3]


def product(a: Quaternion, b: Quaternion) -> Quaternion:
    ax, ay, az, aw = a
    bx, by, bz, bw = b
    return (
        aw * bx + ax * bw + ay * bz - az * by,
        aw * by - ax * bz + ay * bw + az * bx,
        aw * bz + ax * by - ay * bx + az * bw,
        aw * bw - ax * bx - ay * by - az * bz,
    )


def inverse(q: Quaternion) -> Quaternion:
    return -q[0], -q[1], -q[2], q[3]


def rotated(q: Quaternion, v: Triple) -> Triple:
    x, y, z, _ = product(product(q, (v[0], v[1], v[2], 0.0)), inverse(q))
    return x, y, z


def rotation_vector(q: Quaternion) -> Triple:
    """Return the axis times the angle, the shorter way round, so that q and −q give the same."""
    x, y, z, w = q
    sine = maths.sqrt(x * x + y * y + z * z)
    factor = maths.copysign(2.0 * maths.atan2(sine, abs(w)) / sine, w) if sine else 0.0
    return factor * x, factor * y, factor * z


def from_rotation_vector(v: Triple) -> Quaternion:
    angle = maths.sqrt(v[0] * v[0] + v[1] * v[1] + v[2] * v[2])
    if not 0.0 < angle < maths.INFINITY:
        return 0.0, 0.0, 0.0, 1.0
    factor = maths.sin(angle / 2) / angle
    return factor * v[0], factor * v[1], factor * v[2], maths.cos(angle / 2)
