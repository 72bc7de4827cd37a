"""Screening's first question: is this reading a new measurement? Times are in ns."""

from fter_ros.core.arrays import Vector
from fter_ros.core.compiled import kernel
from fter_ros.stream.counts import (
    FROZEN,
    JUMPS,
    OUTLIERS,
    REPUBLISHED,
    Counts,
    count,
)
from fter_ros.stream.rules import Rules
from fter_ros.stream.screen.repeats import (
    FEW_COUNTS,
    FRESH,
    RUN_MEMORY,
    judge_repeat,
    note_change,
)
from fter_ros.stream.screen.stamps import (
    forget_stamps,
)
from fter_ros.stream.screen.state import (
    WARY_TIME,
    Screen,
    go_blind_if_due,
    has_moved,
    restart_screen,
    withheld,
)
from fter_ros.stream.screen.trend import is_rounding, is_within_reach, tolerance
from fter_ros.stream.screen.window import seconds_to


@kernel
def is_measurement(
    screen: Screen, axes: Vector, counts: Counts, rules: Rules, change: float, gap: int, now: int
) -> bool:
    """Judge a reading by its change from the last one, `gap` earlier."""
    screen.window.passed, screen.window.jumped = 0, False
    screen.skipped += gap
    repeats = screen.repeats
    if change:
        if screen.is_frozen:
            _thaw(screen, axes, counts, change, now)
        period = screen.window.period
        if repeats.quantum and repeats.in_a_row:  # No two steps in a row show so slow a speed.
            speed = repeats.quantum / (period * (repeats.in_a_row + 1))
            axes[0].peak_speed = max(axes[0].peak_speed, speed)
        is_off_beat = repeats.in_a_row > 0 or gap * 1e-9 > 1.2 * period
        if gap < 0.8 * screen.stamps.interval:  # As from a topic that tells each count.
            is_off_beat |= abs(change - repeats.change) < 1e-6 * abs(change)
        has_counts = len(axes) == 1 and not is_rounding(axes[0], change)
        note_change(repeats, change, has_counts, is_off_beat)
        if repeats.changes < 2 * RUN_MEMORY and abs(change) < FEW_COUNTS * repeats.grid:
            counts.totals[REPUBLISHED] = counts.totals[FROZEN] = 0  # They were waits for a count.
        if repeats.is_staircase and rules.screening and not has_moved(axes):
            _take_for_stairs(screen, axes, counts)
        return True
    if not rules.screening:
        repeats.in_a_row += 1
        if abs(repeats.change) < FEW_COUNTS * repeats.grid:
            repeats.quantum = repeats.grid
        return True
    is_held = screen.window.held > 0 and not screen.is_opening
    is_turning = _is_near(screen, axes) if is_held else screen.is_opening and not screen.is_blind
    is_wild = (screen.is_blind or (is_held and not is_turning)) and withheld(screen) < WARY_TIME
    verdict = judge_repeat(repeats, axes, screen.window.period, is_wild, is_turning)
    if verdict == FRESH:
        return True
    if verdict == FROZEN:
        screen.is_frozen |= not is_wild
        verdict = FROZEN if screen.is_frozen else OUTLIERS
    count(counts, verdict, now)
    go_blind_if_due(screen, counts, rules)
    return False


@kernel
def _thaw(screen: Screen, axes: Vector, counts: Counts, change: float, now: int) -> None:
    repeats, screen.is_frozen = screen.repeats, False
    if repeats.in_a_row == 1:  # Once is only a driver that ran ahead of its sensor.
        counts.totals[FROZEN] -= 1
        count(counts, REPUBLISHED, now)
    elif screen.is_blind:  # If it goes on from where it stood, it did stand.
        step = 0.0
        for axis in axes:
            step += tolerance(axis, 0.0, screen.window.period, repeats.grid)
        repeats.has_rested |= abs(change) < step and abs(change) < 0.1 * _reach(screen, axes)


@kernel
def _reach(screen: Screen, axes: Vector) -> float:
    """Return how far the signal could have gone while it was withheld."""
    speed = 0.0
    for axis in axes:
        speed += axis.peak_speed
    return speed * withheld(screen) * 1e-9


@kernel
def _is_near(screen: Screen, axes: Vector) -> bool:
    """Tell whether the signal's speed explains the newest held sample."""
    slot = screen.window.held - 1
    dt = seconds_to(screen.window, slot)
    for axis in axes:  # noqa: SIM110 (compiled code has no generators)
        if not is_within_reach(axis, axis.values[slot], dt, 1.5 * axis.peak_speed):
            return False
    return True


@kernel
def _take_for_stairs(screen: Screen, axes: Vector, counts: Counts) -> None:
    """A signal that has moved only by jumps, and does so again, moves by counts or in updates."""
    for axis in axes:
        axis.scatter, axis.samples = abs(screen.repeats.change), 2
    counts.totals[REPUBLISHED] += counts.totals[FROZEN]
    counts.totals[JUMPS] = counts.totals[OUTLIERS] = counts.totals[FROZEN] = 0
    screen.repeats.has_rested = False
    if not screen.repeats.grid:  # The repeats so far were no samples, so the signal begins here.
        skipped = screen.skipped
        restart_screen(screen)
        forget_stamps(screen.stamps)
        screen.skipped = skipped
