"""Signals from a table."""

import itertools
import logging
import re
import shlex
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from fter_ros.core.errors import FterError
from fter_ros.recordings.interface import Contents, Timing
from fter_ros.recordings.progress import Progress, unwatched
from fter_ros.recordings.signal import Signal
from fter_ros.recordings.table import exports, long
from fter_ros.recordings.table.clock import Clock, is_sounder, odd_steps
from fter_ros.recordings.table.column import Column, find_column, listed, matches
from fter_ros.recordings.table.options import TableOptions
from fter_ros.recordings.table.scan import Scan, spelled
from fter_ros.recordings.table.section import Section
from fter_ros.recordings.table.source import Source, head
from fter_ros.recordings.table.time_column import choose_time, other_clocks

_log = logging.getLogger(__name__)


class Table:
    def __init__(self, path: Path, options: TableOptions) -> None:
        self._path, self._options = path, options
        with self._naming_the_file():
            source, starts = Source(path, options.sheet), [0]
            if any(exports.VICON.match(text) for _, text in head(source.lines())):
                starts = exports.section_starts(source.lines())
            spans = zip(starts, [*starts[1:], None], strict=True)
            self._sections = [Section(source, start, end, options) for start, end in spans]
        self._columns = [column for section in self._sections for column in section.columns]
        self._doubt = self._sections[0].shape.header.doubt

    def read(self, names: Sequence[str], progress: Progress = unwatched) -> list[Signal]:
        signals = dict[str, Signal]()
        with self._naming_the_file():
            wanted = {name: self._find(name) for name in names}
            for section in self._sections:
                own = {name: pair for name, pair in wanted.items() if pair[0] in section.columns}
                if columns := [column for column, _ in own.values()]:
                    scan = self._scan(section, columns, self._clock(section, columns), progress)
                    signals |= {name: self._signal(scan, name, *own[name]) for name in own}
        return [signals[name] for name in names]

    def contents(self, progress: Progress = unwatched) -> Contents:
        timings, others = {}, dict[str, str]()
        for section in self._sections:
            try:
                clock, is_timed = self._clock(section, []), True
            except FterError as error:  # The names of the columns are what the user needs to go on.
                if self._options.time or self._options.time_field:
                    raise FterError(f"{self._path}: {error}") from None
                _log.warning("%s: %s", self._path, error)
                clock, is_timed = Clock([], 1.0), False
            others |= {part.column.name: "the time" for part in clock.parts}
            columns = [c for c in section.columns if c.name not in others and not c.holds_text]
            with self._naming_the_file():
                scan = self._scan(section, columns, clock, progress)
            found = {c: list(scan.apart(c)) for c in columns if len(scan.numbers[c][0])}
            keys = {key.column for each in found.values() for one in each for key, _ in one}
            for column in section.columns:
                if column in keys:
                    others[column.name] = "the names in the brackets"
                elif column in found:
                    for selection in found[column]:
                        signal = scan.signal(spelled(column, selection), column, selection)
                        count = len(signal.values)
                        timings[signal.name] = Timing.of(signal) if is_timed else Timing(count)
                elif column.title or column.sample:
                    others.setdefault(column.name, "no numbers")
        return Contents(timings, others)

    def _find(self, name: str) -> tuple[Column, str | None]:
        """Return a signal's column, and the `elbow` of `position[elbow]`."""
        match = re.fullmatch(r"(.+?)\[([^\[]*)\]", name)
        if match and not matches(self._columns, name):
            return find_column(self._columns, match[1], self._doubt), match[2]
        return find_column(self._columns, name, self._doubt), None

    def _signal(self, scan: Scan, name: str, column: Column, brackets: str | None) -> Signal:
        if column.title not in ("", name) and brackets is None:
            _log.info("%s is %s", name, column)
        selection = [] if brackets is None else scan.select(brackets)
        signal = scan.signal(name, column, selection)
        if not len(signal.values):
            example = f", but text such as {column.sample[0][:60]!r}" if column.sample else ""
            raise FterError(
                f"{column} holds no numbers{f' for {brackets}' if brackets else example}"
            )
        if len(parts := list(itertools.islice(scan.apart(column, selection), 100))) > 1:
            _log.warning(
                "%s: %s mixes the rows of different names in %s: choose one of %s",
                *(self._path, name, parts[0][-1][0].column),
                listed([spelled(column, part) for part in parts]),
            )
        return signal

    def _clock(self, section: Section, signals: Sequence[Column]) -> Clock:
        given = self._options, {column.index for column in signals}, section.shape.rate
        if self._doubt:
            _log.warning("%s: %s", self._path, self._doubt)
        try:
            clock = choose_time(section.columns, *given)
        except FterError:  # In a long table, time may only advance within the rows of one name.
            for columns in long.rows_of_one_name(section.columns, section.keys):
                with suppress(FterError):
                    clock = choose_time(columns, *given)
                    break
            else:
                raise
        _log.info("%s", clock)
        return clock

    def _scan(
        self, section: Section, columns: Sequence[Column], clock: Clock, progress: Progress
    ) -> Scan:
        scan = section.scan(columns, clock, section.keys, progress)
        if any(len(values) for values, _ in scan.numbers.values()):
            scan.faults.report(self._path)
        if scan.direction < 0:
            _log.info("the newest row is first: reading from the bottom up")
        times = scan.times[:: scan.direction]
        if clock.parts and (odd := odd_steps(times)).any():
            for other in other_clocks(section.columns, clock, self._options):
                with suppress(FterError):
                    others = section.scan([], other, [], unwatched).times[:: scan.direction]
                    if is_sounder(others, odd):
                        _log.warning(
                            "%s: the time in %s goes back or leaps at %d rows where %s runs "
                            "evenly: pass --time %s",
                            *(self._path, clock.parts[-1].column, odd.sum(), other.parts[0].column),
                            shlex.quote(other.parts[0].column.name),
                        )
                        break
        return scan

    @contextmanager
    def _naming_the_file(self) -> Iterator[None]:
        try:
            yield
        except FterError as error:
            raise FterError(f"{self._path}: {error}") from None
