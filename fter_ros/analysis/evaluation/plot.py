"""One picture of a comparison: the signal, the best estimates, and every method's error."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from fter_ros.analysis.evaluation.baselines import BASELINES
from fter_ros.analysis.evaluation.comparison import LABELS, Result
from fter_ros.analysis.evaluation.series import inside
from fter_ros.analysis.evaluation.task import Task
from fter_ros.analysis.figures import literal, new_figure, save_figure, thinned
from fter_ros.core.arrays import Array

_COLOURS = ("tab:blue", "tab:orange")
_CONTENDER = 2.0  # Methods within this factor of the best set the scale of the errors.


def plot_comparison(path: Path, task: Task, results: Sequence[Result]) -> None:
    trial = task.trial
    results = [result for result in results if result.method != "auto"]
    figure = new_figure(5, 2, width=13.0, height=1.8)
    grid = np.reshape(figure.axes, (5, 2))
    signal_axes, estimate_axes = grid[0]
    series = trial.rows.series
    shown = inside(series.times, np.array([[trial.times.min(), trial.times.max()]]))
    signal_axes.plot(*thinned(series.times[shown], series.values[shown]), "k", linewidth=0.8)
    signal_axes.set_title(literal(trial.rows.signal.name), loc="left")

    def broken(curve: tuple[Array, Array]) -> tuple[Array, Array]:
        """Lift the pen between two spans of the window."""
        cuts = np.flatnonzero(np.diff(np.searchsorted(trial.spans[:, 0], curve[0], "right"))) + 1
        return np.insert(curve[0], cuts, np.nan), np.insert(curve[1], cuts, np.nan)

    name = literal(task.reference.name) if task.reference else "zero-phase smoother"
    estimate_axes.plot(*broken(thinned(trial.times, trial.target)), "0.7", linewidth=3, label=name)
    least = min(result.rms_error for result in results)
    limit = 1.05 * max(r.max_error for r in results if r.rms_error <= _CONTENDER * least)
    for column, colour in enumerate(_COLOURS):
        family = [result for result in results if (result.method in BASELINES) == bool(column)]
        best = min(family, key=lambda result: result.rms_error)
        estimate_axes.plot(*broken(best.estimate), colour, linewidth=0.7, label=LABELS[best.method])
        for axes, result in zip(grid[1:, column], family, strict=True):
            axes.plot(*broken(result.error), colour, linewidth=0.6)
            if 0 < limit < np.inf:
                axes.set_ylim(-limit, limit)
            title = f"Error of {LABELS[result.method]}: RMS {result.rms_error:.3g}"
            weight = "bold" if result.rms_error == least else "normal"
            axes.set_title(title, loc="left", fontweight=weight)
        grid[-1, column].set_xlabel("seconds after the first sample")
    estimate_axes.set_title(f"Derivative {trial.derivative}", loc="left")
    estimate_axes.legend(
        loc="lower right", bbox_to_anchor=(1, 0.98), ncol=3, fontsize="x-small", frameon=False
    )
    save_figure(figure, path)
