"""Turn batches of serialized messages into arrays of the wanted fields."""

from collections.abc import Iterator
from types import SimpleNamespace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fter_ros.messages.fields import Field, bind, has_header
from fter_ros.recordings.bag.layout import DTYPES, Layout
from fter_ros.recordings.bag.storage import Batch, Integers, Topic, gather
from fter_ros.recordings.bag.types import MessageType, candidate_types
from fter_ros.settings.paths import split_path

_MAX_LAYOUTS = 32  # In one batch. Messages more varied than that are decoded one by one.


class Group(NamedTuple):
    """Messages of a batch that have the same joints and the same lengths of arrays."""

    batch: Batch
    rows: Integers
    example: Any  # The offsets of a layout, or else the group's only message, decoded.
    is_decoded: bool


class Decoder:
    def __init__(self, topic: Topic) -> None:
        self._topic = topic
        self._layouts: list[Layout] = []
        self._is_confirmed = False
        self._fields: dict[str, Field] = {}
        self.kind: MessageType = next(candidate_types(topic))
        self.has_header = has_header(topic.type, self.kind.describe)
        self.failures = 0

    def field(self, path: str) -> Field:
        if path not in self._fields:
            self._fields[path] = bind(path, self.kind.name, self.kind.describe)
        return self._fields[path]

    def groups(self, batch: Batch) -> Iterator[Group]:
        if not self._is_confirmed:
            self._confirm_type(batch.message(0))
        left = np.arange(len(batch.starts))
        known, self._layouts = self._layouts[::-1], []
        while len(left) and len(self._layouts) < _MAX_LAYOUTS:
            try:
                layout = known.pop() if known else Layout(self.kind, batch.message(int(left[0])))
            except ValueError:
                break
            matches = layout.matches(batch, left)
            if matches.any():
                self._layouts.append(layout)
                yield Group(batch, left[matches], layout.offsets, is_decoded=False)
                left = left[~matches]
        for row in left.tolist():
            if (message := _decoded(self.kind, batch.message(row))) is None:
                self.failures += 1
            else:
                yield Group(batch, np.array([row]), message, is_decoded=True)

    def stamps(self, group: Group) -> Integers:
        stamp = group.example.header.stamp
        if group.is_decoded:
            return np.array([stamp.sec * 10**9 + stamp.nanosec], np.int64)
        seconds = _column(group, stamp.sec, "int32").astype(np.int64)
        stamps: Integers = seconds * 10**9 + _column(group, stamp.nanosec, "uint32")
        return stamps

    def values(self, group: Group, path: str) -> NDArray[np.float64] | None:
        """Return a field of each message, or None if they lack that joint or index."""
        field = self.field(path)
        if field.is_angle and not group.is_decoded:
            return self._angles(group, path)
        found = field.read(group.example)
        if found is None:
            return None
        if group.is_decoded:
            return np.array([found])
        type_name = self.kind.name
        for name, _ in split_path(path):
            type_name = self.kind.describe(type_name)[name].type
        with np.errstate(invalid="ignore"):  # A signalling NaN.
            return np.asarray(_column(group, int(found), type_name), np.float64)

    def _angles(self, group: Group, path: str) -> NDArray[np.float64] | None:
        """Use the node's own formulas, so that the angles are the same to the last bit."""
        prefix, dot, name = path.rpartition(".")
        parts = [self.values(group, prefix + dot + axis) for axis in "xyzw"]
        columns = [part.tolist() for part in parts if part is not None]
        if not columns:
            return None
        angle = bind(name, "geometry_msgs/msg/Quaternion", self.kind.describe).read
        q = SimpleNamespace()
        return np.array([angle(q) for q.x, q.y, q.z, q.w in zip(*columns, strict=True)])

    def _confirm_type(self, message: bytes) -> None:
        """Where the bag has no definition, take the one that fits its messages."""
        self._is_confirmed = True
        if not self._topic.definition.strip():
            fitting = (k for k in candidate_types(self._topic) if _decoded(k, message) is not None)
            self.kind = next(fitting, self.kind)
            self._fields.clear()


def _decoded(kind: MessageType, data: bytes) -> Any:
    try:
        return kind.decode(data)
    except Exception:  # What rosbags raises for a bad message depends on its version.
        return None


def _column(group: Group, offset: int, type_name: str) -> Any:
    batch = group.batch
    return gather(batch.data, batch.starts[group.rows] + offset, DTYPES[type_name].str)
