"""Find the line that names a table's columns. It must have as many names as the rows have cells."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from statistics import median_high

from fter_ros.core.errors import FterError
from fter_ros.recordings.table import cells
from fter_ros.recordings.table.cells import COMMENT, WORDS, Line, Row, Span, split, trimmed
from fter_ros.recordings.table.logs import RECEIVED
from fter_ros.recordings.table.units import is_unit, says_time
from fter_ros.recordings.table.values import has_clock, is_missing, is_moment, is_number, is_value

NO_ROWS = "it holds no rows of numbers"
_ROWS_IN_A_ROW = 4  # Fewer, and then a header, are part of a title or left from an earlier run.
_REMARK = re.compile(r"(note|comment|remark|event|annotation)s?", re.IGNORECASE)
_COUNTER = re.compile(r"(frame|index|sample|step|seq|count|row|id).*|[ikn#]|n[or]\.?", re.I)
_ROW_NUMBERS = (
    "the header is one name short, so the first column is taken for R's row numbers: "
    "pass --ragged if the last has no name"
)


@dataclass(frozen=True)
class Header:
    names: list[str]  # One for each column, and empty where it has none.
    first_line: int = 0  # Of the rows.
    units: list[str] = field(default_factory=list)
    aliases: list[str] = field(default_factory=list)  # Other names that select the columns.
    is_padded: bool = False  # Tabs only line the cells up, so the filled ones go with the names.
    doubt: str = ""  # Why the names are not used, or may be wrong.


class Sample:
    """A table's first rows, cut in one way."""

    def __init__(self, head: Sequence[Line], typical: Sequence[str], separator: str) -> None:
        lines = [(n, text) for n, text in head if not COMMENT.match(text)]
        body = [(n, [cell.strip() for cell in split(text, separator)]) for n, text in lines]
        self.first, self.start = _first_lines(body, [split(text, separator) for text in typical])
        data = {n: row for n, row in body if n >= self.start and any(map(is_value, row))}
        if not data:
            raise FterError(NO_ROWS)
        self.separator, self.texts = separator, [text for n, text in lines if n in data]
        self.above, self.cells = [row for n, row in body if n < self.start], list(data.values())
        lengths = Counter(map(len, self.cells))
        # The most cells that many rows have, how far each is filled, and how many it usually fills.
        self.length = max(n for n, count in lengths.items() if 4 * count >= max(lengths.values()))
        self.extents = [len(trimmed(row)) for row in self.cells]
        self.filled = median_high(len(row) - row.count("") for row in self.cells)

    def spans(self, width: int) -> list[Span]:
        """Return where the columns lie, if they are aligned."""
        each = (cells.spans(text, self.separator) for text in self.texts if self.separator in WORDS)
        columns = zip(*(spans for spans in each if len(spans) == width), strict=True)
        return [(min(s for s, _ in column), max(e for _, e in column)) for column in columns]

    def agree(self, row: Sequence[str]) -> bool:
        """Tell whether the names cover the rows, and some row reaches the last name."""
        unreached = trimmed(row)[max(map(len, self.cells)) :]
        return median_high(self.extents) <= len(row) and all(map(_REMARK.fullmatch, unreached))


def find_header(head: Sequence[Line], rows: Sample, is_ragged: bool) -> Header:
    """Of the lines that agree with the rows, take the one that is most like a header."""
    above = [line for line in reversed(head) if line[0] < rows.start]
    # A serial port may deliver many rows of an earlier run before the header.
    below = [(n, t) for n, t in head if n > rows.start and not re.search(r"\b\d", t)]
    units, units_line, doubt = list[str](), -1, ""
    found: list[tuple[tuple[int, ...], str, Header]] = []
    spans = rows.spans(rows.length)
    for number, line in sorted(above, key=lambda line: bool(COMMENT.match(line[1]))) + below:
        own, *others = _cuts(line, rows.separator, spans)
        named = [name for name in own if name]
        if not named or any(map(cells.ERROR.match, named)):
            continue
        if is_number(named[0]) and not _is_numbering(own):
            continue
        is_lowest = number < rows.start and all(-rank[-1] < number for rank, *_ in found)
        if is_lowest and units in ([], own) and 2 * sum(map(is_unit, named)) > len(named):
            units, units_line = next(filter(rows.agree, [own, *others]), own), number
            continue
        is_timed = any(map(says_time, re.findall(r"[^\s,;|]+", line[:1000])))
        if number > rows.start and not (is_timed and rows.agree(own)):
            continue
        readings = (_reading(row, rows, is_ragged) for row in [own, *others])
        if header := next(readings if is_ragged else filter(None, readings), None):
            is_foreign = rows.separator not in WORDS and rows.separator not in line
            if is_foreign and not is_timed and any(map(is_number, header.names)):
                continue  # A title such as "Run 3", which has as many words by chance.
            is_odd = is_value(named[0]) or any(is_number(n) or is_moment(n) for n in named)
            is_odd |= 2 * len(named) <= rows.filled
            # The faults of a header, from the worst down. Then the one nearest to the rows wins.
            rank = number > rows.start, is_foreign, bool(COMMENT.match(line)), is_odd, -number
            found.append((rank, line, header))
        elif not doubt and not re.search(r"\b\d", line):
            count = len(named) if len(named) > 1 else max(len(trimmed(r)) for r in [own, *others])
            is_plain = rows.separator in line and not COMMENT.match(line)
            if count > 1 and (is_timed or is_plain):
                doubt = _disagreement(number, count, rows)
    if not found:
        is_named = bool(units) and not doubt and rows.agree(units)  # They may be s, V and A.
        names = _sized(units, rows) if is_named else [""] * rows.length
        return Header(names, rows.first, doubt=doubt)
    _, line, header = min(found, key=lambda candidate: candidate[0])
    at = [text for _, text in head].index(line)
    if header.is_padded and not rows.agree(units):
        spare = filter(None, units)
        units = [next(spare, "") if name else "" for name in header.names]
    names = [RECEIVED if has_clock(name) else name for name in header.names]
    first_line = min(max(head[at][0], units_line) + 1, rows.start)
    header = replace(header, names=names, first_line=first_line, units=units)
    upper = split(head[at - 1][1], rows.separator) if at and not header.is_padded else []
    if _are_groups(upper, names):
        return replace(header, names=grouped(names, upper), aliases=names)
    return header


def grouped(names: Sequence[str], groups: Sequence[str]) -> list[str]:
    """Join two rows of names, as in `head.X`. A group may stand over its first column only."""
    joined, group = [], ""
    for name, over in zip(names, map(str.strip, [*groups, *[""] * len(names)]), strict=False):
        if says_time(over) and (not name or is_unit(name)):
            group, name = "", f"{over} ({name})" if name else over
        else:
            group = over or group
        joined.append(".".join(filter(None, (group, name))))
    return joined


def _are_groups(row: list[str], names: list[str]) -> bool:
    """Tell a header's upper row from a title: it tells equal names apart, or it names the time."""
    if not len(trimmed(row)) <= len(names) <= len(row) or any(map(is_value, row)):
        return False
    joined, counts = grouped(names, row), Counter(filter(None, names))
    if parted := [new for old, new in zip(names, joined, strict=True) if counts[old] > 1]:
        return len(set(parted) - set(names)) == len(parted)
    return any(map(says_time, joined)) and not any(map(says_time, names))


def _first_lines(body: Sequence[Row], typical: Sequence[list[str]]) -> tuple[int, int]:
    """Return the first line that could be a row, and the first that no header follows soon."""
    votes = Counter((i, is_value(c)) for r in typical for i, c in enumerate(r) if not is_missing(c))
    numeric = {i for i, is_numeric in votes if is_numeric and 2 * votes[i, True] >= votes[i, False]}
    lengths = Counter(len(row) for row in typical if any(map(is_value, row)))
    possible, run = [], list[int]()
    if len(body) > 1 and _is_numbering(body[0][1]) and all("." in c for c in body[1][1][-2:]):
        body = body[1:]
    for number, row in body:
        found = [is_value(c) for i, c in enumerate(row) if i in numeric and not is_missing(c)]
        if found and found[0] and (len(row) >= min(lengths) or len(found) > 1):
            possible.append(number)
            if 2 * sum(found) > len(found):
                run.append(number)
        elif 2 * len(found) > len(numeric) > 1 and not any(found):
            run = []
        if len(run) == _ROWS_IN_A_ROW:
            break
    return (possible[0], (run or possible)[0]) if possible else (0, body[-1][0] + 1)


def _is_numbering(row: Sequence[str]) -> bool:
    """Tell the header 0, 1, 2 that pandas writes when it is given no names."""
    labels = [cell.strip() for cell in row if cell.strip()]
    return len(labels) > 1 and labels == [str(i) for i in range(len(labels))]


def _cuts(line: str, separator: str, spans: Sequence[Span]) -> Iterator[list[str]]:
    """Cut a line as the rows are cut, and then in the other ways that people write headers."""
    text = COMMENT.sub("", line)
    wide = [name.rstrip(",;") for name in re.split(r"\s{2,}|\t", text.strip())]
    words = [name.rstrip(",;") for name in split(text, cells.ALIGNED)]
    if separator in WORDS:
        ways = [wide, words] if len(wide) >= len(spans) > 1 else [words, wide]
        placed = cells.by_position(text.rjust(len(line)), separator, spans, flush=False)
        if placed and placed[-1] and len(words) < len(spans):
            ways.insert(0, placed)
        ways.append(text.split())
    else:
        ways = [split(text, separator), wide]
        is_prose = re.search(r"\b[^\W\d_]{4,}\b", text) and not any(map(says_time, words[:100]))
        if not is_prose and separator not in text:
            ways.append(words)
    for row in ways + [split(text, other) for other in "\t;,|" if other in text]:
        yield [" ".join(cell.split()) for cell in row]


def _reading(row: list[str], rows: Sample, is_ragged: bool) -> Header | None:
    """Return the columns' names, if the rows bear them out."""
    named = [name for name in row if name]
    if is_ragged:
        is_header = 2 * len(named) > rows.filled or (len(row) > 1 and rows.agree(row))
        return Header(_sized(row + [""] * rows.length, rows)) if is_header else None
    if not named:
        return None
    if rows.separator == "\t" and len(named) == rows.filled:
        usual = next(r for r in rows.cells if len(r) - r.count("") == rows.filled)
        if list(map(bool, trimmed(row))) == list(map(bool, trimmed(usual))):
            return Header(trimmed(row), is_padded="" in trimmed(row))
        if row[0] or not usual[0] or not rows.agree(row):
            return Header(named, is_padded=True)
        # Either the header is indented, or the first column is an index and another is empty.
        if not (_counts(rows, 0) or is_moment(usual[0]) or len(set(rows.extents)) > 1):
            return None
    if rows.agree(row):
        return Header(_sized(row, rows))
    if len(named) == len(row) == rows.length - 1 and not _COUNTER.fullmatch(row[0]):
        # R numbers or names the rows in a first column, and leaves that out of the header.
        firsts = {r[0] for r in rows.cells if r[0].isdecimal() or not is_value(r[0])}
        is_quoted = rows.texts[0][0] == '"' and rows.texts[0].count('"') < 2 * rows.length
        if len(firsts) == len(rows.cells) and is_quoted:
            return Header(["", *row])
        if _counts(rows, 1):
            return Header(["", *row], doubt=_ROW_NUMBERS)
    return None


def _disagreement(line: int, count: int, rows: Sample) -> str:
    width = rows.length if count > rows.length else max(rows.extents)
    has_commas = rows.separator == "," and count < width and "." not in rows.texts[0]
    quotes = "put quotes around numbers with a decimal comma, or " if has_commas else ""
    return (
        f"the header in line {line} has {count} names, but the rows have {width} cells: {quotes}"
        "give --signal and --time as column numbers, or pass --ragged to match from the left"
    )


def _counts(rows: Sample, start: int) -> bool:
    return all(row[0] == str(i) for i, row in enumerate(rows.cells, start))


def _sized(row: list[str], rows: Sample) -> list[str]:
    """Drop the empty names at the end that have no cells under them."""
    extent = max(rows.extents) if rows.length >= len(row) else median_high(rows.extents)
    return row[: max(len(trimmed(row)), extent)]
