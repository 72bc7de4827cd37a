"""Turn a table's time cells into exact nanoseconds."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal

import numpy as np

from fter_ros.core.arrays import Mask, Times
from fter_ros.core.errors import FterError
from fter_ros.recordings.table import values
from fter_ros.recordings.table.column import Column
from fter_ros.recordings.table.options import NANOSECONDS

_LIMIT = 2**62  # ns, in the year 2116. Differences of two times must fit 64 bits as well.
_EXACT_IN_FLOAT = 2**50


@dataclass(frozen=True)
class Part:
    """A column of times. Two may add up to one: seconds and nanoseconds, or date and clock."""

    column: Column
    unit: str | None = None  # None: dates or times of day.
    date_order: str | None = None
    period: float = 0.0  # The ns of one count, if it counts frames.

    def __str__(self) -> str:
        if self.unit:
            return f"{self.column}, in {self.unit}"
        kind = "dates" if values.date_in(self.column.sample[0]) else "times of day"
        return f"{self.column}, as {kind}"

    def times(self, cells: Sequence[str]) -> tuple[Times, Mask]:
        """Return the cells in ns, and which of them are times."""
        if self.unit is None:
            found = [values.moment(cell, self.date_order) for cell in cells]
            valid = np.array([time is not None and abs(time) < _LIMIT for time in found], np.bool_)
            return np.where(valid, np.array(found, object), 0).astype(np.int64), valid
        scale = self.period or NANOSECONDS[self.unit]
        numbers, valid = self.column.numbers(cells)
        valid &= np.isfinite(numbers)
        largest = float(np.abs(numbers[valid]).max(initial=0))
        if largest * scale >= _LIMIT:
            raise FterError(f"{largest:g} {self.unit} is too large for a time: check --time-unit")
        if largest * scale < _EXACT_IN_FLOAT or self.period:
            return np.rint(np.where(valid, numbers, 0) * scale).astype(np.int64), valid
        exact = [
            round(self._decimal(cell) * int(scale)) if ok else 0
            for cell, ok in zip(self.column.bare(cells), valid.tolist(), strict=True)
        ]
        return np.array(exact, np.int64), valid

    def _decimal(self, cell: str) -> Decimal:
        if self.column.mark != ",":
            with suppress(ArithmeticError):
                return Decimal(cell)
        return Decimal(values.plain(cell, self.column.mark) or 0)


@dataclass(frozen=True)
class Clock:
    parts: list[Part]  # They add up to the time.
    interval: float | None = None  # In seconds: tau with no parts, or as an export states it.

    def __str__(self) -> str:
        if not self.parts:
            return f"using no time column: the rows are {self.interval:g} s apart"
        return "time is " + ", plus ".join(map(str, self.parts))

    def times(self, sums: Times) -> Times:
        """Return each row's time, from the sum of its parts."""
        step = 1e9 * (self.interval or 0)
        if not self.parts:
            return np.asarray(np.rint(np.arange(len(sums)) * step), np.int64)
        if self.parts[0].period:
            return sums - sums[:1]
        if step and len(sums):
            exact = np.rint(np.rint(sums / step) * step).astype(np.int64)
            is_rounded = 1000 < abs(exact - sums).max() < min(0.51e6, 0.4 * step)
            return exact if is_rounded else sums  # 120 Hz does not fit three decimals.
        first = self.parts[0].column.sample[0]
        if len(self.parts) > 1 or self.parts[0].unit or values.date_in(first):
            return sums
        # Times of day start again at 0:00, and a stopwatch's at the hour.
        period = values.DAY if first.count(":") > 1 else NANOSECONDS["h"]
        return sums + period * np.cumsum(np.diff(sums, prepend=sums[:1]) < -0.9 * period)


def odd_steps(times: Times) -> Mask:
    """Mark where time goes back or leaps, if that makes up a tenth of all its movement."""
    steps = np.diff(times)
    usual = np.median(steps[steps > 0]) if np.any(steps > 0) else 0
    odd: Mask = (steps < 0) | (steps > 10 * usual)
    odd &= 10 * abs(steps[odd]).sum(dtype=float) > abs(steps).sum(dtype=float)
    return odd


def is_sounder(times: Times, odd: Mask) -> bool:
    """Tell whether these times run evenly where others do not. A real pause shows in both."""
    steps = np.diff(times)
    if len(steps) != len(odd) or np.any(steps < 0) or np.mean(steps > 0) < 0.25:
        return False
    return not odd_steps(times).any() and bool(steps[odd].mean() < 4 * steps[steps > 0].mean())
