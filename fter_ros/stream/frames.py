"""From a reading to a continuous value on each axis, and back for the estimates.

Wraps are undone, and a rotation is summed about the body's axes. A jump moves the anchors: the same
place as the sensor gives it, and as the estimator knows it.
"""

from typing import TypeAlias

from fter_ros.core import maths, rotations
from fter_ros.core.rotations import Quaternion, Triple

Numbers: TypeAlias = "list[float]"  # Compiled, it is a C array.


class Frame:
    """The frame of one number, which wraps with the period `wrap` unless that is 0."""

    def __init__(self, wrap: float) -> None:
        self.wrap = wrap
        self.anchor, self.continuous_anchor = [0.0] * 3, [0.0] * 3
        self.has_jumped = False
        self.latest = self.unwrapping = 0.0  # The last number as it came, and what is added to it.

    def copy_from(self, other: "Frame") -> None:
        for i in range(3):
            self.anchor[i], self.continuous_anchor[i] = other.anchor[i], other.continuous_anchor[i]
        self.has_jumped = other.has_jumped
        self.latest, self.unwrapping = other.latest, other.unwrapping

    def begin(self, numbers: Numbers) -> None:
        for i in range(3):
            self.anchor[i] = self.continuous_anchor[i] = 0.0
        self.has_jumped, self.latest, self.unwrapping = False, numbers[0], 0.0

    def measure(self, numbers: Numbers, values: Numbers) -> None:
        """Replace the values that are expected by those of the reading, with the nearest wrap."""
        if self.wrap and numbers[0] != self.latest:
            expected = values[0] - self.continuous_anchor[0] + self.anchor[0]
            turns = (numbers[0] + self.unwrapping - expected) / self.wrap
            if 0.5 < abs(turns) < 1e15:
                self.unwrapping -= maths.floor(turns + 0.5) * self.wrap
        self.latest = numbers[0]
        values[0] = numbers[0] + self.unwrapping - self.anchor[0] + self.continuous_anchor[0]

    def accept(self, numbers: Numbers, values: Numbers) -> None:
        """Note that the estimator has taken these."""

    def absorb(self, numbers: Numbers, expected: Numbers, turns_path: bool) -> None:
        """Move the anchors so that the reading gives the values that were expected."""
        self.anchor[0], self.continuous_anchor[0] = numbers[0] + self.unwrapping, expected[0]
        self.has_jumped = True

    def restore(self, z: Numbers, width: int) -> None:
        """Turn continuous estimates into ones that agree with the sensor, though unwrapped."""
        z[0] = z[0] - self.continuous_anchor[0] + self.anchor[0]

    def restore_bars(self, bars: Numbers, width: int) -> None:
        """Do the same for their error bars."""


class PoseFrame(Frame):
    """The frame of x, y, z, qx, qy, qz, qw."""

    def __init__(self) -> None:
        Frame.__init__(self, 0.0)
        self.turn = self.attitude = 0.0, 0.0, 0.0, 1.0  # Between the anchors, and the last taken.
        self.position = self.rotation = 0.0, 0.0, 0.0  # The last taken, and the sum up to it.

    def copy_from(self, other: Frame) -> None:
        pose: PoseFrame = other  # type: ignore[assignment]
        Frame.copy_from(self, other)
        self.turn, self.attitude = pose.turn, pose.attitude
        self.position, self.rotation = pose.position, pose.rotation

    def begin(self, numbers: Numbers) -> None:
        Frame.begin(self, numbers)
        self.turn, self.rotation = (0.0, 0.0, 0.0, 1.0), (0.0, 0.0, 0.0)
        self.attitude = _attitude(numbers)

    def measure(self, numbers: Numbers, values: Numbers) -> None:
        a, b = self.anchor, self.continuous_anchor
        x, y, z = rotations.rotated(
            self.turn, (numbers[0] - a[0], numbers[1] - a[1], numbers[2] - a[2])
        )
        values[0], values[1], values[2] = b[0] + x, b[1] + y, b[2] + z
        turned = rotations.product(rotations.inverse(self.attitude), _attitude(numbers))
        x, y, z = rotations.rotation_vector(turned)
        values[3], values[4], values[5] = (
            self.rotation[0] + x,
            self.rotation[1] + y,
            self.rotation[2] + z,
        )

    def accept(self, numbers: Numbers, values: Numbers) -> None:
        """Measure the next rotations from this pose. From a wild one they would not add up."""
        self.position, self.attitude = (numbers[0], numbers[1], numbers[2]), _attitude(numbers)
        self.rotation = values[3], values[4], values[5]

    def absorb(self, numbers: Numbers, expected: Numbers, turns_path: bool) -> None:
        """A relocalisation turns the path with the body, and a mistaken marker does not."""
        if turns_path:
            foreseen = self.attitude_at((expected[3], expected[4], expected[5]))
            turn = rotations.product(foreseen, rotations.inverse(_attitude(numbers)))
            self.turn = rotations.product(self.turn, turn)
        for i in range(3):
            self.anchor[i], self.continuous_anchor[i] = numbers[i], expected[i]
        self.has_jumped = True
        self.accept(numbers, expected)

    def restore(self, z: Numbers, width: int) -> None:
        back = rotations.inverse(self.turn)
        for i in range(3):
            z[i * width] -= self.continuous_anchor[i]
        for x in range(width):
            vector = z[x], z[x + width], z[x + 2 * width]
            z[x], z[x + width], z[x + 2 * width] = rotations.rotated(back, vector)
        for i in range(3):
            z[i * width] += self.anchor[i]

    def restore_bars(self, bars: Numbers, width: int) -> None:
        back = rotations.inverse(self.turn)
        for x in range(width):
            a = rotations.rotated(back, (bars[x], 0.0, 0.0))
            b = rotations.rotated(back, (0.0, bars[x + width], 0.0))
            c = rotations.rotated(back, (0.0, 0.0, bars[x + 2 * width]))
            bars[x] = maths.hypot(a[0], maths.hypot(b[0], c[0]))
            bars[x + width] = maths.hypot(a[1], maths.hypot(b[1], c[1]))
            bars[x + 2 * width] = maths.hypot(a[2], maths.hypot(b[2], c[2]))

    def attitude_at(self, rotation: Triple) -> Quaternion:
        """Return the body's attitude at a summed rotation near that of the last pose taken."""
        last = self.rotation
        since = rotation[0] - last[0], rotation[1] - last[1], rotation[2] - last[2]
        return rotations.product(self.attitude, rotations.from_rotation_vector(since))


def quaternion_norm(numbers: Numbers) -> float:
    x, y, z, w = numbers[3], numbers[4], numbers[5], numbers[6]
    return maths.sqrt(x * x + y * y + z * z + w * w)


def _attitude(numbers: Numbers) -> Quaternion:
    norm = quaternion_norm(numbers)
    return numbers[3] / norm, numbers[4] / norm, numbers[5] / norm, numbers[6] / norm
