"""A sample far from the forecast is held back, until the next ones tell what it was.

It was an outlier if the signal comes back, motion if the offset grows, and a jump if it stays.
"""

from dataclasses import dataclass

from fter_ros.core.arrays import Vector
from fter_ros.core.compiled import kernel
from fter_ros.stream.counts import JUMPS, OUTLIERS, Counts, count
from fter_ros.stream.screen.trend import (
    SCATTER_SAMPLES,
    SHORTEST_MEMORY,
    Axis,
    expected,
    tolerance,
)
from fter_ros.stream.screen.window import Window, learn_slot, seconds_to

JUMP_SAMPLES = 4  # With one offset.
CAME_BACK = 0.5  # Of the offset.
STAYED = 0.25
GREW = 1.3
MODERATE = 5.0  # Tolerances, or largest steps. A larger offset needs more proof to count as motion.
MOST_TRUST = 3.0
SAME_SIZE = 0.02


@dataclass
class Doubts:
    axis: int = 0  # On which the first held sample is furthest off.
    # Doubts that turned out to be motion, less those that did not. While it is above 0, a sample
    # that the signal's known speed explains goes on at once, so that a corner is not late.
    trust: float = 1.0
    went_on: bool = False  # The held sample did.
    jump_size: float = 0.0
    like_jumps: float = 0.0  # How many in a row were of about that size.


@kernel
def judge(doubts: Doubts, window: Window, axes: Vector, counts: Counts, quantum: float) -> None:
    """Judge the sample behind the held ones, and those by it."""
    slot, period = window.held, window.period
    dt = seconds_to(window, slot)
    worst, excess, index = -1, 0.0, 0
    for axis in axes:
        miss = abs(axis.values[slot] - expected(axis, dt))
        if not miss <= 2.0 * axis.scatter:
            limit = tolerance(axis, dt, period, quantum)
            beyond = miss / (limit + _largest_step(axes, index, period) + 1e-300)
            if not miss <= limit and not beyond <= excess:
                worst, excess = index, beyond
        index += 1  # noqa: SIM113 (compiled code cannot enumerate records)
    if slot:
        _judge_held(doubts, window, axes, counts, quantum, worst < 0)
    elif worst < 0:
        window.passed = 1
    else:
        doubts.axis, window.held = worst, 1
        doubts.went_on = _is_within_reach(window, axes, doubts.trust, quantum)
        window.passed = int(doubts.went_on)
        return
    if window.passed and not window.jumped:
        learn_passed(doubts, window, axes, slot)


@kernel
def learn_passed(doubts: Doubts, window: Window, axes: Vector, last: int) -> None:
    for slot in range(last + 1):
        if window.passed >> slot & 1:
            learn_slot(window, axes, slot)
    if doubts.went_on:
        window.passed &= ~1
    window.held, doubts.went_on = 0, False


@kernel
def drop_held(doubts: Doubts, window: Window, axes: Vector, counts: Counts) -> None:
    for slot in range(int(doubts.went_on), window.held):
        count(counts, OUTLIERS, window.arrivals[slot])
        for axis in axes:  # If most samples are outliers, the noise has grown.
            axis.scatter *= 1.0 + 2.0 / SCATTER_SAMPLES
    doubts.trust = max(doubts.trust - 1.0, -MOST_TRUST)
    window.held = 0


@kernel
def _judge_held(
    doubts: Doubts, window: Window, axes: Vector, counts: Counts, quantum: float, fits: bool
) -> None:
    slot, axis = window.held, axes[doubts.axis]
    every = (2 << slot) - 1
    offset, before = _offset(window, axis, slot), _offset(window, axis, slot - 1)
    limit = tolerance(axis, 0.0, window.period, quantum)
    step = _largest_step(axes, doubts.axis, window.period)
    is_moderate = abs(before) < MODERATE * max(limit, step)
    if fits and abs(offset) < CAME_BACK * abs(before):
        drop_held(doubts, window, axes, counts)
        window.passed = 1 << slot
    elif _grows(window, axis, is_moderate or doubts.trust > 1.0):
        doubts.trust = min(doubts.trust + 1.0, MOST_TRUST)
        window.passed = every
        axis.memory = SHORTEST_MEMORY
    elif doubts.went_on or fits:
        window.passed = every
    elif slot + 1 < JUMP_SAMPLES:
        window.held += 1
    elif _stays(window, axis, limit + 2.0 * step):
        window.passed, window.jumped = every, True
        _count_jump(doubts, counts, _offset(window, axis, 0), window.arrivals[0])
    elif is_moderate:
        window.passed = every
    else:
        window.held += 1
        drop_held(doubts, window, axes, counts)


@kernel
def _offset(window: Window, axis: Axis, slot: int) -> float:
    return axis.values[slot] - expected(axis, seconds_to(window, slot))


@kernel
def _largest_step(axes: Vector, index: int, period: float) -> float:
    """A body may turn its motion from one axis to another."""
    first, speed = index - index % 3, 0.0
    for other in range(first, min(first + 3, len(axes))):
        speed = max(speed, axes[other].peak_speed)
    return speed * period


@kernel
def _is_within_reach(window: Window, axes: Vector, trust: float, quantum: float) -> bool:
    dt = seconds_to(window, 0)
    for index in range(len(axes)):
        axis = axes[index]
        reach = (trust + 0.3) * _largest_step(axes, index, dt) + 3.0 * axis.scatter
        fits = abs(_offset(window, axis, 0)) <= tolerance(axis, dt, window.period, quantum)
        if not (fits or (trust > 0.0 and abs(axis.values[0] - axis.last) <= reach)):
            return False
    return True


@kernel
def _grows(window: Window, axis: Axis, two_will_do: bool) -> bool:
    slot = window.held
    if slot < 2 and not two_will_do:
        return False
    for k in range(1, slot + 1):
        offset, before = _offset(window, axis, k), _offset(window, axis, k - 1)
        if not (before and offset / before > 1.0 + (GREW - 1.0) / k):
            return False
    return True


@kernel
def _stays(window: Window, axis: Axis, slack: float) -> bool:
    slack = min(slack, STAYED * abs(_offset(window, axis, 0)) + 2.0 * axis.scatter)
    for slot in range(1, window.held + 1):
        if not abs(_offset(window, axis, slot) - _offset(window, axis, slot - 1)) <= slack:
            return False
    return True


@kernel
def _count_jump(doubts: Doubts, counts: Counts, size: float, now: int) -> None:
    count(counts, JUMPS, now)
    doubts.trust = min(doubts.trust, 1.0)
    if abs(abs(size) - abs(doubts.jump_size)) < SAME_SIZE * abs(size):
        # There and back again may be one long glitch.
        doubts.like_jumps += 1.0 if (size > 0.0) == (doubts.jump_size > 0.0) else 0.5
    else:
        doubts.like_jumps = 1.0
    doubts.jump_size = size
