"""Signals from a table."""

import logging
from array import array
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import numpy as np

from fter_ros.core.errors import FterError
from fter_ros.recordings.interface import Contents, Timing
from fter_ros.recordings.progress import Progress, unwatched
from fter_ros.recordings.signal import Signal
from fter_ros.recordings.table.clock import Part, past_midnight
from fter_ros.recordings.table.column import Column, filled, find_column
from fter_ros.recordings.table.faults import Faults
from fter_ros.recordings.table.numbers import decimal_mark
from fter_ros.recordings.table.options import DECIMAL_MARKS, TableOptions
from fter_ros.recordings.table.shape import find_shape
from fter_ros.recordings.table.source import Source, rows_of
from fter_ros.recordings.table.time_column import choose_time

_log = logging.getLogger(__name__)


class Table:
    def __init__(self, path: Path, options: TableOptions) -> None:
        self._path, self._options = path, options
        mark = DECIMAL_MARKS.get(options.decimal or "")
        with self._naming_the_file():
            self._source = Source(path)
            head = self._source.head()
            self._shape = shape = find_shape(head, mark)
            first = rows_of([line for line in head if line[0] >= shape.first_line], shape)
            if len(first.misfits) > len(first.rows) / 2:
                number, text = first.misfits[0]
                raise FterError(
                    f"line {number} does not fit the table's {len(shape.names)} columns: give each "
                    f"row as many cells as the header. It reads {text.strip()[:60]!r}"
                )
        samples = [filled(cells) for cells in zip(*first.rows, strict=True)]
        marks = [mark or decimal_mark(sample) for sample in samples]
        common = set(marks) - {None}
        self._columns = []
        for i, (title, unit) in enumerate(zip(shape.names, shape.units, strict=True)):
            name = title if title and shape.names.count(title) == 1 else str(i + 1)
            mark = marks[i] or (next(iter(common)) if len(common) == 1 else None)
            self._columns.append(Column(i, name, title, unit, mark, samples[i]))

    def read(self, names: Sequence[str], progress: Progress = unwatched) -> list[Signal]:
        with self._naming_the_file():
            columns = [find_column(self._columns, name) for name in names]
            clock = self._clock(columns)
            for name, column in zip(names, columns, strict=True):
                if column.title not in ("", name):
                    _log.info("%s is %s", name, column)
            signals = list(self._signals(names, columns, clock, progress))
            for column, signal in zip(columns, signals, strict=True):
                if not len(signal.values):
                    example = f", but text such as {column.sample[0]!r}" if column.sample else ""
                    raise FterError(f"{column} holds no numbers{example}")
        return signals

    def contents(self, progress: Progress = unwatched) -> Contents:
        try:
            clock, is_timed = self._clock([]), True
        except FterError as error:  # The names of the columns are what the user needs to go on.
            if self._options.time:
                raise FterError(f"{self._path}: {error}") from None
            _log.warning("%s: %s", self._path, error)
            clock, is_timed = [], False
        others = {part.column.name: "the time" for part in clock}
        for column in self._columns:
            if 2 * len(column.sample_numbers) < len(column.sample):
                others.setdefault(column.name, "no numbers")
        columns = [column for column in self._columns if column.name not in others]
        timings = {}
        with self._naming_the_file():
            for signal in self._signals([c.name for c in columns], columns, clock, progress):
                if count := len(signal.values):
                    timings[signal.name] = Timing.of(signal) if is_timed else Timing(count)
                else:
                    others[signal.name] = "no numbers"
        return Contents(timings, others)

    def _clock(self, signals: Sequence[Column]) -> list[Part]:
        clock = choose_time(self._columns, self._options, {column.index for column in signals})
        if clock:
            _log.info("time is %s", ", plus ".join(map(str, clock)))
        else:
            _log.info("using no time column: the rows are %g s apart", self._options.tau)
        return clock

    def _signals(
        self, names: Sequence[str], columns: Sequence[Column], clock: list[Part], progress: Progress
    ) -> Iterator[Signal]:
        times, values, present = (
            array("q"),
            [array("d") for _ in names],
            [array("b") for _ in names],
        )
        faults = Faults()
        for block in self._source.blocks(self._shape, progress):
            faults.add("lines that do not fit the columns", block.misfits)
            time, is_timed = np.zeros(len(block.rows), np.int64), np.ones(len(block.rows), np.bool_)
            for part in clock:
                addend, valid = part.times([row[part.column.index] for row in block.rows])
                time, is_timed = time + addend, is_timed & valid
            times.frombytes(time[is_timed].tobytes())
            has_number = np.zeros(len(block.rows), np.bool_)
            for i, column in enumerate(columns):
                cells = [row[column.index] for row in block.rows]
                numbers, valid = column.numbers(cells)
                values[i].frombytes(numbers[valid & is_timed].tobytes())
                present[i].frombytes(valid[is_timed].tobytes())
                has_number |= valid
                bad = [(block.lines[r], cells[r]) for r in np.flatnonzero(is_timed & ~valid)]
                faults.add(f"cells of {column} that are not numbers", bad)
            untimed = np.flatnonzero(has_number & ~is_timed)
            faults.add(
                "rows with no time", [(block.lines[r], " ".join(block.rows[r])) for r in untimed]
            )
        if any(values):
            faults.report(self._path)

        all_times = past_midnight(np.frombuffer(times, np.int64), clock)
        if not clock:
            all_times = np.rint(np.arange(len(times)) * ((self._options.tau or 1) * 1e9)).astype(
                "i8"
            )
        steps = np.diff(all_times)
        direction = -1 if np.sum(steps < 0) > 3 * np.sum(steps > 0) else 1
        if direction < 0:
            _log.info("the newest row is first: reading from the bottom up")
        for name, numbers_of, has in zip(names, values, present, strict=True):
            own = all_times if len(numbers_of) == len(times) else all_times[np.frombuffer(has, "?")]
            yield Signal.from_times(name, own[::direction], np.frombuffer(numbers_of)[::direction])

    @contextmanager
    def _naming_the_file(self) -> Iterator[None]:
        try:
            yield
        except FterError as error:
            raise FterError(f"{self._path}: {error}") from None
