"""Turn the messages of one type into timed readings, as the settings ask."""

import math
from collections.abc import Iterator
from typing import Any

from fter_ros.core.errors import FterError
from fter_ros.messages.defaults import JOINT_STATE, default_paths
from fter_ros.messages.fields import ABSENT, Field, Place, field_at, locate, no_such_path, to_float
from fter_ros.messages.schema import FIX, Describe, is_transform_list, names_in
from fter_ros.messages.stamps import StampReader, field_stamp, header_stamp
from fter_ros.settings.declarations import MAX_CHANNELS, Settings
from fter_ros.settings.paths import element_path, split_path
from fter_ros.stream.health import OK, WARN, Problem
from fter_ros.stream.sources import POSE, Source

Sample = tuple[int, list[Any]]  # A stamp, or 0, and a reading or None for each source.
_MOST_NAMES = 100


class Reader:
    """`fields` only ever grows at its end, as the elements of a whole array first appear."""

    def __init__(self, type_name: str, describe: Describe, settings: Settings) -> None:
        self.type_name, self._describe, self._settings = type_name, describe, settings
        self.fields: list[Field] = []
        self.positions: dict[str, float] = {}  # The latest of each joint of a JointState.
        self.efforts: dict[str, float] = {}
        self._arrays: list[_WholeArray] = []
        self._elements: list[tuple[int, str | int]] = []  # Which array, and which key of it.
        self._clocks: dict[str, tuple[StampReader, set[int]]] = {}  # With the sources of each.
        self._names: set[str] = set()
        self._latest: Any = None  # The latest message that held a reading.
        self._frames = "", ""

        places = [place for path in self._chosen_paths() for place in self._places(path)]
        self._time_field = None
        if settings.time_field:
            self._time_field = field_stamp(
                settings.time_field, settings.time_unit, type_name, describe
            )
        self.has_stamps = bool(self._time_field) or all(place.headers for place in places)
        if settings.time_source == "header" and not self.has_stamps:
            raise FterError(f"time_source is header, but {type_name} has no header")
        for place in places:
            if field := field_at(place):
                self._add(field)
            else:
                self._arrays.append(_WholeArray(place))
        self._reads = [field.read for field in self.fields]
        self.has_pose = [field.kind for field in self.fields].count(POSE) == 1
        self.has_velocity = False  # East, north and up.
        self.has_joints = any(
            self._is_joint(place) and (place.key or place.member.is_array) for place in places
        )

    @property
    def sources(self) -> list[Source]:
        joints = self.joints
        return [Source(f.path, f.kind, i in joints) for i, f in enumerate(self.fields)]

    @property
    def joints(self) -> dict[int, str]:
        """The name of each source that is a joint's position, by the source's index."""
        places = enumerate(field.place for field in self.fields)
        return {index: place.key for index, place in places if self._is_joint(place) and place.key}

    def problems(self, now: int = 0, is_stale: bool = False) -> Iterator[Problem]:
        """Yield what the user should know of the input. Events count since the last call."""
        parts = [split_path(path)[0] for path in self._settings.fields]
        if is_transform_list(self.type_name) and any((key or "").isdecimal() for _, key in parts):
            text = "an index into transforms mixes the frames of all who publish them: set "
            text += "child_frame, or name the frame, as in transforms[base_link]"
            yield Problem("fields", WARN, text, log_once=True)
        if self.type_name == FIX and {"latitude", "longitude"} & set(self._settings.fields):
            text = "latitude and longitude are in degrees, so their rates are in degrees a second: "
            text += "name no field to get east, north and up in metres"
            yield Problem("fields", OK, text, log_once=True)

    def read(self, message: Any, now: int = 0) -> list[Sample]:
        """Return a sample for each of the message's stamps that times some reading."""
        readings = [read(message) for read in self._reads]
        if self._arrays:
            readings += self._read_arrays(message)
        if readings.count(None) == len(readings):
            if self._latest is None:
                self.note_names(message)
            return []
        self._latest = message
        if self.has_joints:
            self.positions.update(zip(message.name, message.position, strict=False))
            if len(message.effort):
                self.efforts.update(zip(message.name, message.effort, strict=False))
        return self._timed(message, readings)

    def as_sent(self, samples: list[Sample]) -> dict[str, Any]:
        """Return by name what the message that gave these samples held."""
        pairs = (pair for _, own in samples for pair in zip(self.fields, own, strict=False))
        return {field.path: reading for field, reading in pairs if reading is not None}

    def frames(self) -> tuple[str, str]:
        """Return the latest frames of the pose, or of the first field. Either may be empty."""
        if self._latest is not None:
            place = next((f for f in self.fields if f.kind == POSE), self.fields[0]).place
            try:
                parents = [header.get(self._latest).frame_id for header in place.headers]
                child = place.child_frame.get(self._latest) if place.child_frame else place.key
                self._frames = next(filter(None, parents), "").lstrip("/"), child.lstrip("/")
            except ABSENT:
                pass
        parent, child = self._frames
        return self._settings.parent_frame or parent, self._settings.child_frame or child

    def note_names(self, message: Any = None) -> None:
        """Remember the names in a message, or in the latest, to show beside one that is missing."""
        message = message or self._latest
        if message is not None and len(self._names) < _MOST_NAMES:
            self._names.update(names_in(message, self.type_name, self._describe)[:_MOST_NAMES])

    def why_empty(self) -> str:
        """Say why the messages so far lack a reading."""
        self.note_names()
        names = ", ".join(sorted(self._names))
        if is_transform_list(self.type_name):
            advice = "set child_frame, and parent_frame if need be, to one of its transforms"
            return f"{advice}: {names or 'there are none'}"
        if self.type_name == JOINT_STATE and self._arrays and not self.fields:
            paths = " or ".join(array.place.path for array in self._arrays)
            return f"its messages hold no finite {paths}: fields can name another array"
        if names:
            return f"the names in its messages are {names}"
        timed = " or its time_field" if self._time_field else ""
        return f"its messages lack that element{timed}, or it is not a finite number"

    def _read_arrays(self, message: Any) -> list[float | None]:
        if len(self._arrays) == 1 and (values := self._arrays[0].in_order(message)):
            return values
        found = [array.elements(message) for array in self._arrays]
        for index, array in enumerate(self._arrays):
            if not found[index].keys() <= array.known:
                self._grow(index, found[index])
        return [found[index].get(key) for index, key in self._elements]

    def _timed(self, message: Any, readings: list[Any]) -> list[Sample]:
        samples = []
        for read_stamp, indices in self._clocks.values():
            own = readings
            if len(self._clocks) > 1:
                own = [reading if i in indices else None for i, reading in enumerate(readings)]
                if own.count(None) == len(own):
                    continue
            stamp = read_stamp(message)
            samples.append((0, [*map(_spoilt, own)]) if stamp is None else (stamp, own))
        return samples

    def _chosen_paths(self) -> tuple[str, ...]:
        if self._settings.fields or not is_transform_list(self.type_name):
            return self._settings.fields or ("",)
        child = self._settings.child_frame
        return (element_path("transforms", child),) if child else ()

    def _places(self, path: str) -> list[Place]:
        """Return the numbers, whole arrays and poses that a path stands for."""
        place = self._locate(path)
        paths = default_paths(place.member, self._describe, path) if place else []
        if not paths:
            raise FterError(f"fields: {no_such_path(path, self.type_name, self._describe)}")
        return [place for place in map(self._locate, paths) if place]

    def _locate(self, path: str) -> Place | None:
        return locate(path, self.type_name, self._describe, self._settings.parent_frame)

    def _is_joint(self, place: Place) -> bool:
        return self.type_name == JOINT_STATE and place.path.startswith("position")

    def _add(self, field: Field) -> None:
        headers = field.place.headers if self.has_stamps and not self._time_field else ()
        clock = self._time_field or header_stamp(headers), set[int]()
        self._clocks.setdefault(headers[0].path if headers else "", clock)[1].add(len(self.fields))
        self.fields.append(field)

    def _grow(self, index: int, found: dict[Any, float]) -> None:
        array = self._arrays[index]
        # A joint with no sensor is sent as NaN, and would hold the others up for good.
        new = [k for k in found if k not in array.known and _is_present(k, found[k])]
        if len(self.fields) + len(new) > MAX_CHANNELS:
            raise FterError(
                f"fields: {array.place.path} holds over {MAX_CHANNELS} numbers: name some of them"
            )
        for key in new:
            array.known.add(key)
            path = element_path(array.place.path, key)
            place = self._locate(path) if path != self._settings.time_field else None
            if place and (field := field_at(place)):
                self._add(field)
                self._elements.append((index, key))
                array.order.append(key)


class _WholeArray:
    """Every element of an array of numbers: by name where the message has names, else by index."""

    def __init__(self, place: Place) -> None:
        self.place = place
        self.known: set[str | int] = set()
        self.order: list[str | int] = []  # Of the keys that are read.
        self._items, self._float = place.get, to_float(place.member)
        self._names = place.names.get if place.names else lambda message: ()

    def elements(self, message: Any) -> dict[Any, float]:
        keys, items = self._keys_and_items(message)
        return dict(zip(keys, map(self._float, items), strict=False))

    def in_order(self, message: Any) -> list[float | None]:
        """Return the numbers if they are just those that are read, as they nearly always are."""
        keys, items = self._keys_and_items(message)
        is_usual = keys == self.order and len(items) == len(keys)
        return list(map(self._float, items)) if is_usual else []

    def _keys_and_items(self, message: Any) -> tuple[list[Any], Any]:
        try:
            items = self._items(message)
            return self._names(message) or list(range(len(items))), items
        except ABSENT:
            return [], ()


def _is_present(key: str | int, value: float) -> bool:
    return isinstance(key, int) or (bool(key) and math.isfinite(value))


def _spoilt(reading: Any) -> Any:
    """Return what the stream drops and counts, in place of a reading that has no time."""
    if reading is None:
        return None
    return (math.nan,) * 7 if isinstance(reading, tuple) else math.nan
