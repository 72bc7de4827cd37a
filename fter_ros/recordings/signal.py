"""A recorded signal, as a replay takes it.

A bag's signal is named `/topic:field`. A number named `/topic` alone is `/topic:data`.
A table's column may have any name, so look at `Signal.from_table` first.
"""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from fter_ros.core.arrays import Array, Times
from fter_ros.stream.clocks import CRAWL
from fter_ros.stream.sources import ANGLE, POSE, SCALAR, Source

_CLUMP = 256  # Samples. Longer clumps than this are not seen through.


@dataclass(frozen=True)
class Signal:
    """A scalar's or a pose's samples in their order of arrival, faults and all. Times in ns."""

    name: str
    values: Array  # (N,), or (N, 7) for a pose.
    received: Times  # When the node would have got each sample. It never decreases.
    stamps: Times | None = None  # None: the messages have no header.
    is_angle: bool = False  # Of a quaternion, so it wraps at 2π whatever `wrap` says.
    from_table: bool = False  # The stamps are the only clock, so even a zero is a real time.
    joint: str = ""  # The name of the joint whose position this is.

    @classmethod
    def from_times(cls, name: str, times: Times, values: Array) -> "Signal":
        """Return a signal that has one clock only, as a table's column does."""
        return cls(name, values, _arrivals(times), times, from_table=True)

    @property
    def source(self) -> Source:
        kind = POSE if self.values.ndim == 2 else ANGLE if self.is_angle else SCALAR
        return Source(self.name, kind, is_joint=bool(self.joint))

    @cached_property
    def times(self) -> Times:
        """The stamps if they advance as the arrivals do, and else the times of receipt."""
        stamps, received = self.stamps, self.received
        if stamps is None or len(stamps) < 2 or self.from_table:
            return received if stamps is None else stamps
        if np.mean(np.diff(stamps) > 0) < 0.1:
            return received
        crawls = CRAWL * float(median_step(stamps)) < median_step(received)
        return received if crawls else stamps

    @cached_property
    def interval(self) -> float | None:
        """The usual time between two samples in seconds, if there is one.

        That is the median, or the mean over many samples if they come in clumps.
        """
        times, median = self.times, median_step(self.times)
        if (span := min(_CLUMP, len(times) // 4)) > 1 and median:
            steps = np.diff(times)
            is_new = (self.values[1:] != self.values[:-1]).reshape(len(steps), -1).any(axis=1)
            mean = float(np.median(times[span::span] - times[:-span:span])) / span
            if np.mean((steps >= 0) & (steps < mean / 4) & is_new) > 0.1:
                return mean / 1e9
        return median / 1e9 or None


@dataclass(frozen=True)
class BagSignal(Signal):
    """A signal, with what else the node would know of it."""

    asked: str = ""  # The name that it was read by, which may stand for several signals.
    path: str = ""  # Of its field.
    frames: tuple[str, str] = "", ""  # The parent's and the child's.
    efforts: Array = field(default_factory=lambda: np.empty(0))  # The joint's.


def median_step(times: Times) -> int:
    steps = np.diff(times)
    steps = steps[steps > 0]
    return round(float(np.median(steps))) if len(steps) else 0


def _arrivals(times: Times) -> Times:
    """Return when a live node would have got these rows: its clock runs on where theirs jumps."""
    steps = np.diff(times)
    if (steps >= 0).all():
        return times
    usual = median_step(times)
    jump = max(10 * usual, 10**8)
    # One row with a stray time arrives right after the row before it.
    stray = np.flatnonzero((abs(steps[:-1]) > jump) & (abs(steps[:-1] + steps[1:]) <= jump))
    steps[stray + 1] += steps[stray]
    steps[stray] = 0
    steps[steps < -jump] = usual
    return np.maximum.accumulate(np.concatenate([times[:1], times[0] + np.cumsum(steps)]))


def topic_of(name: str) -> str | None:
    """Return the topic of a bag's signal, or None if the name is not of that form."""
    return name.partition(":")[0].strip() if name.startswith("/") else None


def field_of(name: str) -> str | None:
    """Return the field path of a bag's signal, or None if the name is not of that form."""
    return name.partition(":")[2].strip() or "data" if name.startswith("/") else None
