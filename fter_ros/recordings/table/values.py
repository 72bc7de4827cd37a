"""What a cell says: a number or a moment, as they are written around the world."""

import datetime
import functools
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

DAY = 86400 * 10**9
_MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
_MONTH = rf"(?:{'|'.join(_MONTHS)})[a-z]*\.?"
DATE = (
    r"(?:\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.](?:\d{4}|\d\d)"
    rf"|\d\d?[- ]{_MONTH}[- ](?:\d{{4}}|\d\d)|{_MONTH} \d\d?,? \d{{4}})"
)
_MOMENT = re.compile(
    rf"(?=.)(?:(?P<date>{DATE})(?:$|[T_/-]|,? +)|(?P<days>\d{{1,9}}) days?,? )?"
    r"(?:(?P<a>\d{1,9}):(?P<b>\d\d)(?::(?P<c>\d\d))?(?:[.,:](?P<fraction>\d+))?"
    r"\s?(?P<half>[AP]M)? ?(?:Z|UTC|GMT)?(?:(?P<sign>[-+])(?P<zone>\d\d):?(?P<minutes>\d\d)?)?)?",
    re.IGNORECASE,
)


def is_value(cell: str) -> bool:
    return is_number(cell) or is_moment(cell) or bool(unit_of(cell))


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


def is_moment(cell: str) -> bool:
    return _MOMENT.fullmatch(cell.strip()) is not None


def date_in(cell: str) -> str | None:
    return match["date"] if (match := _MOMENT.fullmatch(cell.strip())) else None


def has_clock(cell: str) -> bool:
    return ":" in cell and is_moment(cell)


def moment(cell: str, order: str | None) -> int | None:
    """Return ns since 1970, or since midnight if there is no date, or None. No zone means UTC."""
    if not (match := _MOMENT.fullmatch(cell.strip())):
        return None
    days = _days(match["date"], order) if match["date"] else int(match["days"] or 0)
    if days is None:
        return None
    hours, minutes, seconds = (int(match[part] or 0) for part in "abc")
    if not (match["c"] or match["date"] or match["half"]):  # A stopwatch's 12:34.5.
        hours, minutes, seconds = 0, hours, minutes
    if match["half"]:
        hours = hours % 12 + 12 * (match["half"].upper() == "PM")
    if match["sign"]:
        minutes -= int(match["sign"] + "1") * (60 * int(match["zone"]) + int(match["minutes"] or 0))
    fraction = int((match["fraction"] or "").ljust(9, "0")[:9])
    return days * DAY + (3600 * hours + 60 * minutes + seconds) * 10**9 + fraction


def date_order(cells: Iterable[str]) -> str | None:
    """Return the order of day and month, if only one makes sense of all these dates."""
    dates = set(filter(None, map(date_in, cells)))
    orders = [order for order in ("dmy", "mdy") if all(_days(date, order) for date in dates)]
    return orders[0] if len(orders) == 1 else None


@functools.lru_cache(maxsize=64)
def _days(date: str, order: str | None) -> int | None:
    parts = re.findall(r"\d+|[a-z]+", date.lower())
    if named := [part for part in parts if part.isalpha()]:
        order = "mdy" if parts[0] == named[0] else "dmy"
        parts[parts.index(named[0])] = str(_MONTHS.index(named[0][:3]) + 1)
    elif len(parts[0]) == 4:
        order = "ymd"
    elif order is None:
        if "." not in date and int(parts[0]) != int(parts[1]):
            raise FterError(
                f"{date} may begin with the day or the month: pass --date-order dmy or mdy"
            )
        order = "dmy"
    year, month, day = (int(parts[order.index(letter)]) for letter in "ymd")
    try:
        then = datetime.date(year + 2000 * (year < 100), month, day)
    except ValueError:
        return None
    return (then - datetime.date(1970, 1, 1)).days
