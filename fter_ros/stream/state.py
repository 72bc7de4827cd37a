"""Everything that the stages read and write.

These are plain objects in the node. A compiled replay gets numpy records with the same attributes.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from fter_ros.core.arrays import Vector
from fter_ros.core.estimator import Estimator
from fter_ros.stream.counts import Counts
from fter_ros.stream.reading import Reading
from fter_ros.stream.rules import Rules
from fter_ros.stream.screen.state import Screen
from fter_ros.stream.screen.trend import Axis
from fter_ros.stream.sources import Source
from fter_ros.stream.timing import Timing


@dataclass
class Feed:
    """How far the estimator has been fed. Times are in ns."""

    time: int = 0  # Of its last sample, on the screen's clock.
    # Under HOLD: the values that wait for a tick, their last step, and the last tick's time.
    held: list[float] = field(default_factory=lambda: [0.0] * 6)
    stairs: list[float] = field(default_factory=lambda: [0.0] * 6)
    tick: int = 0
    # After a fault, nothing is published until the velocity's error bar is near its old size.
    is_interrupted: bool = False
    old_error: float = 0.0
    recovery_start: int = 0
    recovery_samples: int = 0  # 0: it has recovered.
    stop_counted: int = 0  # `Counts.accepted` at the last silence that was taken for a stop.


@dataclass
class Track:
    """One source on its way through the stages."""

    first: int = 0  # Its channels, among those of all sources.
    end: int = 0
    reading: Reading = field(default_factory=Reading)
    timing: Timing = field(default_factory=Timing)
    screen: Screen = field(default_factory=Screen)
    feed: Feed = field(default_factory=Feed)
    counts: Counts = field(default_factory=Counts)
    is_dropping: bool = False  # The latest reading was not finite, or out of range.


class State(NamedTuple):
    rules: Rules
    tracks: Vector
    axes: Vector  # One for each channel.
    estimator: Estimator
    scratch: Vector  # For one channel's estimates.


def add_track(tracks: list[Track], axes: list[Axis], source: Source, time_source: int) -> None:
    track = Track(len(axes), len(axes) + len(source.channels), Reading(source.kind))
    track.timing.clocks.source = time_source
    tracks.append(track)
    axes += [Axis(samples=1, floor=source.floor) for _ in source.channels]


def channel_names(sources: Sequence[Source]) -> list[str]:
    return [name for source in sources for name in source.channels]
