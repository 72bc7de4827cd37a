"""Dates and times of day, to the nanosecond. One without a zone counts as UTC."""

import datetime
import functools
import re
from collections.abc import Iterable

from fter_ros.core.errors import FterError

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


def is_moment(cell: str) -> bool:
    return _MOMENT.fullmatch(cell.strip()) is not None


def date_in(cell: str) -> str | None:
    return match["date"] if (match := _MOMENT.fullmatch(cell.strip())) else None


def has_clock(cell: str) -> bool:
    return ":" in cell and is_moment(cell)


def moment(cell: str, order: str | None) -> int | None:
    """Return ns since 1970, or since midnight if there is no date, or None if it is neither."""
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
