"""A sample far from the forecast is held back, until the next ones tell what it was.

It was an outlier if the signal comes back, motion if the offset grows, and a jump if it stays.
"""

import math
from dataclasses import dataclass

from fter_ros.core.arrays import Vector
from fter_ros.core.compiled import kernel
from fter_ros.stream.counts import JUMPS, OUTLIERS, Counts, count
from fter_ros.stream.screen.trend import (
    GATE,
    SHORTEST_MEMORY,
    SLOTS,
    Axis,
    expected,
    is_within_reach,
    tolerance,
)
from fter_ros.stream.screen.window import Window, learn_slot, seconds_to

JUMP_SAMPLES = 4  # With one offset.
CAME_BACK = 0.5  # Of the offset.
STAYED = 0.25
GREW = 0.3  # Of the rise before.
MODERATE = 5.0  # Tolerances, or largest steps. A larger offset needs more proof to count as motion.
WILD = 20.0  # Moderate offsets.
SMOOTH = 0.65  # A sine of eight samples a cycle has second differences of 0.59 of its height.
MOST_TRUST = 3.0
SAME_SIZE = 0.02


@dataclass
class Doubts:
    axis: int = 0  # On which the first held sample is furthest off.
    # Doubts that turned out to be motion, less those that did not. While it is above 0, a sample
    # that the signal's known speed explains goes on at once, so that a corner is not late.
    trust: float = 1.0
    went_on: bool = False  # The held sample did.
    dropped: int = 0  # Samples, since the last one that went on.
    is_back: bool = False  # The sample before fitted, after a run of those.
    jump_size: float = 0.0
    like_jumps: float = 0.0  # How many in a row were of about that size.


@kernel
def judge(doubts: Doubts, window: Window, axes: Vector, counts: Counts, quantum: float) -> None:
    """Judge the sample behind the held ones, and those by it."""
    slot = window.held
    dt = (window.times[slot] - window.learnt_time) * 1e-9
    worst = -1
    for axis in axes:
        if not abs(axis.values[slot] - expected(axis, dt)) <= GATE * axis.scatter:
            worst = _furthest_axis(window, axes, dt, quantum)
            break
    if doubts.dropped >= JUMP_SAMPLES and _awaits_second(doubts, window, counts, worst < 0):
        return
    if slot:
        _judge_held(doubts, window, axes, counts, quantum, worst < 0)
        if window.passed and not window.jumped:
            learn_passed(doubts, window, axes, slot)
    elif worst < 0:
        window.passed = 1
        learn_slot(window, axes, 0)
    else:
        doubts.axis, window.held = worst, 1
        doubts.went_on = _is_explained(window, axes, doubts.trust, quantum)
        window.passed = int(doubts.went_on)


@kernel
def learn_passed(doubts: Doubts, window: Window, axes: Vector, last: int) -> None:
    for slot in range(last + 1):
        if window.passed >> slot & 1:
            learn_slot(window, axes, slot)
    if doubts.went_on:
        window.passed &= ~1
    window.held, doubts.went_on = 0, False


@kernel
def drop_held(doubts: Doubts, window: Window, counts: Counts) -> None:
    for slot in range(int(doubts.went_on), window.held):
        count(counts, OUTLIERS, window.arrivals[slot])
    doubts.trust = max(doubts.trust - 1.0, -MOST_TRUST)
    doubts.dropped += window.held
    window.held = 0


@kernel
def _awaits_second(doubts: Doubts, window: Window, counts: Counts, fits: bool) -> bool:
    """Of many wild readings one fits by chance, so it takes two in a row to end their run."""
    if doubts.is_back and not fits:
        count(counts, OUTLIERS, window.arrivals[window.held])
    doubts.is_back = fits and not doubts.is_back
    if doubts.is_back:
        drop_held(doubts, window, counts)
    return doubts.is_back


@kernel
def _furthest_axis(window: Window, axes: Vector, dt: float, quantum: float) -> int:
    """Return the axis on which the new sample is furthest beyond the tolerance, or −1."""
    furthest, most = -1, 0.0
    for index in range(len(axes)):
        axis, period = axes[index], window.period
        value, limit = axis.values[window.held], tolerance(axis, dt, period, quantum)
        miss = abs(value - expected(axis, dt))
        beyond = miss / (limit + _largest_step(axes, index, period) + 1e-300)
        # After a wait, the speed says more than the parabola.
        is_near = dt > JUMP_SAMPLES * period and is_within_reach(axis, value, dt, axis.peak_speed)
        if not (miss <= limit or is_near or beyond <= most):
            furthest, most = index, beyond
    return furthest


@kernel
def _judge_held(
    doubts: Doubts, window: Window, axes: Vector, counts: Counts, quantum: float, fits: bool
) -> None:
    slot, axis = window.held, axes[doubts.axis]
    every = (2 << slot) - 1
    offset, largest = abs(_offset(window, axis, slot)), 0.0
    for k in range(slot):
        largest = max(largest, abs(_offset(window, axis, k)))
    limit = tolerance(axis, 0.0, window.period, quantum)
    step = _largest_step(axes, doubts.axis, window.period)
    moderate = MODERATE * max(limit, step)
    proof = _proof_needed(doubts, window, axis, max(largest, offset / 3.0), moderate, step)
    # Four wild readings now and then look like a motion, and six hardly ever do.
    is_unheard_of = step > axis.scatter and max(largest, offset) > WILD * moderate
    needs_more = is_unheard_of and (slot + 1 < SLOTS or doubts.dropped > 0)
    grows = _grows(window, axis, proof)
    if fits and offset < CAME_BACK * largest:
        drop_held(doubts, window, counts)
        window.passed = 1 << slot
    elif grows and not needs_more:
        doubts.trust = min(doubts.trust + 1.0, MOST_TRUST)
        window.passed = every
        axis.memory = min(axis.memory, SHORTEST_MEMORY)
        axis.corner = max(axis.corner, _corner(window, axis))
    elif (fits or doubts.went_on) and max(largest, offset) < moderate:
        window.passed = every
    elif slot + 1 < (JUMP_SAMPLES if doubts.trust > -2.0 else SLOTS):
        window.held += 1
    elif _stays(window, axis, limit + 2.0 * step) and not doubts.went_on:
        window.passed, window.jumped = every, True
        _count_jump(doubts, counts, _offset(window, axis, 0), window.arrivals[0])
    elif needs_more and not doubts.dropped and (grows or _rings(window, axis)):
        window.held += 1
    elif max(largest, offset) < 2.0 * moderate or not axis.scatter or _rings(window, axis):
        window.passed = every
    else:
        window.held += 1
        drop_held(doubts, window, counts)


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
def _is_explained(window: Window, axes: Vector, trust: float, quantum: float) -> bool:
    dt = seconds_to(window, 0)
    for index in range(len(axes)):
        axis = axes[index]
        speed = max((trust + 0.3) * _largest_step(axes, index, 1.0), 1.5 * axis.corner / dt)
        fits = abs(_offset(window, axis, 0)) <= tolerance(axis, dt, window.period, quantum)
        if trust <= 0.0:  # Then only a corner like one before will do.
            speed = 1.3 * min(abs(axis.slope), axis.corner / dt)
        if not (
            fits
            or ((speed > 0.0 or trust > 0.0) and is_within_reach(axis, axis.values[0], dt, speed))
        ):
            return False
    return True


@kernel
def _proof_needed(
    doubts: Doubts, window: Window, axis: Axis, size: float, moderate: float, step: float
) -> int:
    """Return how many rising offsets of a size make a motion. 1: two that rise in any way."""
    if size < (2.0 if doubts.trust > 0.0 else 0.6) * moderate:
        return 1
    if seconds_to(window, 0) > JUMP_SAMPLES * window.period:  # Wild readings have come before.
        return SLOTS
    is_wild = size > WILD * moderate > 0.0
    if step <= axis.scatter and doubts.trust > 0.0 and not (is_wild and axis.flickers):
        return 2  # From rest, every motion is a surprise.
    return JUMP_SAMPLES if is_wild else 3


@kernel
def _grows(window: Window, axis: Axis, proof: int) -> bool:
    """Tell whether the offsets rise from 0 as a motion's do: by steps like the last, or more."""
    slot, is_moderate = window.held, proof == 1
    if slot + 1 < proof:
        return False
    # Two wild readings often rise, so two alone must rise as a ramp or a parabola does.
    least = GREW if is_moderate or slot > 1 else 0.8
    before = rise_before = _offset(window, axis, 0)
    for k in range(1, slot + 1):
        offset = _offset(window, axis, k)
        rise = offset - before
        most = math.inf if is_moderate or k == 1 < slot or slot + 1 >= JUMP_SAMPLES else 8.0
        if not (rise_before and least < rise / rise_before < most):
            return False
        before, rise_before = offset, rise
    return True


@kernel
def _rings(window: Window, axis: Axis) -> bool:
    """Tell whether the offsets form a smooth arc from 0, as after an impact."""
    if seconds_to(window, 0) > JUMP_SAMPLES * window.period:
        return False
    largest = sharpest = before = rise_before = 0.0
    for slot in range(window.held + 1):
        offset = _offset(window, axis, slot)
        if slot:
            sharpest = max(sharpest, abs(offset - before - rise_before))
        largest, rise_before, before = max(largest, abs(offset)), offset - before, offset
    return sharpest < SMOOTH * largest


@kernel
def _corner(window: Window, axis: Axis) -> float:
    """Return the rise of the offset from one sample to the next, if it is a ramp's."""
    last, before = _offset(window, axis, window.held), _offset(window, axis, window.held - 1)
    return min(abs(last - before), 2.0 * abs(_offset(window, axis, 0)))


@kernel
def _stays(window: Window, axis: Axis, slack: float) -> bool:
    size = abs(_offset(window, axis, 0))
    slack = max(min(slack, STAYED * size + 2.0 * axis.scatter), STAYED**2 * size)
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
