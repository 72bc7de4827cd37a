"""The first samples after a start, which no forecast can judge yet, so they judge one another."""

import math

from fter_ros.core.arrays import Vector
from fter_ros.core.compiled import kernel
from fter_ros.stream.counts import JUMPS, OUTLIERS, Counts, count
from fter_ros.stream.screen.trend import GATE, SLOTS
from fter_ros.stream.screen.window import Window

FAR = 15.0  # From the median, in the distance that most of the samples keep.
FAR_STEPS = 40.0  # The same, in the smallest step.
STEADY = 0.2  # Two steps that differ by less than this share are a motion.
FIRST_MEMORY = 0.4


@kernel
def judge_opening(window: Window, axes: Vector, counts: Counts, is_wary: bool) -> int:
    """Return a bit for each slot that the signal starts with, or 0 to wait for more.

    `is_wary`: wild readings came before, so only what is like the signal before them will do.
    """
    slot = window.held
    is_familiar = slot > 0 and _is_familiar(window, axes, slot)
    if is_familiar and (not is_wary or slot == 2):
        kept = 7 if is_wary else 3 << (slot - 1)
    elif is_wary:
        window.held = slot + 1 if is_familiar or slot == 0 else 0
        return 0
    elif slot == 2 and _is_steady(window, axes):
        kept = 7
    elif slot < SLOTS - 1:
        window.held += 1
        return 0
    else:
        kept = _near_median(axes)
    if not kept & 1:
        count(counts, JUMPS, window.arrivals[0])
    for other in range(1, slot + 1):
        if kept % (1 << other) and not kept >> other & 1:
            count(counts, OUTLIERS, window.arrivals[other])
    begin_trends(window, axes, kept, is_familiar)
    window.held = 0
    return kept


@kernel
def _is_familiar(window: Window, axes: Vector, slot: int) -> bool:
    """Tell whether the step to a slot is one that the signal took before this start."""
    dt = (window.times[slot] - window.times[slot - 1]) * 1e-9
    for axis in axes:
        step = abs(axis.values[slot] - axis.values[slot - 1])
        if axis.samples < 2 * SLOTS or not step <= 1.5 * axis.peak_speed * dt + GATE * axis.scatter:
            return False
    return True


@kernel
def _is_steady(window: Window, axes: Vector) -> bool:
    stretch = (window.times[2] - window.times[1]) / (window.times[1] - window.times[0])
    size = difference = 0.0
    for axis in axes:
        step = axis.values[2] - axis.values[1]
        size += abs(step)
        difference += abs(step - stretch * (axis.values[1] - axis.values[0]))
    return difference < STEADY * size


@kernel
def _near_median(axes: Vector) -> int:
    kept = (1 << SLOTS) - 1
    for axis in axes:
        values = axis.values
        median = _ranked(values, -math.inf, SLOTS // 2)
        spread = abs(_ranked(values, median, SLOTS // 2) - median)
        steps, least, second = 0, math.inf, math.inf
        for slot in range(1, SLOTS):
            step = abs(values[slot] - values[slot - 1])
            if step:
                steps, least, second = steps + 1, min(least, step), min(second, max(least, step))
        # Half of the samples may be a driver's zeros, which only the small steps give away.
        limit = min(FAR * spread, FAR_STEPS * least) if spread else FAR_STEPS * least
        if steps == SLOTS - 1:
            limit = min(FAR * spread, 5.0 * FAR_STEPS * second)
        elif steps == 1 and len(axes) == 1:
            limit = 0.0
        for slot in range(SLOTS):
            if abs(values[slot] - median) > limit:
                kept &= ~(1 << slot)
    return kept or 1 << (SLOTS - 1)


@kernel
def _ranked(values: Vector, centre: float, rank: int) -> float:
    """Return the value that has `rank` others nearer to the centre."""
    found, furthest = float(values[0]), -math.inf
    for slot in range(SLOTS):
        distance = _distance(values[slot], centre)
        nearer = 0
        for other in range(SLOTS):
            nearer += _distance(values[other], centre) < distance
        if nearer <= rank and distance > furthest:
            found, furthest = values[slot], distance
    return found


@kernel
def _distance(value: float, centre: float) -> float:
    return abs(value - centre) if centre > -math.inf else value


@kernel
def begin_trends(window: Window, axes: Vector, kept: int, is_familiar: bool) -> None:
    """Start each forecast on the chord through the slots, with their distance from it."""
    first = last = steps = -1
    for slot in range(SLOTS):
        if kept >> slot & 1:
            first, last, steps = slot if first < 0 else first, slot, steps + 1
    span = max(window.times[last] - window.times[first], 1) * 1e-9
    window.learnt_time = window.times[last]
    if not is_familiar and steps:
        window.period, window.periods_seen = span / steps, steps
    for axis in axes:
        values = axis.values
        axis.level = axis.last = values[last]
        axis.slope, axis.curve = (values[last] - values[first]) / span, 0.0
        axis.change = axis.previous_change = axis.slope * window.period
        axis.memory = FIRST_MEMORY
        axis.recent = abs(axis.change) / 2
        for slot in range(first, last):
            if kept >> slot & 1:
                chord = values[last] + axis.slope * (window.times[slot] - window.times[last]) * 1e-9
                axis.recent = max(axis.recent, abs(values[slot] - chord))
        if is_familiar:
            axis.recent += 2.0 * axis.scatter
        else:
            axis.scatter, axis.samples, axis.flickers = axis.recent, 2, 0
            axis.miss = axis.wobble = axis.wobble_size = axis.roughness = axis.corner = 0.0
            axis.peak_speed = min(
                abs(axis.slope), abs(values[last] - values[max(last - 1, 0)]) / window.period
            )
