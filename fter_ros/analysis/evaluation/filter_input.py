"""How irregular samples reach a filter that expects regular ones."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fter_ros.analysis.evaluation.filters import Filter
from fter_ros.analysis.evaluation.series import Indices, Series
from fter_ros.analysis.evaluation.trial import Trial
from fter_ros.core.arrays import Array

_REGULAR = 1e-4  # Of an interval: less jitter than this changes no score.


@dataclass(frozen=True)
class FilterInput:
    series: Series
    derivative: int
    latest: Indices  # For each scored row, the newest value that it may use,
    age: Array  # and the intervals since then.

    @cached_property
    def _is_late(self) -> bool:
        return bool(np.max(np.abs(self.age)) > _REGULAR)

    def wanted_derivatives(self, order: int, delay: int) -> range:
        """Higher derivatives serve only to predict across the age and a filter's known delay."""
        count = 4 if delay or self._is_late else 1
        return range(self.derivative, min(order + 1, self.derivative + count))

    def through(self, run_filter: Filter, delay: int = 0) -> Array:
        """Return the filter's estimate at the scored rows, predicted to them as the node's is."""
        series = self.series
        runs = [series.values[run] for run in series.runs]
        outputs = [run_filter(values - values[0]) for values in runs]
        if self.derivative == 0:
            for output, values in zip(outputs, runs, strict=True):
                output[0] = output[0] + values[0]
        total = np.zeros(len(self.latest))
        for i in reversed(range(len(outputs[0]))):
            column = np.concatenate([output[i] for output in outputs])[self.latest]
            total = column + total * (self.age + delay) / (i + 1)
        return total / series.interval**self.derivative

    def divided_difference(self) -> Array:
        """The finite difference over the samples' own times, which jitter does not upset."""
        times, values = self.series.times, self.series.values
        run = np.cumsum(self.series.starts)
        for i in range(1, self.derivative + 1):
            slopes = i * np.diff(values)[i - 1 :] / (times[i:] - times[:-i])
            values = np.append(np.zeros(i), np.where(run[i:] == run[:-i], slopes, 0.0))
        return values[self.latest]


def input_names(trial: Trial) -> list[str]:
    """Return the ways that differ for this recording. A baseline gets the best of them."""
    series = trial.rows.series
    is_regular = np.ptp(series.steps) <= _REGULAR * series.interval
    names = ["as_sampled"] if is_regular else ["as_sampled", "resampled"]
    return [*names, "held"] if trial.rows.settings.sampling == "hold" else names


def filter_input(trial: Trial, name: str) -> FilterInput:
    series, latest = trial.rows.series, trial.rows.latest
    if name == "resampled":
        grid = _grid(series)
        source = np.searchsorted(series.times, grid)  # The sample that completes each point.
        series = Series(grid, np.interp(grid, series.times, series.values), series.starts[source])
        latest = np.searchsorted(source, latest, "right") - 1
    elif name == "held":
        run = np.cumsum(series.starts)[latest]
        series = Series(trial.rows.times, series.values[latest], np.diff(run, prepend=0) > 0)
        latest = np.arange(len(latest))
    latest = latest[trial.scored]
    age = (trial.times - series.times[latest]) / series.interval
    return FilterInput(series, trial.derivative, latest, age)


def _grid(series: Series) -> Array:
    period = float(np.median(series.steps))
    return np.concatenate(
        [np.minimum(a + period * np.arange((b - a) // period + 1), b) for a, b in series.spans]
    )
