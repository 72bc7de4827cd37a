"""The pose between two frames of a bag, composed as the node would have composed it."""

import heapq
import logging
from collections import defaultdict
from collections.abc import Iterator
from itertools import groupby, repeat
from operator import itemgetter
from typing import Any

import numpy as np

from fter_ros.core.errors import FterError
from fter_ros.messages.schema import frames_of
from fter_ros.messages.tf_chain import Chain, static_topic
from fter_ros.messages.tf_reader import stamped_pose
from fter_ros.recordings.bag.decoder import Group, Samples
from fter_ros.recordings.bag.selection import Selection, in_flags
from fter_ros.recordings.bag.types import MessageType
from fter_ros.recordings.signal import BagSignal
from fter_ros.settings.declarations import Settings
from fter_ros.settings.paths import element_path

_log = logging.getLogger(__name__)
_BLOCK = 1000  # Transforms of one link that are Python's own numbers at a time.


class ChainSelection(Selection):
    def __init__(self, asked: str, settings: Settings) -> None:
        super().__init__(asked, settings)
        self.topics.append(static_topic(self.topic))
        self._chain = Chain(settings)
        self._links: dict[tuple[str, str, bool], Samples] = defaultdict(Samples)

    def start(self, kind: MessageType) -> bool:
        return True

    def add(self, kind: MessageType, group: Group) -> None:
        is_static = group.batch.topic.name != self.topic
        for item in group.message.transforms:
            self._links[(*frames_of(item), is_static)].add(group, *stamped_pose(item))

    def signals(self) -> list[BagSignal]:
        chain, links = self._chain, {key: own.arrays() for key, own in self._links.items()}
        for key, (_, received, _) in sorted(links.items(), key=lambda link: link[1][1][0]):
            chain.link(*key[:2], int(received[0]), key[2])
        ways = [key for key in links if key[1] == chain.child]
        if len(ways) == 1 and ways[0] == (chain.parent, chain.child, False):
            poses, received, stamps = links[ways[0]]
        else:
            poses, received, stamps = self._composed(links)
        if not len(poses):
            raise FterError(f"{self._name} has no samples: {in_flags(self._chain.why_empty())}")
        self._report(self._chain.problems(0, False))
        path = f"{element_path('transforms', chain.child)}.transform"
        found = {"asked": self._asked, "path": path, "frames": (self._chain.parent, chain.child)}
        return [BagSignal(self._name, poses, received, stamps, **found)]  # type: ignore[arg-type]

    def _composed(self, links: dict[tuple[str, str, bool], Any]) -> tuple[Any, Any, Any]:
        self._chain = chain = Chain(self._settings)
        above = {self._settings.parent_frame, chain.child}
        while more := {parent for parent, child, _ in links if child in above} - above:
            above |= more
        # Of a link that cannot be in the chain, one transform does to name it.
        sent = (_rows(key, arrays, key[1] in above) for key, arrays in links.items())
        samples = Samples()
        stale: dict[str, int] = {}
        for now, together in groupby(heapq.merge(*sent, key=itemgetter(0)), itemgetter(0)):
            for _, (parent, child, is_static), stamp, pose in together:
                if link := chain.link(parent, child, now, is_static):
                    chain.add(link, stamp, tuple(pose))
            for stamp, pose in chain.samples(now):
                samples.append(now, stamp, pose)
            for problem in chain.problems(now, False):
                if problem.kind == "stale":
                    stale.setdefault(problem.text, now)
        for text, now in stale.items():
            _log.warning("%s: %s, first at %.3f s", self._name, text, now / 1e9)
        return samples.arrays() if samples else (np.empty(0),) * 3


def _rows(key: Any, arrays: Any, is_needed: bool) -> Iterator[Any]:
    poses, received, stamps = (column[: None if is_needed else 1] for column in arrays)
    for start in range(0, len(poses), _BLOCK):
        block = [column[start : start + _BLOCK].tolist() for column in (received, stamps, poses)]
        yield from zip(block[0], repeat(key), *block[1:])
