"""Searches along one positive number, in ratios, so that units play no part."""

import functools
import math
from collections.abc import Callable

Cost = Callable[[float], float]

_MAX_MOVES = 60
_WORTHWHILE = 1 - 1e-6  # A smaller gain is rounding, and following it would cross plateaus.


def scan(cost: Cost, low: float, high: float, ratio: float, finest: float) -> tuple[float, float]:
    """Return the least cost and its place: the best of a ladder from `low` to `high`, refined.

    The refinement goes on past either end while the cost falls. An infinite cost is a wall.
    """
    cost = functools.cache(cost)
    rungs = max(0, math.floor(math.log(high / low, ratio) + 1e-6)) + 1
    best = low
    for place in (low * ratio**i for i in range(1, rungs)):
        if cost(place) < _WORTHWHILE * cost(best):
            best = place
    return descend(cost, best, math.sqrt(ratio), finest)


def descend(cost: Cost, start: float, ratio: float, finest: float) -> tuple[float, float]:
    """Walk downhill by `ratio`, and then by ever smaller ones down to `finest`."""
    cost_at = functools.cache(lambda power: cost(start * ratio**power))
    best, stride = 0.0, 1.0
    for _ in range(_MAX_MOVES):
        for neighbour in (best + stride, best - stride):
            if cost_at(neighbour) < _WORTHWHILE * cost_at(best):
                best, stride = neighbour, neighbour - best
                break
        else:
            stride /= 2
            if ratio ** abs(stride) < finest:
                break
    return cost_at(best), start * ratio**best
