"""The pose of one frame in another, through the tree of transforms. Times are in ns.

A chain is measured as often as its slowest moving link: at each stamp of that link which all the
others have reached. So that link is never interpolated. Its straight pieces would be steps in the
velocity, and its jumps would be ramps.
"""

import math
from bisect import bisect_right
from collections.abc import Iterator

from fter_ros.messages.rotation import Pose, composed, inverted, normalized
from fter_ros.messages.tf_link import LEAST_PATIENCE, Link
from fter_ros.settings.declarations import Settings
from fter_ros.stream.health import ERROR, OK, Problem

_SLOWER = 1.3  # Times the period. Links of one rate must not take turns to set the pace.
_MOST_LINKS = 10_000
_NO_POSE = (math.nan,) * 7


class Chain:
    def __init__(self, settings: Settings) -> None:
        self._given_parent, self.child = settings.parent_frame, settings.child_frame
        self.parent = self._given_parent  # Or else the child's own.
        self._timeout = round(settings.timeout * 1e9)
        self.links: list[Link] = []  # From the parent to the child. Empty if there is no way.
        self.tree: dict[str, Link] = {}  # By child.
        self.timed: list[Link] = []  # The links that are not static.
        self._upward = 0  # So many of the first links are walked from child to parent.
        self._loop = ""
        self._pacer: Link | None = None
        self._done = 0  # The latest sample's stamp.
        self._unread: list[tuple[int, Pose]] = []

    def link(self, parent: str, child: str, now: int, is_static: bool = False) -> Link | None:
        """Enter a transform in the tree, and return its link if its pose is needed."""
        link = self.tree.get(child)
        if link is None or link.parent != parent or link.is_static != is_static:
            # Two publishers may give a frame a parent each. It keeps one while that is sent.
            is_sent = link and not link.is_static and now - link.heard <= link.patience
            is_asked = (parent, child) == (self._given_parent, self.child)
            is_full = len(self.tree) >= _MOST_LINKS and not link
            if (is_sent and not is_asked) or is_full or not (parent and child):
                return None
            link = self.tree[child] = Link(parent, child, is_static, self._timeout)
            self._walk()
        link.heard, link.renewed = now, link.renewed if link in self.timed and link.times else now
        return link if is_static or link in self.timed else None

    def add(self, link: Link, stamp: int, pose: Pose) -> None:
        if self.timed == [link]:  # Nothing to wait for, so the stream judges it, faults and all.
            self._unread.append((stamp, pose))
        if unit := normalized(pose):
            link.add(stamp, unit)

    def samples(self, now: int) -> list[tuple[int, Pose]]:
        """Return each stamp and pose that has become known since the last call."""
        if len(self.timed) < 2:
            unread, self._unread = self._unread, []
            if len(self.links) == 1 and not self._upward:
                return unread
            found = [(stamp, self._pose(stamp, normalized(p) or _NO_POSE)) for stamp, p in unread]
        elif all(link.times and now - link.renewed <= link.patience for link in self.timed):
            found = [(stamp, self._pose(stamp)) for stamp in self._new_stamps()]
        else:
            return []
        return [(stamp, pose) for stamp, pose in found if pose]

    def problems(self, now: int, is_stale: bool) -> Iterator[Problem]:
        """`is_stale` is the stream's finding, of which this gives the cause."""
        if len(self.timed) > 1:
            silent = [link.name for link in self.timed if now - link.renewed > link.patience]
        else:
            silent = [k.name for k in self.timed if is_stale and now - k.heard > LEAST_PATIENCE]
        if silent:
            text = f"stale: the link {' and the link '.join(silent)} has stopped"
            yield Problem("stale", ERROR, f"{text}, so nothing is published")
        elif is_stale and not self.timed:
            yield Problem("stale", ERROR, f"stale: {self.why_empty()}")
        if self.timed and not self._given_parent:
            text = f"{self.child} is followed in its own parent, {self.parent}"
            yield Problem("parent", OK, text + self._other_parents(), log_once=True)

    def why_empty(self) -> str:
        names = ", ".join(link.name for link in self.links)
        if self._loop:
            return f"the transforms form a loop, {self._loop}: one of them must not be published"
        if self.timed:
            invalid = ", ".join(link.name for link in self.links if not link.times)
            if invalid:
                return f"{invalid} is not finite, or has no unit quaternion"
            return f"the stamps of {names} have no time in common"
        if self.links:
            return f"nothing moves, since {names} is static{self._other_parents()}"
        known = {*self.tree, *(link.parent for link in self.tree.values())}
        frames = self._given_parent, self.child
        if known.issuperset(frames) and self.child != self._given_parent:
            tops = " and ".join(self._way_up(frame)[-1] for frame in frames)
            return f"{' and '.join(frames)} are not connected: no link joins their roots, {tops}"
        missing = [frame for frame in frames if frame and frame not in known]
        fault = f"there is no frame {' or '.join(missing)}; " if missing and known else ""
        names = ", ".join(sorted(link.name for link in self.tree.values())[:100])
        advice = "set child_frame, and parent_frame if need be, to two frames of its transforms"
        return f"{fault}{advice}: {names or 'there are none'}"

    def _other_parents(self) -> str:
        above = self._way_up(self.parent)[1:]
        return f": parent_frame can name another, such as {above[-1]}" if above else ""

    def _way_up(self, frame: str) -> list[str]:
        """Return the frame and all above it. In a loop, the last is there twice."""
        frames = [frame]
        while (link := self.tree.get(frames[-1])) and frames[-1] not in frames[:-1]:
            frames.append(link.parent)
        return frames

    def _walk(self) -> None:
        down = self._way_up(self.child)
        self.parent = self._given_parent or down[:2][-1]
        up = self._way_up(self.parent)
        top = next((frame for frame in down if frame in up), None)
        loops = [way[way.index(way[-1]) :] for way in (down, up) if way[-1] in way[:-1]]
        is_direct = down[1:2] == [self.parent] != [self.child]
        self._loop = " -> ".join(reversed(loops[0])) if loops and not is_direct else ""
        frames = []
        if is_direct:
            frames, self._upward = [self.child], 0
        elif top is not None and not self._loop:
            self._upward = up.index(top)
            frames = up[: self._upward] + down[: down.index(top)][::-1]
        if (links := [self.tree[frame] for frame in frames]) != self.links:
            self.links, self._unread = links, []
            self.timed = [link for link in links if not link.is_static]

    def _new_stamps(self) -> list[int]:
        moving = [link for link in self.timed if link.moves] or self.timed
        slowest = max(moving, key=lambda link: link.period or math.inf)
        if not slowest.period:
            return []  # Its rate is not known yet.
        if self._pacer not in moving or slowest.period > _SLOWER * self._pacer.period:
            self._pacer = slowest
        times, shared = self._pacer.times, min(link.times[-1] for link in moving)
        if shared < self._done - self._pacer.patience:  # Time has gone back, as a bag loops.
            self._done = 0
        stamps = times[bisect_right(times, self._done) : bisect_right(times, shared)]
        self._done = stamps[-1] if stamps else self._done
        return stamps

    def _pose(self, time: int, only_timed: Pose | None = None) -> Pose | None:
        total = None
        for k, link in enumerate(self.links):
            pose = only_timed if only_timed and not link.is_static else link.at(time)
            if pose is None:
                return None
            pose = inverted(pose) if k < self._upward else pose
            total = composed(total, pose) if total else pose
        return total


def static_topic(topic: str) -> str:
    """Return where the static transforms are: beside a robot's own `tf`, or else the usual."""
    return f"{topic}_static" if topic.endswith("/tf") else "/tf_static"
