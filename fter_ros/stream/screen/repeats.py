"""Whether a reading that equals the last one is a measurement.

It is one from an encoder between two counts, and from a sensor at rest. It is none from a driver
that publishes faster than it measures, or from one whose sensor has frozen.
"""

from dataclasses import dataclass

from fter_ros.core.arrays import Vector
from fter_ros.core.compiled import kernel
from fter_ros.stream.counts import FROZEN, REPUBLISHED
from fter_ros.stream.screen.trend import is_noisy, is_rounding, is_stopping

FRESH = -1
RUN_MEMORY = 8  # Changes.
OFF_GRID = 0.005  # Of a count.
ON_GRID = 2.0  # The evidence that it takes: about as many changes by whole counts.
FEW_COUNTS = 3.5
MANY_COUNTS = 1000.0  # Rounding hides whether a larger change is of whole counts.
DEAD_STOP = 3  # Repeats that make a stop of what, at full speed, looks like a frozen reading.
FLICKERS = 10
DIED_DOWN = 0.5  # Of the scatter. Two steps of lasting noise are seldom so small together.


@dataclass
class Repeats:
    in_a_row: int = 0
    usual: float = 0.0  # The mean number of them between two updates,
    updates: int = 0  # which are the changes by more than a few counts.
    last_wait: int = 0
    changes: int = 0
    change: float = 0.0  # The latest.
    count_size: float = 0.0  # What the changes seem to be multiples of,
    evidence: float = 0.0  # and how surely.
    grid: float = 0.0  # The same once it is sure, and else 0.
    quantum: float = 0.0  # The same once the signal has been seen to wait between two counts.
    resting: bool = False  # This run of repeats has been taken for real.
    has_repeated: bool = False
    has_rested: bool = False
    is_staircase: bool = False  # The latest change was one more like the one before, after a wait.


@kernel
def note_change(repeats: Repeats, change: float, has_counts: bool, is_off_beat: bool) -> None:
    """`is_off_beat`: the change came after repeats, or not one usual period after the last."""
    size, is_return = abs(change), change == -repeats.change
    if has_counts:
        _learn_grid(repeats, size, is_return, is_off_beat)
    waited = repeats.in_a_row
    repeats.is_staircase = waited > 0 and (
        repeats.grid > 0.0
        or (not is_return and waited < 100 and 0.1 * size < abs(repeats.change) < 10.0 * size)
    )
    repeats.changes += 1
    if size > FEW_COUNTS * repeats.grid:  # A wait for the next count says nothing of the driver.
        if repeats.has_repeated:
            _learn_habit(repeats, waited)
        else:
            repeats.updates += 1
    elif repeats.updates < RUN_MEMORY:  # So far, that is what the waits were.
        repeats.updates, repeats.usual = 0, 0.0
    repeats.change, repeats.in_a_row, repeats.resting = change, 0, False


@kernel
def judge_repeat(
    repeats: Repeats, axes: Vector, period: float, is_wild: bool, is_turning: bool
) -> int:
    """Return FRESH, REPUBLISHED or FROZEN.

    The reading that is repeated may itself be held back, as wild or as the turn of a corner.
    """
    repeats.in_a_row += 1
    repeats.has_repeated = True
    grid, in_a_row = repeats.grid, repeats.in_a_row
    is_slow = min(abs(repeats.change), abs(axes[0].change)) < FEW_COUNTS * grid
    if len(axes) == 1 and is_rounding(axes[0], repeats.change):
        return FRESH
    if is_due(repeats):
        return REPUBLISHED
    noisy, flickers, died_down, stopping, still = False, True, True, True, True
    for axis in axes:
        noisy |= is_noisy(axis, grid) and not repeats.has_rested
        flickers &= axis.flickers > FLICKERS
        # An odometry's noise comes from the motion, and ends with it.
        died_down &= abs(axis.change) + abs(axis.previous_change) <= DIED_DOWN * axis.scatter
        stopping &= is_turning or is_stopping(axis, period, grid, noisy)
        still &= abs(axis.slope) <= max(0.05 * axis.peak_speed, 0.25 * axis.scatter / period)
    if is_wild:  # To jump and stop dead at once is what a driver's value for "none" does.
        stopping = still or (repeats.quantum > 0.0 and axes[0].change == 0.0)
    elif is_slow and not noisy:
        repeats.quantum, repeats.resting = grid, True

    if not repeats.resting:
        if grid and stopping and in_a_row <= DEAD_STOP and not is_wild:
            return FRESH  # Noise on a grid repeats a reading now and then by chance.
        is_likely = stopping and (died_down or not (noisy and flickers))
        if not is_likely and (noisy or is_wild or in_a_row <= DEAD_STOP):
            return FROZEN
    repeats.resting = True
    repeats.has_rested |= in_a_row > 2 * DEAD_STOP
    return FRESH


@kernel
def is_due(repeats: Repeats) -> bool:
    """Tell whether the driver's habit explains the repeats so far."""
    is_habit = repeats.updates > 1 and repeats.usual > (0.7 if repeats.grid else 0.1)
    return is_habit and 0 < repeats.in_a_row <= 2.0 * repeats.usual + 1.0


@kernel
def _learn_habit(repeats: Repeats, waited: int) -> None:
    before, repeats.last_wait = repeats.last_wait, waited
    if waited > 2.0 * repeats.usual + DEAD_STOP:  # A rest, unless the wait before was as long.
        if 0.5 * waited < before < 2.0 * waited:
            repeats.usual, repeats.updates = float(min(waited, before)), repeats.updates + 2
        return
    repeats.updates += 1
    repeats.usual += (waited - repeats.usual) / min(repeats.updates, RUN_MEMORY)
    if waited == 0 and repeats.usual > 2.0:  # So slow a sensor has no two updates in a row.
        repeats.usual = 0.0


@kernel
def _learn_grid(repeats: Repeats, size: float, is_return: bool, is_off_beat: bool) -> None:
    """Find the changes' common divisor, by one step of Euclid's algorithm for each."""
    counts = size / repeats.count_size if size < MANY_COUNTS * repeats.count_size else 0.0
    whole = (counts + 0.5) // 1.0
    if whole and abs(counts - whole) < OFF_GRID:
        repeats.count_size = size / whole
        # A steady speed has steps of one size, too, and so has a wild reading with its way back.
        is_news = is_off_beat or abs(size - abs(repeats.change)) > size / whole / 2
        repeats.evidence = min(repeats.evidence + (0.2 if is_return else is_news), 8.0)
    elif repeats.evidence >= (doubt := 3.0 if counts else 0.2):  # One jump does not undo a grid.
        repeats.evidence -= doubt
    else:
        repeats.count_size = abs(counts - whole) * repeats.count_size if counts else size
        repeats.evidence = 0.0 if repeats.changes else 1.0
    repeats.grid = repeats.count_size if repeats.evidence >= ON_GRID else 0.0
    if repeats.quantum:
        repeats.quantum = repeats.grid
