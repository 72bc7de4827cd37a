"""Where the numbers lie in a serialized message.

Messages whose strings and arrays have the same lengths hold each number at the same offset. So one
of them is walked, and then a field of all of them is read as one array.
"""

import struct
from types import SimpleNamespace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fter_ros.messages.fields import Member, name_list
from fter_ros.recordings.bag.storage import Batch, Integers, gather
from fter_ros.recordings.bag.types import MessageType

_INTEGERS = [f"{sign}int{bits}" for sign in ("", "u") for bits in (8, 16, 32, 64)]
DTYPES = {n: np.dtype(n).newbyteorder("<") for n in ("bool", "float32", "float64", *_INTEGERS)}
_LITTLE_ENDIAN_CDR = b"\0\1"
_CDR_HEAD = 4


class Layout:
    """`offsets` has the message's own attributes, with each number's offset in its place."""

    def __init__(self, kind: MessageType, data: bytes) -> None:
        """Raises ValueError if the data is not a little-endian message of this type."""
        self._kind, self._data, self._size = kind, data, len(data)
        self._position = self._origin = _CDR_HEAD if kind.is_cdr else 0
        self._marks: list[int] = []  # The bytes that another message must share with this one.
        if kind.is_cdr:
            if not data.startswith(_LITTLE_ENDIAN_CDR):
                raise ValueError("not little-endian CDR")
            self._marks += range(len(_LITTLE_ENDIAN_CDR))
        try:
            self.offsets = self._message(kind.name)
        except (struct.error, KeyError, RecursionError) as error:
            raise ValueError(f"not a {kind.name}") from error
        if not 0 <= len(data) - self._position <= (3 if kind.is_cdr else 0):  # CDR may be padded.
            raise ValueError(f"not the size of a {kind.name}")
        self._places = np.array(self._marks, np.int64)
        self._expected = np.frombuffer(data, np.uint8)[self._places]
        del self._data, self._marks

    def matches(self, batch: Batch, rows: Integers) -> NDArray[np.bool_]:
        """Tell which of these messages are laid out like this one."""
        result: NDArray[np.bool_] = batch.sizes[rows] == self._size
        marks = gather(batch.data, batch.starts[rows[result], None] + self._places, "u1")
        result[result] = (marks == self._expected).all(axis=1)
        return result

    def _message(self, type_name: str) -> SimpleNamespace:
        members = self._kind.describe(type_name)
        names = name_list(members)
        if not self._kind.is_cdr and list(members) == ["structure_needs_at_least_one_member"]:
            return SimpleNamespace(structure_needs_at_least_one_member=0)
        return SimpleNamespace(**{n: self._member(m, n == names) for n, m in members.items()})

    def _member(self, member: Member, is_names: bool) -> Any:
        count = 1
        if member.is_array:
            count = self._length() if member.length is None else member.length
        items: Any
        if member.type == "string":
            items = [self._string(is_names) for _ in range(count)]
        elif "/" in member.type:
            items = [self._message(member.type) for _ in range(count)]
        else:
            items = self._numbers(DTYPES[member.type].itemsize, count)
        return items if member.is_array else items[0]

    def _numbers(self, size: int, count: int) -> range:
        if count and self._kind.is_cdr:
            self._position += (self._origin - self._position) % size
        start = self._position
        self._position += size * count
        return range(start, self._position, size)

    def _length(self) -> int:
        start = self._numbers(4, 1)[0]
        self._marks += range(start, start + 4)
        length: int = struct.unpack_from("<I", self._data, start)[0]
        if length > self._size:
            raise ValueError("a length exceeds the message")
        return length

    def _string(self, is_name: bool) -> str:
        span = self._numbers(1, self._length())
        if is_name:
            self._marks += span
        return self._data[span.start : span.stop].rstrip(b"\0").decode(errors="replace")
