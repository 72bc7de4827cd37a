"""Tables and progress bars."""

import importlib.util
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from fter_ros.recordings.interface import Progress, unwatched


def print_table(header: Sequence[str], rows: Sequence[Sequence[str]], align: str = "<") -> None:
    """Print columns, each aligned by its '<' or '>' in `align`, and the rest to the right.

    Nothing is wrapped or cut to fit: names get copied from here, and lines get piped.
    """
    widths = [max(map(len, column)) for column in zip(header, *rows, strict=True)]
    for row in (header, ["-" * width for width in widths], *rows):
        cells = zip(row, align.ljust(len(row), ">"), widths, strict=True)
        print("  ".join(f"{cell:{side}{width}}" for cell, side, width in cells).rstrip())


@contextmanager
def progress_bar(description: str) -> Iterator[Progress]:
    """Show a bar while the block runs, if there is a terminal to show it on."""
    if not sys.stderr.isatty() or importlib.util.find_spec("rich") is None:
        yield unwatched
        return
    from rich import console, progress

    with progress.Progress(console=console.Console(stderr=True), transient=True) as bar:
        task = bar.add_task(description, total=1.0)
        yield lambda fraction: bar.update(task, completed=fraction)
