"""Read a ROS 1 .bag file, through rosbags."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from rosbags.rosbag1 import Reader

from fter_ros.core.errors import FterError
from fter_ros.recordings.bag.storage import Batch, Topic, batched
from fter_ros.recordings.interface import Progress


class Ros1File:
    def __init__(self, path: Path, label: Path) -> None:
        self._path, self._label = path, label
        with self._open() as reader:
            self.topics = {
                c.id: Topic(c.topic, c.msgtype, "ros1", c.msgdef.data) for c in reader.connections
            }

    def batches(self, wanted: Collection[int], progress: Progress) -> Iterator[Batch]:
        with self._open() as reader:
            messages = reader.messages([c for c in reader.connections if c.id in wanted])
            start, duration = reader.start_time, max(1, reader.duration)
            for batch in batched(self.topics, ((c.id, time, data) for c, time, data in messages)):
                yield batch
                progress((int(batch.received[-1]) - start) / duration)

    @contextmanager
    def _open(self) -> Iterator[Any]:
        try:
            with Reader(self._path) as reader:
                yield reader
        except Exception as error:  # Damage comes out of rosbags as almost any exception.
            raise FterError(
                f"cannot read {self._label} ({str(error) or 'it is damaged'}): "
                f"if it was cut short, repair it with rosbag reindex {self._label}"
            ) from error
