"""One transform over time. Times are in ns."""

import math
import re
from bisect import bisect_right
from collections import deque
from itertools import pairwise
from operator import mul, neg

from fter_ros.messages.rotation import Pose, blended

LEAST_PATIENCE = 200_000_000
_MEMORY = 10 * 10**9  # As tf2's buffer.
_SECOND = 10**9
_JUMP = 5.0  # Times the speed before it.
_LONGEST_HOLD = 300_000_000  # A value that is repeated for longer is at rest.
_COUNT = 2e-3  # Metres, or a quaternion's units. A smaller step may be one count of an encoder.


class Link:
    def __init__(self, parent: str, child: str, is_static: bool, timeout: int) -> None:
        self.parent, self.child, self.is_static = parent, child, is_static
        self.name = f"{parent} -> {child}"
        # By REP 105 the frame odom is moved in jumps, by a localiser, and stands still in between.
        self._is_correction = bool(re.search(r"(^|[/_])odom", child))
        self.times: list[int] = []
        self.poses: list[Pose] = []
        self.heard = self.renewed = 0  # The arrival of the latest message, and the latest of use.
        self.period = 0.0  # The usual time from one measurement to the next.
        self.patience = max(timeout, 3.0 * _SECOND)  # The silence after which it is stale.
        self._timeout = max(timeout, _SECOND if self._is_correction else LEAST_PATIENCE)
        self.moves = not is_static  # If not, it is neither waited for nor interpolated.
        self._latest = 0  # The latest message's stamp.
        self._changes: deque[int] = deque(maxlen=4)  # The latest stamps that had a new value.
        self._hold = 0  # For how long each value is sent again, if the link is so published.

    def add(self, time: int, pose: Pose) -> None:
        if not self.times or self.is_static or not time or time < self._latest - _SECOND:
            self.times, self.poses, self._latest = [time], [pose], time
            self.moves = bool(time) and not self.is_static  # To tf2, too, 0 is any time.
            self._changes.clear()
            self.renewed = self.heard
            return
        step = time - self._latest
        if step < 0 or (step == 0 and self.moves):
            return
        if sum(map(mul, pose[3:], self.poses[-1][3:])) < 0:  # The same attitude, but nearer.
            pose = (*pose[:3], *map(neg, pose[3:]))
        if pose != self.poses[-1]:
            self._note_change(time, pose, step)
        elif self._is_correction:
            self.moves = False
        self._latest, self.renewed = time, self.heard
        interval = time - self.times[-1]
        if pose == self.poses[-1] and interval < 1.5 * self._hold:
            return
        # One dropout must not make the link seem slow.
        usual = max(self.period, self._hold) or interval
        self.period = usual + (min(interval, 2 * usual) - usual) / 4
        self.patience = max(5 * self.period, self._timeout)
        self.times.append(time)
        self.poses.append(pose)
        if time - self.times[0] > 2 * _MEMORY:
            old = bisect_right(self.times, time - _MEMORY) - 1
            del self.times[:old], self.poses[:old]

    def at(self, time: int) -> Pose | None:
        """Interpolate as tf2 does, but neither across a jump nor across an outage."""
        times, poses = self.times, self.poses
        k = bisect_right(times, time) - 1
        if k < 0:
            return poses[0] if self.is_static and poses else None
        if times[k] == time or not self.moves:
            return poses[k]
        span = times[k + 1] - times[k]
        if span > self.patience:
            return None
        *before, speed = map(self._speed, range(max(k - 2, 0), k + 1))
        if before and speed > _JUMP * max(before):
            return poses[k]
        return blended(poses[k], poses[k + 1], (time - times[k]) / span)

    def _note_change(self, time: int, pose: Pose, step: int) -> None:
        """Learn whether each message has a new value, or a slower sensor's are being repeated."""
        changes = self._changes
        changes.append(time)
        if self._is_correction:
            self.moves |= len(changes) > 2 and [*changes][-3:-1] == self.times[-2:]
        elif len(changes) > 1 and (gap := time - changes[-2]) < self._hold / 2:
            self._hold = 0
        elif len(changes) == changes.maxlen and 1.5 * step < gap <= _LONGEST_HOLD:
            gaps = [later - earlier for earlier, later in pairwise(changes)]
            is_regular = max(gaps) - min(gaps) < 1.5 * step < min(gaps)
            if is_regular and math.dist(pose, self.poses[-1]) > _COUNT:
                self._hold = max(gaps)

    def _speed(self, k: int) -> float:
        return math.dist(*self.poses[k : k + 2]) / (self.times[k + 1] - self.times[k] or 1)
