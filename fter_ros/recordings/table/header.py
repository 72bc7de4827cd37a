"""Find the line that names a table's columns. It must have as many names as the rows have cells."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from statistics import median_high

from fter_ros.recordings.table import cells
from fter_ros.recordings.table.cells import ALIGNED, WORDS, Line, Span, is_value, split
from fter_ros.recordings.table.dates import is_moment
from fter_ros.recordings.table.logs import RECEIVED
from fter_ros.recordings.table.numbers import is_number
from fter_ros.recordings.table.units import is_unit, time_likeness

_REMARK = re.compile(r"(note|comment|remark|event|annotation)s?", re.IGNORECASE)
_COUNTER = re.compile(r"(frame|index|sample|step|seq|count|row|id).*|[ikn#]|n[or]\.?", re.I)


@dataclass(frozen=True)
class Header:
    first_line: int  # Of the rows.
    names: list[str]  # One for each column, and empty where it has none.
    units: list[str] = field(default_factory=list)
    aliases: list[str] = field(default_factory=list)  # Other names that select the columns.
    is_padded: bool = False  # Tabs only line the cells up, so the filled ones go with the names.
    doubt: str = ""  # Why the names are not used, or may be wrong.


@dataclass(frozen=True)
class Rows:
    """A table's first rows, cut in one way."""

    separator: str
    first: int  # The first line that could be a row.
    start: int  # The first that surely is one.
    texts: list[str]
    cells: list[list[str]]

    @cached_property
    def length(self) -> int:
        """The most cells that many rows have."""
        lengths = Counter(map(len, self.cells))
        return max(n for n, count in lengths.items() if 4 * count >= max(lengths.values()))

    @cached_property
    def extents(self) -> list[int]:
        """How far each row is filled."""
        return [len(trimmed(row)) for row in self.cells]

    @cached_property
    def filled(self) -> int:
        """How many cells a row usually fills."""
        return median_high(sum(bool(cell.strip()) for cell in row) for row in self.cells)

    @cached_property
    def _spans(self) -> list[list[Span]]:
        return [cells.spans(t, self.separator) for t in self.texts if self.separator in WORDS]

    def spans(self, width: int) -> list[Span]:
        columns = zip(*(spans for spans in self._spans if len(spans) == width), strict=True)
        return [(min(s for s, _ in column), max(e for _, e in column)) for column in columns]

    def agree(self, row: Sequence[str]) -> bool:
        """Tell whether the names cover the rows, and some row reaches the last name."""
        unreached = trimmed(row)[max(map(len, self.cells)) :]
        return median_high(self.extents) <= len(row) and all(map(_REMARK.fullmatch, unreached))


def find_header(head: Sequence[Line], rows: Rows, is_ragged: bool) -> Header:
    above = [line for line in reversed(head) if line[0] < rows.start]
    # A serial port may deliver many rows of an earlier run before the header.
    below = [(n, t) for n, t in head if n > rows.start and not re.search(r"\b\d", t)]
    units, units_line, doubt = list[str](), -1, ""
    found: list[tuple[tuple[int, ...], str, list[str], bool, str]] = []
    spans = rows.spans(rows.length)
    for number, line in sorted(above, key=lambda line: cells.is_comment(line[1])) + below:
        own, *others = _cuts(line, rows.separator, spans)
        named = [name for name in own if name]
        if not named or any(map(cells.ERROR.match, named)):
            continue
        if is_number(named[0]) and not is_numbering(own):
            continue
        is_lowest = number < rows.start and all(-rank[-1] < number for rank, *_ in found)
        if is_lowest and units in ([], own) and 2 * sum(map(is_unit, named)) > len(named):
            units, units_line = next(filter(rows.agree, [own, *others]), own), number
            continue
        is_timed = _has_time(re.findall(r"[^\s,;|]+", line[:1000]))
        if number > rows.start and not (is_timed and rows.agree(own)):
            continue
        is_odd = is_value(named[0]) or any(is_number(n) or is_moment(n) for n in named)
        is_odd |= 2 * len(named) <= rows.filled
        for row in [own] if is_ragged else [own, *others]:
            if reading := _reading(row, rows, is_ragged):
                is_foreign = rows.separator not in WORDS and rows.separator not in line
                rank = (
                    number > rows.start,
                    is_foreign,
                    cells.is_comment(line),
                    is_odd,
                    -number,
                )
                found.append((rank, line, *reading))
                break
        else:
            count = len(named) if len(named) > 1 else max(len(trimmed(r)) for r in [own, *others])
            is_plain = rows.separator in line and not cells.is_comment(line)
            if not doubt and count > 1 and (is_timed or is_plain) and not re.search(r"\b\d", line):
                doubt = _disagreement(number, count, rows)
    if not found:
        is_named = bool(units) and not doubt and rows.agree(units)  # They may be s, V and A.
        names = _sized(units, rows) if is_named else [""] * rows.length
        return Header(rows.first, names, doubt=doubt)
    _, line, names, is_padded, doubt = min(found)
    first_line = max(min(number for number, text in head if text == line), units_line) + 1
    if is_padded and not rows.agree(units):
        spare = [unit for unit in units if unit]
        units = [spare.pop(0) if name and spare else "" for name in names]
    names = [RECEIVED if is_moment(name) and ":" in name else name for name in names]
    return Header(min(first_line, rows.start), names, units, [], is_padded, doubt)


def is_numbering(row: Sequence[str]) -> bool:
    """Tell the header 0, 1, 2 that pandas writes when it is given no names."""
    labels = [cell.strip() for cell in row if cell.strip()]
    return len(labels) > 1 and labels == [str(i) for i in range(len(labels))]


def _cuts(line: str, separator: str, spans: Sequence[Span]) -> Iterator[list[str]]:
    """Cut a line as the rows are cut, and then in the other ways that people write headers."""
    text = cells.uncommented(line)
    wide = [name.rstrip(",;") for name in re.split(r"\s{2,}|\t", text.strip())]
    words = [name.rstrip(",;") for name in split(text, ALIGNED)]
    if separator in WORDS:
        ways = [wide, words] if len(wide) >= len(spans) > 1 else [words, wide]
        placed = cells.by_position(text.rjust(len(line)), separator, spans, flush=False)
        is_placed = placed and placed[-1] and len(words) < len(spans)
        ways = [placed] * bool(is_placed) + ways + [text.split()]
    else:
        is_prose = re.search(r"\b[^\W\d_]{4,}\b", text) and not _has_time(words[:100])
        ways = [split(text, separator), wide] + [words] * (not is_prose and separator not in text)
    for row in ways + [split(text, other) for other in "\t;,|" if other in text]:
        yield [" ".join(cell.split()) for cell in row]


def _reading(row: list[str], rows: Rows, is_ragged: bool) -> tuple[list[str], bool, str] | None:
    """Return the columns' names if the rows bear them out, with `is_padded` and `doubt`."""
    named = [name for name in row if name]
    if is_ragged:
        is_header = 2 * len(named) > rows.filled or (len(row) > 1 and rows.agree(row))
        return (_sized(row + [""] * rows.length, rows), False, "") if is_header else None
    if not named:
        return None
    if rows.separator == "\t" and len(named) == rows.filled:
        usual = next(r for r in rows.cells if sum(bool(c.strip()) for c in r) == rows.filled)
        if list(map(bool, trimmed(row))) == list(map(bool, trimmed(usual))):
            return trimmed(row), "" in trimmed(row), ""
        if row[0] or not usual[0].strip() or not rows.agree(row):
            return named, True, ""
        # Either the header is indented, or the first column is an index and another is empty.
        is_index = _counts(rows, 0) or is_moment(usual[0]) or len(set(rows.extents)) > 1
        return (_sized(row, rows), False, "") if is_index else None
    if rows.agree(row):
        return _sized(row, rows), False, ""
    if len(named) == len(row) == rows.length - 1 and not _COUNTER.fullmatch(row[0]):
        # R numbers or names the rows in a first column, and leaves that out of the header.
        firsts = {r[0] for r in rows.cells if r[0].isdecimal() or not is_value(r[0])}
        is_quoted = rows.texts[0][0] == '"' and rows.texts[0].count('"') < 2 * rows.length
        if len(firsts) == len(rows.cells) and is_quoted:
            return ["", *row], False, ""
        if _counts(rows, 1):
            doubt = "the header is one name short, so the first column is taken for R's row "
            return ["", *row], False, doubt + "numbers: pass --ragged if the last has no name"
    return None


def _disagreement(line: int, count: int, rows: Rows) -> str:
    width = rows.length if count > rows.length else max(rows.extents)
    has_commas = rows.separator == "," and count < width and "." not in rows.texts[0]
    return (
        f"the header in line {line} has {count} names, but the rows have {width} cells: "
        + "put quotes around numbers with a decimal comma, or " * has_commas
        + "give --signal and --time as column numbers, or pass --ragged to match from the left"
    )


def _counts(rows: Rows, start: int) -> bool:
    return all(row[0].strip() == str(i) for i, row in enumerate(rows.cells, start))


def _has_time(names: Sequence[str]) -> bool:
    return any(time_likeness(name, "") >= 2 for name in names)


def _sized(row: list[str], rows: Rows) -> list[str]:
    """Drop the empty names at the end that have no cells under them."""
    extent = max(rows.extents) if rows.length >= len(row) else median_high(rows.extents)
    return row[: max(len(trimmed(row)), extent)]


def trimmed(row: Sequence[str]) -> list[str]:
    names = [cell.strip() for cell in row]
    while names and not names[-1]:
        names.pop()
    return names
