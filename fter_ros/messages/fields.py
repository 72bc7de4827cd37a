"""Field paths such as `pose.position.x`, `data[2]`, `position[elbow]` and `orientation.yaw`.

Messages from rclpy and from a bag have the same attributes, so one reader serves both. Only the
description of a type differs, and the caller supplies that.
"""

import math
import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from operator import attrgetter
from typing import Any, NamedTuple

from fter_ros.core.errors import FterError, did_you_mean
from fter_ros.settings.paths import split_path

ANGLES = ("roll", "pitch", "yaw")
NAME_LISTS = ("name", "joint_names")
_NUMERIC = re.compile(r"u?int\d+|float\d*|double|byte|octet|char")


class Member(NamedTuple):
    """A member of a message. `type` is a primitive's name, or `package/msg/Name`."""

    type: str
    is_array: bool = False
    length: int | None = None  # Of an array that has a fixed length.


Describe = Callable[[str], Mapping[str, Member]]
Getter = Callable[[Any], Any]


@dataclass(frozen=True)
class Field:
    """A path that has been checked against a message type."""

    path: str
    read: Callable[[Any], float | None]  # None: this message lacks the joint or the index.
    is_angle: bool


def bind(path: str, type_name: str, describe: Describe) -> Field:
    """Return a reader for the path, or raise an error that lists the valid ones."""
    getters = _getters(split_path(path), type_name, describe)
    if getters is None:
        valid = list(valid_paths(type_name, describe))
        if not valid:
            raise FterError(f"{type_name} holds no numeric field")
        raise FterError(
            f"'{path}' is not a number in {type_name}{did_you_mean(path, valid) or '.'} "
            f"Valid paths: {', '.join(valid)}"
        )

    def read(message: Any) -> float | None:
        try:
            for getter in getters:
                message = getter(message)
        except (IndexError, ValueError):
            return None
        return float(message)

    return Field(path, read, is_angle=getters[-1] in _ANGLE_GETTERS.values())


def valid_paths(type_name: str, describe: Describe, prefix: str = "") -> Iterator[str]:
    """Yield every path to a number, with [INDEX], [NAME] or [0..8] standing for an element."""
    members = describe(type_name)
    for name, member in members.items():
        path = prefix + name
        if member.length is not None:
            path += f"[0..{member.length - 1}]"
        elif member.is_array:
            path += "[NAME]" if name_list(members) else "[INDEX]"
        if is_numeric(member):
            yield path
        elif "/" in member.type and not is_bookkeeping(member):
            yield from valid_paths(member.type, describe, path + ".")
    if is_quaternion(type_name):
        yield from (prefix + angle for angle in ANGLES)


def is_numeric(member: Member) -> bool:
    return _NUMERIC.fullmatch(member.type) is not None


def is_bookkeeping(member: Member) -> bool:
    """Tell the members that hold numbers which nobody differentiates."""
    return member.type.endswith(("/Header", "/MultiArrayLayout"))


def is_quaternion(type_name: str) -> bool:
    return type_name.endswith("/Quaternion")


def has_header(type_name: str, describe: Describe) -> bool:
    return describe(type_name).get("header") == Member("std_msgs/msg/Header")


def name_list(members: Mapping[str, Member]) -> str | None:
    """Return the member that names the elements of the arrays beside it."""
    return next((n for n in NAME_LISTS if members.get(n) == Member("string", True)), None)


def _getters(
    parts: list[tuple[str, str | None]], type_name: str, describe: Describe
) -> list[Getter] | None:
    getters: list[Getter] = []
    current = Member(type_name)
    for name, key in parts:
        if is_quaternion(current.type) and name in ANGLES and key is None:
            getters.append(_ANGLE_GETTERS[name])
            current = Member("float64")
            continue
        members = describe(current.type) if "/" in current.type else {}
        if name not in members or members[name].is_array != (key is not None):
            return None
        current = members[name]
        if key is None:
            getters.append(attrgetter(name))
        elif key.isdecimal() and (current.length is None or int(key) < current.length):
            getters.append(_by_index(name, int(key)))
        elif names := name_list(members):
            getters.append(_by_name(name, names, key.strip("'\"")))
        else:
            return None
    if current.type == "octet":  # rclpy hands over one byte as `bytes`.
        getters.append(lambda value: value[0] if isinstance(value, bytes) else value)
    return getters if is_numeric(current) else None


def _by_index(array: str, index: int) -> Getter:
    return lambda message: getattr(message, array)[index]


def _by_name(array: str, names: str, name: str) -> Getter:
    return lambda message: getattr(message, array)[getattr(message, names).index(name)]


def _angle(sine: float, cosine: float) -> float:
    # Drivers send an all-zero quaternion for "unknown". That is no angle, so it must be dropped.
    return math.atan2(sine, cosine) if sine or cosine else math.nan


def _roll(q: Any) -> float:
    return _angle(2 * (q.w * q.x + q.y * q.z), q.w * q.w - q.x * q.x - q.y * q.y + q.z * q.z)


def _pitch(q: Any) -> float:
    cosine = math.hypot(q.w + q.y, q.x - q.z) * math.hypot(q.w - q.y, q.x + q.z)
    return _angle(2 * (q.w * q.y - q.x * q.z), cosine)


def _yaw(q: Any) -> float:
    return _angle(2 * (q.w * q.z + q.x * q.y), q.w * q.w + q.x * q.x - q.y * q.y - q.z * q.z)


_ANGLE_GETTERS: dict[str, Getter] = {"roll": _roll, "pitch": _pitch, "yaw": _yaw}
