"""Where the numbers lie in a serialized message.

Messages with the same strings and the same lengths of arrays hold each number at the same offset.
So one of them is walked, and then a field of all of them is read as one array. Decoding each with
rosbags instead would make a replay of small messages take three times what rosbags alone needs.
"""

import struct
from types import SimpleNamespace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fter_ros.messages.schema import Member, id_of
from fter_ros.recordings.bag.storage import Batch, Integers, gather
from fter_ros.recordings.bag.types import MessageType

_INTEGERS = [f"{sign}int{bits}" for sign in ("", "u") for bits in (8, 16, 32, 64)]
_NAMES = ["bool", "float32", "float64", *_INTEGERS]
_DTYPES = [np.dtype(name).newbyteorder("<") for name in _NAMES]
_LITTLE_ENDIAN_CDR = b"\0\1"
_CDR_HEAD = 4
_MAX_SIZE = 10**9 // len(_NAMES)  # So that the two addresses in a stamp can be told apart again.


class _Id(int):
    """An element's id: an address like any number, but its own value as a text, like any name."""

    text: str

    def __str__(self) -> str:
        return self.text


class Layout:
    """`message` has the type's own attributes, with each number's address in its place.

    Whatever picks numbers out of a real message picks their addresses out of this one.
    """

    def __init__(self, kind: MessageType, data: bytes) -> None:
        """Raises ValueError if the data is not a little-endian message of this type."""
        self._kind, self._data = kind, data
        self._position = self._origin = _CDR_HEAD if kind.is_cdr else 0
        self._marks = [0, 1] if kind.is_cdr else []  # The bytes that a like message must share.
        if len(data) >= _MAX_SIZE or (kind.is_cdr and not data.startswith(_LITTLE_ENDIAN_CDR)):
            raise ValueError("not little-endian CDR")
        self.message = self._message(kind.name)
        if len(data) - self._position > (3 if kind.is_cdr else 0):  # CDR may be padded.
            raise ValueError(f"longer than a {kind.name}")
        self._places = np.array(self._marks, np.int64)
        self._expected = np.frombuffer(data, np.uint8)[self._places]

    def matches(self, batch: Batch, rows: Integers) -> NDArray[np.bool_]:
        """Tell which of these messages are laid out like this one."""
        result: NDArray[np.bool_] = batch.sizes[rows] == len(self._data)
        marks = gather(batch.data, batch.starts[rows[result], None] + self._places, "u1")
        result[result] = (marks == self._expected).all(axis=1)
        return result

    def _message(self, type_name: str) -> SimpleNamespace:
        members = self._kind.describe(type_name)
        if not self._kind.is_cdr and list(members) == ["structure_needs_at_least_one_member"]:
            return SimpleNamespace(structure_needs_at_least_one_member=0)
        return SimpleNamespace(**{name: self._member(member) for name, member in members.items()})

    def _member(self, member: Member) -> Any:
        count = 1
        if member.is_array:
            count = self._length() if member.length is None else member.length
        items: Any
        if count > len(self._data):
            raise ValueError("an array is longer than the message")
        if member.type == "string":
            items = [self._string() for _ in range(count)]
        elif "/" in member.type:
            items = [self._message(member.type) for _ in range(count)]
            if member.is_array and (name := id_of(self._kind.describe(member.type))):
                for item in items:
                    setattr(item, name, self._id(getattr(item, name)))
        else:
            code, n = _NAMES.index(member.type), len(_NAMES)
            span = self._take(_DTYPES[code].itemsize, count)
            items = range(span.start * n + code, span.stop * n, span.step * n)
        return items if member.is_array else items[0]

    def _id(self, address: int) -> _Id:
        offset, code = divmod(address, len(_NAMES))
        self._marks += range(offset, offset + _DTYPES[code].itemsize)
        number = _Id(address)
        number.text = str(np.frombuffer(self._data, _DTYPES[code], 1, offset)[0])
        return number

    def _take(self, size: int, count: int) -> range:
        if count and self._kind.is_cdr:
            self._position += (self._origin - self._position) % size
        start = self._position
        self._position += size * count
        if self._position > len(self._data):
            raise ValueError(f"shorter than a {self._kind.name}")
        return range(start, self._position, size)

    def _length(self) -> int:
        start = self._take(4, 1).start
        self._marks += range(start, start + 4)
        return int(struct.unpack_from("<I", self._data, start)[0])

    def _string(self) -> str:
        span = self._take(1, self._length())
        self._marks += span
        return self._data[span.start : span.stop].rstrip(b"\0").decode(errors="replace")


def numbers_at(batch: Batch, rows: Integers, address: float) -> NDArray[Any]:
    """Return the number at one address of each of these messages."""
    offset, code = divmod(int(address), len(_NAMES))
    return gather(batch.data, batch.starts[rows] + offset, _DTYPES[code])
