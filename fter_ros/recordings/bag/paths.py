"""The field paths that a message really has, with its joints' names and its arrays' lengths."""

from collections.abc import Iterator
from typing import Any

from fter_ros.messages.fields import ANGLES, is_bookkeeping, is_numeric, is_quaternion, name_list
from fter_ros.recordings.bag.types import MessageType


def paths_in(message: Any, kind: MessageType, type_name: str, prefix: str = "") -> Iterator[str]:
    """Yield each path to a number. Elements without names are given together, as [0..8]."""
    members = kind.describe(type_name)
    names = getattr(message, name_list(members) or "", [])
    for name, member in members.items():
        value = getattr(message, name)
        items = [(name, value)]
        if member.is_array:
            if len(value) == len(names):
                items = [(f"{name}[{key}]", item) for key, item in zip(names, value, strict=True)]
            else:
                span = f"0..{len(value) - 1}" if len(value) > 1 else "0"
                items = [(f"{name}[{span}]", item) for item in value[:1]]
        for path, item in items:
            if is_numeric(member) and name != "structure_needs_at_least_one_member":
                yield prefix + path
            elif "/" in member.type and not is_bookkeeping(member):
                yield from paths_in(item, kind, member.type, f"{prefix}{path}.")
    if is_quaternion(type_name):
        yield from (prefix + angle for angle in ANGLES)


def is_bulk(kind: MessageType) -> bool:
    """Tell images, point clouds and maps, which are long to read and hold no signal."""
    data = kind.describe(kind.name).get("data")
    is_bytes = data is not None and data.is_array and data.type in ("uint8", "int8")
    return is_bytes and data.length is None and not kind.name.startswith("std_msgs/")  # type: ignore[union-attr]
