"""Cut lines into cells."""

import bisect
import csv
import re
from collections.abc import Sequence
from contextlib import suppress

from fter_ros.recordings.table.units import UNIT
from fter_ros.recordings.table.values import DATE, is_value

Line = tuple[int, str]  # Its number, from 1, and its text.
Row = tuple[int, list[str]]  # Its line's number, and its cells.
Span = tuple[int, int]

ALIGNED = "any white space"
SEPARATORS = ("\t", ";", "|", "│", ",", ALIGNED)
_CLOCK = r"\d{1,9}:\d\d\S*(?: [AP]M)?"
_WORD = r"[^ \t\r\n]+(?: [(\[][^)\]]{0,40}[)\]])?"
# White space also stands inside cells, so there are several ways to cut at it.
WORDS = {
    name: re.compile(rf'"[^"]*"|{joined}|{_WORD}', re.IGNORECASE)
    for name, joined in {
        ALIGNED: f"{DATE} {_CLOCK}",
        "between date and clock too": _CLOCK,
        "but not before a unit": rf"\S*\d (?:{UNIT})(?!\S)",
    }.items()
}

RULE = re.compile(r"[-=_*~+:|#,;\s─-╿]*")  # A line that is blank, or only drawn.
# A spreadsheet writes #DIV/0!, #N/A or their translations, and ### where a number has no room.
ERROR = re.compile(r'\s*"?#(N/?[ADV]\b|[^\W\da-z][^\Wa-z]*(/0)?[!?]|##+"?[,;\t]"?-?\d)')
COMMENT = re.compile(rf"^(?!{ERROR.pattern})\s*\"?(#+|//|%+(?=\s)) *")


def typical(head: Sequence[Line]) -> list[str]:
    """Return some lines that are likely to be rows: titles and boot messages come earlier."""
    body = [text for _, text in head if not COMMENT.match(text)]
    return [text for text in body[len(body) // 2 :] if re.search(r"\d", text)][:40]


def split(line: str, separator: str) -> list[str]:
    """Return a line's cells, which may have white space around them."""
    if separator in WORDS:
        return [word.strip('"') for word in WORDS[separator].findall(line)]
    if '"' in line:
        with suppress(csv.Error):
            return next(csv.reader([line.rstrip("\n")], delimiter=separator, skipinitialspace=True))
    return line.split(separator)


def trimmed(row: Sequence[str]) -> list[str]:
    names = [cell.strip() for cell in row]
    while names and not names[-1]:
        names.pop()
    return names


def spans(line: str, separator: str) -> list[Span]:
    """Return where each word of a line of aligned columns begins and ends."""
    return [match.span() for match in WORDS[separator].finditer(line.expandtabs())]


def by_position(
    line: str, separator: str, columns: Sequence[Span], flush: bool = True
) -> list[str]:
    """Put an aligned line's words under their columns, or return nothing if that is unclear."""
    cells, line = [""] * len(columns), line.expandtabs()
    for start, end in spans(line, separator):
        i = bisect.bisect_right(columns, start, key=lambda column: column[1])
        under = [(left, right) for left, right in columns[i : i + 2] if left < end]
        if len(under) != 1 or cells[i]:
            return []
        if flush and (start - under[0][0]) * (end - under[0][1]) > 0:  # Shifted to one side.
            return []
        cells[i] = line[start:end].strip('"')
    return cells


def choose_separator(lines: Sequence[str], decimal: str | None) -> str:
    """Return the separator that leaves the most digits in cells that are numbers or dates."""

    def score(separator: str) -> int:
        if separator != ALIGNED and 2 * sum(separator in line for line in lines) < len(lines):
            return -1
        cells = (cell for line in lines for cell in split(line, separator))
        return sum(len(re.findall(r"\d", cell)) for cell in cells if is_value(cell))

    quoted = any('"' in line for line in lines)
    return max((s for s in SEPARATORS if s != decimal or quoted), key=score)
