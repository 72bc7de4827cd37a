"""Find the names and units among the lines above a table's first row."""

import re
from collections.abc import Sequence

from fter_ros.recordings.table import cells
from fter_ros.recordings.table.cells import ALIGNED, Span, split
from fter_ros.recordings.table.units import is_unit


def find_header(
    lines: Sequence[str], separator: str, is_framed: bool, width: int, spans: Sequence[Span]
) -> tuple[list[str], list[str]]:
    """Return the columns' names and their units. Either may be empty."""
    units: list[str] = []
    upwards = reversed(lines)
    # A header may be a comment, as numpy writes it, but one that is not comes first.
    for line in sorted(upwards, key=cells.is_comment):
        if separator == ALIGNED:
            row = _aligned(line, width, spans)
        else:
            row = split(cells.uncommented(line), separator)[is_framed:]
        row = [" ".join(cell.split()) for cell in row]
        while row and not row[-1]:
            row.pop()
        filled = [cell for cell in row if cell]
        if not units and filled and 2 * sum(map(is_unit, filled)) > len(filled):
            units = row
        elif 2 * len(filled) > width or (len(row) >= width and filled):
            return row, units
    return units, []  # Columns may well be called s, V and A.


def _aligned(line: str, width: int, spans: Sequence[Span]) -> list[str]:
    """Cut a line whose names may hold spaces themselves."""
    text = cells.uncommented(line)
    wide = re.split(r"\s{2,}|\t", text.strip())
    words = split(text, ALIGNED)
    for row in (wide, words, text.split()):
        if len(row) == width:
            return row
    if len(wide) > width:  # A column that is empty in the first rows.
        return wide
    return cells.by_position(text.rjust(len(line)), spans) or []
