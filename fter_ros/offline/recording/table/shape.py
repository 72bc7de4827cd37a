"""Find a table's separator, header and first row from its first lines."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from fter_ros.core.errors import FterError
from fter_ros.offline.recording.table import cells
from fter_ros.offline.recording.table.cells import ALIGNED, Span, is_value, split
from fter_ros.offline.recording.table.header import find_header
from fter_ros.offline.recording.table.numbers import is_missing

Line = tuple[int, str]  # Its number, from 1, and its text.


@dataclass(frozen=True)
class Shape:
    separator: str
    first_line: int
    names: list[str]  # One for each column, and empty where it has none.
    units: list[str]  # The same, from a row of units.
    spans: list[Span]  # Where the columns lie, if they are aligned.
    is_framed: bool  # Each line begins with the separator, as in Markdown.

    def cells(self, line: str) -> list[str] | None:
        """Return a cell for each column, or None if the line's cells do not fit them."""
        row, width = split(line, self.separator)[self.is_framed :], len(self.names)
        if len(row) == width:
            return row
        if len(row) > width:
            extra = self.separator.join(row[width:])
            is_spare = not extra.strip(self.separator + " \n") or cells.is_comment(extra)
            return row[:width] if is_spare else None
        if self.separator == ALIGNED:
            return cells.by_position(line, self.spans)
        return row + [""] * (width - len(row))


def find_shape(head: Sequence[Line], decimal: str | None) -> Shape:
    """`head` holds the first lines that are not blank or rules."""
    body = [line for line in head if not cells.is_comment(line[1])]
    typical = [text for _, text in body[len(body) // 2 :] if re.search(r"\d", text)][:40]
    if not typical:
        raise FterError("it holds no rows of numbers")
    shape = _shape(head, body, typical, cells.choose_separator(typical, decimal))
    if shape.separator == "," and all(re.fullmatch(r"\s*-?\d+(,\d+)?\s*", t) for t in typical):
        # Either two columns of whole numbers, or one with decimal commas.
        above = [text for number, text in body if number < shape.first_line]
        firsts = [int(text.partition(",")[0]) for text in typical]
        if decimal is None and above and "," not in above[-1]:
            return _shape(head, body, typical, ALIGNED)
        if decimal is None and not above and firsts != sorted(set(firsts)):
            raise FterError(
                f"'{typical[0].strip()}' may be one number or two: "
                "pass --decimal comma for one, or --decimal point for two"
            )
    return shape


def _shape(
    head: Sequence[Line], body: Sequence[Line], typical: Sequence[str], separator: str
) -> Shape:
    is_framed = separator in "|│" and all(t.lstrip().startswith(separator) for t in typical)
    rows = [split(text, separator)[is_framed:] for text in typical]
    rows = [row for row in rows if any(map(is_value, row))]
    if not rows:
        raise FterError("it holds no rows of numbers")
    lengths = Counter(map(len, rows))
    width = max(n for n, count in lengths.items() if 4 * count >= max(lengths.values()))
    numeric = {i for row in rows for i, cell in enumerate(row) if is_value(cell)}
    start = _first_row([split(text, separator)[is_framed:] for _, text in body], numeric, rows)
    first_line = body[start][0]

    data = [text for _, text in body[start:]]
    spans = _spans(data, width) if separator == ALIGNED else []
    above = [text for number, text in head if number < first_line]
    filled = max(i for row in rows for i, cell in enumerate(row[:width]) if cell.strip()) + 1
    names, units = find_header(above, separator, is_framed, filled, spans)
    width = max(filled, len(names)) if names else width - is_framed
    if separator == ALIGNED and width != len(spans):
        spans = _spans(data, width)
    names, units = ((row + [""] * width)[:width] for row in (names, units))
    return Shape(separator, first_line, names, units, spans, is_framed)


def _first_row(rows: list[list[str]], numeric: set[int], typical: list[list[str]]) -> int:
    """Return the first row of values that is not part of a title, such as 'Rate, 100'."""
    least = min(map(len, typical))

    def values_and_words(row: list[str]) -> tuple[int, int]:
        filled = [cell for i, cell in enumerate(row) if i in numeric and not is_missing(cell)]
        values = sum(map(is_value, filled))
        return values, len(filled) - values

    for index, row in enumerate(rows):
        values, words = values_and_words(row)
        after = [values_and_words(later) for later in rows[index + 1 : index + 4]]
        is_titled = words and not is_value(row[min(min(numeric), len(row) - 1)])
        # pandas names its columns 0, 1, 2 when it is given no names.
        labels = [cell.strip() for cell in row if cell.strip()]
        is_counting = (
            index == 0 and len(labels) > 1 and labels == list(map(str, range(len(labels))))
        )
        if is_counting and after and all("." in cell for cell in rows[1][-len(labels) :]):
            continue
        is_above_header = any(v == 0 and w >= max(2, len(numeric)) for v, w in after)
        if is_above_header and (index == 0 or values < len(numeric)) and len(rows) > index + 5:
            continue
        if values and not is_titled and (len(row) >= least or (index and values > 1)):
            return index
    raise FterError("it holds no rows of numbers")


def _spans(lines: Sequence[str], width: int) -> list[Span]:
    full = [spans for spans in map(cells.spans, lines) if len(spans) == width]
    return [
        (min(start for start, _ in column), max(end for _, end in column))
        for column in zip(*full, strict=True)
    ]
