"""A recorded signal, as a replay takes it."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray


@dataclass(frozen=True)
class Signal:
    """One channel's samples in the order of their arrival, faults and all. Times are in ns."""

    name: str
    values: NDArray[np.float64]
    received: NDArray[np.int64]  # When the node would have got each sample. It never decreases.
    stamps: NDArray[np.int64] | None = None  # None: the messages have no header.
    is_angle: bool = False  # Of a quaternion, so it wraps at 2π whatever `wrap` says.
    from_table: bool = False  # The stamps are the only clock, so even a zero is a real time.

    @classmethod
    def from_times(
        cls, name: str, times: NDArray[np.int64], values: NDArray[np.float64]
    ) -> "Signal":
        """Return a signal that has one clock only, as a table's column does."""
        return cls(name, values, _arrivals(times), times, from_table=True)

    @property
    def times(self) -> NDArray[np.int64]:
        """The stamps if they advance, and else the times of receipt."""
        stamps = self.stamps
        if stamps is None or (len(stamps) > 1 and np.mean(np.diff(stamps) > 0) < 0.25):
            return self.received
        return stamps

    @property
    def interval(self) -> float | None:
        """The median time between two samples in seconds, if there is one."""
        return _median_step(self.times) / 1e9 or None


def _median_step(times: NDArray[np.int64]) -> int:
    steps = np.diff(times)
    steps = steps[steps > 0]
    return round(float(np.median(steps))) if len(steps) else 0


def _arrivals(times: NDArray[np.int64]) -> NDArray[np.int64]:
    """Return when a live node would have got these rows: its clock runs on where theirs jumps."""
    steps = np.diff(times)
    if (steps >= 0).all():
        return times
    usual = _median_step(times)
    jump = max(10 * usual, 10**8)
    # One row with a stray time arrives right after the row before it.
    stray = np.flatnonzero((abs(steps[:-1]) > jump) & (abs(steps[:-1] + steps[1:]) <= jump))
    steps[stray + 1] += steps[stray]
    steps[stray] = 0
    steps[steps < -jump] = usual
    return np.maximum.accumulate(np.concatenate([times[:1], times[0] + np.cumsum(steps)]))
