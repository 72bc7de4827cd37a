"""Screening's parts in their order. Times are in ns."""

from dataclasses import dataclass, field

from fter_ros.core.arrays import Vector
from fter_ros.core.compiled import kernel
from fter_ros.stream.counts import (
    FROZEN,
    JUMPS,
    OUT_OF_ORDER,
    OUTLIERS,
    REPUBLISHED,
    STEADIED,
    Counts,
    count,
)
from fter_ros.stream.rules import Rules
from fter_ros.stream.screen.doubts import Doubts, drop_held, judge
from fter_ros.stream.screen.opening import begin_trends, judge_opening
from fter_ros.stream.screen.repeats import (
    FEW_COUNTS,
    FRESH,
    Repeats,
    is_due,
    judge_repeat,
    note_change,
)
from fter_ros.stream.screen.stamps import (
    UNDECIDED,
    Stamps,
    forget_stamps,
    steady_step,
    vote_on_stamps,
)
from fter_ros.stream.screen.trend import is_noisy, is_stopping, is_within_reach, tolerance
from fter_ros.stream.screen.window import Window, seconds_to

# For how long a prediction stands in for the readings, unless `timeout` says.
SHORTEST_BRIDGE = 100_000_000
BRIDGE_PERIODS = 3.5  # And one for each sample that waits for its verdict.
EARLY = 200  # Samples.
WARY_TIME = 1_500_000_000  # After this, readings that are unlike the signal are the signal.


@dataclass
class Screen:
    window: Window = field(default_factory=Window)
    repeats: Repeats = field(default_factory=Repeats)
    stamps: Stamps = field(default_factory=Stamps)
    doubts: Doubts = field(default_factory=Doubts)

    clock: int = 0  # The sum of the steps up to the latest fresh sample.
    skipped: int = 0  # The time since that one.
    passed_time: int = 0  # Of the last sample that went on, on that clock.
    is_opening: bool = True
    is_resuming: bool = False  # It opens while the estimator is under way.
    is_blind: bool = False  # Nothing has gone on for too long, so there is no estimate.
    is_frozen: bool = False  # The latest reading is.
    has_trend: bool = False  # The axes have learnt from the sample before this one.


@kernel
def restart_screen(screen: Screen) -> None:
    """What was learnt of the signal and its sensor stays."""
    screen.window.held = screen.skipped = screen.repeats.in_a_row = screen.stamps.latency = 0
    screen.stamps.late = screen.stamps.lateness = 0.0
    screen.stamps.undecided = 0
    screen.is_opening = True
    screen.is_resuming = screen.is_blind = screen.is_frozen = False
    screen.doubts.went_on = screen.has_trend = screen.repeats.resting = False


@kernel
def screen_sample(
    screen: Screen, axes: Vector, counts: Counts, rules: Rules, change: float, gap: int, now: int
) -> None:
    """Judge the sample that was read into the next slot. A `gap` below 0 marks a start.

    The verdict is left in the window.
    """
    window, stamps = screen.window, screen.stamps
    window.passed, window.starts, window.jumped = 0, gap < 0, False
    if gap >= 0:
        screen.skipped += gap
        if not _is_fresh(screen, axes, counts, rules, change, now):
            _check_bridge(screen, counts, rules)
            return
        gap = step = screen.skipped
        was_steadied = stamps.are_steadied
        if rules.screening:
            step = steady_step(stamps, axes, window.held, gap, screen.clock - window.learnt_time)
            if step == UNDECIDED:
                return
            if stamps.are_steadied:
                count(counts, STEADIED, now)
                if not was_steadied:
                    _distrust_the_past(screen, axes)
        screen.skipped = 0
        if step <= 0:  # A new value under the last stamp has no time, unless it is in a clump.
            count(counts, OUT_OF_ORDER, now)
            return
        screen.clock += step
    slot = window.held
    window.times[slot], window.arrivals[slot] = screen.clock, now
    window.numbers[slot] = counts.accepted - 1

    if not rules.screening:
        window.passed = 1
    elif screen.is_opening:
        _open(screen, axes, counts)
    else:
        judge(screen.doubts, window, axes, counts, screen.repeats.grid)
        _review(screen, axes, slot, gap)
    if not window.passed:
        _check_bridge(screen, counts, rules)
    else:
        screen.passed_time = screen.clock


@kernel
def withheld(screen: Screen) -> int:
    """Return the time from the last sample that went on to the latest."""
    return screen.clock + screen.skipped - screen.passed_time


@kernel
def bridge(screen: Screen, rules: Rules) -> int:
    periods = BRIDGE_PERIODS + screen.window.held
    return rules.timeout or max(SHORTEST_BRIDGE, int(periods * 1e9 * screen.window.period))


@kernel
def pass_held(screen: Screen) -> None:
    """Let the newest held sample go on, since no other will come to tell what it was."""
    window = screen.window
    window.passed, window.starts, window.jumped = 1 << (window.held - 1), False, False
    if screen.doubts.went_on or (screen.is_opening and not screen.is_blind):
        window.passed = 0  # It has.
    screen.passed_time = screen.clock
    restart_screen(screen)
    screen.is_resuming = True


@kernel
def may_have_stopped(screen: Screen, axes: Vector) -> bool:
    """Tell whether a silence now would be that of a topic which is published only on change."""
    repeats = screen.repeats
    if screen.is_opening or repeats.has_repeated:
        return False
    for axis in axes:
        if is_noisy(axis, repeats.grid) and axis.flickers:
            return False
        if not is_stopping(axis, screen.window.period, repeats.grid, False):
            return False
    return True


@kernel
def _is_fresh(
    screen: Screen, axes: Vector, counts: Counts, rules: Rules, change: float, now: int
) -> bool:
    repeats, window = screen.repeats, screen.window
    if change:
        was_frozen = screen.is_frozen and screen.is_blind and len(axes) == 1
        if screen.is_frozen and repeats.in_a_row == 1:  # Once is a driver that ran ahead.
            counts.totals[FROZEN] -= 1
            count(counts, REPUBLISHED, now)
        screen.is_frozen = False
        note_change(repeats, change, len(axes) == 1)
        if repeats.is_staircase and rules.screening:
            _take_for_stairs(screen, axes, counts)
        if was_frozen and abs(change) < tolerance(axes[0], 0.0, window.period, repeats.grid):
            repeats.has_rested = True  # It went on from where it stood, so it did stand.
        return True
    if not rules.screening:
        repeats.in_a_row += 1
        if abs(repeats.change) < FEW_COUNTS * repeats.grid:
            repeats.quantum = repeats.grid
        return True
    is_held = window.held > 0 and not screen.is_opening
    is_turning = _is_near(screen, axes) if is_held else screen.is_opening and not screen.is_blind
    is_wild = (screen.is_blind or (is_held and not is_turning)) and withheld(screen) < WARY_TIME
    verdict = judge_repeat(repeats, axes, window.period, is_wild, is_turning)
    if verdict == FROZEN and is_wild and not screen.is_frozen:
        verdict = OUTLIERS
    elif verdict == FROZEN:
        screen.is_frozen = True
    if verdict != FRESH:
        count(counts, verdict, now)
    return verdict == FRESH


@kernel
def _review(screen: Screen, axes: Vector, slot: int, gap: int) -> None:
    """Let the other parts learn from the verdict."""
    window, stamps = screen.window, screen.stamps
    if window.passed == 1 and not window.held and screen.has_trend and stamps.periods:
        vote_on_stamps(stamps, axes, gap, screen.repeats.grid)
    elif slot and window.passed == 1 << slot:
        # An outlier may be a second publisher's, and then the samples' numbers mean nothing.
        stamps.vote = max(stamps.vote - 0.25, -1.0)
    screen.has_trend = window.passed > 0 and not window.held
    if window.jumped:
        screen.repeats.has_rested = False
        if not _has_moved(axes):  # The signal only begins here.
            begin_trends(window, axes, window.passed, False)
            window.held, window.jumped, window.starts = 0, False, True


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
def _has_moved(axes: Vector) -> bool:
    for axis in axes:  # noqa: SIM110
        if axis.scatter:
            return True
    return False


@kernel
def _take_for_stairs(screen: Screen, axes: Vector, counts: Counts) -> None:
    """A signal that has moved only by jumps, and does so again, moves by counts or in updates."""
    if _has_moved(axes):
        return
    for axis in axes:
        axis.scatter, axis.samples = abs(screen.repeats.change), 2
    counts.totals[JUMPS] = counts.totals[OUTLIERS] = 0
    counts.totals[REPUBLISHED] += counts.totals[FROZEN]
    counts.totals[FROZEN], screen.is_frozen = 0, False
    screen.repeats.has_rested = False
    if not screen.repeats.grid:  # The repeats so far were no samples, so the signal begins here.
        forget_stamps(screen.stamps)
        screen.is_opening, screen.is_blind = True, False
        screen.doubts.went_on = screen.is_resuming = False
        for axis in axes:
            axis.values[0] = axis.values[screen.window.held]
        screen.window.held = 0


@kernel
def _distrust_the_past(screen: Screen, axes: Vector) -> None:
    """Start again if all that was learnt so far is from wrong times."""
    stamps = screen.stamps
    if stamps.jitter > stamps.period / 4 and stamps.samples < EARLY:
        screen.is_opening, screen.is_resuming, screen.has_trend = True, False, False
        screen.doubts.went_on = False
        for slot in range(screen.window.held):
            screen.window.times[slot] = screen.clock - int(
                (screen.window.held - 1 - slot) * stamps.period
            )
        for axis in axes:
            axis.samples = 1


@kernel
def _open(screen: Screen, axes: Vector, counts: Counts) -> None:
    window, slot = screen.window, screen.window.held
    is_wary = screen.is_blind and withheld(screen) < WARY_TIME and _has_moved(axes)
    window.passed = judge_opening(window, axes, counts, is_wary)
    if screen.is_resuming:
        screen.is_opening = screen.is_resuming = not window.passed
        window.passed = 1 << slot
    elif window.passed:
        window.starts = True
        screen.repeats.has_rested &= window.passed & 1 > 0
        screen.is_opening = screen.is_blind = False
    elif not screen.is_blind:  # z_0 follows meanwhile.
        window.passed, window.starts = 1 << slot, True
    elif is_wary and not window.held:
        count(counts, OUTLIERS, window.arrivals[slot])


@kernel
def _check_bridge(screen: Screen, counts: Counts, rules: Rules) -> None:
    if (
        not screen.is_blind
        and not is_due(screen.repeats)
        and withheld(screen) > bridge(screen, rules)
    ):
        if screen.is_opening:
            screen.window.held = 0
        drop_held(screen.doubts, screen.window, counts)
        screen.is_blind = screen.is_opening = True
        screen.doubts.went_on = screen.has_trend = screen.is_resuming = False
