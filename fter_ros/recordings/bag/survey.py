"""Find which signals a topic holds, and when each has a sample, without reading their values."""

import posixpath
import re
from collections import defaultdict
from contextlib import suppress
from dataclasses import replace

import numpy as np

from fter_ros.core.errors import FterError
from fter_ros.messages.defaults import default_paths
from fter_ros.messages.fields import locate
from fter_ros.messages.schema import (
    ENU,
    FIX,
    Member,
    has_header,
    is_transform_list,
    names_in,
    paths_in,
    shared_elements,
)
from fter_ros.messages.stamps import StampReader, field_stamp, header_stamp
from fter_ros.recordings.bag.decoder import Group, Samples
from fter_ros.recordings.bag.types import MessageType
from fter_ros.recordings.interface import Summary, Timing
from fter_ros.recordings.signal import Signal
from fter_ros.settings.declarations import Settings

_MOST_NAMES = 1000


class Survey:
    """Samples are kept once for each clock: a transform in /tf, say, has a header of its own."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        # A number for each set of paths that a message has, and the clocks that time them.
        self._shapes: dict[tuple[str, ...], tuple[int, dict[str, StampReader]]] = {}
        self._shapes_of: dict[tuple[str, str], list[int]] = defaultdict(list)  # By path and clock.
        self._samples: dict[str, Samples] = defaultdict(Samples)  # Whose values are those numbers.
        self._shared: set[str] = set()  # Paths that stood for several elements of some message.
        self.summary = Summary("", [], {}, {})

    def start(self, kind: MessageType) -> bool:
        if not self.summary.type:
            paths = default_paths(Member(kind.name), kind.describe)
            if len(paths) > 1:  # Name the part that holds them all.
                shared = posixpath.commonpath([path.replace(".", "/") for path in paths])
                paths = [shared.replace("/", ".")]
            paths = ["the --child-frame"] if is_transform_list(kind.name) else paths
            paths = list(ENU) if kind.name == FIX else paths
            self.summary = Summary(kind.name, [path or "all" for path in paths], {}, {})
        return not self._settings.time_field

    def add(self, kind: MessageType, group: Group) -> None:
        message, summary = group.message, self.summary
        paths = tuple(paths_in(message, kind.name, kind.describe))
        if not is_transform_list(kind.name):
            self._shared.update(shared_elements(message, kind.name, kind.describe))
        if paths not in self._shapes:
            self._shapes[paths] = shape, clocks = len(self._shapes), {}
            for path in paths:
                clock, clocks[clock] = self._clock(kind, path)
                self._shapes_of[path, clock].append(shape)
        shape, clocks = self._shapes[paths]
        for clock, read in clocks.items():
            if (stamp := read(message)) is not None:
                self._samples[clock].add(group, stamp, [shape], is_read=False)
        if len(summary.names) + len(summary.frames) < _MOST_NAMES:
            names = dict.fromkeys(names_in(message, kind.name, kind.describe))
            (summary.frames if is_transform_list(kind.name) else summary.names).update(names)
            if has_header(kind.name, kind.describe):
                frames = message.header.frame_id, getattr(message, "child_frame_id", "")
                summary.frames[" -> ".join(filter(None, frames))] = None

    def timings(self) -> dict[str, Timing]:
        """Return the timing of each path. Joints from two publishers each have their own."""
        arrays = {clock: samples.arrays() for clock, samples in self._samples.items()}
        keys = {p: (c, tuple(shapes)) for (p, c), shapes in self._shapes_of.items() if c in arrays}
        timings = {}
        for clock, shapes in set(keys.values()):
            numbers, received, stamps = arrays[clock]
            rows = np.isin(numbers[:, 0], shapes)
            own = stamps[rows] if clock else None
            timing = Timing.of(Signal("", numbers[rows, 0], received[rows], own))
            is_field = timing.clock == "header" and self._settings.time_field
            timings[clock, shapes] = replace(timing, clock=clock) if is_field else timing
        shared = tuple(self._shared)
        for path in shared:
            self.summary.names.pop(path.partition("[")[2].strip("]'\""), None)
        return {path: timings[key] for path, key in keys.items() if not path.startswith(shared)}

    def _clock(self, kind: MessageType, path: str) -> tuple[str, StampReader]:
        """Return the path of what times a number, if anything does, and its reader."""
        if field := self._settings.time_field:
            return field, field_stamp(field, self._settings.time_unit, kind.name, kind.describe)
        place = None
        with suppress(FterError):  # A name that no path can hold.
            place = locate(re.sub(r"\[0\.\.\d+\]", "[0]", path), kind.name, kind.describe)
        headers = place.headers[:1] if place else ()
        return headers[0].path if headers else "", header_stamp(headers)
