"""What a bag and a table both offer, and how long work reports its progress."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, Protocol

import numpy as np

from fter_ros.recordings.signal import Signal

Progress = Callable[[float], None]  # Called with the fraction done, from 0 to 1.

GAP_INTERVALS = 3  # A silence of more than this many usual intervals is a gap.


def unwatched(fraction: float) -> None:
    """The default, for work that nobody watches."""


@dataclass(frozen=True)
class Timing:
    """How regular a signal's samples are. Times are in seconds."""

    count: int
    clock: str = ""  # "header" or "receipt" in a bag.
    rate: float | None = None  # The mean outside gaps, in Hz. None: time is unknown or stands.
    jitter: float = 0.0  # The standard deviation of the intervals outside gaps.
    gaps: int = 0
    longest: float = 0.0  # The longest interval.
    out_of_order: int = 0  # Samples whose time is not after the one before.

    @classmethod
    def of(cls, signal: Signal) -> "Timing":
        times, interval = signal.times, signal.interval
        clock = "" if signal.from_table else "header" if times is signal.stamps else "receipt"
        if interval is None:
            return cls(len(times), clock)
        steps = np.diff(times) / 1e9
        usual = steps[(steps > 0) & (steps <= GAP_INTERVALS * interval)]
        if not len(usual):
            return cls(len(times), clock)
        back = int(np.sum(steps <= 0))
        gaps = len(steps) - len(usual) - back
        rate, jitter = 1 / float(usual.mean()), float(usual.std())
        return cls(len(times), clock, rate, jitter, gaps, float(steps.max()), back)


class Summary(NamedTuple):
    """What a topic holds. The dictionaries are sets that keep their order."""

    type: str
    default: list[str]  # What is read when no field is named.
    frames: dict[str, None]
    names: dict[str, None]


@dataclass(frozen=True)
class Contents:
    signals: dict[str, Timing]
    others: dict[str, str]  # The topics or columns that give no signal, each with the reason.
    topics: dict[str, Summary] = field(default_factory=dict)


class Recording(Protocol):
    def read(self, names: Sequence[str], progress: Progress = unwatched) -> list[Signal]:
        """Return the signals that each name stands for, with the samples in order of arrival."""

    def contents(self, progress: Progress = unwatched) -> Contents:
        """Return every signal that `read` can give."""
