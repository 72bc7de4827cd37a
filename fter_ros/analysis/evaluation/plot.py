"""One picture of a comparison: the signal, two of the estimates, and every method's error."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from fter_ros.analysis.evaluation.comparison import LABELS, SCHEMES, Points, Result
from fter_ros.analysis.evaluation.task import Task
from fter_ros.analysis.figures import literal, new_figure, save_figure, thinned
from fter_ros.core.checks import AUTO

_COLOURS = {AUTO: "tab:green"} | dict.fromkeys(SCHEMES, "tab:blue")
_CONTENDER = 2.0  # Methods within this factor of the best set the scale of the errors.


def plot_comparison(path: Path, task: Task, results: Sequence[Result]) -> None:
    trial, series = task.trial, task.trial.rows.series
    figure = new_figure(5, 3, width=14.0, height=1.8)
    signal_axes, *estimate_axes = figure.axes[:3]
    shown = (series.times >= trial.times.min()) & (series.times <= trial.times.max())
    signal_axes.plot(*thinned(series.times[shown], series.values[shown]), "k", linewidth=0.8)
    signal_axes.set_title(literal(trial.rows.signal.name), loc="left")

    def broken(curve: Points) -> Points:
        """Lift the pen between two spans of the window."""
        cuts = np.flatnonzero(np.diff(np.searchsorted(trial.spans[:, 0], curve[0], "right"))) + 1
        return np.insert(curve[0], cuts, np.nan), np.insert(curve[1], cuts, np.nan)

    def draw(axes: Any, result: Result, curve: Points, middle: Points) -> None:
        colour = _COLOURS.get(result.method, "tab:orange")
        axes.plot(*broken(curve), colour, linewidth=0.6)
        if result.band:
            limits, (times, width) = axes.get_ylim(), broken(result.band)
            centre = np.interp(times, *middle)
            axes.fill_between(times, centre - width, centre + width, fc=colour, alpha=0.25)
            axes.set_ylim(limits)

    ranked = sorted(results, key=lambda result: result.rms_error)
    name = literal(task.reference.name) if task.reference else "the smoother"
    featured = sorted(ranked, key=lambda result: result.method != AUTO)
    for axes, result in zip(estimate_axes, featured, strict=False):
        axes.plot(*broken(thinned(trial.times, trial.target)), "0.7", linewidth=2.5)
        draw(axes, result, result.estimate, result.estimate)
        axes.set_title(f"{LABELS[result.method]}, and {name} in grey", loc="left", wrap=True)
        axes.set_ylabel(f"derivative {trial.derivative}")

    least = ranked[0].rms_error
    limit = 1.05 * max(r.max_error for r in ranked if r.rms_error <= _CONTENDER * least)
    for axes, result in zip(figure.axes[3:], ranked, strict=False):
        draw(axes, result, result.error, (np.zeros(1), np.zeros(1)))
        if 0 < limit < np.inf:
            axes.set_ylim(-limit, limit)
        title = f"Error of {LABELS[result.method]}: RMS {result.rms_error:.3g}"
        axes.set_title(title + (", in its ±2σ band" if result.band else ""), loc="left")
    for axes in figure.axes[-3:]:
        axes.set_xlabel("seconds after the first sample")
    save_figure(figure, path)
