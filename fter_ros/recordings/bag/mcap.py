"""Read an MCAP file.

rosbags makes several objects of each message, reads the images between them, and refuses a file
that was cut short. This takes whole arrays from the message indexes, and needs no summary.
"""

import io
import logging
import struct
from collections.abc import Collection, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from fter_ros.recordings.bag import mcap_records as spec
from fter_ros.recordings.bag.files import MCAP
from fter_ros.recordings.bag.mcap_records import MESSAGE_HEAD, Chunk, Record, records
from fter_ros.recordings.bag.storage import Batch, Integers, Topic, batched, gather
from fter_ros.recordings.progress import Progress

_log = logging.getLogger(__name__)
_SPARSE = 8192  # With more bytes of chunk than this for each wanted message, pick them out.


class McapFile:
    def __init__(self, path: Path, label: Path) -> None:
        self._path, self._label = path, label
        self._schemas: dict[int, tuple[str, str]] = {}
        self.topics: dict[int, Topic] = {}
        with path.open("rb") as file:
            self._size = file.seek(0, io.SEEK_END)
            file.seek(max(0, self._size - 28))
            footer = file.read()
            self._is_whole = len(footer) == 28 and footer.endswith(MCAP)
            if not self._is_whole:
                _log.warning("%s was cut short: reading what there is", label)
            elif summary := int.from_bytes(footer[:8], "little"):
                self._find_topics(file, summary)
            if not self.topics or not self._schemas:
                self._find_topics(file, len(MCAP))

    def batches(self, wanted: Collection[int], progress: Progress) -> Iterator[Batch]:
        few: list[tuple[int, int, bytes]] = []  # Gathered, since a batch costs more than they do.
        held = damaged = 0
        with self._path.open("rb") as file:
            for record, index in self._with_indexes(file, wanted):
                try:
                    for found in self._read(file, record, index, wanted):
                        if isinstance(found, Batch) or held > 1 << 20:
                            yield from batched(self.topics, few)
                            few, held = [], 0
                        if isinstance(found, Batch):
                            yield found
                        else:
                            few.append(found)
                            held += len(found[2]) + 64
                except (struct.error, IndexError):
                    damaged += 1
                progress(record.start / self._size)
        yield from batched(self.topics, few)
        if damaged > (not self._is_whole):
            _log.warning("%s: left out damaged chunks or messages: %d", self._label, damaged)

    def _find_topics(self, file: BinaryIO, position: int) -> None:
        for record in records(file, position):
            with suppress(struct.error):  # Damage is reported when the messages are read.
                if record.kind == spec.CHUNK:
                    self._find_topics(io.BytesIO(Chunk.at(file, record).read(file)), 0)
                elif record.kind == spec.SCHEMA:
                    data = record.read(file)
                    name, _, definition = spec.strings(data, 2, 3)
                    if name.count("/") == 1:  # Tools other than rosbag2 write package/Name.
                        name = name.replace("/", "/msg/")
                    self._schemas[int.from_bytes(data[:2], "little")] = name, definition
                elif record.kind == spec.CHANNEL:
                    data = record.read(file)
                    key, schema = struct.unpack_from("<HH", data)
                    name, encoding = spec.strings(data, 4, 2)
                    type_name, definition = self._schemas.get(schema, ("an unknown type", ""))
                    self.topics[key] = Topic(name, type_name, encoding, definition)

    def _with_indexes(
        self, file: BinaryIO, wanted: Collection[int]
    ) -> Iterator[tuple[Record, dict[int, Integers] | None]]:
        """Yield each record. An indexed chunk comes with the offsets of its wanted messages."""
        previous = None
        index: dict[int, Integers] | None = None
        for record in records(file, len(MCAP)):
            if record.kind == spec.MESSAGE_INDEX:
                index, data = index or {}, record.read(file)
                key, count = int.from_bytes(data[:2], "little"), (len(data) - 6) // 16
                if key in wanted and count > 0:
                    index[key] = np.sort(np.frombuffer(data, "<i8", 2 * count, 6)[1::2])
                continue
            if previous:
                yield previous, index
            if record.kind in (spec.DATA_END, spec.FOOTER):
                return
            previous, index = record, None
        if previous:
            yield previous, None  # Its index may be incomplete.
        if self._is_whole:
            _log.warning("%s is damaged: read the part before the damage", self._label)

    def _read(
        self,
        file: BinaryIO,
        record: Record,
        index: dict[int, Integers] | None,
        wanted: Collection[int],
    ) -> Iterator[Batch | tuple[int, int, bytes]]:
        if record.kind == spec.MESSAGE:
            yield from _message(file, record.start - spec.RECORD_HEAD.size, wanted, self._size)
        if record.kind != spec.CHUNK or index == {}:
            return
        chunk = Chunk.at(file, record)
        if index and sum(map(len, index.values())) * _SPARSE < chunk.size:
            start = 0 if chunk.compression else chunk.stored.start
            source = io.BytesIO(chunk.read(file)) if chunk.compression else file
            for offsets in index.values():
                for offset in offsets.tolist():
                    yield from _message(source, start + offset, wanted, start + chunk.size)
            return
        data = chunk.read(file)
        for key, offsets in (index or _index(data, wanted)).items():
            yield _batch(self.topics[key], key, data, offsets)
        if len(data) != chunk.size:
            raise struct.error("the chunk is incomplete")


def _message(
    file: BinaryIO, position: int, wanted: Collection[int], end: int
) -> Iterator[tuple[int, int, bytes]]:
    file.seek(max(0, position))
    kind, size, key, time = MESSAGE_HEAD.unpack(file.read(MESSAGE_HEAD.size))
    size -= MESSAGE_HEAD.size - spec.RECORD_HEAD.size
    if kind != spec.MESSAGE or not 0 <= size <= end - file.tell() or time >= 2**63:
        raise struct.error("no whole message is there")
    if key in wanted:
        yield key, time, file.read(size)


def _index(data: bytes, wanted: Collection[int]) -> dict[int, Integers]:
    """Find the whole messages in a chunk that has no index."""
    offsets: dict[int, list[int]] = {key: [] for key in wanted}
    position = 0
    while position + MESSAGE_HEAD.size <= len(data):
        kind, size, key, _ = MESSAGE_HEAD.unpack_from(data, position)
        end = position + spec.RECORD_HEAD.size + size
        if kind == spec.MESSAGE and key in offsets and end <= len(data):
            offsets[key].append(position)
        position = end
    return {key: np.array(found, np.int64) for key, found in offsets.items() if found}


def _batch(topic: Topic, key: int, data: bytes, offsets: Integers) -> Batch:
    heads: Any = gather(data, offsets, "V23").view("u1,<i8,<u2,<u4,<i8")
    kinds, sizes, keys, _, times = (heads[name] for name in heads.dtype.names)
    starts = offsets + MESSAGE_HEAD.size
    sizes = sizes - (MESSAGE_HEAD.size - spec.RECORD_HEAD.size)
    fits = (offsets >= 0) & (sizes >= 0) & (sizes <= len(data) - starts)
    if not np.all(fits & (kinds == spec.MESSAGE) & (keys == key)):
        raise struct.error("the index does not match the chunk")
    return Batch(topic, times.copy(), data, starts, sizes)
