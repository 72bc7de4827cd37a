"""The predict stage: a source's estimates for an instant on the node's clock, in ns."""

import math

from fter_ros.core.arrays import Vector
from fter_ros.core.compiled import kernel
from fter_ros.stream.counts import OVERFLOWS, SILENT_STOPS, count
from fter_ros.stream.reading import POSE_SIZE, attitude, restore_jumps, turn_error_bars
from fter_ros.stream.rules import HOLD
from fter_ros.stream.screen.silence import may_have_stopped
from fter_ros.stream.screen.stamps import longest_wait
from fter_ros.stream.screen.state import bridge
from fter_ros.stream.sources import POSE
from fter_ros.stream.state import State, Track
from fter_ros.stream.timing import is_fresh, timeout

POSE_NUMBERS = POSE_SIZE + 4  # The pose that was measured, and the attitude that is estimated.
OVERDUE = 3.0  # Intervals.


@kernel
def has_estimate(state: State, track: Track, now: int) -> bool:
    if state.rules.always_answers:
        return True
    if not is_fresh(track.timing, state.rules, now) or is_interrupted(state, track, now):
        return False
    return not track.feed.recovery_samples and state.estimator.is_ready(track.first)


@kernel
def is_interrupted(state: State, track: Track, now: int) -> bool:
    """Tell whether readings come, but none has been usable for longer than can be bridged."""
    if track.is_dropping and state.rules.screening and state.rules.sampling != HOLD:
        return now - track.timing.received > bridge(track.screen, state.rules)
    return track.screen.is_blind


@kernel
def predict(state: State, track: Track, now: int, out: Vector) -> bool:
    """Write the source's estimates to their place in `out`. Returns whether they are finite."""
    width, horizon = state.rules.width, _horizon(state, track, now)
    first, end = track.first * width, track.end * width
    for channel in range(track.first, track.end):
        state.estimator.predict(channel, horizon, out, channel * width)
    timing = track.timing
    silence = now - timing.received
    if silence > OVERDUE * timing.interval and _has_stopped(state, track, now):
        for i in range(first, end):
            out[i] = 0.0 if i % width else track.feed.held[(i - first) // width]
    if track.reading.has_jumped:
        restore_jumps(track.reading, out, first, width)
    total = 0.0
    for i in range(first, end):
        total += out[i]
    if math.isfinite(total):
        return True
    count(track.counts, OVERFLOWS, now)
    timing.since_start = 0
    return False


@kernel
def error_bars(state: State, track: Track, now: int, out: Vector) -> None:
    width, horizon = state.rules.width, _horizon(state, track, now)
    for channel in range(track.first, track.end):
        state.estimator.error_bars(channel, horizon, out, channel * width)
    if track.reading.has_jumped and track.reading.kind == POSE:
        turn_error_bars(track.reading, out, track.first * width, width)


@kernel
def write_pose(state: State, track: Track, estimates: Vector, out: Vector) -> None:
    """Write the last pose that was taken, and the attitude that goes with the estimates."""
    width = state.rules.width
    rx = (track.first + 3) * width
    q = attitude(track.reading, estimates[rx], estimates[rx + width], estimates[rx + 2 * width])
    for i in range(POSE_NUMBERS):
        out[i] = track.reading.pose[i] if i < POSE_SIZE else q[i - POSE_SIZE]


@kernel
def _horizon(state: State, track: Track, now: int) -> float:
    """Return the seconds from the estimator's last sample to now."""
    if state.rules.steps_at_ticks:
        return (now - track.feed.tick) * 1e-9
    timing, screen = track.timing, track.screen
    before_stamp = screen.skipped + screen.stamps.latency + screen.clock - track.feed.time
    return (now - timing.clocks.offset - timing.time + before_stamp) * 1e-9


@kernel
def _has_stopped(state: State, track: Track, now: int) -> bool:
    rules, counts, timing = state.rules, track.counts, track.timing
    silence = now - timing.received
    if silence < OVERDUE * timing.gap + 2.0 * timing.burst + longest_wait(track.screen.stamps):
        return False
    if not rules.screening or rules.sampling == HOLD or track.is_dropping:
        return False
    if not may_have_stopped(track.screen, state.axes[track.first : track.end]):
        return False
    if track.feed.stop_counted != counts.accepted and 2 * silence > timeout(timing, rules):
        track.feed.stop_counted = counts.accepted
        count(counts, SILENT_STOPS, now)
    return True
