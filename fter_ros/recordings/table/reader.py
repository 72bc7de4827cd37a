"""Signals from a table."""

import itertools
import logging
import re
import shlex
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path

from fter_ros.core.errors import FterError
from fter_ros.recordings.interface import Contents, Progress, Timing, unwatched
from fter_ros.recordings.signal import Signal
from fter_ros.recordings.table import exports, long
from fter_ros.recordings.table.clock import Clock, is_sounder, odd_steps
from fter_ros.recordings.table.column import Column, columns_of, find_column, listed, matches
from fter_ros.recordings.table.options import DECIMAL_MARKS, TableOptions
from fter_ros.recordings.table.scan import Scan
from fter_ros.recordings.table.shape import find_shape
from fter_ros.recordings.table.source import Source, head
from fter_ros.recordings.table.time_column import choose_time, other_clocks

_log = logging.getLogger(__name__)


class Table:
    def __init__(self, path: Path, options: TableOptions) -> None:
        self._path, self._options = path, options
        with self._naming_the_file():
            source = Source(path, options.sheet)
            is_vicon = any(exports.VICON.match(text) for _, text in head(source.lines()))
            starts = exports.section_starts(source.lines()) if is_vicon else [0]
            spans = itertools.zip_longest(starts, starts[1:])
            self._sections = [_Section(source, start, end, options) for start, end in spans]

    def read(self, names: Sequence[str], progress: Progress = unwatched) -> list[Signal]:
        signals = dict[str, Signal]()
        with self._naming_the_file():
            wanted = {name: self._find(name) for name in names}
            for section in self._sections:
                own = {name: pair for name, pair in wanted.items() if pair[0] in section.columns}
                if columns := [column for column, _ in own.values()]:
                    scan = section.scan(columns, section.clock(columns), progress)
                    signals |= {name: self._signal(scan, name, *own[name]) for name in own}
        return [signals[name] for name in names]

    def contents(self, progress: Progress = unwatched) -> Contents:
        contents = Contents({}, {})
        with self._naming_the_file():
            for section in self._sections:
                self._list(section, contents, progress)
        return contents

    def _list(self, section: "_Section", contents: Contents, progress: Progress) -> None:
        timings, others = contents.signals, contents.others
        try:
            clock, is_timed = section.clock([]), True
        except FterError as error:  # The names of the columns are what the user needs to go on.
            if self._options.time or self._options.time_field:
                raise
            _log.warning("%s: %s", self._path, error)
            clock, is_timed = Clock([], 1.0), False
        others |= {part.column.name: "the time" for part in clock.parts}
        columns = [c for c in section.columns if c.name not in others and not c.holds_text]
        scan = section.scan(columns, clock, progress)
        found = {column: list(scan.apart(column, {})) for column in columns if scan.has(column)}
        keys = {key.column for each in found.values() for selection in each for key in selection}
        for column in section.columns:
            if column in keys:
                others[column.name] = "the names in the brackets"
            elif column in found:
                for selection in found[column]:
                    signal = scan.signal(long.spelled(column, selection), column, selection)
                    timing = Timing.of(signal) if is_timed else Timing(len(signal.values))
                    timings[signal.name] = timing
            elif column.title or column.sample:
                others.setdefault(column.name, "no numbers")

    def _find(self, name: str) -> tuple[Column, str | None]:
        """Return a signal's column, and the `elbow` of `position[elbow]`."""
        columns = [column for section in self._sections for column in section.columns]
        match, brackets = re.fullmatch(r"(.+?)\[([^\[]*)\]", name), None
        if match and not matches(columns, name):
            name, brackets = match.groups()
        return find_column(columns, name, self._sections[0].shape.header.doubt), brackets

    def _signal(self, scan: Scan, name: str, column: Column, brackets: str | None) -> Signal:
        if column.title not in ("", name) and brackets is None:
            _log.info("%s is %s", name, column)
        selection = {} if brackets is None else long.select(scan.keys, brackets)
        signal = scan.signal(name, column, selection)
        if not len(signal.values):
            example = f", but text such as {column.sample[0][:60]!r}" if column.sample else ""
            detail = f" for {brackets}" if brackets else example
            raise FterError(f"{column} holds no numbers{detail}")
        if len(parts := list(itertools.islice(scan.apart(column, selection), 100))) > 1:
            _log.warning(
                "%s: %s mixes the rows of different names in %s: choose one of %s",
                *(self._path, name, list(parts[0])[-1].column),
                listed([long.spelled(column, part) for part in parts]),
            )
        return signal

    @contextmanager
    def _naming_the_file(self) -> Iterator[None]:
        try:
            yield
        except FterError as error:
            raise FterError(f"{self._path}: {error}") from None


class _Section:
    """One header and the rows under it. Most files hold just one."""

    def __init__(self, source: Source, start: int, end: int | None, options: TableOptions) -> None:
        self._path, self._options = source.path, options
        self._lines = partial(source.lines, start, end)
        first, mark = head(self._lines()), DECIMAL_MARKS.get(options.decimal or "")
        self.shape = find_shape(first, mark, options.ragged or source.is_workbook)
        self.columns = columns_of(self.shape.header, self.shape.first_rows(first), mark)
        self._keys = long.name_columns(self.columns)

    def clock(self, signals: Sequence[Column]) -> Clock:
        if self.shape.header.doubt:
            _log.warning("%s: %s", self._path, self.shape.header.doubt)
        asked, errors = {column.index for column in signals}, []
        # In a long table, time may only advance within the rows of one name.
        for columns in long.narrowed(self.columns, self._keys):
            try:
                _log.info(
                    "%s", clock := choose_time(columns, self._options, asked, self.shape.rate)
                )
                return clock
            except FterError as error:
                errors.append(error)
        raise errors[0]

    def scan(self, columns: Sequence[Column], clock: Clock, progress: Progress) -> Scan:
        scan = Scan(self.shape, self._lines(progress), clock, columns, self._keys)
        if any(map(scan.has, columns)):
            scan.faults.report(self._path)
        if scan.is_reversed:
            _log.info("the newest row is first: reading from the bottom up")
        if clock.parts and odd_steps(scan.times).any():
            self._suggest_a_sounder_clock(scan)
        return scan

    def _suggest_a_sounder_clock(self, scan: Scan) -> None:
        odd = odd_steps(scan.times)
        for other in other_clocks(self.columns, scan.clock, self._options):
            with suppress(FterError):
                if is_sounder(Scan(self.shape, self._lines(), other).times, odd):
                    broken, sound = scan.clock.parts[-1].column, other.parts[0].column
                    _log.warning(
                        "%s: the time in %s goes back or leaps at %d rows where %s runs evenly: "
                        "pass --time %s",
                        *(self._path, broken, odd.sum(), sound, shlex.quote(sound.name)),
                    )
                    return
