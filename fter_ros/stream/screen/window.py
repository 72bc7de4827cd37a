"""The samples that screening has in hand, and what it decides of them. Times are in ns."""

from dataclasses import dataclass, field

from fter_ros.core.arrays import Vector
from fter_ros.core.compiled import kernel
from fter_ros.stream.screen.trend import SLOTS, learn

PERIOD_MEMORY = 30


@dataclass
class Window:
    """Each slot has its times here, and its values in the axes."""

    held: int = 0  # The slots that wait for a verdict. The next sample goes behind them.
    times: list[int] = field(default_factory=lambda: [0] * SLOTS)  # On the screen's clock.
    arrivals: list[int] = field(default_factory=lambda: [0] * SLOTS)  # On the node's.
    numbers: list[int] = field(default_factory=lambda: [0] * SLOTS)  # Among the accepted samples.

    # The verdict on the latest sample.
    passed: int = 0  # A bit for each slot that goes on to the estimator.
    starts: bool = False  # The first of those is a start.
    jumped: bool = False  # Slot 0 is the first after a jump.

    learnt_time: int = 0  # Of the last sample that the axes learnt from.
    period: float = 1.0  # The mean time between such samples, in seconds.
    periods_seen: int = 0


@kernel
def seconds_to(window: Window, slot: int) -> float:
    return (window.times[slot] - window.learnt_time) * 1e-9


@kernel
def learn_slot(window: Window, axes: Vector, slot: int) -> None:
    time = window.times[slot]
    dt, window.learnt_time = (time - window.learnt_time) * 1e-9, time
    period = window.period
    for axis in axes:
        learn(axis, axis.values[slot], dt, period)
    window.periods_seen += window.periods_seen < PERIOD_MEMORY
    window.period += ((dt if dt < 20.0 * period else 20.0 * period) - period) / window.periods_seen
