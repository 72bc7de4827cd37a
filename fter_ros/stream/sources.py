"""What goes into a stream, as readings that are each timed and screened, and what comes out."""

from collections.abc import Sequence
from typing import NamedTuple

SCALAR, ANGLE, POSE = range(3)  # An ANGLE is a quaternion's, and wraps at 2π whatever `wrap` says.
POSE_AXES = ("x", "y", "z", "rx", "ry", "rz")
SIMULATOR_JITTER = 1e-8  # Metres or radians. A physics engine shakes a body at rest by less.


class Source(NamedTuple):
    """One number, or a pose as x, y, z, qx, qy, qz, qw.

    A pose has six channels: its position in the parent's frame, and the rotation summed about the
    body's own axes, whose first derivative is the angular velocity in the body's frame.
    """

    name: str
    kind: int = SCALAR
    is_joint: bool = False

    @property
    def floor(self) -> float:
        """Return the size below which no change is a fault. It needs a known unit."""
        return SIMULATOR_JITTER if self.is_joint or self.kind != SCALAR else 0.0

    @property
    def channels(self) -> tuple[str, ...]:
        if self.kind != POSE:
            return (self.name,)
        return tuple(f"{self.name}.{axis}".lstrip(".") for axis in POSE_AXES)


class Estimate(NamedTuple):
    time: int  # On the node's clock.
    values: list[float]  # z_0 … z_n of each channel in turn.
    ready: list[bool]  # For each source: whether its values mean anything.
    complete: bool  # All do.


def channel_names(sources: Sequence[Source]) -> list[str]:
    return [name for source in sources for name in source.channels]
