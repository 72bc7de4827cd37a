"""Notice two publishers that send different values for one source. This does not import rclpy.

rclpy does not say who sent a message, but each publisher numbers its own. So where the numbers of a
source's messages fail to rise, the sender has changed. The two contradict each other if the value
then leaps, compared with how near each sample lies to one of the few before it.

Humble and Cyclone DDS give no numbers. There a publisher is known by which sources it sends, as an
arm's is from a gripper's. If that does not tell them all apart, any sample may be another's.
"""

import math
from collections import defaultdict, deque
from itertools import combinations, starmap
from typing import Any, NamedTuple

_HISTORY = 15  # Samples from which the usual step is found.
_REACH = 3  # One of this many samples before is from the same publisher, most of the time.
_LEAP = 5.0  # Usual steps. White noise gets that far in one step of twenty.
_VOTES, _MAJORITY = 6, 5  # A publisher that starts again changes the numbers only once.
_MEMORY = 30  # Reviews without a change of sender, after which a contradiction is over.


class _Sample(NamedTuple):
    number: int | None
    sources: frozenset[str]  # All that came in its message.
    reading: Any


class Rivals:
    def __init__(self, publishers: int) -> None:
        self._publishers = publishers
        self._new: dict[str, list[_Sample]] = defaultdict(list)
        self._kinds: set[frozenset[str]] = set()  # Of message, by the sources in each.
        self._histories: dict[str, list[_Sample]] = defaultdict(list)
        self._votes: dict[str, deque[bool]] = defaultdict(lambda: deque(maxlen=_VOTES))
        self._last_change: dict[str, int] = {}
        self._reviews = 0

    def add(self, number: int | None, readings: dict[str, Any]) -> None:
        """Take any message's readings by name, even if it has none."""
        sources = frozenset(readings)
        if len(self._kinds) < self._publishers:
            self._kinds.add(sources)
        for source, reading in readings.items():
            self._new[source].append(_Sample(number, sources, reading))

    def review(self) -> None:
        """Test each source's latest change of sender. It is meant to run ten times a second."""
        self._reviews += 1
        for source, added in self._new.items():
            old = self._histories[source]
            samples = old + added
            self._histories[source] = samples[-_HISTORY:]
            for k in range(len(samples) - 1, max(len(old), _HISTORY) - 1, -1):
                if (has_changed := self._sender_changed(samples[k - 1], samples[k])) is not False:
                    readings = [sample.reading for sample in samples[k - _HISTORY : k + 1]]
                    self._votes[source].append(_leaps(readings, may_flicker=not has_changed))
                    self._last_change[source] = self._reviews
                    break
        self._new.clear()

    def contradicted(self) -> list[str]:
        return [
            source
            for source, votes in self._votes.items()
            if sum(votes) >= _MAJORITY and self._reviews - self._last_change[source] < _MEMORY
        ]

    def _sender_changed(self, before: _Sample, after: _Sample) -> bool | None:
        """Return None if there is no telling."""
        if before.number is not None and after.number is not None:
            return after.number <= before.number
        return before.sources != after.sources if len(self._kinds) == self._publishers else None


def _leaps(readings: list[Any], may_flicker: bool) -> bool:
    """Tell whether the last step is far longer than two thirds of those before it."""
    *points, last = (value if isinstance(value, tuple) else (value,) for value in readings)
    steps = sorted(
        min(math.dist(points[k], earlier) for earlier in points[k - _REACH : k])
        for k in range(_REACH, len(points))
    )
    usual = steps[2 * len(steps) // 3 - 1]
    if may_flicker:  # One encoder at rest goes to and fro between two counts.
        distances = starmap(math.dist, combinations(points, 2))
        usual = usual or min(filter(None, distances), default=math.inf)
    return math.dist(last, points[-1]) > _LEAP * usual
