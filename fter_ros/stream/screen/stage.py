"""Screening's verdict on a new measurement: its true time, and whether it goes on. In ns."""

from fter_ros.core.arrays import Vector
from fter_ros.core.compiled import kernel
from fter_ros.stream.counts import (
    OUT_OF_ORDER,
    OUTLIERS,
    STEADIED,
    Counts,
    count,
)
from fter_ros.stream.rules import Rules
from fter_ros.stream.screen.doubts import judge
from fter_ros.stream.screen.opening import begin_trends, judge_opening
from fter_ros.stream.screen.stamps import (
    steady_step,
    vote_on_stamps,
)
from fter_ros.stream.screen.state import WARY_TIME, Screen, go_blind_if_due, has_moved, withheld

EARLY = 200  # Samples.


@kernel
def screen_sample(
    screen: Screen, axes: Vector, counts: Counts, rules: Rules, is_start: bool, now: int
) -> None:
    """Judge the sample that was read into the next slot, and leave the verdict in the window."""
    window, gap = screen.window, screen.skipped
    window.passed, window.starts, window.jumped = 0, is_start, False
    if not is_start:
        step = _steadied(screen, axes, counts, now) if rules.screening else gap
        screen.skipped = 0
        if step == 0:  # A new value under the last stamp has no time, unless it is in a clump.
            count(counts, OUT_OF_ORDER, now)
            return
        screen.clock += step
    slot = window.held
    window.times[slot], window.arrivals[slot] = screen.clock, now
    window.numbers[slot] = counts.accepted - 1

    if not rules.screening:
        window.passed = 1
    elif screen.is_opening:
        _open(screen, axes, counts, rules)
    else:
        judge(screen.doubts, window, axes, counts, screen.repeats.grid)
        _review(screen, axes, slot, gap)
    if window.passed:
        screen.passed_time = screen.clock
        screen.doubts.dropped, screen.doubts.is_back = 0, False
    else:
        go_blind_if_due(screen, counts, rules)


@kernel
def _steadied(screen: Screen, axes: Vector, counts: Counts, now: int) -> int:
    stamps, window = screen.stamps, screen.window
    waited = screen.clock - window.learnt_time
    step = steady_step(stamps, axes, window.held, screen.skipped, waited)
    if not stamps.are_steadied:
        return step
    count(counts, STEADIED, now)
    is_new = abs(stamps.period - screen.early_period) > 0.1 * stamps.period
    if is_new and stamps.jitter > stamps.period / 4 and counts.accepted < EARLY:
        # All that was learnt so far is from wrong times, so it starts again.
        screen.early_period = stamps.period
        screen.is_opening = True
        screen.is_resuming = screen.has_trend = screen.doubts.went_on = False
        for slot in range(window.held):
            window.times[slot] = screen.clock - (window.held - 1 - slot) * step
        for axis in axes:
            axis.samples = 1
    return step


@kernel
def _open(screen: Screen, axes: Vector, counts: Counts, rules: Rules) -> None:
    window, slot = screen.window, screen.window.held
    is_wary = screen.is_blind and withheld(screen) < WARY_TIME and _knows_speed(screen, axes)
    window.passed = judge_opening(window, axes, counts, is_wary)
    # Steps at ticks cannot be taken again, so then it starts again only if it must.
    is_whole = not window.passed % ((2 << slot) - 1) and not screen.is_blind
    if screen.is_resuming or (rules.steps_at_ticks and slot > 0 and is_whole):
        screen.is_opening = not window.passed
        screen.is_resuming &= screen.is_opening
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
def _knows_speed(screen: Screen, axes: Vector) -> bool:
    """A signal that has shown only noise gives no measure of what is too fast for it."""
    knows = False
    for axis in axes:
        knows |= axis.peak_speed * screen.window.period > axis.scatter / 4
    return knows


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
        if not has_moved(axes):  # The signal only begins here.
            begin_trends(window, axes, window.passed, False)
            window.held, window.jumped, window.starts = 0, False, True
