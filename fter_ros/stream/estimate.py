"""The estimate stage: the samples that screening passed go to the estimator. Times are in ns."""

from fter_ros.core.arrays import Vector
from fter_ros.core.compiled import kernel
from fter_ros.stream.counts import MAX_STEPS, OVERFLOWS, TIME_JUMPS, count
from fter_ros.stream.reading import take_pose
from fter_ros.stream.screen.state import withheld
from fter_ros.stream.sources import POSE
from fter_ros.stream.state import State, Track

RECOVERED = 2.0  # Times the error bar from before the fault.
LEAST_SAMPLES = 8  # Fewer may fit a line by chance.
RECOVERY_SAMPLES = 30  # With more samples and more time than these, it publishes anyway.
RECOVERY_TIME = 500_000_000


@kernel
def feed_passed(state: State, track: Track, axes: Vector, now: int) -> bool:
    """Start or step on each slot that was passed. Returns False if the estimator ran away."""
    window, feed = track.screen.window, track.feed
    passed, starts, slot = window.passed, window.starts, 0
    while passed:
        if passed & 1:
            time = window.times[slot]
            if track.reading.kind == POSE and not window.held:
                take_pose(track.reading, axes, slot)
            if starts:
                _start(state, track, axes, slot, now)
                starts = False
            elif state.rules.steps_at_ticks:
                for i in range(len(axes)):
                    value = axes[i].values[slot]
                    feed.stairs[i] = abs(value - feed.held[i]) or feed.stairs[i]
                    feed.held[i] = value
            else:
                for i in range(len(axes)):
                    feed.held[i] = axes[i].values[slot]
                # Under HOLD, a silence may have been filled up to this sample.
                duration = time - feed.time if time > feed.time else state.rules.tau
                if not _step(state, track, duration, now):
                    return False
                feed.time = time
        passed >>= 1
        slot += 1
    return True


@kernel
def hold_until(state: State, track: Track, now: int) -> bool:
    """Step on the latest values for the periods that the clock has begun."""
    rules, feed = state.rules, track.feed
    periods = (now - rules.phase) // rules.tau - (feed.tick - rules.phase) // rules.tau
    if periods > MAX_STEPS:
        count(track.counts, TIME_JUMPS, now)
        track.timing.since_start = 0
        return False
    if withheld(track.screen):
        return True  # A prediction stands in.
    if periods > 0 and not _step(state, track, periods * rules.tau, now):
        return False
    feed.tick, feed.time = now, track.screen.passed_time
    return True


@kernel
def fill_silence(state: State, track: Track, now: int) -> bool:
    """Take the latest values again, as if they had come now."""
    feed, screen = track.feed, track.screen
    time = screen.clock + screen.skipped + now - track.timing.received
    if time <= feed.time or screen.is_blind:
        return True
    duration, feed.time = time - feed.time, time
    return _step(state, track, duration, now)


@kernel
def _start(state: State, track: Track, axes: Vector, slot: int, now: int) -> None:
    feed = track.feed
    if feed.is_interrupted:
        feed.is_interrupted = False
        if not feed.recovery_samples:
            feed.old_error = _velocity_error(state, track)
        feed.recovery_start, feed.recovery_samples = now, 1
    for i in range(len(axes)):
        feed.held[i], feed.stairs[i] = axes[i].values[slot], 0.0
        state.estimator.start(track.first + i, feed.held[i])
    feed.time = track.screen.window.times[slot]
    feed.tick = now - (track.screen.clock - feed.time)


@kernel
def _step(state: State, track: Track, duration: int, now: int) -> bool:
    feed, timing = track.feed, track.timing
    quantum = track.screen.repeats.quantum
    for i in range(track.end - track.first):
        if state.rules.steps_at_ticks:
            quantum = feed.stairs[i]
        if not state.estimator.step(track.first + i, feed.held[i], duration / 1e9, quantum):
            count(track.counts, OVERFLOWS, now)
            timing.muted = timing.since_start <= 3
            timing.since_start = 0
            return False
    if feed.recovery_samples:
        feed.recovery_samples += 1
        is_late = (
            feed.recovery_samples > RECOVERY_SAMPLES and now - feed.recovery_start > RECOVERY_TIME
        )
        is_enough = feed.recovery_samples >= LEAST_SAMPLES
        if is_late or (is_enough and _velocity_error(state, track) <= RECOVERED * feed.old_error):
            feed.recovery_samples = 0
    return True


@kernel
def _velocity_error(state: State, track: Track) -> float:
    total = 0.0
    for channel in range(track.first, track.end):
        state.estimator.error_bars(channel, 0.0, state.scratch, 0)
        total += state.scratch[1]
    return total
