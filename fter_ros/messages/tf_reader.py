"""Read the pose between two frames from the messages of /tf and /tf_static."""

from collections.abc import Iterator
from operator import attrgetter
from typing import Any

from fter_ros.messages.fields import POSE_NUMBERS
from fter_ros.messages.reader import Reader, Sample
from fter_ros.messages.rotation import Pose
from fter_ros.messages.schema import Describe, frames_of
from fter_ros.messages.tf_chain import Chain
from fter_ros.settings.declarations import Settings
from fter_ros.stream.health import Problem

_numbers = attrgetter(*POSE_NUMBERS["geometry_msgs/msg/Transform"])


class TfReader(Reader):
    def __init__(self, type_name: str, describe: Describe, settings: Settings) -> None:
        super().__init__(type_name, describe, settings)
        self._chain = Chain(settings)
        self._poses: dict[str, Pose] = {}  # Of the links in the latest message.

    def read(self, message: Any, now: int = 0) -> list[Sample]:
        self._enter(message, now, is_static=False)
        return [(stamp, [pose]) for stamp, pose in self._chain.samples(now)]

    def read_static(self, message: Any, now: int) -> None:
        self._enter(message, now, is_static=True)

    def as_sent(self, samples: list[Sample]) -> dict[str, Any]:
        return self._poses

    def frames(self) -> tuple[str, str]:
        return self._chain.parent, self._chain.child

    def problems(self, now: int = 0, is_stale: bool = False) -> Iterator[Problem]:
        return self._chain.problems(now, is_stale)

    def why_empty(self) -> str:
        return self._chain.why_empty()

    def _enter(self, message: Any, now: int, is_static: bool) -> None:
        chain, self._poses = self._chain, {}
        for item in message.transforms:
            if link := chain.link(*frames_of(item), now, is_static):
                stamp, self._poses[link.name] = stamped_pose(item)
                chain.add(link, stamp, self._poses[link.name])


def stamped_pose(transform: Any) -> tuple[int, Pose]:
    stamp = transform.header.stamp
    return stamp.sec * 1_000_000_000 + stamp.nanosec, _numbers(transform.transform)
