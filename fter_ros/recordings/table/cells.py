"""Cut lines into cells."""

import csv
import re
from collections.abc import Sequence

from fter_ros.recordings.table.dates import DATE, is_moment
from fter_ros.recordings.table.numbers import is_number

ALIGNED = " "  # As a separator: any run of white space.
SEPARATORS = ("\t", ";", "|", "│", ",", ALIGNED)

Span = tuple[int, int]

_RULE = re.compile(r"[-=_*~+:|#,;\s─-╿]*")
_COMMENT = re.compile(r"\s*\"?(#+(?!N/A)|//|%+\s)\s*")
_WORD = re.compile(
    rf'"[^"]*"|{DATE} \d+:\d\d\S*(?: [AP]M)?|[^ \t\r\n]+(?: [(\[][^)\]]*[)\]])?', re.IGNORECASE
)


def is_rule(line: str) -> bool:
    """Tell a line that is blank, or only drawn."""
    return _RULE.fullmatch(line) is not None


def is_comment(line: str) -> bool:
    return _COMMENT.match(line) is not None


def uncommented(line: str) -> str:
    return _COMMENT.sub("", line, count=1) if is_comment(line) else line


def is_value(cell: str) -> bool:
    return is_number(cell) or is_moment(cell)


def split(line: str, separator: str) -> list[str]:
    """Return a line's cells, which may have white space around them."""
    if separator == ALIGNED:
        return [word.strip('"') for word in _WORD.findall(line)]
    if '"' in line:
        try:
            return next(csv.reader([line.rstrip("\n")], delimiter=separator, skipinitialspace=True))
        except csv.Error:
            pass
    return line.split(separator)


def spans(line: str) -> list[Span]:
    """Return where each word of a line of aligned columns begins and ends."""
    return [match.span() for match in _WORD.finditer(line)]


def by_position(line: str, columns: Sequence[Span]) -> list[str] | None:
    """Put the words of an aligned line with empty cells under their columns, if that is clear."""
    cells = [""] * len(columns)
    for start, end in spans(line):
        under = [i for i, (left, right) in enumerate(columns) if start < right and end > left]
        if len(under) != 1 or cells[under[0]]:
            return None
        cells[under[0]] = line[start:end].strip('"')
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
