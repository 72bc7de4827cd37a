"""Field paths such as `pose.position.x`, `data[2]`, `position[elbow]` and `orientation.yaw`."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from operator import attrgetter
from typing import Any, NamedTuple

from fter_ros.core.errors import FterError, did_you_mean
from fter_ros.messages.rotation import ANGLES
from fter_ros.messages.schema import (
    Describe,
    Member,
    frames_of,
    has_header,
    is_numeric,
    is_quaternion,
    labels_of,
    members_of,
    name_list,
    texts_at,
    valid_paths,
)
from fter_ros.settings.paths import joined, split_path
from fter_ros.stream.sources import ANGLE, POSE, SCALAR

Getter = Callable[[Any], Any]  # From a whole message. One that lacks the element raises ABSENT.
ABSENT = IndexError
POSE_NUMBERS = {
    f"geometry_msgs/msg/{name}": (
        *(f"{position}.{axis}" for axis in "xyz"),
        *(f"{attitude}.{axis}" for axis in "xyzw"),
    )
    for name, position, attitude in (
        ("Pose", "position", "orientation"),
        ("Transform", "translation", "rotation"),
    )
}


@dataclass(frozen=True)
class Place:
    """Where a path leads in a message type, and what it passes on the way."""

    path: str
    member: Member  # An array only where the path ends at a whole one.
    start: Getter | None = None  # The last element on the way. None: the message itself.
    attributes: str = ""  # The path from there.
    headers: tuple["Place", ...] = ()  # Those that time it, the nearest first.
    names: "Place | None" = None  # The nearest list of names.
    child_frame: "Place | None" = None
    key: str = ""  # The name of the last element that was chosen by name.
    angle: str = ""  # Roll, pitch or yaw of the quaternion at this place.

    @cached_property
    def get(self) -> Getter:
        start = self.start
        if not self.attributes:
            return start or (lambda message: message)
        rest = attrgetter(self.attributes)
        return rest if start is None else lambda message: rest(start(message))

    def inner(self, name: str, member: Member) -> "Place":
        path, attributes = joined(self.path, name), joined(self.attributes, name)
        return replace(self, path=path, member=member, attributes=attributes)


class Field(NamedTuple):
    """A number, an angle or a pose, at a path that has been checked against a message type."""

    path: str
    read: Callable[[Any], Any]  # A float, seven for a pose, or None if the message lacks it.
    kind: int
    place: Place


def no_such_path(path: str, type_name: str, describe: Describe) -> FterError:
    valid = list(valid_paths(type_name, describe))
    if not valid:
        return FterError(f"{type_name} holds no numeric field")
    fault = f"'{path}' is not a number in {type_name}{did_you_mean(path, valid) or '.'}"
    if not path:
        fault = f"name what to read from {type_name}."
    return FterError(f"{fault} Valid paths: {', '.join(valid)}")


def locate(path: str, type_name: str, describe: Describe, parent_frame: str = "") -> Place | None:
    """Follow a path. Given a `parent_frame`, a transform chosen by name must have that parent."""
    place = _entered(Place("", Member(type_name)), describe, is_named=True)
    for name, key in split_path(path) if path else ():
        if place.member.is_array:
            return None
        members = members_of(place.member.type, describe)
        if is_quaternion(place.member.type) and name in ANGLES and key is None:
            place = replace(place, member=Member("float64"), angle=name)
        elif name in members and key is None:
            place = _entered(place.inner(name, members[name]), describe, is_named=False)
        elif name in members and key is not None and members[name].is_array:
            labels = [] if name_list(members) else labels_of(members[name].type, describe)
            element = _element(place.inner(name, members[name]), key, labels, parent_frame)
            if element is None:
                return None
            place = _entered(element, describe, is_named=not key.isdecimal())
        else:
            return None
    return replace(place, path=path)


def field_at(place: Place) -> Field | None:
    """Return the field at a place, if it holds a number or a pose."""
    get = place.get
    convert: Getter
    if place.member.is_array:
        return None
    if place.angle:
        kind, convert = ANGLE, ANGLES[place.angle]
    elif parts := POSE_NUMBERS.get(place.member.type):
        kind, convert = POSE, attrgetter(*parts)
    elif is_numeric(place.member):
        kind, convert = SCALAR, to_float(place.member)
    else:
        return None

    def read(message: Any) -> Any:
        try:
            return convert(get(message))
        except ABSENT:
            return None

    return Field(place.path, read, kind, place)


def to_float(member: Member) -> Callable[[Any], float]:
    if member.type == "octet":  # rclpy hands over one byte as `bytes`.
        return lambda value: float(value[0] if isinstance(value, bytes) else value)
    return float


def _entered(place: Place, describe: Describe, is_named: bool) -> Place:
    """Take note of the header, the frame and the names that the message at this place has."""
    members = {} if place.member.is_array else members_of(place.member.type, describe)
    if names := name_list(members):
        place = replace(place, names=place.inner(names, members[names]))
    if "child_frame_id" in members:
        place = replace(place, child_frame=place.inner("child_frame_id", members["child_frame_id"]))
    # The stamp of a path's first pose, say, is not the time of the message.
    if members and has_header(place.member.type, describe) and (is_named or not place.headers):
        place = replace(place, headers=(place.inner("header", members["header"]), *place.headers))
    return place


def _element(array: Place, key: str, labels: list[str], parent_frame: str) -> Place | None:
    """Choose by index, or else by the elements' own `labels`, or else by a list of names."""
    items, member, name = array.get, Member(array.member.type), key.strip("'\"")
    path = f"{array.path}[{key}]"
    start: Getter
    if key.isdecimal() and (array.member.length is None or int(key) < array.member.length):
        start, name = _by_index(items, int(key)), ""
    elif labels and member.type.endswith("/TransformStamped"):
        start = _by_frames(items, parent_frame, name.lstrip("/"))
    elif labels:
        name = name.lstrip("/") or name
        start = _by_name(items, _keys_with(name, labels, items), name, path)
    elif array.names:
        start = _by_name(items, array.names.get, name, path)
    else:
        return None
    return replace(array, path=path, member=member, start=start, attributes="", key=name)


def _by_index(items: Getter, index: int) -> Getter:
    return lambda message: items(message)[index]


def _keys_with(name: str, labels: list[str], items: Getter) -> Getter:
    """Read the elements' names if one has this name, and else their ids."""
    return lambda m: next((k for label in labels if name in (k := texts_at(label, items(m)))), [])


def _by_name(items: Getter, names_of: Getter, name: str, path: str) -> Getter:
    def find(message: Any) -> Any:
        names = names_of(message)
        if (count := names.count(name)) == 1:
            return items(message)[names.index(name)]
        if count:
            raise FterError(
                f"fields: {count} elements of one message are {path}: choose one by a name or a "
                "quoted id of its own, as fter list shows them, or by its index"
            )
        raise IndexError(name)

    return find


def _by_frames(items: Getter, parent: str, child: str) -> Getter:
    def find(message: Any) -> Any:
        for item in items(message):
            if frames_of(item) == (parent or frames_of(item)[0], child):
                return item
        raise IndexError(child)

    return find
