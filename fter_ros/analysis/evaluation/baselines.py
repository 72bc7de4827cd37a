"""The usual methods, each at its best setting for a trial."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from fter_ros.analysis.evaluation import filters
from fter_ros.analysis.evaluation.feed import Feed, feed, feed_names
from fter_ros.analysis.evaluation.search import scan
from fter_ros.analysis.evaluation.trial import Trial, rms
from fter_ros.core.arrays import Array

BASELINES = {
    "difference": "finite difference",
    "butterworth": "difference + low-pass",
    "savitzky_golay": "Savitzky-Golay",
    "kalman": "Kalman",
}
_MAX_ORDER = 10
_PATIENCE = 2  # Orders in a row that must bring nothing before the search ends.


@dataclass(frozen=True)
class Baseline:
    method: str
    input: str  # The name of a feed.
    order: int = 0
    frequency: float = 0.0  # Hz. For Savitzky–Golay, one over the window's duration.

    def estimate(self, trial: Trial) -> Array:
        return self.on(feed(trial, self.input))

    def on(self, source: Feed) -> Array:
        """Raises a ValueError if no such filter exists at the feed's rate."""
        derivative, count = source.derivative, source.useful_derivatives
        cycles = self.frequency * source.series.interval
        if self.method == "difference":
            if self.input == "as_sampled":
                return _divided_difference(source)
            return source.through(filters.difference(derivative))
        if self.method == "butterworth":
            return source.through(filters.butterworth(derivative, self.order, min(cycles, 0.499)))
        if self.method == "savitzky_golay":
            window = self._window(source.series.interval)
            return source.through(filters.savitzky_golay(derivative, self.order, window, count))
        return source.through(filters.kalman(derivative, self.order, cycles, count))

    def settings(self, trial: Trial) -> dict[str, Any]:
        named: dict[str, Any] = {}
        if self.method == "savitzky_golay":
            interval = feed(trial, self.input).series.interval
            named = {"order": self.order, "window": self._window(interval)}
        elif self.method != "difference":
            named = {"order": self.order, "bandwidth": self.frequency}
        return {**named, "input": self.input}

    def _window(self, interval: float) -> int:
        return max(round(1 / (self.frequency * interval)), self.order + 1, 2)


def best_baseline(method: str, trial: Trial, excerpts: Sequence[Trial]) -> Baseline:
    """Return the setting with the least RMS error on the excerpts of a trial."""
    found = [
        candidate for name in feed_names(trial) for candidate in _candidates(method, name, excerpts)
    ]
    return min(found, key=lambda candidate: candidate[0])[1]


def _candidates(
    method: str, name: str, trials: Sequence[Trial]
) -> Iterator[tuple[float, Baseline]]:
    """Yield the best of each order, going up for as long as that helps."""
    feeds = [feed(trial, name) for trial in trials]
    interval = feeds[0].series.interval
    slowest = 1 / (interval * max(len(source.series.times) for source in feeds))

    def error(baseline: Baseline) -> float:
        try:
            return rms([baseline.on(f) - t.target for f, t in zip(feeds, trials, strict=True)])
        except (ValueError, np.linalg.LinAlgError):  # No steady state can be computed.
            return math.inf

    def cost_of(order: int) -> Callable[[float], float]:
        return lambda hz: error(Baseline(method, name, order, hz)) if hz >= slowest else math.inf

    if method == "difference":
        yield error(Baseline(method, name)), Baseline(method, name)
        return
    best, best_order = math.inf, 0
    for order in range(1 if method == "butterworth" else trials[0].derivative, _MAX_ORDER + 1):
        cost, frequency = scan(cost_of(order), 2 * slowest, 1 / interval, 2.0, 1.01)
        if method == "savitzky_golay":  # Against hum, one sample more or less matters much.
            window = round(1 / (frequency * interval))
            nearby = [1 / (w * interval) for w in range(max(2, window - 10), window + 11)]
            cost, frequency = min((cost, frequency), *((cost_of(order)(f), f) for f in nearby))
        yield cost, Baseline(method, name, order, frequency)
        if cost < best:
            best, best_order = cost, order
        elif order >= best_order + _PATIENCE:
            return


def _divided_difference(source: Feed) -> Array:
    """The finite difference over the samples' own times, which jitter does not upset."""
    times, values = source.series.times, source.series.values
    run = np.cumsum(source.series.starts)
    for i in range(1, source.derivative + 1):
        slopes = i * np.diff(values)[i - 1 :] / (times[i:] - times[:-i])
        values = np.append(np.zeros(i), np.where(run[i:] == run[:-i], slopes, 0.0))
    return values[source.latest]
