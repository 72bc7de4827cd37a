"""Read an MCAP file, whole or cut short, through the format's own library.

The library makes objects of each message. Where the file has an index, the messages that it points
to are taken as arrays instead, which is many times faster and passes over images.
"""

import io
import logging
import struct
import zlib
from collections.abc import Collection, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
from mcap.data_stream import ReadDataStream
from mcap.exceptions import McapError
from mcap.opcode import Opcode
from mcap.reader import SeekingReader
from mcap.records import Channel, Chunk, ChunkIndex, DataEnd, Message, Schema
from mcap.stream_reader import StreamReader
from mcap.summary import Summary

from fter_ros.core.errors import FterError
from fter_ros.recordings.bag.files import MCAP
from fter_ros.recordings.bag.storage import Batch, Topic, batched, gather, unpack
from fter_ros.recordings.interface import Progress

_log = logging.getLogger(__name__)
_DAMAGE = (McapError, struct.error, ValueError, IndexError, OverflowError, MemoryError, OSError)
_RECORD_HEAD = 9  # Bytes: the record's kind, and the size of what follows.
_MESSAGE_HEAD = np.dtype("u1,<i8,<u2,<u4,<i8,<i8")  # The same, channel, count, received, sent.
_SPARSE = 8192  # With more bytes of chunk than this for each wanted message, read only those.


class McapFile:
    def __init__(self, path: Path, label: Path) -> None:
        self._path, self._label, self._size = path, label, path.stat().st_size
        self._damaged = 0
        summary = Summary()
        with path.open("rb") as file:
            file.seek(max(len(MCAP), self._size - len(MCAP)))
            self._is_cut = file.read() != MCAP
            if self._is_cut:
                _log.warning("%s was cut short: reading what there is", label)
            file.seek(0)
            with suppress(*_DAMAGE):
                reader = SeekingReader(file, record_size_limit=self._size)
                summary = reader.get_summary() or summary
            if not (summary.channels and summary.schemas):
                for record in self._scan(file):
                    if isinstance(record, Schema):
                        summary.schemas[record.id] = record
                    elif isinstance(record, Channel):
                        summary.channels[record.id] = record
        self._chunks = summary.chunk_indexes
        self.topics = {
            key: _topic(channel, summary.schemas.get(channel.schema_id))
            for key, channel in summary.channels.items()
        }

    def batches(self, wanted: Collection[int], progress: Progress) -> Iterator[Batch]:
        self._damaged = 0
        batches: Iterator[Batch]
        with self._path.open("rb") as file:
            if self._chunks and all(chunk.message_index_offsets for chunk in self._chunks):
                batches = (b for chunk in self._chunks for b in self._indexed(file, chunk, wanted))
            else:
                found = (r for r in self._scan(file) if isinstance(r, Message))
                rows = ((m.channel_id, m.log_time, m.data) for m in found if m.channel_id in wanted)
                batches = batched(self.topics, (row for row in rows if row[1] < 2**63))
            for batch in batches:
                yield batch
                progress(file.tell() / self._size)
        if self._damaged > self._is_cut:  # The cut itself has been reported.
            _log.warning("%s: left out damaged stretches: %d", self._label, self._damaged)

    def _indexed(self, file: BinaryIO, chunk: ChunkIndex, wanted: Collection[int]) -> list[Batch]:
        try:
            offsets = {}
            for key in chunk.message_index_offsets.keys() & wanted:
                file.seek(chunk.message_index_offsets[key] + _RECORD_HEAD + 2)
                pairs = file.read(min(ReadDataStream(file).read4(), self._size))
                if pairs:
                    offsets[key] = np.sort(np.frombuffer(pairs, "<i8")[1::2])
            if not offsets:
                return []
            size = chunk.uncompressed_size
            if not chunk.compression and sum(map(len, offsets.values())) * _SPARSE < size:
                start = chunk.chunk_start_offset + chunk.chunk_length - size
                data: Any = np.memmap(file, "u1", "r", start, size).data
                file.seek(start)
            else:
                file.seek(chunk.chunk_start_offset + _RECORD_HEAD)
                data = _contents(Chunk.read(ReadDataStream(file)))
            return [_batch(self.topics[key], key, data, found) for key, found in offsets.items()]
        except FterError:
            raise
        except _DAMAGE:
            self._damaged += 1
            return []

    def _scan(self, file: BinaryIO) -> Iterator[Any]:
        """Yield every record up to where the file ends or stops making sense."""
        file.seek(start := len(MCAP))
        reader = StreamReader(file, skip_magic=True, emit_chunks=True)  # type: ignore[arg-type]
        try:
            for record in reader.records:
                if isinstance(record, DataEnd):
                    return
                start = file.tell()
                yield from self._inside(record) if isinstance(record, Chunk) else [record]
        except FterError:
            raise
        except _DAMAGE:
            self._damaged += not self._is_cut
            with suppress(*_DAMAGE):  # The library drops a chunk that lacks its end.
                file.seek(start)
                if file.read(_RECORD_HEAD)[0] == Opcode.CHUNK:
                    yield from self._inside(Chunk.read(ReadDataStream(file)))

    def _inside(self, chunk: Chunk) -> Iterator[Any]:
        stream, end = io.BytesIO(_contents(chunk)), 0
        with suppress(*_DAMAGE):  # The library also reports the end as an error.
            for record in StreamReader(stream, skip_magic=True).records:
                end = stream.tell()
                yield record
        self._damaged += end != chunk.uncompressed_size


def _topic(channel: Channel, schema: Schema | None) -> Topic:
    if schema is None:
        return Topic(channel.topic, "an unknown type", channel.message_encoding)
    # Tools other than rosbag2 write package/Name.
    name = schema.name.replace("/", "/msg/") if schema.name.count("/") == 1 else schema.name
    return Topic(
        channel.topic, name, channel.message_encoding, schema.data.decode(errors="replace")
    )


def _contents(chunk: Chunk) -> bytes:
    """Return a chunk's records: some if it is cut short, and none if it is damaged."""
    data = unpack(chunk.data, chunk.compression)
    is_checked = len(data) == chunk.uncompressed_size and chunk.uncompressed_crc
    return b"" if is_checked and zlib.crc32(data) != chunk.uncompressed_crc else data


def _batch(topic: Topic, key: int, data: Any, offsets: Any) -> Batch:
    heads = gather(data, offsets, f"V{_MESSAGE_HEAD.itemsize}").view(_MESSAGE_HEAD)
    kinds, sizes, keys, _, times, _ = (heads[f"f{i}"] for i in range(6))
    starts = offsets + _MESSAGE_HEAD.itemsize
    sizes = sizes + (_RECORD_HEAD - _MESSAGE_HEAD.itemsize)
    fits = (offsets >= 0) & (sizes >= 0) & (sizes <= len(data) - starts) & (times >= 0)
    if not np.all(fits & (kinds == Opcode.MESSAGE) & (keys == key)):
        raise ValueError("the index does not match the chunk")
    return Batch(topic, times.copy(), data, starts, sizes)
