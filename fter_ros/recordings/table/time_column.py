"""Choose a table's time column and its unit, or say which flag must."""

import re
import shlex
from collections.abc import Iterator, Sequence, Set
from dataclasses import replace

import numpy as np

from fter_ros.core.errors import FterError
from fter_ros.recordings.table import values
from fter_ros.recordings.table.clock import Clock, Part
from fter_ros.recordings.table.column import Column, find_column, loose
from fter_ros.recordings.table.options import NANOSECONDS, NO_TIME, TableOptions
from fter_ros.recordings.table.units import says_time, time_likeness, time_unit

_EPOCH = (0.9e9, 4.2e9)  # Seconds since 1970, from about 2000 to 2100.
_LONGEST_STEP = 100.0  # s. A unit that makes the rows rarer than this is not guessed.
_SPREADSHEET_DAYS = (36526, 73050)  # The same years, as a spreadsheet counts them.
_RECEIPT = re.compile(r"receiv|receipt|recv|arriv", re.IGNORECASE)
_ROSTOPIC = ("field.header.stamp", "%time")  # Both in ns. The node prefers the stamp, too.


def choose_time(
    columns: Sequence[Column], options: TableOptions, signals: Set[int], rate: float | None
) -> Clock:
    """`rate` is the one that an export states."""
    name = options.time or options.time_field
    if name and name.lower() == NO_TIME:
        column = rate = None
    elif name:
        column = find_column(columns, name)
    elif rate and not any(says_time(column.title) for column in columns[:2]):
        return Clock(_frames(columns, rate), 1 / rate)
    else:
        column = _named(columns) or _unnamed(columns, options, signals)
    if column:
        return Clock(_parts(column, columns, options), rate and 1 / rate)
    if options.tau is None:
        raise FterError(
            "found no time column: name it with --time COLUMN, "
            "or give the seconds between rows with --tau"
        )
    return Clock([], options.tau)


def other_clocks(columns: Sequence[Column], own: Clock, options: TableOptions) -> Iterator[Clock]:
    """Yield a few columns that could stand in for a broken time."""
    used = {part.column.index for part in own.parts}
    named = (c for c in columns if time_likeness(c.title, c.unit) or _RECEIPT.search(c.title))
    for column in [c for c in named if c.index not in used and _advances(c)][:3]:
        try:
            yield Clock(_parts(column, columns, replace(options, time_unit=None)))
        except FterError:  # Any unit shows whether it runs evenly.
            yield Clock([Part(column, "ns")])


def _parts(column: Column, columns: Sequence[Column], options: TableOptions) -> list[Part]:
    if column.holds_moments:
        return _moments(column, columns, options)
    if not len(column.sample_numbers):
        raise FterError(f"{column} holds no times: choose another with --time")
    if options.time_unit in (None, "s") and _has_nanoseconds(column, columns):
        return [Part(column, "s"), Part(columns[column.index + 1], "ns")]
    return [Part(column, options.time_unit or _unit(column))]


def _frames(columns: Sequence[Column], rate: float) -> list[Part]:
    """Vicon's rate is that of the rows. A fast device has several sub frames in each frame."""
    if [column.title for column in columns[:2]] != ["Frame", "Sub Frame"]:
        return []
    count = columns[1].sample_numbers.max(initial=0) + 1
    frames = Part(columns[0], f"frames at {rate / count:g} Hz", period=1e9 * count / rate)
    sub_frames = Part(columns[1], f"{count:g} to a frame", period=1e9 / rate)
    return [frames, sub_frames] if count > 1 else [frames]


def _named(columns: Sequence[Column]) -> Column | None:
    """Find the column whose name or dates say that it is the time."""
    if stamps := [c for title in _ROSTOPIC for c in columns if c.title == title and _advances(c)]:
        return stamps[0]
    likeness = {c: time_likeness(c.title, c.unit) for c in columns}
    # A letter gives way to a word, as T may be a temperature.
    has_word = any(loose(column.title).startswith("time") for column in columns)
    ranks = {c: (c.title == "T", -likeness[c], has_word and c.title == "t") for c in columns}
    for column in sorted(columns, key=ranks.__getitem__):
        is_stamp = likeness[column] == 2 and _has_nanoseconds(column, columns)
        if likeness[column] and (is_stamp or _advances(column)):
            return column
    if moments := [c for c in columns if c.holds_moments and _advances(c)]:
        return moments[0]
    stuck = next((c for c in columns if likeness[c] == 2 and c.sample), None)
    if stuck and len(stuck.sample) > 1:
        raise FterError(
            f"the time in {stuck} hardly advances from row to row: "
            f"choose another with --time, or pass --time {NO_TIME} and --tau"
        )
    return stuck


def _unnamed(columns: Sequence[Column], options: TableOptions, signals: Set[int]) -> Column | None:
    """Take the first column for the time if nothing else is likely."""
    first = next((column for column in columns if column.sample), columns[0])
    if first.index in signals:
        return None
    if _has_nanoseconds(first, columns) or (_advances(first) and _epoch_unit(first)):
        return first
    steps = np.diff(first.sample_numbers)
    if not len(steps) or np.mean(steps > 0) < 0.9 or np.all(steps == 1):  # 1, 2, 3 counts rows.
        return None
    if options.tau is None:
        return first if options.time_unit or not any(c.title for c in columns) else None
    step = float(np.median(steps))
    if abs(step / options.tau - 1) > 0.01 and np.mean(abs(steps / step - 1) < 0.2) > 0.9:
        raise FterError(
            f"{first} rises evenly and may be the time: pass --time {shlex.quote(first.name)}, "
            f"or --time {NO_TIME} if the rows are --tau apart"
        )
    return None


def _advances(column: Column) -> bool:
    """Tell whether it mostly runs one way. Some loggers put the newest row first."""
    numbers = column.sample_numbers
    if column.holds_moments:
        order = values.date_order(column.sample) or "dmy"
        times = (values.moment(cell, order) for cell in column.sample)
        numbers = np.array([time for time in times if time is not None], float)
    steps = np.diff(numbers)
    up, down = sorted((int(np.sum(steps > 0)), int(np.sum(steps < 0))), reverse=True)
    return up > 0 and 4 * up >= len(steps) and 2 * down <= up


def _has_nanoseconds(column: Column, columns: Sequence[Column]) -> bool:
    """Tell whether this column and the next are a ROS stamp's sec and nanosec."""
    if column.index + 1 == len(columns):
        return False
    after = columns[column.index + 1]
    seconds, rest = column.sample_numbers, after.sample_numbers
    if not len(rest) or len(seconds) != len(rest) or np.any(seconds % 1) or np.any(rest % 1):
        return False
    if rest.min() < 0 or rest.max() >= 1e9:
        return False
    if column.title or after.title:
        return re.search(r"(n|nano)_?sec(ond)?s?$", after.title.lower()) is not None
    rises = np.diff(seconds + rest / 1e9) >= 0
    return bool(rest.max() >= 1e7 and rises.sum() > 0.9 * len(rises))


def _moments(column: Column, columns: Sequence[Column], options: TableOptions) -> list[Part]:
    """A date takes a column of times of day along, and a time of day a column of dates."""
    others, chosen = [c for c in columns if c.holds_moments], [column]
    if not values.date_in(column.sample[0]):
        chosen += [c for c in others if not values.has_clock(c.sample[0])][:1]
    elif not values.has_clock(column.sample[0]):
        chosen += [c for c in others if not values.date_in(c.sample[0])][:1]
    return [Part(c, None, options.date_order or values.date_order(c.sample)) for c in chosen]


def _unit(column: Column) -> str:
    if column.title in _ROSTOPIC and not np.any(column.sample_numbers % 1):
        return "ns"
    if unit := time_unit(column.unit) or time_unit(column.title) or _epoch_unit(column):
        return unit
    step = _step(column)
    in_range = _SPREADSHEET_DAYS[0] < column.sample_numbers[0] < _SPREADSHEET_DAYS[1]
    has_many_decimals = any(re.search(r"[.,]\d{7}", cell) for cell in column.sample)
    if step < 1 and not (in_range and (has_many_decimals or 0 < step < 1e-4)):
        return "s"
    raise FterError(
        f"the time in {column} goes in steps of {step:g}, and does not say of what: "
        f"pass --time-unit with one of {', '.join(NANOSECONDS)}"
    )


def _epoch_unit(column: Column) -> str | None:
    """Return the unit in which these are plausible times since 1970."""
    for unit in ("s", "ms", "us", "ns") if len(column.sample_numbers) else ():
        seconds = NANOSECONDS[unit] / 1e9
        is_recent = _EPOCH[0] < np.median(column.sample_numbers) * seconds < _EPOCH[1]
        if is_recent and _step(column) * seconds < _LONGEST_STEP:
            return unit
    return None


def _step(column: Column) -> float:
    steps = np.abs(np.diff(column.sample_numbers))
    return float(np.median(steps[steps > 0])) if steps.any() else 0.0
