"""What all plots share: a figure that needs no screen, a safe save, and thinning of long curves."""

from pathlib import Path
from typing import Any

import numpy as np

from fter_ros.core.arrays import Array
from fter_ros.core.errors import FterError, require
from fter_ros.recordings.output import whole_file


def check_plot(path: Path | None) -> None:
    """Refuse, before any work is done, a plot that could not be saved."""
    if path is not None:
        formats = require("matplotlib.backend_bases").FigureCanvasBase.get_supported_filetypes()
        if path.suffix[1:].lower() not in formats:
            raise FterError(f"cannot tell the picture format of {path}: use .png, .svg or .pdf")


def new_figure(rows: int, columns: int = 1, width: float = 10.0, height: float = 2.4) -> Any:
    """Return a figure whose `axes` share their x. `height` is that of one row, in inches."""
    figure = require("matplotlib.figure").Figure(
        figsize=(width, height * rows), constrained_layout=True
    )
    for axes in figure.subplots(rows, columns, sharex=True, squeeze=False).flat:
        axes.grid(alpha=0.3)
    return figure


def save_figure(figure: Any, path: Path) -> None:
    check_plot(path)
    with whole_file(path) as scratch:
        figure.savefig(scratch, dpi=110)


def literal(text: str) -> str:
    """Return a user's name as a label: matplotlib would read dollar signs as mathematics."""
    return text.replace("$", r"\$")


def thinned(x: Array, y: Array, points: int = 4000) -> tuple[Array, Array]:
    """Return about `points` points of a curve, keeping its peaks."""
    size = 2 * len(y) // points
    if size < 4:
        return x, y
    blocks = y[: len(y) // size * size].reshape(-1, size)
    starts = size * np.arange(len(blocks))
    ends = [starts + blocks.argmin(axis=1), starts + blocks.argmax(axis=1), [0, len(y) - 1]]
    keep = np.unique(np.concatenate(ends))
    return x[keep], y[keep]
