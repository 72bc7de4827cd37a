"""The read stage: from a reading to a continuous value on each axis, and back for the estimates.

Wraps are undone, and a rotation is summed about the body's axes. A jump that screening finds moves
the anchors, so that the estimator never sees it.
"""

import math
from dataclasses import dataclass, field

from fter_ros.core.arrays import Vector
from fter_ros.core.compiled import kernel
from fter_ros.core.rotations import (
    Quaternion,
    from_rotation_vector,
    inverse,
    product,
    quaternion_at,
    rotated,
    rotation_vector,
)
from fter_ros.stream.counts import NON_FINITE, OUT_OF_RANGE, Counts, count
from fter_ros.stream.rules import Rules
from fter_ros.stream.screen.trend import SLOTS, expected
from fter_ros.stream.sources import ANGLE, POSE, SCALAR

POSE_SIZE = 7


@dataclass
class Reading:
    kind: int = SCALAR
    latest: list[float] = field(default_factory=lambda: [0.0] * POSE_SIZE)  # As it came.
    unwrapping: float = 0.0  # What is added to it.
    # The same place as the sensor gives it and as the estimator knows it, and the turn between.
    anchor: list[float] = field(default_factory=lambda: [0.0] * 3)
    continuous_anchor: list[float] = field(default_factory=lambda: [0.0] * 3)
    turn: list[float] = field(default_factory=lambda: [0.0, 0.0, 0.0, 1.0])
    has_jumped: bool = False

    poses: list[float] = field(default_factory=lambda: [0.0] * (POSE_SIZE * SLOTS))  # By slot.
    pose: list[float] = field(default_factory=lambda: [0.0] * POSE_SIZE)  # The last one taken,
    rotation: list[float] = field(default_factory=lambda: [0.0] * 3)  # and the sum up to it.


@kernel
def is_usable(reading: Reading, counts: Counts, rules: Rules, numbers: Vector, now: int) -> bool:
    if reading.kind == POSE:
        # Drivers send a quaternion of zeros for "unknown".
        finite = 1e-6 < _norm(numbers) < 1e6 and math.isfinite(numbers[0] + numbers[1] + numbers[2])
    else:
        finite = math.isfinite(numbers[0])
    if not finite:
        count(counts, NON_FINITE, now)
    elif reading.kind != POSE and not rules.lowest <= numbers[0] <= rules.highest:
        count(counts, OUT_OF_RANGE, now)
    else:
        return True
    return False


@kernel
def change_from_last(reading: Reading, numbers: Vector) -> float:
    """Return 0 for a repeated reading. A pose's change has no sign."""
    change: float = numbers[0] - reading.latest[0]
    if reading.kind == POSE:
        change = abs(change)
        for i in range(1, POSE_SIZE):
            change += abs(numbers[i] - reading.latest[i])
    return change


@kernel
def begin_reading(reading: Reading, numbers: Vector) -> None:
    """Forget the wraps and the jumps, at a start."""
    reading.unwrapping, reading.has_jumped, reading.latest[0] = 0.0, False, numbers[0]
    if reading.kind == POSE:
        _store_pose(numbers, reading.pose, 0)
        for i in range(3):
            reading.rotation[i] = reading.turn[i] = 0.0
        reading.turn[3] = 1.0


@kernel
def read(reading: Reading, axes: Vector, rules: Rules, numbers: Vector, slot: int) -> None:
    """Put the reading into a slot of the axes."""
    if reading.kind == POSE:
        for i in range(POSE_SIZE):
            reading.latest[i] = numbers[i]
        _store_pose(numbers, reading.poses, POSE_SIZE * slot)
        _measure_pose(reading, axes, slot)
        return
    value = numbers[0]
    wrap = math.tau if reading.kind == ANGLE else rules.wrap
    if wrap:
        turns = (value - reading.latest[0]) / wrap
        if 0.5 < abs(turns) < 1e15:
            reading.unwrapping -= math.floor(turns + 0.5) * wrap
    reading.latest[0] = value
    value += reading.unwrapping
    if reading.has_jumped:
        value = value - reading.anchor[0] + reading.continuous_anchor[0]
    axes[0].values[slot] = value


@kernel
def take_pose(reading: Reading, axes: Vector, slot: int) -> None:
    """Measure the next rotations from this pose. From a wild one they would not add up."""
    for i in range(POSE_SIZE):
        reading.pose[i] = reading.poses[POSE_SIZE * slot + i]
    for i in range(3):
        reading.rotation[i] = axes[3 + i].values[slot]


@kernel
def absorb_jump(reading: Reading, axes: Vector, slots: int, dt: float) -> None:
    """Move the anchors so that slot 0, `dt` after the last sample taken, is as was expected."""
    if reading.kind != POSE:
        values, continuous = axes[0].values, expected(axes[0], dt)
        jumped = values[0]
        reading.anchor[0] = sensed(reading, jumped)
        reading.continuous_anchor[0], reading.has_jumped = continuous, True
        for slot in range(slots):
            values[slot] = values[slot] - jumped + continuous
        return
    rotation = expected(axes[3], dt), expected(axes[4], dt), expected(axes[5], dt)
    foreseen = attitude(reading, rotation[0], rotation[1], rotation[2])
    old_turn = quaternion_at(reading.turn, 0)
    new_turn = product(old_turn, product(foreseen, inverse(quaternion_at(reading.poses, 3))))
    # A relocalisation turns the path with the body, and a mistaken marker does not.
    if _agreement(reading, axes, slots, new_turn) > _agreement(reading, axes, slots, old_turn):
        for i in range(4):
            reading.turn[i] = new_turn[i]
    take_pose(reading, axes, 0)
    for i in range(3):
        reading.anchor[i], reading.continuous_anchor[i] = reading.poses[i], expected(axes[i], dt)
        reading.rotation[i] = rotation[i]
    reading.has_jumped = True
    for slot in range(slots):
        _measure_pose(reading, axes, slot)


@kernel
def sensed(reading: Reading, value: float) -> float:
    """Return a continuous scalar as the sensor would give it, though unwrapped."""
    if not reading.has_jumped:
        return value
    return value - reading.continuous_anchor[0] + reading.anchor[0]


@kernel
def restore_jumps(reading: Reading, out: Vector, at: int, width: int) -> None:
    """Turn continuous estimates into ones that agree with the sensor."""
    if reading.kind != POSE:
        out[at] = sensed(reading, out[at])
        return
    back = inverse(quaternion_at(reading.turn, 0))
    for i in range(3):
        out[at + i * width] -= reading.continuous_anchor[i]
    for x in range(at, at + width):
        y, z = x + width, x + 2 * width
        out[x], out[y], out[z] = rotated(back, (out[x], out[y], out[z]))
    for i in range(3):
        out[at + i * width] += reading.anchor[i]


@kernel
def turn_error_bars(reading: Reading, out: Vector, at: int, width: int) -> None:
    """Do for a position's error bars what `restore_jumps` does for its estimates."""
    back = inverse(quaternion_at(reading.turn, 0))
    for x in range(at, at + width):
        a = rotated(back, (out[x], 0.0, 0.0))
        b = rotated(back, (0.0, out[x + width], 0.0))
        c = rotated(back, (0.0, 0.0, out[x + 2 * width]))
        for i in range(3):
            out[x + i * width] = math.hypot(a[i], math.hypot(b[i], c[i]))


@kernel
def attitude(reading: Reading, rx: float, ry: float, rz: float) -> Quaternion:
    """Return the body's attitude at a summed rotation near that of the last pose taken."""
    since = rx - reading.rotation[0], ry - reading.rotation[1], rz - reading.rotation[2]
    return product(quaternion_at(reading.pose, 3), from_rotation_vector(since))


@kernel
def _norm(numbers: Vector) -> float:
    x, y, z, w = quaternion_at(numbers, 3)
    return math.sqrt(x * x + y * y + z * z + w * w)


@kernel
def _store_pose(numbers: Vector, out: Vector, at: int) -> None:
    norm = _norm(numbers)
    for i in range(POSE_SIZE):
        out[at + i] = numbers[i] if i < 3 else numbers[i] / norm


@kernel
def _measure_pose(reading: Reading, axes: Vector, slot: int) -> None:
    poses, at = reading.poses, POSE_SIZE * slot
    place = poses[at], poses[at + 1], poses[at + 2]
    if reading.has_jumped:
        a, b = reading.anchor, reading.continuous_anchor
        moved = place[0] - a[0], place[1] - a[1], place[2] - a[2]
        x, y, z = rotated(quaternion_at(reading.turn, 0), moved)
        place = b[0] + x, b[1] + y, b[2] + z
    turned = product(inverse(quaternion_at(reading.pose, 3)), quaternion_at(poses, at + 3))
    since = rotation_vector(turned)
    for i in range(3):
        axes[i].values[slot] = place[i]
        axes[3 + i].values[slot] = reading.rotation[i] + since[i]


@kernel
def _agreement(reading: Reading, axes: Vector, slots: int, turn: Quaternion) -> float:
    """Return how well the path through the slots, once turned, follows the velocity so far."""
    poses, last = reading.poses, POSE_SIZE * (slots - 1)
    path = poses[last] - poses[0], poses[last + 1] - poses[1], poses[last + 2] - poses[2]
    x, y, z = rotated(turn, path)
    return float(x * axes[0].slope + y * axes[1].slope + z * axes[2].slope)
