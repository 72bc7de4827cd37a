"""Turn batches of serialized messages into arrays of samples."""

import math
from array import array
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fter_ros.recordings.bag.files import ZSTD
from fter_ros.recordings.bag.layout import Layout, numbers_at
from fter_ros.recordings.bag.storage import Batch, Integers, Topic, unpack
from fter_ros.recordings.bag.types import MessageType, candidate_types

_MAX_LAYOUTS = 32  # In one batch. Messages more varied than that are decoded one by one.


class Group(NamedTuple):
    """One decoded message, or many that share a layout."""

    batch: Batch
    first: int  # The number of the topic's messages before this batch.
    rows: Any  # In the batch: one, or an array of them.
    message: Any  # For many, the layout's.


class Decoder:
    def __init__(self, topic: Topic) -> None:
        self.kind: MessageType = next(candidate_types(topic))
        self.failures = self._count = 0
        self._layouts: list[Layout] = []

    def prepare(self, batch: Batch) -> Batch:
        """Unpack the messages, and settle on a type if these are the first."""
        if self.kind.is_cdr and batch.message(0).startswith(ZSTD):  # No CDR message begins so.
            messages = [unpack(batch.message(row), "zstd") for row in range(len(batch.starts))]
            batch = Batch.of(batch.topic, batch.received.tolist(), messages)
        if not self._count and not batch.topic.definition.strip():
            fitting = (k for k in candidate_types(batch.topic) if k.decode(batch.message(0)))
            self.kind = next(fitting, self.kind)
        return batch

    def groups(self, batch: Batch, by_layout: bool) -> Iterator[Group]:
        first, left = self._count, np.arange(len(batch.starts))
        self._count += len(left)
        known, self._layouts = self._layouts[::-1], []
        while by_layout and len(left) and len(self._layouts) < _MAX_LAYOUTS:
            try:
                layout = known.pop() if known else Layout(self.kind, batch.message(left[0]))
            except ValueError:
                break
            matches = layout.matches(batch, left)
            if matches.any():
                self._layouts.append(layout)
                yield Group(batch, first, left[matches], layout.message)
                left = left[~matches]
        for row in left.tolist():
            if (message := self.kind.decode(batch.message(row))) is None:
                self.failures += 1
            else:
                yield Group(batch, first, row, message)


class Samples:
    """Arrays that grow in place, so that memory never holds the samples twice."""

    def __init__(self) -> None:
        self._numbers = array("d")
        self._serials, self._received, self._stamps = array("q"), array("q"), array("q")

    def __len__(self) -> int:
        return len(self._serials)

    def append(self, received: int, stamp: int, reading: Sequence[float], serial: int = 0) -> None:
        self._serials.append(serial)
        self._received.append(received)
        self._stamps.append(stamp)
        self._numbers.extend(reading)

    def add(self, group: Group, stamp: int, reading: Sequence[float], is_read: bool = True) -> None:
        """Take what was read from a group's message, or else numbers that hold for all of it."""
        batch, first, rows, _ = group
        if isinstance(rows, int):
            self.append(batch.received[rows], stamp, reading, first + rows)
            return
        numbers, stamps = np.empty((len(rows), len(reading))), np.zeros(len(rows), np.int64)
        with np.errstate(invalid="ignore"):  # A signalling NaN.
            for column, item in enumerate(reading):
                is_address = is_read and not math.isnan(item)
                numbers[:, column] = numbers_at(batch, rows, item) if is_address else item
            for address, scale in (
                zip(divmod(stamp, 10**9), (10**9, 1), strict=True) if stamp else ()
            ):
                stamps += numbers_at(batch, rows, address).astype(np.int64) * scale
        self._serials.frombytes((first + rows).tobytes())
        self._received.frombytes(batch.received[rows].tobytes())
        self._stamps.frombytes(stamps.tobytes())
        self._numbers.frombytes(numbers.tobytes())

    def arrays(self) -> tuple[NDArray[np.float64], Integers, Integers]:
        """Return the rows of numbers, the times of receipt and the stamps, in order of arrival."""
        serials, received, stamps = (
            np.frombuffer(held, np.int64) for held in (self._serials, self._received, self._stamps)
        )
        is_sorted = (serials[1:] >= serials[:-1]).all() and (received[1:] >= received[:-1]).all()
        order = slice(None) if is_sorted else np.lexsort((serials, received))
        numbers = np.frombuffer(self._numbers).reshape(len(serials), -1)
        return numbers[order], received[order], stamps[order]
