"""`auto` with its screening, for the Python interface: a row for every sample, and no clocks.

Time is counted in first intervals, so that its unit cannot matter.
"""

import numpy as np

from fter_ros.analysis.replay import replay_every_sample
from fter_ros.core.arrays import Array, Times
from fter_ros.core.errors import FterError
from fter_ros.recordings.signal import Signal
from fter_ros.settings.declarations import Settings
from fter_ros.stream.flow import take
from fter_ros.stream.predict import error_bars, predict
from fter_ros.stream.sources import Source
from fter_ros.stream.stream import Stream

_FIRST_INTERVAL = 10_000_000  # In the stream's ns.
_LONGEST = 10**9  # First intervals.


class AutoSeries:
    """One sample at a time."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._stream = Stream(settings)
        self._stream.set_input([Source("")], has_stamps=False)
        self._first_dt = 0.0
        self._now = 0
        self._units = np.ones(settings.order + 1)

    def step(self, value: float, dt: float) -> Array:
        if self._stream.state.tracks[0].counts.accepted:
            if not self._first_dt:
                self._first_dt = dt
                settings, self._units = _rescaled(self._settings, dt)
                self._stream.reconfigure(settings, 0)
            self._now += int(_steps(np.array([dt / self._first_dt]))[0])
        state, out = self._stream.state, [0.0] * len(self._units)
        take(state, state.tracks[0], (value,), self._now, 0, 0, 0)
        predict(state, state.tracks[0], self._now, out)
        return _finite(out, self._units)

    def stddev(self) -> Array:
        state, out = self._stream.state, [0.0] * len(self._units)
        error_bars(state, state.tracks[0], self._now, out)
        return _finite(out, self._units)


def auto_array(values: Array, intervals: Array, settings: Settings, stddev: bool) -> list[Array]:
    """Return what `AutoSeries` gives for each sample, and its error bars if they are wanted."""
    if not len(values):
        return [np.empty((0, settings.order + 1))] * (1 + stddev)
    first_dt = float(intervals[0]) if len(values) > 1 else 1.0
    settings, units = _rescaled(settings, first_dt)
    steps = np.broadcast_to(_steps(intervals / first_dt), len(values) - 1)
    if steps.sum(dtype=float) > 2.0**62:
        raise FterError("times span too many of their first interval")
    signal = Signal("values", values, np.append(0, np.cumsum(steps)))
    result = replay_every_sample(signal, settings, stddev)
    return [
        _finite(array[:, 0], units) for array in (result.estimates, result.stddev)[: 1 + stddev]
    ]


def _rescaled(settings: Settings, first_dt: float) -> tuple[Settings, Array]:
    """Return the settings in the stream's time, and what turns its derivatives into the user's."""
    speed = _FIRST_INTERVAL * 1e-9 / first_dt
    units = speed ** np.arange(settings.order + 1.0)
    return settings.updated({"bandwidth": settings.bandwidth / speed}), units


def _steps(ratios: Array) -> Times:
    steps = np.rint(np.minimum(ratios, _LONGEST) * _FIRST_INTERVAL)
    return np.array(np.maximum(steps, 1), np.int64)


def _finite(estimates: Array | list[float], units: Array) -> Array:
    with np.errstate(over="ignore", invalid="ignore"):
        return np.nan_to_num(units * estimates)
