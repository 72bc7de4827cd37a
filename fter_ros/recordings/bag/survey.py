"""Find which signals a topic holds, and when each has a sample, without reading their values."""

from collections import defaultdict

import numpy as np

from fter_ros.recordings.bag.decoder import Decoder, Group
from fter_ros.recordings.bag.paths import paths_in
from fter_ros.recordings.bag.samples import Samples
from fter_ros.recordings.interface import Timing
from fter_ros.recordings.signal import Signal


class Survey:
    def __init__(self) -> None:
        self._shapes: dict[tuple[str, ...], int] = {}  # A number for each set of paths.
        self._samples = Samples()  # Whose values are those numbers.

    def add(self, decoder: Decoder, groups: list[Group]) -> None:
        found = []
        for group in groups:
            paths = tuple(paths_in(group.example, decoder.kind, decoder.kind.name))
            shape = self._shapes.setdefault(paths, len(self._shapes))
            found.append((group, np.full(len(group.rows), float(shape))))
        self._samples.add(decoder, found)

    def timings(self) -> dict[str, Timing]:
        """Return the timing of each path. Joints from two publishers each have their own."""
        if not self._shapes:
            return {}
        shapes_of = defaultdict(list)
        for paths, shape in self._shapes.items():
            for path in paths:
                shapes_of[path].append(shape)
        whole = self._samples.signal("")
        timings = {}
        for shapes in set(map(tuple, shapes_of.values())):
            rows = np.isin(whole.values, shapes)
            stamps = None if whole.stamps is None else whole.stamps[rows]
            timings[shapes] = Timing.of(
                Signal("", whole.values[rows], whole.received[rows], stamps)
            )
        return {path: timings[tuple(shapes)] for path, shapes in shapes_of.items()}
