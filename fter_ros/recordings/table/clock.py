"""Turn a table's time cells into exact nanoseconds."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

import numpy as np
from numpy.typing import NDArray

from fter_ros.core.errors import FterError
from fter_ros.recordings.table import dates
from fter_ros.recordings.table.column import Column
from fter_ros.recordings.table.numbers import plain
from fter_ros.recordings.table.options import NANOSECONDS

Times = NDArray[np.int64]

_LIMIT = 2**62  # ns, in the year 2116. Differences of two times must fit 64 bits as well.
_EXACT_IN_FLOAT = 2**50


@dataclass(frozen=True)
class Part:
    """A column of times. Two may add up to one: seconds and nanoseconds, or date and clock."""

    column: Column
    unit: str | None = None  # None: dates or times of day.
    date_order: str | None = None

    def __str__(self) -> str:
        if self.unit:
            return f"{self.column}, in {self.unit}"
        kind = "dates" if dates.has_date(self.column.sample[0]) else "times of day"
        return f"{self.column}, as {kind}"

    def times(self, cells: Sequence[str]) -> tuple[Times, NDArray[np.bool_]]:
        """Return the cells in ns, and which of them are times."""
        if self.unit is None:
            found = [dates.moment(cell, self.date_order) for cell in cells]
            valid = np.array([time is not None and abs(time) < _LIMIT for time in found], np.bool_)
            return np.array(
                [t if ok else 0 for t, ok in zip(found, valid, strict=True)], "i8"
            ), valid
        scale = NANOSECONDS[self.unit]
        numbers, valid = self.column.numbers(cells)
        valid &= np.isfinite(numbers)
        largest = float(np.abs(numbers[valid]).max(initial=0))
        if largest * scale >= _LIMIT:
            raise FterError(f"{largest:g} {self.unit} is too large for a time: check --time-unit")
        if largest * scale < _EXACT_IN_FLOAT:
            return np.rint(np.where(valid, numbers, 0) * scale).astype(np.int64), valid
        exact = [
            round(self._decimal(cell) * scale) if ok else 0
            for cell, ok in zip(cells, valid.tolist(), strict=True)
        ]
        return np.array(exact, np.int64), valid

    def _decimal(self, cell: str) -> Decimal:
        try:
            if self.column.mark != ",":
                return Decimal(cell)
        except ArithmeticError:
            pass
        return Decimal(plain(cell, self.column.mark) or 0)


def past_midnight(times: Times, parts: Sequence[Part]) -> Times:
    """Let times of day run on where they start again at 0:00, or a stopwatch's at the hour."""
    if len(parts) != 1 or parts[0].unit or dates.has_date(parts[0].column.sample[0]):
        return times
    period = dates.DAY if parts[0].column.sample[0].count(":") > 1 else NANOSECONDS["h"]
    turns = np.cumsum(np.diff(times, prepend=times[:1]) < -0.9 * period)
    return times + period * turns
