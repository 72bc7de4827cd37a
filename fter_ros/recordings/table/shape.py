"""Find the reading of a table under which its header and its rows agree, and hold rows to it."""

import itertools
import logging
import math
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from fter_ros.core.errors import FterError
from fter_ros.recordings.table import cells, exports
from fter_ros.recordings.table.cells import ALIGNED, WORDS, Line, Row, split, trimmed
from fter_ros.recordings.table.header import NO_ROWS, Sample, find_header
from fter_ros.recordings.table.logs import RECEIVED
from fter_ros.recordings.table.values import is_missing, is_number, is_value, lone_number

_log = logging.getLogger(__name__)
_MISFITS = "lines that do not fit the columns"
_RAGGED = "pass --ragged if a row's cells belong to the first columns"


class Faults(dict[str, tuple[int, int, str]]):
    """What was left out: how many of each kind, and the first one's line and text."""

    def add(self, kind: str, line: int, text: str) -> None:
        if not is_missing(text):
            count, line, text = self.get(kind, (0, line, text))
            self[kind] = count + 1, line, text

    def report(self, path: Path) -> None:
        for kind, (count, line, text) in self.items():
            shown, advice = " ".join(text.split())[:60], f"; {_RAGGED}" if kind == _MISFITS else ""
            message = "%s: left out %s: %d, the first in line %d: %r%s"
            _log.warning(message, path, kind, count, line, shown, advice)


class Shape:
    def __init__(self, head: Sequence[Line], rows: Sample, is_ragged: bool) -> None:
        exported = exports.header(rows)
        self.separator, self.rate = rows.separator, exports.rate(rows.above)
        self.header = exported or find_header(head, rows, is_ragged)
        self._is_ragged = is_ragged or exported is not None
        self._own = [name for name in self.header.names if name not in ("", RECEIVED)]
        self._known = {name.lower() for name in self._own}
        width = len(self.header.names)
        self.length = max(width, rows.length)  # Of a whole row. A separator at its end adds one.
        whole = [row for row in rows.cells if len(row) >= self.length] or rows.cells
        columns = itertools.islice(itertools.zip_longest(*whole, [""] * width, fillvalue=""), width)
        self.usual = [next((c for c in column if not is_missing(c)), "") for column in columns]
        self.spans = rows.spans(width)
        if any(left[1] > right[0] for left, right in itertools.pairwise(self.spans)):
            self.spans = []

    def first_rows(self, head: Sequence[Line]) -> list[list[str]]:
        """Return the rows in `head`, unless so many do not fit that the reading is in doubt."""
        faults = Faults()
        rows = [row for _, row in self.rows(head, faults)]
        count, number, text = faults.get(_MISFITS, (0, 0, ""))
        if count > len(rows) / 2:
            raise FterError(
                f"line {number} does not fit the table's {len(self.usual)} columns: give each "
                f"row as many cells as the header, or {_RAGGED}. It reads {text.strip()[:60]!r}"
            )
        if not rows:
            raise FterError(NO_ROWS)
        return rows

    def rows(self, lines: Iterable[Line], faults: Faults) -> Iterator[Row]:
        """Yield the rows that fit the columns, and note the others in `faults`."""
        before, is_foreign = self.usual, False
        separator, width, is_simple = self.separator, len(before), len(self.separator) == 1
        # Most rows show at a glance that they fit: they end in the right place, after a number.
        last = max((i for i, cell in enumerate(before) if is_value(cell)), default=0)
        lengths = {last + 1, width} if width == self.length else {last + 1}
        lengths = set() if self.header.is_padded else lengths
        for number, text in itertools.dropwhile(lambda n: n[0] < self.header.first_line, lines):
            row = text.split(separator) if is_simple and '"' not in text else split(text, separator)
            is_plain = text[0].isalnum() or text.lstrip(' "')[:1] not in "#/%\t"
            fits = len(row) in lengths and is_plain and row[last].lstrip(" -")[:1].isdigit()
            if fits and not is_foreign and (len(row) == width or text[-1] == "\n"):
                before = row if len(row) == width else row + [""] * (width - len(row))
                yield number, before
                continue
            if not text.lstrip("\t -")[:1].isdigit():
                if names := self._names_in(text):  # Logs that were joined may have other columns.
                    is_foreign = not self._are_own(names)
                    continue
                if cells.RULE.fullmatch(text) or cells.COMMENT.match(text):
                    continue
            if is_foreign:
                faults.add("rows under another header", number, text)
            elif placed := self.cells(text, row, before):
                yield number, (before := placed)
            elif any(map(str.isdigit, text)):
                faults.add(_MISFITS, number, text)

    def _names_in(self, line: str) -> list[str]:
        """Return the names in a line between the rows, or nothing if it is no header."""
        row = split(cells.COMMENT.sub("", line), self.separator)
        names = [name for cell in row if (name := cell.strip())]
        shared = len(self._known.intersection(map(str.lower, names)))
        if not shared or any(map(is_number, names)):
            return []
        # A sentence may begin with the first name too, but spaces part its words.
        starts_alike = names[0] == self._own[0] and self.separator in ",;|\t"
        is_alike = len(names) == len(self._own) and (starts_alike or shared == len(names))
        return names if is_alike or (shared > 1 and not cells.COMMENT.match(line)) else []

    def _are_own(self, names: list[str]) -> bool:
        own, found = ("".join("".join(each).split()) for each in (self._own, names))
        case_matters = len(self._known) < len(set(self._own))  # As with t and T.
        return own in found if case_matters else own.lower() in found.lower()

    def cells(self, line: str, row: list[str], before: Sequence[str]) -> list[str] | None:
        """Return a cell for each column, or None if the line does not show which is which."""
        names, width = self.header.names, len(self.usual)
        if self.header.is_padded:
            found = [cell for cell in row if cell.strip()]
            if len(found) == width - names.count(""):
                return [found.pop() if name else "" for name in reversed(names)][::-1]
            if self.length > width + 1 or len(row) != self.length:
                return None
        if len(row) >= self.length:
            extra = "".join(row[width:]).strip()
            return (
                row[:width] if not extra or cells.COMMENT.match(extra) or self._is_ragged else None
            )
        if line[-1] != "\n" and len(row) < width:  # A logger was killed, perhaps within a number.
            return None
        placed = self.spans and cells.by_position(line, self.separator, self.spans)
        if placed and len(line.expandtabs()) > self.spans[-1][0] + 1:
            return placed
        row = placed or row + [""] * (width - len(row))
        is_clear = self._is_ragged or self._lacks_only_its_end(row, before)
        return row[:width] if is_clear and not "".join(row[width:]).strip() else None

    def _lacks_only_its_end(self, row: list[str], before: Sequence[str]) -> bool:
        """Had an earlier cell been lost, the last one would continue a column further right."""
        *earlier, cell = trimmed(row) or [""]
        end = len(earlier)
        known = (a.strip() or b for a, b in zip(before[end:], self.usual[end:], strict=True))
        own, *others = [_distance(cell, other) for other in known] or [math.inf]
        return 4 * own < min(others, default=math.inf)


def _distance(a: str, b: str) -> float:
    x, y = lone_number(a), lone_number(b)
    if x is not None and y is not None:
        return abs(x - y)
    are_alike = x is None and y is None and is_missing(a) == is_missing(b)
    return float(a != b) if are_alike else math.inf


def find_shape(head: Sequence[Line], decimal: str | None, is_ragged: bool) -> Shape:
    """`head` holds the first lines that are not blank or rules."""
    typical = cells.typical(head)
    separator = cells.choose_separator(typical, decimal)
    if not any(is_value(cell) for text in typical for cell in split(text, separator)):
        raise FterError(NO_ROWS)
    ways = [separator]
    if separator == ALIGNED:
        ways += [way for way in WORDS if split(typical[0], way) != split(typical[0], ALIGNED)]
    if separator == ALIGNED and 2 * sum("  " in t or "\t" in t for t in typical) < len(typical):
        ways.append(" ")  # Then two spaces enclose an empty cell.

    def agreement(shape: Shape) -> tuple[int, int]:
        first, way = shape.header.first_line, shape.separator
        fits = (shape.cells(text, split(text, way), shape.usual) for n, text in head if n >= first)
        return first + 1 if any(shape.header.names) else 0, sum(map(bool, fits))

    shapes = []
    for way in ways:
        with suppress(FterError):  # Cut in this way, no line holds a number.
            shapes.append(Shape(head, Sample(head, typical, way), is_ragged))
    if not shapes:
        raise FterError(NO_ROWS)
    shape = max(shapes, key=agreement) if len(shapes) > 1 else shapes[0]
    if separator == "," and all(re.fullmatch(r"\s*-?\d+(,\d+)?\s*", t) for t in typical):
        # Either two columns of whole numbers, or one with decimal commas.
        above = [t for n, t in head if n < shape.header.first_line and not cells.COMMENT.match(t)]
        if decimal is None and above and "," not in above[-1] and not any(shape.header.names):
            return Shape(head, Sample(head, typical, ALIGNED), is_ragged)
        if decimal is None and not above:
            raise FterError(
                f"'{typical[0].strip()[:60]}' may be one number or two: "
                "pass --decimal comma for one, or --decimal point for two"
            )
    return shape
