"""The paper's figures, redrawn."""

from pathlib import Path
from typing import Any

import numpy as np

from fter_ros.analysis.figures import new_figure, save_figure
from fter_ros.analysis.paper.methods import FTER_I, FTER_P, METHODS, ORDER
from fter_ros.analysis.paper.scenarios import Scenario, Sweep

_COLOURS = {method.name: f"C{index}" for index, method in enumerate(METHODS)}


def plot_errors(scenario: Scenario, title: str, path: Path) -> None:
    """Draw every method's errors and, since theirs are far smaller, the implicit ones again."""
    figure = new_figure(ORDER + 1, 2, width=12.0, height=2.0)
    panels = np.reshape(figure.axes, (ORDER + 1, 2))
    times, window = scenario.times, scenario.window
    for method in METHODS:
        errors = scenario.errors(method)
        style = {"color": _COLOURS[method.name], "linewidth": 1.0, "label": method.name}
        for i, (whole, close_up) in enumerate(panels):
            whole.plot(times, errors[:, i], **style)
            whole.set_ylabel(f"error of $z_{i}$")
            if method in (FTER_I, FTER_P):
                close_up.plot(times[window], errors[window, i], **style)
    panels[0, 0].set_title("All methods")
    panels[0, 1].set_title("The implicit methods, where the errors are scored")
    for axes in panels[-1]:
        axes.set_xlabel("time (s)")
    _finish(figure, panels[0, 1], title, path)


def plot_sweep(sweep: Sweep, title: str, path: Path) -> None:
    figure = new_figure(2, 2, width=12.0, height=3.6)
    for i, axes in enumerate(figure.axes):
        for name, largest in sweep.largest.items():
            axes.loglog(sweep.taus, largest[:, i], color=_COLOURS[name], linewidth=0.8, label=name)
        axes.set_ylabel(f"$Y_{i}$, the largest error of $z_{i}$")
    for axes in figure.axes[2:]:
        axes.set_xlabel("τ (s)")
    _finish(figure, figure.axes[0], title, path)


def _finish(figure: Any, legend_axes: Any, title: str, path: Path) -> None:
    figure.suptitle(title)
    legend = legend_axes.legend(handles=figure.axes[0].get_lines(), loc="upper left")
    for line in legend.get_lines():
        line.set_linewidth(2.0)
    save_figure(figure, path)
