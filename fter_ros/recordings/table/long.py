"""Long tables, in which a column says whose reading each row is: `time,joint,position`."""

import functools
import re
from array import array
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from fter_ros.core.arrays import Array, Times
from fter_ros.core.errors import FterError
from fter_ros.recordings.table.column import Column, listed, loose

MAX_NAMES = 1000  # That are listed.
_MAX_NAME_COLUMNS = 16
_TITLE = re.compile(  # Not `state_name`: a name is that of a thing only if the title says so.
    r"((.* )?(joint|frame|marker|body|link|sensor|topic|channel|axis|motor|robot|tag|key|variable"
    r"|source|device|object|anchor)|name|id) ?(id|name|no|number|index)?"
)


def name_columns(columns: Sequence[Column]) -> list[Column]:
    """Tell from the first rows where names may be: words that repeat, or numbers that are IDs."""

    def may_hold_names(column: Column) -> bool:
        cells, count = column.sample, len(set(column.sample))
        if 2 * len(cells) < len(column.first) or column.holds_moments:
            return False
        if column.holds_text:
            return _is_titled(column) or 2 * count <= len(cells)
        take_turns = 2 <= count <= len(cells) / 2 and cells[count:] == cells[:-count]
        is_id = _is_titled(column) and 2 * count <= len(cells)
        return (take_turns or is_id) and not np.any(column.sample_numbers % 1)

    found = filter(may_hold_names, columns)
    return sorted(found, key=lambda c: (not c.holds_text, not _is_titled(c)))[:_MAX_NAME_COLUMNS]


def narrowed(columns: list[Column], keys: Sequence[Column]) -> Iterator[list[Column]]:
    """Yield the columns, and then only their rows of the first name, by one more key each time."""
    yield columns
    rows: Sequence[int] = range(len(columns[0].first))
    for key in keys:
        if 1 < len(own := [i for i in rows if key.first[i] == key.first[0]]) < len(rows):
            rows = own
            yield [replace(c, first=[c.first[i] for i in rows]) for c in columns]


class Names:
    """The name in each row."""

    def __init__(self, column: Column) -> None:
        self.column = column
        self.known = known = dict[str, int]()  # Each name's code.
        self._code = functools.cache(lambda cell: known.setdefault(_name(cell), len(known)))
        self._codes = array("i")

    def add(self, cells: Iterable[str]) -> None:
        self._codes.extend(map(self._code, cells))

    @property
    def codes(self) -> NDArray[np.int32]:
        return np.frombuffer(self._codes, np.int32)

    def are_mixed(self, rows: NDArray[np.intp], times: Times, values: Array) -> bool:
        """Tell several things in these rows from one thing that has a state, such as a mode."""
        codes = self.codes[rows]
        changes = np.diff(codes) != 0
        if not changes.any():
            return False
        order = np.argsort(codes, kind="stable")
        same = np.diff(codes[order]) == 0
        if same.mean() < 0.4:
            return False
        is_text, is_titled = self.column.holds_text, _is_titled(self.column)
        if is_text and (is_titled or changes.mean() > 0.9):
            return True
        if np.mean(np.diff(times)[changes] <= 0) > 0.4:  # Then each name needs a time of its own.
            return bool(np.mean(np.diff(times[order])[same] > 0) > 0.9)
        if changes.sum() < max(2 * np.sum(~same) + 2, 0.02 * len(rows) * (not is_titled)):
            return False
        values = np.clip(np.nan_to_num(values), -1e300, 1e300)
        between = np.median(abs(np.diff(values))[changes])
        within = np.median(abs(np.diff(values[order]))[same])
        return bool(between > (1.2 if is_titled else 3) * within)


Selection = dict[Names, str]  # The rows that have these names in these columns.


def select(keys: Sequence[Names], text: str) -> Selection:
    """Find `elbow`, or `left,elbow` where two columns hold names."""
    selection = Selection()
    for name in [text] if any(text in key.known for key in keys) else text.split(","):
        free = [key for key in keys if key not in selection]
        holders = [key for key in free if name.strip() in key.known]
        if not holders:
            known = listed([name for key in free for name in key.known])
            raise FterError(f"no row is named '{name}'. Names: {known or 'none'}")
        selection[max(holders, key=lambda key: len(key.known) > 1)] = name.strip()
    return selection


def spelled(column: Column, selection: Selection) -> str:
    return f"{column.name}[{','.join(selection.values())}]" if selection else column.name


def _is_titled(column: Column) -> bool:
    title = loose(column.title)
    return bool(_TITLE.fullmatch(title)) or (title.endswith(" id") and not column.holds_text)


def _name(cell: str) -> str:
    """An ID that was saved as 1.0 or 1.000e+00 is called 1."""
    is_float = re.fullmatch(r"-?\d{1,9}\.\d*(e[-+]\d\d)?", text := cell.strip())
    return f"{float(text):.15g}" if is_float else text
