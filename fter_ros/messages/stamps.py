"""The time of a sample, in ns, from a header or from a field that the user names."""

from collections.abc import Callable, Sequence
from typing import Any

from fter_ros.core.errors import FterError
from fter_ros.messages.fields import ABSENT, Place, locate, no_such_path, to_float
from fter_ros.messages.schema import HEADER, Describe, is_numeric
from fter_ros.settings.declarations import TIME_UNITS

StampReader = Callable[[Any], int | None]  # 0: it has no stamp. None: its time is unusable.
_STAMPS = ("builtin_interfaces/msg/Time", "builtin_interfaces/msg/Duration")
_LATEST = 2**62  # Two of these still differ by less than an int64 holds.


def header_stamp(headers: Sequence[Place]) -> StampReader:
    """Read the first of these headers that is filled in."""
    getters = [header.get for header in headers]

    def read(message: Any) -> int:
        for get in getters:
            stamp = get(message).stamp
            if time := int(stamp.sec * 1_000_000_000 + stamp.nanosec):
                return time
        return 0

    return read


def field_stamp(path: str, unit: str, type_name: str, describe: Describe) -> StampReader:
    """Read a header, a stamp, or a number in this unit."""
    place = locate(path, type_name, describe)
    if place is not None and place.member == HEADER:
        return header_stamp([place])
    if place is None or place.member.is_array or place.angle:
        raise FterError(f"time_field: {no_such_path(path, type_name, describe)}")
    get, scale, real = place.get, TIME_UNITS[unit], to_float(place.member)
    is_stamp, is_whole = place.member.type in _STAMPS, "int" in place.member.type
    if not is_stamp and not is_numeric(place.member):
        raise FterError(f"time_field: '{path}' is neither a stamp nor a number in {type_name}")

    def read(message: Any) -> int | None:
        try:
            value = get(message)
            if is_stamp:
                time = value.sec * 1_000_000_000 + value.nanosec
            else:
                time = int(value) * scale if is_whole else round(real(value) * scale)
        except (ABSENT, ValueError, OverflowError):
            return None
        # A counter may well start at zero, which must not be taken for "no stamp".
        return (time or 1) if abs(time) < _LATEST else None

    return read
