"""What each kind of bag file offers: its topics, and their raw messages in batches."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from fter_ros.recordings.progress import Progress

Integers = NDArray[np.int64]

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
    data: bytes
    starts: Integers
    sizes: Integers

    @classmethod
    def of(cls, topic: Topic, received: Sequence[int], messages: Sequence[bytes]) -> "Batch":
        sizes = np.fromiter(map(len, messages), np.int64, len(messages))
        times = np.array(received, np.int64)
        return cls(topic, times, b"".join(messages), np.cumsum(sizes) - sizes, sizes)

    def message(self, row: int) -> bytes:
        return self.data[self.starts[row] : self.starts[row] + self.sizes[row]]


class Storage(Protocol):
    topics: dict[int, Topic]  # By the file's own number for each.

    def batches(self, wanted: Collection[int], progress: Progress) -> Iterator[Batch]: ...


def batched(
    topics: dict[int, Topic], messages: Iterable[tuple[int, int, bytes]]
) -> Iterator[Batch]:
    """Gather (topic's number, time, message) into batches of a bounded size."""
    source = iter(messages)
    size = _BATCH_BYTES
    while size >= _BATCH_BYTES:
        size = 0
        held: dict[int, tuple[list[int], list[bytes]]] = {key: ([], []) for key in topics}
        for key, time, message in source:
            times, payloads = held[key]
            times.append(time)
            payloads.append(message)
            size += len(message) + 64
            if size >= _BATCH_BYTES:
                break
        yield from (Batch.of(topics[key], *lists) for key, lists in held.items() if lists[0])


def gather(data: bytes, positions: Integers, dtype: str) -> NDArray[np.generic]:
    """Return the item that begins at each position, aligned or not."""
    count = max(0, len(data) - np.dtype(dtype).itemsize + 1)
    items: NDArray[np.generic] = np.ndarray(count, dtype, data, strides=(1,))[positions]
    return items
