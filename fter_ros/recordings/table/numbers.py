"""Numbers as they are written around the world."""

import re
import unicodedata
from collections.abc import Iterable
from contextlib import suppress

from fter_ros.core.errors import FterError

_MISSING = re.compile(r"|-+|[–—?.]|#?n/?a|n\.a\.|null|none|nil|\\n|<na>", re.IGNORECASE)
_NOT_FINITE = re.compile(r"[-+]?(nan|inf|infinity)", re.IGNORECASE)
_PLAIN = re.compile(r"[-+]?(\d+[.,]\d+|\d+\.?|[.,]\d+)([eE][-+]?\d+)?")
_GROUPED = re.compile(
    r"[-+]?[1-9]\d{0,2}(?P<group>[.,'’\s])(\d{2,3}(?P=group))*\d{3}(?P<tail>(?!(?P=group))[.,]\d+)?"
)
_EITHER = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")  # 1,234 is about a thousand, or about one.
_NEGATIVE = re.compile(r"\((\d[^()]*)\)|(\d[^-]*)-")  # As ledgers write it: (1.5) or 1.5-.
_QUANTITY = re.compile(r"(.*\d)\s?((?!x[\dA-Fa-f]|[eE]$)(?:[^\W\d_]|[°%]){1,8}(?:[/*·^]\w{1,4})*)")
_LONGEST = 400  # Characters. That is more than any float written out in full.
_SPELLINGS = str.maketrans({"−": "-", "–": "-", "D": "e"})  # Fortran writes 1.5D+03.


def is_missing(cell: str) -> bool:
    return _MISSING.fullmatch(cell.strip()) is not None


def is_number(cell: str) -> bool:
    return plain(cell, ".") is not None


def unit_of(cell: str) -> str:
    """Return the `mm` of `1.5 mm`, or nothing if the cell is not a number with a unit."""
    match = len(cell) < _LONGEST and _QUANTITY.fullmatch(cell.strip())
    return match[2] if match and is_number(match[1]) else ""


def plain(cell: str, mark: str | None) -> str | None:
    """Return a number as Python writes it, or None. `mark` is the decimal mark, if known."""
    text = _respelled(cell)
    if _EITHER.fullmatch(text):
        if mark is None and "," in text:
            raise FterError(
                f"the comma in {text} may mark decimals or thousands: "
                "pass --decimal comma or --decimal point"
            )
        return text.replace(",", ".") if (mark or ".") in text else re.sub("[.,]", "", text)
    if _PLAIN.fullmatch(text) or _NOT_FINITE.fullmatch(text):
        return text.replace(",", ".")
    if match := _GROUPED.fullmatch(text):
        return text.replace(match["group"], "").replace(",", ".")
    return None


def lone_number(cell: str) -> float | None:
    """Read a number that has no column to show its decimal mark or its unit."""
    with suppress(ValueError):
        return float(cell)
    text = plain(cell.removesuffix(unit_of(cell)), "," if "," in cell else ".")
    return float(text) if text else None


def decimal_mark(cells: Iterable[str]) -> str | None:
    """Return the decimal mark that the cells show beyond doubt, if they agree on one."""
    marks = set()
    for cell in cells:
        text = _respelled(cell)
        if _EITHER.fullmatch(text):
            continue
        if _PLAIN.fullmatch(text):
            marks.update(re.findall("[.,]", text))
        elif (match := _GROUPED.fullmatch(text)) and (match["tail"] or match["group"] in ".,"):
            marks.add(match["tail"][0] if match["tail"] else {".": ",", ",": "."}[match["group"]])
    return marks.pop() if len(marks) == 1 else None


def _respelled(cell: str) -> str:
    text = unicodedata.normalize("NFKC", cell).strip().translate(_SPELLINGS)
    match = _NEGATIVE.fullmatch(text) if text.endswith((")", "-")) else None
    return "-" + (match[1] or match[2]) if match else text
