"""The records of an MCAP file, as https://mcap.dev/spec lays them out."""

import io
import struct
import zlib
from collections.abc import Iterator
from typing import BinaryIO, NamedTuple

from fter_ros.recordings.bag.compression import unpack

FOOTER, SCHEMA, CHANNEL, MESSAGE, CHUNK, MESSAGE_INDEX = range(2, 8)
DATA_END = 15
RECORD_HEAD = struct.Struct("<BQ")  # The kind, and the size of what follows.
MESSAGE_HEAD = struct.Struct("<BQH4xQ8x")  # The same, then the channel and the time of receipt.


class Record(NamedTuple):
    kind: int
    start: int  # Of what follows the head.
    size: int  # Less than the head says, where the file is cut short.

    def read(self, file: BinaryIO) -> bytes:
        file.seek(self.start)
        return file.read(self.size)


class Chunk(NamedTuple):
    """Records that are compressed together."""

    stored: Record
    compression: str
    size: int
    checksum: int

    @classmethod
    def at(cls, file: BinaryIO, record: Record) -> "Chunk":
        file.seek(record.start + 16)
        size, checksum, length = struct.unpack("<QII", file.read(16))
        compression = file.read(min(length, 16)).decode(errors="replace")
        head = 40 + length
        stored = min(int.from_bytes(file.read(8), "little"), record.size - head)
        if stored < 0:
            raise struct.error("the chunk is shorter than its head")
        return cls(Record(CHUNK, record.start + head, stored), compression, size, checksum)

    def read(self, file: BinaryIO) -> bytes:
        """Return the records: fewer than `size` bytes if they are cut short or damaged."""
        data = unpack(self.stored.read(file), self.compression)
        is_damaged = len(data) == self.size and self.checksum and zlib.crc32(data) != self.checksum
        return b"" if is_damaged else data


def records(file: BinaryIO, position: int = 0) -> Iterator[Record]:
    """Yield the records from a position on. The caller may seek in between."""
    end = file.seek(0, io.SEEK_END)
    while position + RECORD_HEAD.size <= end:
        file.seek(position)
        kind, size = RECORD_HEAD.unpack(file.read(RECORD_HEAD.size))
        if kind == 0:  # A power cut can leave zeros.
            return
        position += RECORD_HEAD.size
        yield Record(kind, position, min(size, end - position))
        position += size


def strings(data: bytes, position: int, count: int) -> list[str]:
    result = []
    for _ in range(count):
        end = position + 4 + struct.unpack_from("<I", data, position)[0]
        result.append(data[position + 4 : end].decode(errors="replace"))
        position = end
    return result
