"""What each kind of bag file offers: its topics, and their raw messages in batches."""

import shutil
import sys
import tempfile
import weakref
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from fter_ros.core.errors import FterError, require
from fter_ros.recordings.interface import Progress

Integers = NDArray[np.int64]

zstd = require("compression.zstd" if sys.version_info >= (3, 14) else "backports.zstd")
_BATCH_BYTES = 1 << 20


class Topic(NamedTuple):
    name: str
    type: str
    encoding: str  # Of the messages: "cdr", "ros1", or one that cannot be read.
    definition: str = ""  # In .msg or .idl form, with the types that it uses.


class Batch(NamedTuple):
    """Messages of one topic. Each is data[start : start + size]."""

    topic: Topic
    received: Integers
    data: Any
    starts: Integers
    sizes: Integers

    @classmethod
    def of(cls, topic: Topic, received: Sequence[int], messages: Sequence[bytes]) -> "Batch":
        sizes = np.fromiter(map(len, messages), np.int64, len(messages))
        times = np.array(received, np.int64)
        return cls(topic, times, b"".join(messages), np.cumsum(sizes) - sizes, sizes)

    def message(self, row: int) -> bytes:
        return bytes(self.data[self.starts[row] : self.starts[row] + self.sizes[row]])


class Storage(Protocol):
    topics: dict[int, Topic]  # By the file's own number for each.

    def batches(self, wanted: Collection[int], progress: Progress) -> Iterator[Batch]: ...


def batched(
    topics: dict[int, Topic], messages: Iterable[tuple[int, int, bytes]]
) -> Iterator[Batch]:
    """Gather (topic's number, time, message) into batches of a bounded size."""
    source, size = iter(messages), _BATCH_BYTES
    while size >= _BATCH_BYTES:
        size = 0
        held: dict[int, tuple[list[int], list[bytes]]] = defaultdict(lambda: ([], []))
        for key, time, message in source:
            times, payloads = held[key]
            times.append(time)
            payloads.append(message)
            size += len(message) + 64
            if size >= _BATCH_BYTES:
                break
        yield from (Batch.of(topics[key], *lists) for key, lists in held.items())


def gather(data: Any, positions: Integers, dtype: Any) -> NDArray[Any]:
    """Return the item that begins at each position, aligned or not."""
    count = max(0, len(data) - np.dtype(dtype).itemsize + 1)
    items: NDArray[Any] = np.ndarray(count, dtype, data, strides=(1,))[positions]
    return items


def unpack(data: bytes, compression: str) -> bytes:
    """Return as much as there is of data that was cut short, and nothing of damaged data."""
    if compression not in ("", "zstd", "lz4"):
        raise FterError(f"the compression {compression!r} is unknown: zstd and lz4 can be read")
    try:
        if compression == "lz4":
            return bytes(require("lz4.frame").LZ4FrameDecompressor().decompress(data))
        return bytes(zstd.ZstdDecompressor().decompress(data)) if compression else data
    except (zstd.ZstdError, RuntimeError):
        return b""


def scratch_file(owner: object) -> Path:
    """Return a temporary path that is removed along with its owner, or when Python exits."""
    folder = tempfile.mkdtemp(prefix="fter-")
    weakref.finalize(owner, shutil.rmtree, folder, ignore_errors=True)
    return Path(folder, "copy")
