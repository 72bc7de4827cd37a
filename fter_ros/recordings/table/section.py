"""One header and the rows under it. Most files hold just one."""

import itertools
from array import array
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from fter_ros.core.errors import FterError
from fter_ros.recordings.progress import Progress, unwatched
from fter_ros.recordings.table import cells
from fter_ros.recordings.table.cells import Line, split
from fter_ros.recordings.table.clock import Clock
from fter_ros.recordings.table.column import Column
from fter_ros.recordings.table.logs import RECEIVED
from fter_ros.recordings.table.long import Names, name_columns
from fter_ros.recordings.table.numbers import decimal_mark, is_number
from fter_ros.recordings.table.options import DECIMAL_MARKS, TableOptions
from fter_ros.recordings.table.scan import MISFITS, RAGGED, Faults, Scan
from fter_ros.recordings.table.shape import find_shape
from fter_ros.recordings.table.source import Source, head

_BLOCK_CELLS = 4000


class Section:
    def __init__(self, source: Source, start: int, end: int | None, options: TableOptions) -> None:
        self._source, self._start, self._end = source, start, end
        first, faults = head(self._lines(unwatched)), Faults()
        mark = DECIMAL_MARKS.get(options.decimal or "")
        self.shape = find_shape(first, mark, options.ragged or source.is_workbook)
        header = self.shape.header
        rows = [row for _, row in self._rows(first, faults)]
        count, number, text = faults.kinds.get(MISFITS, (0, 0, ""))
        if count > len(rows) / 2:
            raise FterError(
                f"line {number} does not fit the table's {len(header.names)} columns: give each "
                f"row as many cells as the header, or {RAGGED}. It reads {text.strip()[:60]!r}"
            )
        if not rows:
            raise FterError("it holds no rows of numbers")
        self.columns, counts = list[Column](), Counter(header.names)
        aliases, units = (row + [""] * len(header.names) for row in (header.aliases, header.units))
        for i, (title, found) in enumerate(zip(header.names, zip(*rows, strict=True), strict=True)):
            name = title if title and counts[title] == 1 else str(i + 1)
            self.columns.append(column := Column(i, name, title, aliases[i], units[i], found))
            column.mark = mark or decimal_mark(column.sample)
        if len(marks := {column.mark for column in self.columns} - {None}) == 1:
            for column in self.columns:
                [column.mark] = marks
        self.keys = name_columns(self.columns)

    def scan(
        self, columns: Sequence[Column], clock: Clock, keys: list[Column], progress: Progress
    ) -> Scan:
        """Read the time, the numbers in `columns` and the names in `keys` from every row."""
        times, names, faults = array("q"), [Names(key) for key in keys], Faults()
        numbers = {column: (array("d"), array("b")) for column in columns}
        found = self._rows(self._lines(progress), faults)
        while block := list(itertools.islice(found, 200 + _BLOCK_CELLS // len(self.columns))):
            rows = [row for _, row in block]
            time, is_timed = np.zeros(len(rows), np.int64), np.ones(len(rows), np.bool_)
            for part in clock.parts:
                addend, valid = part.times([row[part.column.index] for row in rows])
                time, is_timed = time + addend, is_timed & valid
            times.frombytes(time[is_timed].tobytes())
            for r in np.flatnonzero(~is_timed).tolist():
                if any(cells.is_value(rows[r][column.index]) for column in numbers):
                    faults.add("rows with no time", block[r][0], " ".join(rows[r]))
            for column, (values, present) in numbers.items():
                texts = [row[column.index] for row in rows]
                parsed, valid = column.numbers(texts)
                values.frombytes(parsed[valid & is_timed].tobytes())
                present.frombytes(valid[is_timed].tobytes())
                kind = f"cells of {column} that are not numbers"
                for r in np.flatnonzero(is_timed & ~valid).tolist():
                    if texts[r]:
                        faults.add(kind, block[r][0], texts[r])
            for key in names:
                key.add(
                    itertools.compress([row[key.column.index] for row in rows], is_timed.tolist())
                )
        arrays = {c: (np.frombuffer(v), np.frombuffer(p, "?")) for c, (v, p) in numbers.items()}
        return Scan(clock, clock.times(np.frombuffer(times, np.int64)), arrays, names, faults)

    def _lines(self, progress: Progress) -> Iterator[Line]:
        lines = self._source.lines(progress)
        if self._start:
            lines = itertools.dropwhile(lambda line: line[0] < self._start, lines)
        end = self._end
        return itertools.takewhile(lambda line: line[0] < end, lines) if end else lines

    def _rows(self, lines: Iterable[Line], faults: Faults) -> Iterator[tuple[int, list[str]]]:
        shape, is_foreign, before = self.shape, False, self.shape.usual
        names = [name for name in shape.header.names if name not in ("", RECEIVED)]
        known, own = set(names), "".join("".join(names).split())
        separator, width, is_simple = shape.separator, len(before), len(shape.separator) == 1
        # Most rows show at a glance that they fit: they end in the right place, after a number.
        last = max((i for i, cell in enumerate(before) if cells.is_value(cell)), default=0)
        lengths = () if shape.header.is_padded else (last + 1, *[width] * (width == shape.length))
        for number, text in itertools.dropwhile(lambda n: n[0] < shape.header.first_line, lines):
            row = text.split(separator) if is_simple and '"' not in text else split(text, separator)
            is_plain = text[0].isalnum() or text.lstrip(' "')[:1] not in "#/%\t"
            if len(row) in lengths and is_plain and row[last].lstrip(" -")[:1].isdigit():
                if len(row) == width and not is_foreign:
                    yield number, (before := row)
                    continue
                if text[-1] == "\n" and not is_foreign:
                    yield number, (before := row + [""] * (width - len(row)))
                    continue
            if not text[0].isdigit():
                if cells.is_rule(text) or cells.is_comment(text):
                    continue
                # Logs that were joined may not have the same columns.
                if len(known.intersection(map(str.strip, row))) > 1 and not any(
                    map(is_number, row)
                ):
                    is_foreign = own not in "".join("".join(row).split())
                    continue
            if is_foreign:
                faults.add("rows under another header", number, text)
            elif placed := shape.cells(text, row, before):
                before = placed
                yield number, placed
            elif any(map(str.isdigit, text)):
                faults.add(MISFITS, number, text)
