"""What was read from a table's rows, and the signals in it."""

import logging
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from fter_ros.core.arrays import Array, Times
from fter_ros.core.errors import FterError
from fter_ros.recordings.signal import Signal
from fter_ros.recordings.table.clock import Clock
from fter_ros.recordings.table.column import Column, listed
from fter_ros.recordings.table.long import MAX_NAMES, Names
from fter_ros.recordings.table.numbers import is_missing

_log = logging.getLogger(__name__)
MISFITS = "lines that do not fit the columns"
RAGGED = "pass --ragged if a row's cells belong to the first columns"

Selection = Sequence[tuple[Names, str]]  # The rows that have these names in these columns.


class Faults:
    """What was left out: how many of each kind, and the first."""

    def __init__(self) -> None:
        self.kinds: dict[str, tuple[int, int, str]] = {}

    def add(self, kind: str, line: int, text: str) -> None:
        if not is_missing(text):
            count, line, text = self.kinds.get(kind, (0, line, text))
            self.kinds[kind] = count + 1, line, text

    def report(self, path: Path) -> None:
        for kind, (count, line, text) in self.kinds.items():
            _log.warning(
                "%s: left out %s: %d, the first in line %d: %r%s",
                *(path, kind, count, line, " ".join(text.split())[:60]),
                f"; {RAGGED}" * (kind == MISFITS),
            )


@dataclass
class Scan:
    clock: Clock
    times: Times  # Of the rows that have one.
    numbers: dict[Column, tuple[Array, NDArray[np.bool_]]]  # And which of those rows have one.
    keys: list[Names]
    faults: Faults

    @cached_property
    def direction(self) -> int:
        steps = np.diff(self.times)
        return -1 if np.sum(steps < 0) > 3 * np.sum(steps > 0) else 1

    def select(self, text: str) -> Selection:
        """Find `elbow`, or `left,elbow` where two columns hold names."""
        selection = list[tuple[Names, str]]()
        for name in [text] if any(text in key.known for key in self.keys) else text.split(","):
            free = [key for key in self.keys if key not in dict(selection)]
            holders = [key for key in free if name.strip() in key.known]
            if not holders:
                known = listed([name for key in free for name in key.known])
                raise FterError(f"no row is named '{name}'. Names: {known or 'none'}")
            selection.append((max(holders, key=lambda key: len(key.known) > 1), name.strip()))
        return selection

    def apart(self, column: Column, selection: Selection = ()) -> Iterator[Selection]:
        """Narrow a selection down into ones that each hold the rows of one thing."""
        if self.keys:
            rows, values = self._rows(column, selection)
            for key in self.keys:
                if key.column is not column and key.are_mixed(rows, self.times[rows], values):
                    names = list(key.known)
                    for code in np.unique(key.codes[rows])[:MAX_NAMES]:
                        yield from self.apart(column, [*selection, (key, names[code])])
                    return
        yield selection

    def signal(self, name: str, column: Column, selection: Selection) -> Signal:
        rows, values = self._rows(column, selection)
        if selection and not self.clock.parts:  # The rows of each name are tau apart.
            rows = (np.cumsum(self._chosen(selection)) - 1)[rows]
        is_whole = len(rows) == len(self.times)  # Then the signals share one array.
        times = self.times[:: self.direction] if is_whole else self.times[rows]
        return Signal.from_times(name, times, values)

    def _rows(self, column: Column, selection: Selection) -> tuple[NDArray[np.intp], Array]:
        values, present = self.numbers[column]
        if selection:
            chosen = self._chosen(selection)
            values, present = values[chosen[present]], present & chosen
        return np.flatnonzero(present)[:: self.direction], values[:: self.direction]

    def _chosen(self, selection: Selection) -> NDArray[np.bool_]:
        return np.asarray(np.all([key.codes == key.known[name] for key, name in selection], axis=0))


def spelled(column: Column, selection: Selection) -> str:
    return column.name + f"[{','.join(name for _, name in selection)}]" * bool(selection)
