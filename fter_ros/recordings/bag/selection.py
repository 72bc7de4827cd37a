"""The signals that one name stands for, read from the messages as the node reads them."""

import dataclasses
import logging
import math
import re
from collections import defaultdict
from collections.abc import Iterable

import numpy as np

from fter_ros.core.errors import FterError, did_you_mean
from fter_ros.messages.fields import locate
from fter_ros.messages.fix_reader import FixReader
from fter_ros.messages.reader import Reader
from fter_ros.messages.readers import reader_for
from fter_ros.messages.schema import ENU, FIX, is_numeric, is_transform_list, paths_in
from fter_ros.recordings.bag.decoder import Group, Samples
from fter_ros.recordings.bag.types import MessageType
from fter_ros.recordings.signal import BagSignal
from fter_ros.settings.declarations import Settings
from fter_ros.stream.health import Problem
from fter_ros.stream.sources import ANGLE, POSE

_log = logging.getLogger(__name__)
_MOST_PATHS = 100  # That are shown beside one that no message has.
_WRONG_PACE = 200  # Units are 1,000 apart, and a simulation is seldom this far from real time.


class Selection:
    def __init__(self, asked: str, settings: Settings) -> None:
        self._asked, self._name = asked, "/" + asked.removeprefix("/")
        self.topic, _, self._path = (part.strip() for part in self._name.partition(":"))
        self.topics, self._settings = [self.topic], settings
        self._readers: dict[MessageType, Reader] = {}  # A bag may define a topic in several ways.
        self._samples: dict[str, Samples] = defaultdict(Samples)
        self._seen: dict[str, None] = {}

    def start(self, kind: MessageType) -> bool:
        """Prepare for messages of a type, and tell whether numbers are only picked out of them."""
        if kind not in self._readers:
            settings = dataclasses.replace(self._settings, fields=self.fields(kind))
            self._readers[kind] = reader_for(kind.name, kind.describe, settings)
        reader = self._readers[kind]
        computes = isinstance(reader, FixReader) or any(
            field.kind == ANGLE or len(field.place.headers) > 1 for field in reader.fields
        )
        return not computes and not self._settings.time_field

    def add(self, kind: MessageType, group: Group) -> None:
        reader = self._readers[kind]
        reader.efforts.clear()  # Those of another layout would be wrong addresses.
        for stamp, readings in reader.read(group.message):
            for field, reading in zip(reader.fields, readings, strict=True):
                if reading is not None:
                    numbers = reading if field.kind == POSE else [reading]
                    if reader.has_joints:
                        numbers.append(reader.efforts.get(field.place.key, math.nan))
                    self._samples[field.path].add(group, stamp, numbers)
        if not self._samples and len(self._seen) < _MOST_PATHS:
            self._seen |= dict.fromkeys(paths_in(group.message, kind.name, kind.describe))

    def signals(self) -> list[BagSignal]:
        signals, readers = [], list(self._readers.values())
        found = {f.path: (r, i, f) for r in readers for i, f in enumerate(r.fields)}
        for path, (reader, index, field) in found.items():
            if path not in self._samples:
                continue
            numbers, received, stamps = self._samples.pop(path).arrays()
            values = numbers if field.kind == POSE else np.ascontiguousarray(numbers[:, 0])
            is_itself = path == (self._path or "data") or (field.kind == POSE and len(found) == 1)
            if not is_itself and field.place.key and not np.isfinite(values).any():
                continue  # A joint with no sensor, which would hold the others up for good.
            joint = reader.joints.get(index, "")
            signal = BagSignal(
                self._name if is_itself else f"{self.topic}:{path}",
                values,
                received,
                stamps if all(r.has_stamps for r in readers) else None,
                is_angle=field.kind == ANGLE,
                asked=self._asked,
                path=path,
                frames=reader.frames(),
                joint=joint,
                efforts=numbers[:, 1] if joint else np.empty(0),
            )
            signals.append(signal)
        if not signals:
            raise FterError(self._why_empty())
        self._report(problem for reader in readers for problem in reader.problems())
        if self._settings.time_field:
            self._check_unit(signals[0])
        return signals

    def _report(self, problems: Iterable[Problem]) -> None:
        for problem in problems:
            level = logging.WARNING if problem.level else logging.INFO
            _log.log(level, "%s: %s", self._name, in_flags(problem.text))

    def fields(self, kind: MessageType) -> tuple[str, ...]:
        """A topic alone is its number `data`, or else a parameter file's fields if it has them."""
        if self._path:
            return (self._path,)
        data, fields = kind.describe(kind.name).get("data"), self._settings.fields
        is_number = data is not None and is_numeric(data) and not data.is_array
        paths = set(fields).difference(ENU if kind.name == FIX else ())
        suits = not is_number and all(locate(path, kind.name, kind.describe) for path in paths)
        return fields if suits else ()

    def _check_unit(self, signal: BagSignal) -> None:
        field, unit = self._settings.time_field, self._settings.time_unit
        stamps = signal.received if signal.stamps is None else signal.stamps
        if not stamps.any():
            raise FterError(
                f"{field} is missing, or too large for a time in {unit}: see --time-unit"
            )
        steps, span = np.diff(stamps), int(signal.received[-1] - signal.received[0])
        if span and (steps > 0).any():
            pace = float(np.median(steps[steps > 0])) * np.sum(steps > 0) / span
            if not 1 / _WRONG_PACE < pace < _WRONG_PACE:
                _log.warning(
                    "%s, read in %s, runs at %.3g times the bag's clock: see --time-unit",
                    *(field, unit, pace),
                )

    def _why_empty(self) -> str:
        reader = next(iter(self._readers.values()), None)
        if reader is None or not self._seen:
            return f"{self._name} has no samples: no valid message holds a number"
        is_framed = self._settings.parent_frame and is_transform_list(reader.type_name)
        if not self._path or is_framed or isinstance(reader, FixReader):
            return f"{self._name} has no samples: {in_flags(reader.why_empty())}"
        hint = did_you_mean(self._path, self._seen) or "."
        paths = ", ".join(list(self._seen)[:_MOST_PATHS])
        return f"no message has {self._name}{hint} They have {paths}"


def in_flags(text: str) -> str:
    """Reword what the node would say of its parameters for someone who uses the command."""
    text = text.removeprefix("fields: ").replace("fields can", "/topic:field can")
    return re.sub(r"\b(child|parent|time)_(frame|field)\b", r"--\1-\2", text)
