"""Read every row of a table, and give the signals in it."""

import itertools
from array import array
from collections.abc import Iterable, Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from fter_ros.core.arrays import Array
from fter_ros.recordings.signal import Signal
from fter_ros.recordings.table.cells import Line, Row
from fter_ros.recordings.table.clock import Clock
from fter_ros.recordings.table.column import Column
from fter_ros.recordings.table.long import MAX_NAMES, Names, Selection
from fter_ros.recordings.table.shape import Faults, Shape
from fter_ros.recordings.table.values import is_value

_BLOCK_CELLS = 4000


class Scan:
    """The time, the numbers in `columns` and the names in `keys`, of the rows that have a time."""

    def __init__(
        self,
        shape: Shape,
        lines: Iterable[Line],
        clock: Clock,
        columns: Sequence[Column] = (),
        keys: Sequence[Column] = (),
    ) -> None:
        self.clock, self.keys, self.faults = clock, [Names(key) for key in keys], Faults()
        self._sums = array("q")
        # Each column's numbers, and which rows have one.
        self._numbers = {column: (array("d"), array("b")) for column in columns}
        rows = shape.rows(lines, self.faults)
        while block := list(itertools.islice(rows, 200 + _BLOCK_CELLS // len(shape.usual))):
            self._add(block)
        self._times = clock.times(np.frombuffer(self._sums, np.int64))
        steps = np.diff(self._times)
        self.is_reversed = np.sum(steps < 0) > 3 * np.sum(steps > 0)
        self._order = slice(None, None, -1 if self.is_reversed else 1)
        self.times = self._times[self._order]

    def _add(self, block: list[Row]) -> None:
        def cells(column: Column) -> list[str]:
            return [row[column.index] for _, row in block]

        sums, is_timed = np.zeros(len(block), np.int64), np.ones(len(block), np.bool_)
        for part in self.clock.parts:
            times, valid = part.times(cells(part.column))
            sums, is_timed = sums + times, is_timed & valid
        self._sums.frombytes(sums[is_timed].tobytes())
        for number, row in (block[i] for i in np.flatnonzero(~is_timed)):
            if any(is_value(row[column.index]) for column in self._numbers):
                self.faults.add("rows with no time", number, " ".join(row))
        for column, (values, present) in self._numbers.items():
            parsed, valid = column.numbers(texts := cells(column))
            values.frombytes(parsed[valid & is_timed].tobytes())
            present.frombytes(valid[is_timed].tobytes())
            for i in np.flatnonzero(is_timed & ~valid).tolist():
                if texts[i]:
                    kind = f"cells of {column} that are not numbers"
                    self.faults.add(kind, block[i][0], texts[i])
        for key in self.keys:
            key.add(itertools.compress(cells(key.column), is_timed.tolist()))

    def has(self, column: Column) -> bool:
        return len(self._numbers[column][0]) > 0

    def apart(self, column: Column, selection: Selection) -> Iterator[Selection]:
        """Narrow a selection down into ones that each hold the rows of one thing."""
        if self.keys:
            rows, values = self._samples(column, selection)
            for key in self.keys:
                if key.column is not column and key.are_mixed(rows, self._times[rows], values):
                    names = list(key.known)
                    for code in np.unique(key.codes[rows])[:MAX_NAMES]:
                        yield from self.apart(column, selection | {key: names[code]})
                    return
        yield selection

    def signal(self, name: str, column: Column, selection: Selection) -> Signal:
        rows, values = self._samples(column, selection)
        if selection and not self.clock.parts:  # The rows of each name are tau apart.
            rows = (np.cumsum(_chosen(selection)) - 1)[rows]
        is_whole = len(rows) == len(self.times)  # Then the signals share one array.
        return Signal.from_times(name, self.times if is_whole else self._times[rows], values)

    def _samples(self, column: Column, selection: Selection) -> tuple[NDArray[np.intp], Array]:
        """Return the selected rows that have a number, and those numbers, oldest first."""
        numbers, flags = self._numbers[column]
        values, present = np.frombuffer(numbers), np.frombuffer(flags, np.bool_)
        if selection:
            chosen = _chosen(selection)
            values, present = values[chosen[present]], present & chosen
        return np.flatnonzero(present)[self._order], values[self._order]


def _chosen(selection: Selection) -> NDArray[np.bool_]:
    each = [key.codes == key.known[name] for key, name in selection.items()]
    return np.asarray(np.all(each, axis=0))
