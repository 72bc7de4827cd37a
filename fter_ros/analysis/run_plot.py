"""The plot of `fter run`: a row for each derivative, and a column for each signal."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from fter_ros.analysis.figures import literal, new_figure, save_figure, thinned
from fter_ros.analysis.replay import Replay, usable_samples
from fter_ros.core.arrays import Array, Times
from fter_ros.core.errors import FterError
from fter_ros.recordings.signal import Signal
from fter_ros.settings.declarations import Settings

MAX_SIGNALS = 12


def check_plotted(count: int) -> None:
    if count > MAX_SIGNALS:
        raise FterError(f"--plot shows at most {MAX_SIGNALS} signals, not {count}")


def plot_run(path: Path, signals: Sequence[Signal], result: Replay, settings: Settings) -> None:
    rows, columns = settings.order + 1, len(signals)
    figure = new_figure(rows, columns, width=max(10.0, 4.5 * columns), height=2.2)
    figure.suptitle(settings.summary())
    start = min(int(signal.received[0]) for signal in signals)
    seconds = (result.times - start) / 1e9
    pauses = _pauses(result.times)
    for column, signal in enumerate(signals):
        panels = figure.axes[column::columns]
        samples = usable_samples(signal, settings)  # Unwrapped, as the estimate is.
        points = thinned((samples.received - start) / 1e9, samples.values)
        panels[0].plot(*points, ".", color="0.7", markersize=4, label="samples")
        for derivative, axes in enumerate(panels):
            curve = thinned(seconds, result.estimates[:, column, derivative])
            axes.plot(*_broken(*curve, seconds[pauses + 1]), linewidth=0.9, label="estimate")
            axes.set_ylabel(f"d{derivative}")
        panels[0].set_title(literal(signal.name), fontsize="medium")
        panels[-1].set_xlabel("seconds from the first sample")
    figure.axes[0].legend(loc="best", ncol=2)
    save_figure(figure, path)


def _pauses(times: Times) -> Times:
    """Return the rows after which nothing was published for a while."""
    steps = np.diff(times)
    return np.flatnonzero(steps > 5 * np.median(steps)) if len(steps) else steps


def _broken(x: Array, y: Array, resumptions: Array) -> tuple[Array, Array]:
    """Lift the pen across each pause."""
    places = np.searchsorted(x, resumptions)
    return np.insert(x, places, np.nan), np.insert(y, places, np.nan)
