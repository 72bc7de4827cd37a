"""What a message type holds.

Messages from rclpy and from a bag have the same attributes. Only the description of a type differs,
and the caller supplies that as a `Describe`.
"""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from operator import attrgetter
from typing import Any, NamedTuple

from fter_ros.messages.rotation import ANGLES
from fter_ros.settings.paths import element_path

_NUMERIC = re.compile(r"u?int\d+|float\d*|double|byte|octet|char")
# What names an element of an array, the most telling first.
_LABELS = ("child_frame_id", "name", r"\w+_name", "id", "label", "key", "frame_id")
_MOST_IDS = 32  # A drawing may have thousands of markers, which nobody wants listed.
FIX, ENU = "sensor_msgs/msg/NavSatFix", ("east", "north", "up")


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


def frames_of(transform: Any) -> tuple[str, str]:
    """Return the parent and the child. tf2 ignores a leading slash."""
    return transform.header.frame_id.lstrip("/"), transform.child_frame_id.lstrip("/")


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


def id_of(members: Mapping[str, Member]) -> str | None:
    """Return the integer that tells one marker or detection from another."""
    ids = [n for n, m in members.items() if "int" in m.type and is_numeric(m) and not m.is_array]
    return next((name for name in ids if re.fullmatch(r"((?!class|label)\w+_)?id", name)), None)


def labels_of(type_name: str, describe: Describe) -> list[str]:
    """Return the paths to what an element of this type goes by: a name or a frame, and an id."""
    members = members_of(type_name, describe)
    texts = [name for name, member in members.items() if member == TEXT]
    labels = (name for label in _LABELS for name in texts if re.fullmatch(label, name))
    label = next(labels, "header.frame_id" if has_header(type_name, describe) else None)
    return list(filter(None, (label, id_of(members))))


def texts_at(label: str, items: Any) -> list[str]:
    return [str(text).lstrip("/") for text in map(attrgetter(label), items)]


def valid_paths(type_name: str, describe: Describe, prefix: str = "") -> Iterator[str]:
    """Yield every path to a number, with [INDEX], [NAME], ['ID'] or [0..8] for an element."""
    members = describe(type_name)
    for name, member in members.items():
        path = prefix + name
        if member.length is not None:
            path += f"[0..{member.length - 1}]"
        elif member.is_array:
            is_named = name_list(members) or labels_of(member.type, describe)
            has_id = id_of(members_of(member.type, describe))
            path += "['ID']" if has_id else "[NAME]" if is_named else "[INDEX]"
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
            items = [(element_path(name, key), value[index]) for key, index in keys.items()]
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
        return [" -> ".join(frames_of(item)) for item in message.transforms]
    arrays = [name for name, member in describe(type_name).items() if member.is_array]
    keys = (key for name in arrays for key in _keys(message, name, type_name, describe))
    return list(dict.fromkeys(keys))


def shared_elements(message: Any, type_name: str, describe: Describe) -> Iterator[str]:
    """Yield each path, such as `markers[map]`, that stands for several elements of a message."""
    for name, member in describe(type_name).items():
        for keys in _key_lists(message, name, type_name, describe) if member.is_array else ():
            yield from (element_path(name, key) for key, n in Counter(keys).items() if n > 1)


def _keys(message: Any, array: str, type_name: str, describe: Describe) -> dict[str, int]:
    """Return the index for each name or id that one element of an array has to itself."""
    found: dict[str, int] = {}
    for keys in _key_lists(message, array, type_name, describe):
        counts = Counter(keys)
        found |= {key: index for index, key in enumerate(keys) if key and counts[key] == 1}
    return found


def _key_lists(message: Any, array: str, type_name: str, describe: Describe) -> list[list[str]]:
    members, items = describe(type_name), getattr(message, array)
    if names := name_list(members):
        return [list(getattr(message, names))] * (len(getattr(message, names)) == len(items))
    labels = labels_of(members[array].type, describe)
    if number := id_of(members_of(members[array].type, describe)):
        labels = [label for label in labels if label not in (number, "header.frame_id")]
        labels += [number] * (len(items) <= _MOST_IDS)
    return [texts_at(label, items) for label in labels]
