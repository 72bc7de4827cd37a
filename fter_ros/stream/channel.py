"""The rules for one signal: which samples count, when to step, when to restart, when to publish.

The node runs these functions as plain Python, and a replay runs them compiled. Times are in ns.
"""

import math

from fter_ros.core.arrays import Vector
from fter_ros.core.compiled import kernel
from fter_ros.core.step import step, taylor
from fter_ros.stream.state import HOLD, INTERPOLATE, ON_MESSAGE, Channel, Rules
from fter_ros.stream.timebase import AUTO, RECEIPT, receipt_time, relate_clocks, review_stamp
from fter_ros.stream.tracking import add_residual, judge_block, start_tracking

MAX_STEPS = 10_000  # At one go. More would block the node, so it restarts instead.
MIN_TIMEOUT = 200_000_000
TIMEOUT_PERIODS = 5
# A sample within 1/NEAR of a period before a grid point counts for it. Otherwise a microsecond of
# jitter would put the step off by a whole sample.
NEAR = 16
# An error whose time scale exceeds both would take longer to heal than anyone waits.
RUNAWAY_SECONDS = 30.0
RUNAWAY_STEPS = 300.0


@kernel
def receive(
    channel: Channel,
    x: Vector,
    rules: Rules,
    value: float,
    now: int,
    stamp: int,
    sent: int,
    resolution: int,
) -> bool:
    """Take a sample, and return whether it was used.

    `sent` is the middleware's time of sending, or 0. Unlike `now`, it stays right when messages
    wait in a queue. `resolution` is the last jump of a simulated clock, or 0.
    """
    if not math.isfinite(value):
        channel.counts.non_finite += 1
        return False
    base = channel.base
    if base.source == AUTO and review_stamp(base, stamp, now):
        if base.on_receipt:  # The repeats were a stuck clock, and are reported as that.
            channel.counts.out_of_order -= min(base.repeats - 1, channel.counts.out_of_order)
        channel.run = 0
    time = stamp
    if base.source == RECEIPT or base.on_receipt:
        time = sent if sent else receipt_time(base, now, resolution)
    if channel.run and not _continues(channel, rules, time, now):
        return False

    relate_clocks(base, time, now, resolution, channel.run == 0)
    if channel.run == 0:
        _start(channel, x, rules, value, time, now)
    else:
        value = _unwrapped(channel, value)
        _measure_interval(channel, time - channel.time)
        if rules.sampling != HOLD and not _advance(channel, x, rules, value, time):
            return False
        channel.muted = False
    channel.run += 1
    channel.counts.accepted += 1
    channel.time = time
    channel.received = now
    channel.value = value
    return True


@kernel
def tick(channel: Channel, x: Vector, rules: Rules, now: int) -> bool:
    """Bring the channel up to the timer, and return whether it has an estimate to publish."""
    if channel.run and now < channel.received:
        channel.counts.time_jumps += 1
        channel.run = 0
    if channel.base.behind or not is_fresh(channel, rules, now):
        return False
    return rules.sampling != HOLD or _hold(channel, x, rules, now)


@kernel
def is_fresh(channel: Channel, rules: Rules, now: int) -> bool:
    return channel.run > 0 and not channel.muted and not is_stale(channel, rules, now)


@kernel
def is_stale(channel: Channel, rules: Rules, now: int) -> bool:
    silence = now - channel.received
    if silence <= MIN_TIMEOUT and not rules.timeout:
        return False
    return not _never_stale(rules) and silence > timeout(channel, rules)


@kernel
def estimate(channel: Channel, x: Vector, rules: Rules, now: int, out: Vector, at: int) -> bool:
    """Write z, predicted to `now`, from out[at] on. Returns whether all of it is finite."""
    horizon = 0.0
    if rules.sampling != HOLD:
        horizon = (now - channel.base.offset - channel.state_time) * 1e-9
    total = 0.0
    for i in range(rules.scheme.filter_order, len(x)):
        out[at] = z = taylor(x, i, horizon) if horizon else x[i]
        total += z
        at += 1
    if math.isfinite(total):
        return True
    channel.counts.overflows += 1
    channel.run = 0
    return False


@kernel
def timeout(channel: Channel, rules: Rules) -> int:
    if rules.timeout:
        return rules.timeout
    # A simulated clock cannot tell a silence shorter than its own step.
    return max(MIN_TIMEOUT, int(TIMEOUT_PERIODS * channel.interval), 2 * channel.base.clock_step)


@kernel
def _never_stale(rules: Rules) -> bool:
    return rules.sampling == HOLD and rules.timeout == 0


@kernel
def _continues(channel: Channel, rules: Rules, time: int, now: int) -> bool:
    """Drop a sample that is out of order, or end the run at one that is too far from the last."""
    gap = time - channel.time
    limit = timeout(channel, rules)
    counts = channel.counts
    pending, channel.has_earlier = channel.has_earlier, False
    if now < channel.received or (gap <= 0 and pending and time > channel.earlier_time):
        counts.time_jumps += 1
    elif gap <= 0:
        # One old stamp is a stray. A second that follows on from it means that time went back.
        channel.has_earlier = gap < -min(limit, MIN_TIMEOUT)
        channel.earlier_time = time
        counts.out_of_order += 1
        return False
    elif gap > limit and not _never_stale(rules):
        counts.gaps += 1
        channel.muted = channel.run == 1
        if channel.muted:  # Two gaps in a row: the input has become slower.
            channel.interval = min(float(gap), 4.0 * max(channel.interval, MIN_TIMEOUT))
            channel.interval_count = 0
    elif rules.sampling == INTERPOLATE and gap > MAX_STEPS * rules.tau:
        counts.too_many_steps += 1
        channel.muted = True
    else:
        return True
    channel.run = 0
    return True


@kernel
def _start(channel: Channel, x: Vector, rules: Rules, value: float, time: int, now: int) -> None:
    for i in range(len(x)):
        x[i] = 0.0
    x[rules.scheme.filter_order] = channel.state_input = value
    channel.state_time = now if rules.sampling == HOLD else time
    channel.unwrapping = 0.0
    channel.has_earlier = False
    start_tracking(channel.tracking, channel.state_time)


@kernel
def _unwrapped(channel: Channel, value: float) -> float:
    if channel.wrap:
        turns = (value + channel.unwrapping - channel.value) / channel.wrap
        if 0.5 < abs(turns) < 1e15:
            channel.unwrapping -= math.floor(turns + 0.5) * channel.wrap
    return value + channel.unwrapping


@kernel
def _measure_interval(channel: Channel, gap: int) -> None:
    channel.interval_count += 1
    weight = 1.0 / min(channel.interval_count, 64)
    miss = gap - channel.interval
    channel.interval += weight * miss
    channel.interval_variance = (1.0 - weight) * (channel.interval_variance + weight * miss * miss)


@kernel
def _advance(channel: Channel, x: Vector, rules: Rules, value: float, time: int) -> bool:
    """Take the steps that a new sample allows. Returns False if the state ran away."""
    if rules.sampling == ON_MESSAGE:
        if time <= channel.state_time:  # Only just after a change from HOLD.
            return True
        if not _step(channel, x, rules, value, time - channel.state_time):
            return False
    else:
        reach = time + min(rules.tau, time - channel.time) // NEAR
        if reach < channel.state_time + rules.tau:
            return True
        slope = (value - channel.value) / (time - channel.time)
        while channel.state_time + rules.tau <= reach:
            early = time - channel.state_time - rules.tau
            if not _step(channel, x, rules, value - slope * early if early else value, rules.tau):
                return False
    _check_tracking(channel, x, rules, 0.0)
    return True


@kernel
def _hold(channel: Channel, x: Vector, rules: Rules, now: int) -> bool:
    """Take one step on the latest value for each period that the clock has begun."""
    steps = (now - rules.phase) // rules.tau - (channel.state_time - rules.phase) // rules.tau
    if steps > MAX_STEPS:
        channel.counts.time_jumps += 1
        channel.run = 0
        return False
    # Over missed ticks the input moved somehow, and a ramp is the best guess at how.
    change = channel.value - channel.state_input
    for left in range(steps - 1, -1, -1):
        value = channel.value - change * left / steps if left else channel.value
        if not _step(channel, x, rules, value, rules.tau):
            return False
    channel.state_time = now
    if steps > 0 and channel.held_count != channel.counts.accepted:
        channel.held_count = channel.counts.accepted
        _check_tracking(channel, x, rules, 1.5 * abs(change))  # Each stair leaves a residual.
    return True


@kernel
def _step(channel: Channel, x: Vector, rules: Rules, value: float, duration: int) -> bool:
    dt = duration / 1e9
    s = step(x, channel.state_input, value, dt, channel.lipschitz, rules.scheme)
    channel.state_input = value
    channel.state_time += duration
    if s <= RUNAWAY_STEPS or s * dt <= RUNAWAY_SECONDS:  # Neither holds for NaN.
        return True
    channel.counts.overflows += 1
    channel.muted = channel.run <= 2
    channel.run = 0
    return False


@kernel
def _check_tracking(channel: Channel, x: Vector, rules: Rules, excused: float) -> None:
    time, value, first_z = channel.state_time, channel.state_input, rules.scheme.filter_order
    residual = x[first_z] - value
    if add_residual(channel.tracking, time, residual):
        floor = excused + rules.chatter * channel.lipschitz + 1e-12 * abs(value)
        order = len(x) - first_z - 1
        judge_block(channel.tracking, time, value, residual, floor, channel.lipschitz, order)
