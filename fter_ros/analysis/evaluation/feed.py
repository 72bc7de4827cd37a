"""How irregular samples reach a filter that expects regular ones."""

from dataclasses import dataclass

import numpy as np

from fter_ros.analysis.evaluation.filters import Filter
from fter_ros.analysis.evaluation.series import Indices, Series
from fter_ros.analysis.evaluation.trial import Trial
from fter_ros.core.arrays import Array
from fter_ros.core.fixed import NEAR

_REGULAR = 1e-4  # Of an interval: less jitter than this changes no score.


@dataclass(frozen=True)
class Feed:
    series: Series
    derivative: int
    latest: Indices  # For each scored row, the newest value that it may use,
    age: Array  # and the seconds since then.

    @property
    def useful_derivatives(self) -> int:
        """Higher derivatives serve only to predict across the age."""
        return 4 if np.max(np.abs(self.age)) > _REGULAR * self.series.interval else 1

    def through(self, run_filter: Filter) -> Array:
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
            total = column + total * self.age / ((i + 1) * series.interval)
        return total / series.interval**self.derivative


def feed_names(trial: Trial) -> list[str]:
    """Return the ways that differ for this recording. A baseline gets the best of them."""
    series = trial.rows.series
    jitter = np.ptp(np.diff(series.times)[~series.starts[1:]])
    names = ["as_sampled", "resampled"] if jitter > _REGULAR * series.interval else ["as_sampled"]
    return [*names, "held"] if trial.rows.settings.sampling == "hold" else names


def feed(trial: Trial, name: str) -> Feed:
    series, latest = trial.rows.series, trial.rows.latest
    if name == "resampled":
        series, source = _resampled(series)
        latest = np.searchsorted(source, latest, "right") - 1
    elif name == "held":
        run = np.cumsum(series.starts)[latest]
        series = Series(trial.rows.times, series.values[latest], np.diff(run, prepend=0) > 0)
        latest = np.arange(len(latest))
    latest = latest[trial.scored]
    return Feed(series, trial.derivative, latest, trial.times - series.times[latest])


def _resampled(series: Series) -> tuple[Series, Indices]:
    """Interpolate on a grid as the node does. Also return the sample that yields each point."""
    period = float(np.median(np.diff(series.times)[~series.starts[1:]]))
    grids, sources = [], []
    for run in series.runs:
        times = series.times[run]
        reach = times + np.minimum(period, np.diff(times, prepend=times[0])) / NEAR
        grids.append(times[0] + period * np.arange((reach[-1] - times[0]) // period + 1))
        sources.append(run.start + np.searchsorted(reach[:-1], grids[-1]))
    times, source = np.concatenate(grids), np.concatenate(sources)
    slopes = np.append(0.0, np.diff(series.values) / np.diff(series.times))
    values = series.values[source] - slopes[source] * (series.times[source] - times)
    return Series(times, values, series.starts[source]), source
