"""A second, recorded signal as the reference, and its delay against another curve."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.ndimage import median_filter
from scipy.optimize import minimize_scalar

from fter_ros.analysis.evaluation.series import Series, inside
from fter_ros.analysis.replay import Samples
from fter_ros.core.arrays import Array

Curve = Callable[[Array], Array]  # Values at given times, NaN where there is none.

_SAME_CLOCK = 0.5  # Seconds by which the latencies of two topics on one clock may differ.
_ROWS = 20_000  # Enough to measure a delay.


@dataclass(frozen=True)
class Recorded:
    """A reference between its samples, less a delay and an offset. It is unknown in its gaps."""

    series: Series
    spans: Array
    delay: float = 0.0
    offset: float = 0.0

    def __call__(self, times: Array) -> Array:
        times = times + self.delay
        values = np.interp(times, self.series.times, self.series.values) - self.offset
        return np.where(inside(times, self.spans), values, np.nan)


def align(reference: Samples, signal: Samples) -> tuple[Recorded, str]:
    """Put a reference on the signal's time axis, and say whether by 'stamps' or by 'receipt'."""
    origin = signal.times[0]
    # The signal's latency may drift, as that of simulated time does against the wall clock.
    stride = max(1, len(signal.times) // _ROWS)
    arrived = (signal.received[::stride] - signal.received[0]) * 1e-9
    latency = arrived - (signal.times[::stride] - origin) * 1e-9
    latency = median_filter(latency, min(50, len(latency) - 1) | 1, mode="nearest")
    by_receipt = (reference.received - signal.received[0]) * 1e-9
    meanwhile = (by_receipt >= 0) & (by_receipt <= arrived[-1])
    by_receipt -= np.interp(by_receipt, arrived, latency)
    by_stamps = (reference.times - origin) * 1e-9

    apart = (by_stamps - by_receipt)[meanwhile]
    same_clock = len(apart) > 0 and abs(np.median(apart)) < _SAME_CLOCK
    times = by_stamps if same_clock else by_receipt
    # Where time went back, only the pass that ran along with the signal belongs to it.
    keep = np.flatnonzero(abs(times - by_receipt) < 10 * _SAME_CLOCK)
    keep = keep[times[keep] >= np.maximum.accumulate(times[keep])]
    starts = np.diff(np.cumsum(reference.starts)[keep], prepend=0) > 0
    series = Series(times[keep], reference.values[keep], starts)
    return Recorded(series, series.spans), "stamps" if same_clock else "receipt"


def delay_behind(curve: Curve, times: Array, values: Array, interval: float) -> float:
    """Return how many seconds `values` are behind `curve`, whatever their offset and scale."""
    stride = max(1, len(times) // _ROWS)
    times, values = times[::stride], values[::stride]

    def mismatch(delay: float) -> float:
        shifted = curve(times - delay)
        known = np.isfinite(shifted)
        if known.sum() <= len(times) / 2:
            return math.inf
        with np.errstate(all="ignore"):  # A constant has no correlation, and so no delay.
            correlation = float(np.corrcoef(values[known], shifted[known])[0, 1])
        return -abs(correlation) if math.isfinite(correlation) else math.inf

    # Go downhill from zero: a periodic signal matches itself again a whole period away.
    leap = interval if mismatch(interval) < mismatch(-interval) else -interval
    before, best, least = -leap, 0.0, mismatch(0.0)
    while (further := mismatch(best + leap)) < least:
        before, best, least = best, best + leap, further
        leap *= 1.5
    if not math.isfinite(further):
        return best
    bounds = sorted([before, best + leap])
    options = {"xatol": interval / 1000}
    return float(minimize_scalar(mismatch, bounds=bounds, method="bounded", options=options).x)
