"""Unit quaternions (x, y, z, w) and vectors, as tuples."""

import math

from fter_ros.core.arrays import Vector
from fter_ros.core.compiled import kernel

Quaternion = tuple[float, float, float, float]
Triple = tuple[float, float, float]


@kernel
def quaternion_at(numbers: Vector, at: int) -> Quaternion:
    return numbers[at], numbers[at + 1], numbers[at + 2], numbers[at + 3]


@kernel
def product(a: Quaternion, b: Quaternion) -> Quaternion:
    (ax, ay, az, aw), (bx, by, bz, bw) = a, b
    return (
        aw * bx + ax * bw + ay * bz - az * by,
        aw * by - ax * bz + ay * bw + az * bx,
        aw * bz + ax * by - ay * bx + az * bw,
        aw * bw - ax * bx - ay * by - az * bz,
    )


@kernel
def inverse(q: Quaternion) -> Quaternion:
    return -q[0], -q[1], -q[2], q[3]


@kernel
def rotated(q: Quaternion, v: Triple) -> Triple:
    x, y, z, _ = product(product(q, (v[0], v[1], v[2], 0.0)), inverse(q))
    return x, y, z


@kernel
def rotation_vector(q: Quaternion) -> Triple:
    """Return the axis times the angle, the shorter way round, so that q and −q give the same."""
    x, y, z, w = q
    sine = math.sqrt(x * x + y * y + z * z)
    factor = math.copysign(2.0 * math.atan2(sine, abs(w)) / sine, w) if sine else 0.0
    return factor * x, factor * y, factor * z


@kernel
def from_rotation_vector(v: Triple) -> Quaternion:
    angle = math.sqrt(v[0] * v[0] + v[1] * v[1] + v[2] * v[2])
    if not 0.0 < angle < math.inf:
        return 0.0, 0.0, 0.0, 1.0
    factor = math.sin(angle / 2) / angle
    return factor * v[0], factor * v[1], factor * v[2], math.cos(angle / 2)
