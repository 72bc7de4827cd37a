"""Find the reading of a table under which its header and its rows agree."""

import itertools
import math
import re
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

from fter_ros.core.errors import FterError
from fter_ros.recordings.table import cells, exports
from fter_ros.recordings.table.cells import ALIGNED, WORDS, Line, Span, is_value, split
from fter_ros.recordings.table.header import Header, Rows, find_header, is_numbering, trimmed
from fter_ros.recordings.table.numbers import is_missing, plain, unit_of

_ROWS_IN_A_ROW = 4  # Fewer, and then a header, are part of a title or left from an earlier run.


@dataclass(frozen=True)
class Shape:
    separator: str
    header: Header
    length: int  # The cells of a whole row. A separator at its end adds one.
    usual: list[str]  # Each column's first cell that is not empty.
    spans: list[Span]  # Where the columns lie, if they are aligned.
    is_ragged: bool  # Cells count from the left, however many there are.
    rate: float | None  # In Hz, as an export states it.

    def cells(self, line: str, row: list[str], before: Sequence[str]) -> list[str] | None:
        """Return a cell for each column, or None if the line does not show which is which."""
        names, width = self.header.names, len(self.usual)
        if self.header.is_padded:
            found = [cell for cell in row if cell.strip()]
            if len(found) == width - names.count(""):
                return [found.pop() if name else "" for name in reversed(names)][::-1]
            if self.length > width + 1 or len(row) != self.length:
                return None
        if len(row) == width == self.length:
            return row
        if len(row) >= self.length:
            extra = "".join(row[width:]).strip()
            return row[:width] if not extra or cells.is_comment(extra) or self.is_ragged else None
        if line[-1] != "\n" and len(row) < width:  # A logger was killed, perhaps within a number.
            return None
        placed = self.spans and cells.by_position(line, self.separator, self.spans)
        if placed and len(line.expandtabs()) > self.spans[-1][0] + 1:
            return placed
        row = placed or row + [""] * (width - len(row))
        is_clear = self.is_ragged or self._lacks_only_its_end(row, before)
        return row[:width] if is_clear and not "".join(row[width:]).strip() else None

    def _lacks_only_its_end(self, row: list[str], before: Sequence[str]) -> bool:
        """Had an earlier cell been lost, the last one would continue a column further right."""
        *earlier, cell = trimmed(row) or [""]
        end = len(earlier)
        known = (a.strip() or b for a, b in zip(before[end:], self.usual[end:], strict=True))
        own, *others = [_distance(cell, other) for other in known] or [math.inf]
        return 4 * own < min(others, default=math.inf)


def _distance(a: str, b: str) -> float:
    with suppress(ValueError):
        return abs(float(a) - float(b))
    x, y = (plain(cell.removesuffix(unit_of(cell)), "," if "," in cell else ".") for cell in (a, b))
    if x and y:
        return abs(float(x) - float(y))
    return math.inf if x or y or is_missing(a) != is_missing(b) else float(a != b)


def find_shape(head: Sequence[Line], decimal: str | None, is_ragged: bool) -> Shape:
    """`head` holds the first lines that are not blank or rules."""
    typical = cells.typical(head)
    separator = cells.choose_separator(typical, decimal)
    if not any(is_value(cell) for text in typical for cell in split(text, separator)):
        raise FterError("it holds no rows of numbers")
    ways = [separator]
    if separator == ALIGNED:
        ways += [way for way in WORDS if split(typical[0], way) != split(typical[0], ALIGNED)]
    if separator == ALIGNED and 2 * sum("  " in t or "\t" in t for t in typical) < len(typical):
        ways.append(" ")  # Then two spaces enclose an empty cell.

    def agreement(shape: Shape) -> tuple[int, int]:
        first, way = shape.header.first_line, shape.separator
        fits = (shape.cells(text, split(text, way), shape.usual) for n, text in head if n >= first)
        return first + 1 if any(shape.header.names) else 0, sum(map(bool, fits))

    shapes = [shape for way in ways if (shape := _shape(head, typical, way, is_ragged))]
    if not shapes:
        raise FterError("it holds no rows of numbers")
    shape = max(shapes, key=agreement) if len(shapes) > 1 else shapes[0]
    if separator == "," and all(re.fullmatch(r"\s*-?\d+(,\d+)?\s*", t) for t in typical):
        # Either two columns of whole numbers, or one with decimal commas.
        above = [t for n, t in head if n < shape.header.first_line and not cells.is_comment(t)]
        if decimal is None and above and "," not in above[-1] and not any(shape.header.names):
            return _shape(head, typical, ALIGNED, is_ragged) or shape
        if decimal is None and not above:
            raise FterError(
                f"'{typical[0].strip()[:60]}' may be one number or two: "
                "pass --decimal comma for one, or --decimal point for two"
            )
    return shape


def _shape(
    head: Sequence[Line], typical: Sequence[str], separator: str, is_ragged: bool
) -> Shape | None:
    body = [(n, text, split(text, separator)) for n, text in head if not cells.is_comment(text)]
    first, start = _first_rows(body, [split(text, separator) for text in typical])
    data = [(text, row) for n, text, row in body if n >= start and any(map(is_value, row))]
    if not data:
        return None
    rows = Rows(separator, first, start, [text for text, _ in data], [row for _, row in data])
    above = [[cell.strip() for cell in row] for number, _, row in body if number < start]
    exported = exports.header(above, rows)
    header = exported or find_header(head, rows, is_ragged)
    width = len(header.names)
    length = max(width, rows.length)
    whole = [row for row in rows.cells if len(row) >= length] or rows.cells
    columns = itertools.islice(itertools.zip_longest(*whole, [""] * width, fillvalue=""), width)
    usual = [next((c.strip() for c in column if not is_missing(c)), "") for column in columns]
    spans = rows.spans(width)
    if any(left[1] > right[0] for left, right in itertools.pairwise(spans)):
        spans = []
    is_ragged = is_ragged or exported is not None
    return Shape(separator, header, length, usual, spans, is_ragged, exports.rate(above))


def _first_rows(
    body: Sequence[tuple[int, str, list[str]]], typical: Sequence[list[str]]
) -> tuple[int, int]:
    """Return the first line that could be a row, and the first that no header follows soon."""
    votes = Counter((i, is_value(c)) for r in typical for i, c in enumerate(r) if not is_missing(c))
    numeric = {i for i, is_numeric in votes if is_numeric and 2 * votes[i, True] >= votes[i, False]}
    lengths = Counter(len(row) for row in typical if any(map(is_value, row)))
    possible, run = [], list[int]()
    if len(body) > 1 and is_numbering(body[0][2]) and all("." in c for c in body[1][2][-2:]):
        body = body[1:]
    for number, _, row in body:
        found = [is_value(c) for i, c in enumerate(row) if i in numeric and not is_missing(c)]
        if found and found[0] and (len(row) >= min(lengths) or len(found) > 1):
            possible.append(number)
            run += [number] * (2 * sum(found) > len(found))
        elif 2 * len(found) > len(numeric) > 1 and not any(found):
            run = []
        if len(run) == _ROWS_IN_A_ROW:
            break
    return (possible[0], (run or possible)[0]) if possible else (0, body[-1][0] + 1)
