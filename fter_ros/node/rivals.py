"""Notice two publishers that send different values for one source. This does not import rclpy.

rclpy does not say who sent a message, but each publisher numbers its own. So where the numbers of a
source's messages fail to rise, the sender has changed. The two contradict each other if the value
then leaps, compared with how near each sample lies to one of the few before it.
"""

import math
from collections import defaultdict, deque
from typing import Any

_HISTORY = 15  # Samples from which the usual step is found.
_REACH = 3  # One of this many samples before is from the same publisher, most of the time.
_LEAP = 5.0  # Usual steps. White noise gets that far in one step of twenty.
_VOTES, _MAJORITY = 6, 5  # A publisher that starts again changes the numbers only once.
_MEMORY = 30  # Reviews without a change of sender, after which a contradiction is over.


class Rivals:
    def __init__(self) -> None:
        self._new: list[tuple[int | None, list[Any]]] = []
        self._histories: dict[int, list[tuple[int | None, Any]]] = defaultdict(list)
        self._votes: dict[int, deque[bool]] = defaultdict(lambda: deque(maxlen=_VOTES))
        self._last_change: dict[int, int] = {}
        self._reviews = 0

    def add(self, number: int | None, readings: list[Any]) -> None:
        """With no number, as on Humble, every sample is tested as a change of sender."""
        self._new.append((number, readings))

    def review(self) -> None:
        """Test each source's latest change of sender. It is meant to run ten times a second."""
        self._reviews += 1
        new, self._new = self._new, []
        for source in range(len(new[-1][1]) if new else 0):
            old = self._histories[source]
            samples = old + [
                (number, readings[source])
                for number, readings in new
                if source < len(readings) and readings[source] is not None
            ]
            self._histories[source] = samples[-_HISTORY:]
            for k in range(len(samples) - 1, max(len(old), _HISTORY) - 1, -1):
                number, before = samples[k][0], samples[k - 1][0]
                if number is None or before is None or number <= before:
                    self._votes[source].append(
                        _leaps([v for _, v in samples[k - _HISTORY : k + 1]])
                    )
                    self._last_change[source] = self._reviews
                    break

    def contradicted(self) -> list[int]:
        return [
            source
            for source, votes in sorted(self._votes.items())
            if sum(votes) >= _MAJORITY and self._reviews - self._last_change[source] < _MEMORY
        ]


def _leaps(readings: list[Any]) -> bool:
    """Tell whether the last step is far longer than two thirds of those before it."""
    *points, last = (value if isinstance(value, tuple) else (value,) for value in readings)
    steps = sorted(
        min(math.dist(points[k], earlier) for earlier in points[k - _REACH : k])
        for k in range(_REACH, len(points))
    )
    return math.dist(last, points[-1]) > _LEAP * steps[2 * len(steps) // 3 - 1]
