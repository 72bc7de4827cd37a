"""A table's column, as its first rows show it."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fter_ros.core.arrays import Array, Mask
from fter_ros.core.errors import FterError, did_you_mean
from fter_ros.recordings.table.header import Header
from fter_ros.recordings.table.values import decimal_mark, is_missing, is_moment, plain, unit_of


@dataclass(eq=False)
class Column:
    index: int
    name: str  # With no title of its own, its number from 1, or `column1` if that is a title.
    title: str  # As the header has it.
    alias: str
    unit: str  # From a row of units, or from its cells.
    first: Sequence[str]  # Its first cells.
    mark: str | None = None  # The decimal mark, if known.

    def __post_init__(self) -> None:
        filled = [cell for cell in self.first if not is_missing(cell)]
        units = Counter(filter(None, map(unit_of, filled)))
        # The unit in most of its cells. A cell in another unit is no number.
        self._suffix = units.most_common(1)[0][0] if 2 * units.total() > len(filled) else ""
        self.unit = self._suffix or self.unit
        self.sample = sample = [cell.strip() for cell in self.bare(filled)]
        self.mark = self.mark or decimal_mark(sample)
        self.holds_moments = 2 * sum(map(is_moment, sample)) > len(sample)
        self.holds_text = 2 * sum(plain(cell, ".") is not None for cell in sample) < len(sample)

    def __str__(self) -> str:
        return f"column '{self.title[:80]}'" if self.title else f"column {self.index + 1}"

    def bare(self, cells: Sequence[str]) -> Sequence[str]:
        return [c.strip().removesuffix(self._suffix) for c in cells] if self._suffix else cells

    @cached_property
    def sample_numbers(self) -> Array:
        numbers = np.array([float(plain(cell, self.mark or ",") or "nan") for cell in self.sample])
        return np.compress(np.isfinite(numbers), numbers)

    def numbers(self, cells: Sequence[str]) -> tuple[Array, Mask]:
        """Return the cells as numbers, and which of them are numbers."""
        cells = self.bare(cells)
        if self.mark != ",":
            with suppress(ValueError):  # Most numbers are written as Python writes them.
                return np.array(list(map(float, cells))), np.ones(len(cells), np.bool_)
        texts = [cell and plain(cell, self.mark) for cell in cells]
        return np.array([float(text or "nan") for text in texts]), np.array(list(map(bool, texts)))


def columns_of(header: Header, rows: Sequence[list[str]], mark: str | None) -> list[Column]:
    """`mark` is the decimal mark, if the user gave one."""
    columns, counts = list[Column](), Counter(header.names)
    aliases, units = (row + [""] * len(header.names) for row in (header.aliases, header.units))
    for i, (title, first) in enumerate(zip(header.names, zip(*rows, strict=True), strict=True)):
        number = f"column{i + 1}" if str(i + 1) in counts else str(i + 1)
        name = title if title and counts[title] == 1 else number
        columns.append(Column(i, name, title, aliases[i], units[i], first, mark))
    if len(marks := {column.mark for column in columns} - {None}) == 1:
        for column in columns:  # Those that show no mark of their own follow the others.
            [column.mark] = marks
    return columns


def matches(columns: Sequence[Column], name: str) -> list[Column]:
    """Find columns by name, by number, in any case and without unit, or by their name's end."""
    key, titled = loose(name), [column for column in columns if column.title]
    return (
        [c for c in columns if c.title == name.strip()]
        or [c for n, c in enumerate(columns, 1) if name in (str(n), f"column{n}")]
        or [c for c in titled if key in (loose(c.title), loose(re.split(r"[(\[]", c.title)[0]))]
        or [c for c in titled if c.alias and key == loose(c.alias)]
        or [c for c in titled if c.alias and loose(c.title).endswith(" " + key)]
    )


def find_column(columns: Sequence[Column], name: str, doubt: str = "") -> Column:
    if len(found := matches(columns, name)) == 1:
        return found[0]
    if len({column.title for column in found}) > 1:
        raise FterError(f"'{name}' may be any of {listed([column.title for column in found])}")
    if found:
        word = "column" if any(column.title.isdecimal() for column in columns) else ""
        numbers = " or ".join(f"{word}{columns.index(column) + 1}" for column in found[:20])
        raise FterError(f"several columns are called '{name}': give the number, {numbers}")
    titles = [column.title[:80] for column in columns if column.title]
    if not titles:
        raise FterError(
            doubt or f"it has no header, so '{name}' must be a number from 1 to {len(columns)}"
        )
    hint = did_you_mean(name, titles) or "."
    raise FterError(f"it has no column '{name}'{hint} Columns: {listed(titles)}")


def listed(names: Sequence[str]) -> str:
    rest = f" and {len(names) - 30} more" * (len(names) > 30)
    return ", ".join(" ".join(name.split())[:80] for name in names[:30]) + rest


def loose(name: str) -> str:
    return " ".join(re.sub("[_.:]", " ", unicodedata.normalize("NFKC", name).casefold()).split())
