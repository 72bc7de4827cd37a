"""Collect one signal's samples, batch by batch."""

from array import array

import numpy as np
from numpy.typing import NDArray

from fter_ros.recordings.bag.decoder import Decoder, Group
from fter_ros.recordings.signal import Signal


class Samples:
    """Arrays that grow in place, so that memory never holds the samples twice."""

    def __init__(self) -> None:
        self._values, self._received, self._stamps = array("d"), array("q"), array("q")

    def __len__(self) -> int:
        return len(self._received)

    def add(self, decoder: Decoder, found: list[tuple[Group, NDArray[np.float64]]]) -> None:
        """Take the groups of one batch that have this signal, each with its values."""
        if not found:
            return
        rows = np.concatenate([group.rows for group, _ in found])
        order = np.argsort(rows, kind="stable")
        self._received.frombytes(found[0][0].batch.received[rows[order]].tobytes())
        self._values.frombytes(np.concatenate([values for _, values in found])[order].tobytes())
        if decoder.has_header:
            stamps = np.concatenate([decoder.stamps(group) for group, _ in found])
            self._stamps.frombytes(stamps[order].tobytes())

    def signal(self, name: str, is_angle: bool = False) -> Signal:
        received = np.frombuffer(self._received, np.int64)
        is_sorted = (received[1:] >= received[:-1]).all()
        order = slice(None) if is_sorted else np.argsort(received, kind="stable")
        has_stamps = len(self._stamps) == len(received)
        stamps = np.frombuffer(self._stamps, np.int64)[order] if has_stamps else None
        return Signal(name, np.frombuffer(self._values)[order], received[order], stamps, is_angle)
