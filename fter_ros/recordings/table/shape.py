"""Find a table's separator, header and first row from its first lines."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from fter_ros.core.errors import FterError
from fter_ros.recordings.table import cells
from fter_ros.recordings.table.cells import ALIGNED, Span, is_value, split
from fter_ros.recordings.table.header import find_header
from fter_ros.recordings.table.numbers import is_missing, is_number
from fter_ros.recordings.table.units import is_unit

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
        if decimal is None and above and "," not in above[-1]:
            return _shape(head, body, typical, ALIGNED)
        if decimal is None and not above:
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
    start = _first_row(
        [split(text, separator)[is_framed:] for _, text in body], numeric, min(lengths)
    )
    first_line = body[start][0]

    data = [text for _, text in body[start:]]
    spans = _spans(data, width) if separator == ALIGNED else []
    above = [text for number, text in head if number < first_line]
    ends = sorted(max(i for i, cell in enumerate(row) if cell.strip()) + 1 for row in rows)
    filled = width if separator == ALIGNED else ends[len(ends) // 2]
    names, units = find_header(above, separator, is_framed, filled, spans)
    width = max(filled, len(names)) if names else width - is_framed
    if separator != ALIGNED and above and not cells.is_comment(above[-1]):
        last = [cell.strip() for cell in split(above[-1], separator)[is_framed:]]
        if 1 < len(last) < filled and not any(map(is_value, last)) and last != units:
            raise FterError(
                f"the header has {len(last)} names, but the rows have {filled} cells: name each "
                "column, and put quotes around numbers with a decimal comma"
            )
        width = max(width, min(len(last), ends[-1])) if names else width
    if separator == ALIGNED and width != len(spans):
        spans = _spans(data, width)
    names, units = ((row + [""] * width)[:width] for row in (names, units))
    return Shape(separator, first_line, names, units, spans, is_framed)


def _first_row(rows: list[list[str]], numeric: set[int], least_width: int) -> int:
    """Return the first row of values that is not part of a title, such as 'Rate, 100'."""
    filled = [[c for i, c in enumerate(row) if i in numeric and not is_missing(c)] for row in rows]

    def is_header(index: int) -> bool:
        words = filled[index] if 0 <= index < len(rows) else []
        return len(words) >= len(numeric) and not any(map(is_value, words))

    for index, row in enumerate(rows):
        values = sum(map(is_value, filled[index]))
        if not values or (index == 0 and _is_numbering(rows)):
            continue
        if is_header(index - 1) and len(row) >= least_width:
            is_title = is_unit(filled[index][0]) and not is_number(filled[index][0])
        else:
            is_title = not is_value(filled[index][0]) or (len(row) < least_width and values == 1)
            # A header may come again further down, where two logs were joined.
            is_title |= len(numeric) > 1 and any(map(is_header, range(index + 1, index + 4)))
        if not is_title:
            return index
    raise FterError("it holds no rows of numbers")


def _is_numbering(rows: list[list[str]]) -> bool:
    """Tell the header 0, 1, 2 that pandas writes when it is given no names."""
    labels = [cell.strip() for cell in rows[0] if cell.strip()]
    if len(rows) < 2 or len(labels) < 2 or labels != [str(i) for i in range(len(labels))]:
        return False
    return all("." in cell for cell in rows[1][-len(labels) :])


def _spans(lines: Sequence[str], width: int) -> list[Span]:
    full = [spans for spans in map(cells.spans, lines) if len(spans) == width]
    return [
        (min(start for start, _ in column), max(end for _, end in column))
        for column in zip(*full, strict=True)
    ]
