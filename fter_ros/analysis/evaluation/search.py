"""Searches along one positive number, such as `lipschitz`. In ratios, so units play no part."""

import functools
import math
from collections.abc import Callable, Collection, Sequence

from fter_ros.analysis.evaluation.trial import Trial, node_error, rms
from fter_ros.core.estimator import COMPILED
from fter_ros.core.gains import MAX_TOTAL_ORDER
from fter_ros.settings.declarations import Settings

Cost = Callable[[float], float]

_MAX_MOVES = 60
_WORTHWHILE = 1 - 1e-6  # A smaller gain is rounding, and following it would cross plateaus.

SEARCHED = ("order", "filter_order", "lipschitz", "gains")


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


def order_choices(settings: Settings, fixed: Collection[str], derivative: int) -> list[Settings]:
    """Return the settings with each pair of orders that is worth a try."""
    lowest = max(1, derivative)
    orders = range(lowest, lowest + (7 if COMPILED else 3))
    filter_orders = range(5 if COMPILED else 3)
    return [
        settings.updated({"order": order, "filter_order": filter_order})
        for order in ([settings.order] if "order" in fixed else orders)
        for filter_order in ([settings.filter_order] if "filter_order" in fixed else filter_orders)
        if order + filter_order <= MAX_TOTAL_ORDER
    ]


class BoundSearch:
    """Finds the bound with the least RMS error on some trials, for one choice after another."""

    def __init__(self, trials: Sequence[Trial]) -> None:
        self._trials = trials
        self._known: dict[tuple[int, int], float] = {}

    def best(self, choice: Settings) -> tuple[float, Settings]:
        def cost(bound: float) -> float:
            if not 0 < bound < math.inf:
                return math.inf
            return node_error(self._trials, choice.updated({"lipschitz": bound}))

        # A derivative of size A that changes within a time T needs a bound near A / T^power.
        power = choice.order + 1 - self._trials[0].derivative
        neighbour = self._known.get((choice.order, choice.filter_order - 1))
        if neighbour and choice.filter_order > 2:  # From here on it hardly moves.
            error, bound = descend(cost, neighbour, 1.15**power, 1.03**power)
        else:
            size = rms([trial.target for trial in self._trials]) or 1.0
            series = self._trials[0].rows.series
            longest, shortest = (series.times[-1] - series.times[0]) / 4, series.interval / 2
            low, high = size / longest**power, size / shortest**power
            error, bound = scan(cost, low, high, 3.0**power, 1.03**power)
        self._known[choice.order, choice.filter_order] = bound
        return error, choice.updated({"lipschitz": bound})
