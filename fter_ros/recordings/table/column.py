"""A table's column, as its first rows show it."""

import math
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from fter_ros.core.errors import FterError, did_you_mean
from fter_ros.recordings.table import dates
from fter_ros.recordings.table.numbers import is_missing, plain


@dataclass(frozen=True)
class Column:
    index: int
    name: str  # Its number from 1, if it has no name or shares it with another.
    title: str  # As the header has it.
    unit: str
    mark: str | None  # The decimal mark, if known.
    sample: list[str]  # Its first cells that are not empty.

    def __str__(self) -> str:
        return f"column '{self.title}'" if self.title else f"column {self.index + 1}"

    @cached_property
    def holds_moments(self) -> bool:
        return 2 * sum(map(dates.is_moment, self.sample)) > len(self.sample)

    @cached_property
    def sample_numbers(self) -> NDArray[np.float64]:
        numbers = np.array([float(plain(cell, self.mark or ",") or "nan") for cell in self.sample])
        return np.compress(np.isfinite(numbers), numbers)

    def numbers(self, cells: Sequence[str]) -> tuple[NDArray[np.float64], NDArray[np.bool_]]:
        """Return the cells as numbers, and which of them are numbers."""
        try:
            if self.mark != ",":
                return np.array(list(map(float, cells))), np.ones(len(cells), np.bool_)
        except ValueError:
            pass
        texts = [plain(cell, self.mark) if cell else None for cell in cells]
        values = np.array([float(text) if text else math.nan for text in texts])
        return values, np.array([text is not None for text in texts], np.bool_)


def filled(cells: Sequence[str]) -> list[str]:
    return [cell.strip() for cell in cells if not is_missing(cell)]


def find_column(columns: Sequence[Column], name: str) -> Column:
    """Find a column by its name, by its number, or by its name in any case and without unit."""
    exact = [column for column in columns if column.title == name.strip()]
    if not exact and name.isdecimal() and 1 <= int(name) <= len(columns):
        return columns[int(name) - 1]
    found = exact or [c for c in columns if c.title and _loose(name) in _spellings(c.title)]
    if len(found) == 1:
        return found[0]
    if found:
        numbers = " or ".join(str(column.index + 1) for column in found)
        raise FterError(f"several columns are called '{name}': give the number, {numbers}")
    titles = [column.title for column in columns if column.title]
    if not titles:
        raise FterError(f"it has no header, so '{name}' must be a number from 1 to {len(columns)}")
    hint = did_you_mean(name, titles) or "."
    raise FterError(f"it has no column '{name}'{hint} Columns: {', '.join(titles)}")


def _loose(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", name).casefold().replace("_", " ").split())


def _spellings(title: str) -> tuple[str, str]:
    return _loose(title), _loose(title.replace("[", "(").partition("(")[0])
