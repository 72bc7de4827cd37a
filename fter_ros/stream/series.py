"""`auto` with its screening, for the Python interface: a row for every sample, and no clocks.

Time is counted in first intervals, so that its unit cannot matter.
"""

import sys

import numpy as np

from fter_ros.core import maths
from fter_ros.core.arrays import Array
from fter_ros.core.errors import FterError
from fter_ros.settings.declarations import Settings
from fter_ros.stream.clocks import RECEIPT
from fter_ros.stream.rules import Rules
from fter_ros.stream.sources import Source
from fter_ros.stream.track import Track

FIRST_INTERVAL = 1e7  # In the stream's ns.
LONGEST = 1e9  # First intervals.
CHUNK = 10_000
LARGEST = sys.float_info.max


class AutoSeries:
    def __init__(self, settings: Settings) -> None:
        self.settings, self.width = settings, settings.order + 1
        self.track = Track(Rules(settings, 0, 1), Source(""), 0, RECEIPT)
        self.first_dt, self.speed, self.now = 0.0, 1.0, 0

    def step(self, value: float, dt: float) -> Array:
        self._take(value, dt)
        return np.array([self._scaled(self.track.z[i], i) for i in range(self.width)])

    def stddev(self) -> Array:
        self.track.write_bars(self.now)
        return np.array([self._scaled(self.track.bars[i], i) for i in range(self.width)])

    def run(self, values: list[float], intervals: list[float], stddev: bool) -> list[float]:
        """Return the estimates of each sample in turn, each followed by its bars if asked for."""
        track, numbers = self.track, []
        for k in range(len(values)):
            self._take(values[k], intervals[k])
            numbers += [self._scaled(track.z[i], i) for i in range(self.width)]
            if stddev:
                track.write_bars(self.now)
                numbers += [self._scaled(track.bars[i], i) for i in range(self.width)]
        return numbers

    def _take(self, value: float, dt: float) -> None:
        track = self.track
        if track.counts.accepted:
            if not self.first_dt:
                self._rescale(dt)
            step = int(
                max(maths.floor(min(dt / self.first_dt, LONGEST) * FIRST_INTERVAL + 0.5), 1.0)
            )
            if self.now > 4e18:
                raise FterError("times span too many of their first interval")
            self.now += step
        track.incoming[0] = value
        track.take(self.now, 0, 0, 0)
        track.predict(self.now, self.now)

    def _rescale(self, first_dt: float) -> None:
        self.first_dt, self.speed = first_dt, FIRST_INTERVAL * 1e-9 / first_dt
        self.track.reconfigure(Rules(rescaled(self.settings, self.speed), 0, 1))

    def _scaled(self, z: float, order: int) -> float:
        for _ in range(order):
            z *= self.speed
        return min(max(z, -LARGEST), LARGEST) if z == z else 0.0


def rescaled(settings: Settings, speed: float) -> Settings:
    """Return the settings for a time in which one of the user's seconds lasts `speed`."""
    hertz = {name: getattr(settings, name) / speed for name in ("bandwidth", "min_bandwidth")}
    return settings.updated({**hertz, "notch": [tone / speed for tone in settings.notch]})


def auto_array(values: Array, intervals: Array, settings: Settings, stddev: bool) -> list[Array]:
    """Return what `AutoSeries` gives for each sample, and its error bars if they are wanted."""
    series, rows = AutoSeries(settings), np.empty((len(values), 1 + stddev, settings.order + 1))
    steps = np.append(1.0, np.broadcast_to(intervals, max(len(values) - 1, 0)))
    for first in range(0, len(values), CHUNK):
        part = slice(first, first + CHUNK)
        rows[part].flat[:] = series.run(values[part].tolist(), steps[part].tolist(), stddev)
    return [rows[:, i].copy() for i in range(1 + stddev)]
