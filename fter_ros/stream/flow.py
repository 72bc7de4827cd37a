"""The way of a sample, and of a tick. Times are in ns, and `now` is the node's clock.

The node runs these functions as plain Python, and a replay runs them compiled.
"""

from fter_ros.core.arrays import Vector
from fter_ros.core.compiled import kernel
from fter_ros.stream.counts import TIME_JUMPS, count
from fter_ros.stream.estimate import feed_passed, fill_silence, hold_until
from fter_ros.stream.predict import has_estimate, is_interrupted, predict
from fter_ros.stream.reading import absorb_jump, begin_reading, change_from_last, is_usable, read
from fter_ros.stream.rules import HOLD, ON_MESSAGE
from fter_ros.stream.screen.doubts import learn_passed
from fter_ros.stream.screen.freshness import is_measurement
from fter_ros.stream.screen.silence import is_overdue, pass_held
from fter_ros.stream.screen.stage import screen_sample
from fter_ros.stream.screen.stamps import forget_stamps, longest_wait
from fter_ros.stream.screen.state import restart_screen
from fter_ros.stream.screen.window import seconds_to
from fter_ros.stream.state import State, Track
from fter_ros.stream.timing import is_fresh, place_in_time


@kernel
def take(
    state: State, track: Track, numbers: Vector, now: int, stamp: int, sent: int, resolution: int
) -> bool:
    """Take one reading of a source, and return whether it had a usable value and time."""
    rules, axes = state.rules, state.axes[track.first : track.end]
    reading, timing, screen, counts = track.reading, track.timing, track.screen, track.counts
    window = screen.window

    # Read: is it a number, and a new one?
    if track.is_dropping or screen.is_blind:
        track.feed.is_interrupted = timing.since_start > 0 and is_interrupted(state, track, now)
    track.is_dropping = not is_usable(reading, counts, rules, numbers, now)
    if track.is_dropping:
        return False
    change = change_from_last(reading, numbers)

    # Time: which clock, and does it follow on from the last sample?
    on_receipt, is_new = timing.clocks.on_receipt, rules.screening and change != 0.0
    wait = longest_wait(screen.stamps)
    if not place_in_time(timing, counts, rules, is_new, wait, now, stamp, sent, resolution):
        return False
    if timing.clocks.on_receipt != on_receipt:
        forget_stamps(screen.stamps)
    is_start = timing.since_start == 1
    if is_start:
        begin_reading(reading, numbers)
        restart_screen(screen)

    # Screen: leave out repeats and outliers, steady the stamps, and hide jumps.
    if not (is_start or is_measurement(screen, axes, counts, rules, change, timing.gap, now)):
        return True
    slot = window.held
    read(reading, axes, rules, numbers, slot)
    screen_sample(screen, axes, counts, rules, is_start, now)
    if window.jumped:
        absorb_jump(reading, axes, slot + 1, seconds_to(window, 0))
        learn_passed(screen.doubts, window, axes, slot)

    # Estimate, from whatever was passed.
    return feed_passed(state, track, axes, now)


@kernel
def answer(state: State, now: int, instant: int, out: Vector, ready: Vector) -> int:
    """Write each source's estimates for `instant`, and whether it has any. Returns how many do."""
    total = 0
    for index in range(len(state.tracks)):
        track = state.tracks[index]
        is_ready = state.rules.sampling == ON_MESSAGE or _meet_tick(state, track, now)
        is_ready = is_ready and has_estimate(state, track, now)
        ready[index] = is_ready = is_ready and predict(state, track, instant, out)
        total += is_ready
    return total


@kernel
def _meet_tick(state: State, track: Track, now: int) -> bool:
    timing, screen = track.timing, track.screen
    if timing.since_start and now < timing.received:
        count(track.counts, TIME_JUMPS, now)
        timing.since_start = 0
    if timing.clocks.behind or not is_fresh(timing, state.rules, now):
        return False
    if state.rules.sampling != HOLD:
        return True
    is_silent = is_overdue(screen, now - timing.received, timing.gap, state.rules.tau)
    if is_silent and screen.window.held:
        pass_held(screen)
        feed_passed(state, track, state.axes[track.first : track.end], now)
    if state.rules.steps_at_ticks:
        return hold_until(state, track, now)
    return not is_silent or fill_silence(state, track, now)
