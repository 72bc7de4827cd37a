"""The plot of `fter run`: a row for each derivative, and a column for each channel."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from fter_ros.analysis.figures import literal, new_figure, save_figure, thinned
from fter_ros.analysis.replay import Replay
from fter_ros.core.arrays import Array, Times
from fter_ros.core.errors import FterError
from fter_ros.recordings.signal import Signal
from fter_ros.settings.declarations import Settings

MAX_SIGNALS = 12


def check_plotted(count: int) -> None:
    if count > MAX_SIGNALS:
        raise FterError(f"--plot shows at most {MAX_SIGNALS} signals, not {count}")


def plot_run(
    path: Path, signals: Sequence[Signal], result: Replay, settings: Settings, is_smoothed: bool
) -> None:
    """Plot a replay that has its details."""
    rows, columns = settings.order + 1, result.estimates.shape[1]
    check_plotted(columns)
    figure = new_figure(rows, columns, width=max(10.0, 4.5 * columns), height=2.2)
    figure.suptitle("smoothed, after " * is_smoothed + settings.summary())
    start = min(int(signal.received[0]) for signal in signals)
    for index, (signal, track, log) in enumerate(
        zip(signals, result.tracks, result.logs, strict=True)
    ):
        ready = result.ready[:, index]
        sample_times = (signal.received[log["index"]] - start) / 1e9
        for axis, name in enumerate(signal.source.channels):
            column = track.first + axis
            panels = figure.axes[column::columns]
            if signal.values.ndim == 1:
                _plot_samples(panels[0], sample_times, log["value"], log)
            elif axis < 3:  # A quaternion has no place beside a summed rotation.
                _plot_samples(panels[0], sample_times, signal.values[log["index"], axis], log)
            for derivative, axes in enumerate(panels):
                z, bars = (a[ready, column, derivative] for a in (result.estimates, result.stddev))
                _plot_estimate(axes, result.times[ready] - start, z, bars)
                axes.set_ylabel(f"d{derivative}")
            panels[0].set_title(literal(name), fontsize="medium")
            panels[-1].set_xlabel("seconds from the first sample")
    figure.axes[0].legend(loc="best", ncol=5, fontsize="small")
    save_figure(figure, path)


def _plot_samples(axes: Any, seconds: Array, values: Array, log: Any) -> None:
    marks = (
        (log["passed"], ".", "0.7", "samples"),
        (~log["passed"], "x", "C3", "left out"),
        (log["jumped"], "D", "C1", "jump"),
    )
    for which, marker, color, label in marks:
        if which.any():
            points = thinned(seconds[which], values[which])
            axes.plot(*points, marker, color=color, markersize=4, label=label)


def _plot_estimate(axes: Any, times: Times, z: Array, bars: Array) -> None:
    seconds = times / 1e9
    resumptions = seconds[_pauses(times) + 1]
    axes.plot(*_broken(*thinned(seconds, z), resumptions), linewidth=0.9, label="estimate")
    limits = axes.get_ylim()  # The first error bars are far wider than the signal.
    every = slice(None, None, len(z) // 4000 + 1)
    x, low = _broken(seconds[every], (z - 2 * bars)[every], resumptions)
    _, high = _broken(seconds[every], (z + 2 * bars)[every], resumptions)
    axes.fill_between(x, low, high, color="C0", alpha=0.25, linewidth=0, label="± 2 stddev")
    axes.set_ylim(limits)


def _pauses(times: Times) -> Times:
    """Return the rows after which nothing was published for a while."""
    steps = np.diff(times)
    return np.flatnonzero(steps > 5 * np.median(steps)) if len(steps) else steps


def _broken(x: Array, y: Array, resumptions: Array) -> tuple[Array, Array]:
    """Lift the pen across each pause."""
    places = np.searchsorted(x, resumptions)
    return np.insert(x, places, np.nan), np.insert(y, places, np.nan)
