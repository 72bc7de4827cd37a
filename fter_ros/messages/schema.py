"""What a message type holds.

Messages from rclpy and from a bag have the same attributes. Only the description of a type differs,
and the caller supplies that as a `Describe`.
"""

import re
from collections.abc import Callable, Iterator, Mapping
from operator import attrgetter
from typing import Any, NamedTuple

from fter_ros.messages.rotation import ANGLES
from fter_ros.settings.paths import element_path

_NUMERIC = re.compile(r"u?int\d+|float\d*|double|byte|octet|char")
# What names an element of an array, the most telling first.
_LABELS = ("child_frame_id", "name", r"\w+_name", "id", "label", "key", "frame_id")


class Member(NamedTuple):
    """A member of a message. `type` is a primitive's name, or `package/msg/Name`."""

    type: str
    is_array: bool = False
    length: int | None = None  # Of an array that has a fixed length.


Describe = Callable[[str], Mapping[str, Member]]
HEADER = Member("std_msgs/msg/Header")
TEXT = Member("string")


def members_of(type_name: str, describe: Describe) -> Mapping[str, Member]:
    return describe(type_name) if "/" in type_name else {}


def is_numeric(member: Member) -> bool:
    return _NUMERIC.fullmatch(member.type) is not None


def is_bookkeeping(member: Member) -> bool:
    """Tell the members that hold numbers which nobody differentiates."""
    return member.type.endswith(("/Header", "/MultiArrayLayout"))


def is_quaternion(type_name: str) -> bool:
    return type_name.endswith("/Quaternion")


def is_transform_list(type_name: str) -> bool:
    return type_name.endswith(("/TFMessage", "/tfMessage"))


def is_bulk(type_name: str, describe: Describe) -> bool:
    """Tell images, point clouds and maps, which are long to read and hold no signal."""
    is_bytes = describe(type_name).get("data") in (Member("uint8", True), Member("int8", True))
    return is_bytes and not type_name.startswith("std_msgs/")


def has_header(type_name: str, describe: Describe) -> bool:
    return members_of(type_name, describe).get("header") == HEADER


def name_list(members: Mapping[str, Member]) -> str | None:
    """Return the member that names the elements of the arrays beside it."""
    lists = [name for name, member in members.items() if member == Member("string", True)]
    plain = [name for name in lists if name in ("name", "joint_names")]
    return next(iter(plain or [name for name in lists if name.endswith("names")]), None)


def label_of(type_name: str, describe: Describe) -> str | None:
    """Return the path to the name or the frame that an element of this type goes by."""
    texts = [name for name, member in members_of(type_name, describe).items() if member == TEXT]
    labels = (name for label in _LABELS for name in texts if re.fullmatch(label, name))
    return next(labels, "header.frame_id" if has_header(type_name, describe) else None)


def valid_paths(type_name: str, describe: Describe, prefix: str = "") -> Iterator[str]:
    """Yield every path to a number, with [INDEX], [NAME] or [0..8] standing for an element."""
    members = describe(type_name)
    for name, member in members.items():
        path = prefix + name
        if member.length is not None:
            path += f"[0..{member.length - 1}]"
        elif member.is_array:
            is_named = name_list(members) or label_of(member.type, describe)
            path += "[NAME]" if is_named else "[INDEX]"
        if is_numeric(member):
            yield path
        elif "/" in member.type and not is_bookkeeping(member):
            yield from valid_paths(member.type, describe, path + ".")
    if is_quaternion(type_name):
        yield from (prefix + angle for angle in ANGLES)


def paths_in(message: Any, type_name: str, describe: Describe, prefix: str = "") -> Iterator[str]:
    """Yield each path to a number that this message has. Unnamed elements are given as [0..8]."""
    for name, member in describe(type_name).items():
        value = getattr(message, name)
        items = [(name, value)]
        if member.is_array and (keys := _keys(message, name, type_name, describe)):
            items = [(element_path(name, key), item) for key, item in zip(keys, value, strict=True)]
        elif member.is_array:
            span = f"0..{len(value) - 1}" if len(value) > 1 else "0"
            items = [(f"{name}[{span}]", item) for item in value[:1]]
        for path, item in items:
            if is_numeric(member) and name != "structure_needs_at_least_one_member":
                yield prefix + path
            elif "/" in member.type and not is_bookkeeping(member):
                yield from paths_in(item, member.type, describe, f"{prefix}{path}.")
    if is_quaternion(type_name):
        yield from (prefix + angle for angle in ANGLES)


def names_in(message: Any, type_name: str, describe: Describe) -> list[str]:
    """Return the names of a message's elements, and its transforms as `parent -> child`."""
    if is_transform_list(type_name):
        frames = ((item.header.frame_id, item.child_frame_id) for item in message.transforms)
        return [" -> ".join(frame.lstrip("/") for frame in pair) for pair in frames]
    arrays = [name for name, member in describe(type_name).items() if member.is_array]
    keys = (key for name in arrays for key in _keys(message, name, type_name, describe))
    return list(dict.fromkeys(keys))


def _keys(message: Any, array: str, type_name: str, describe: Describe) -> list[str]:
    """Return the name of each element of an array, unless some have none or share one."""
    members, items = describe(type_name), getattr(message, array)
    keys = []
    if names := name_list(members):
        keys = getattr(message, names)
    elif label := label_of(members[array].type, describe):
        keys = [attrgetter(label)(item).lstrip("/") for item in items]
    return list(keys) if len(set(keys) - {""}) == len(keys) == len(items) else []
