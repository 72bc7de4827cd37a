"""The time stage: when a sample was taken, and whether it follows on from the last. In ns."""

from dataclasses import dataclass, field

from fter_ros.core.compiled import kernel
from fter_ros.stream.clocks import (
    AUTO,
    CHANGED,
    RECEIPT,
    SAME,
    Clocks,
    choose_clock,
    receipt_time,
    relate_clocks,
)
from fter_ros.stream.counts import GAPS, OUT_OF_ORDER, TIME_JUMPS, TOO_MANY_STEPS, Counts, count
from fter_ros.stream.rules import HOLD, Rules

MIN_TIMEOUT = 200_000_000
TIMEOUT_PERIODS = 5


@dataclass
class Timing:
    clocks: Clocks = field(default_factory=Clocks)
    since_start: int = 0  # Samples since the last restart. 0: the estimator's state means nothing.
    muted: bool = False  # The last start ended at its first sample, and so may this one.
    time: int = 0  # Of the latest sample, on the samples' clock.
    received: int = 0  # The same, on the node's clock.
    gap: int = 0  # From the sample before it.
    burst: float = 0.0  # The longest recent delay of one sample over the one before.
    earlier_time: int = 0  # Of a sample from long before `time`, while one is pending.
    has_earlier: bool = False

    interval: float = 2e8  # The input's mean period. This first guess allows a second's silence.
    interval_variance: float = 0.0
    interval_count: int = 0


@kernel
def place_in_time(
    timing: Timing,
    counts: Counts,
    rules: Rules,
    may_share_time: bool,
    clump_gap: int,
    now: int,
    stamp: int,
    sent: int,
    resolution: int,
) -> bool:
    """Give a sample its time, and return whether it can be used.

    `sent` is the middleware's time of sending, or 0. Unlike `now`, it stays right when messages
    wait in a queue. `resolution` is the last jump of a simulated clock, or 0. Stamps in clumps
    may be equal, and `clump_gap` apart.
    """
    clocks = timing.clocks
    choice = choose_clock(clocks, stamp, now) if clocks.source == AUTO else SAME
    time = stamp
    if clocks.source == RECEIPT or clocks.on_receipt:
        time = sent if sent else receipt_time(clocks, now, resolution)
    if choice == CHANGED:
        if clocks.on_receipt:  # The repeats were a stuck clock, and are reported as that.
            totals = counts.totals
            totals[OUT_OF_ORDER] -= min(max(clocks.repeats - 1, 0), totals[OUT_OF_ORDER])
        timing.since_start = 0
    elif choice != SAME:  # The stamps were right until now, so the estimate can go on.
        timing.time = time - max(1, now - timing.received)
    if timing.since_start and not _follows_on(
        timing, counts, rules, may_share_time, clump_gap, time, now
    ):
        return False

    relate_clocks(clocks, time, now, resolution, timing.since_start == 0)
    if timing.since_start:
        timing.gap = time - timing.time
        timing.muted = False
        delay = now - timing.received - timing.gap
        timing.burst = delay if delay > timing.burst else 0.999 * timing.burst
        timing.interval_count += 1
        weight = 1.0 / timing.interval_count if timing.interval_count < 64 else 1.0 / 64
        miss = timing.gap - timing.interval
        timing.interval += weight * miss
        timing.interval_variance = (1 - weight) * (timing.interval_variance + weight * miss * miss)
    timing.since_start += 1
    timing.time, timing.received, timing.has_earlier = time, now, False
    counts.accepted += 1
    return True


@kernel
def is_fresh(timing: Timing, rules: Rules, now: int) -> bool:
    return timing.since_start > 0 and not timing.muted and not is_stale(timing, rules, now)


@kernel
def is_stale(timing: Timing, rules: Rules, now: int) -> bool:
    silence = now - timing.received
    if silence <= MIN_TIMEOUT and not rules.timeout:
        return False
    return not _never_stale(rules) and silence > timeout(timing, rules)


@kernel
def timeout(timing: Timing, rules: Rules) -> int:
    if rules.timeout:
        return rules.timeout
    # A simulated clock cannot tell a silence shorter than its own step.
    return max(MIN_TIMEOUT, int(TIMEOUT_PERIODS * timing.interval), 2 * timing.clocks.clock_step)


@kernel
def _never_stale(rules: Rules) -> bool:
    return rules.sampling == HOLD and rules.timeout == 0


@kernel
def _follows_on(
    timing: Timing,
    counts: Counts,
    rules: Rules,
    may_share_time: bool,
    clump_gap: int,
    time: int,
    now: int,
) -> bool:
    """Drop a sample that is out of order, or restart at one that is too far from the last."""
    gap = time - timing.time
    limit = rules.timeout or (MIN_TIMEOUT if gap <= MIN_TIMEOUT else timeout(timing, rules))
    pending, timing.has_earlier = timing.has_earlier, False
    if now < timing.received or (gap <= 0 and pending and time > timing.earlier_time):
        count(counts, TIME_JUMPS, now)
    elif gap < 0 or (gap == 0 and not may_share_time):
        # One old stamp is a stray. A second that follows on from it means that time went back.
        timing.has_earlier = gap < -min(limit, MIN_TIMEOUT)
        timing.earlier_time = time
        count(counts, OUT_OF_ORDER, now)
        return False
    elif gap > limit and (rules.timeout or gap > clump_gap) and not _never_stale(rules):
        count(counts, GAPS, now)
        timing.muted = timing.since_start == 1
        if timing.muted:  # Two gaps in a row: the input has become slower.
            timing.interval = min(float(gap), 4.0 * max(timing.interval, MIN_TIMEOUT))
            timing.interval_count = 0
    elif 0 < rules.longest_gap < gap:
        count(counts, TOO_MANY_STEPS, now)
        timing.muted = True
    else:
        return True
    timing.since_start = 0
    return True
