"""When a sample was taken, and how that time relates to the node's clock. Times are in ns."""

from dataclasses import dataclass

from fter_ros.core.compiled import kernel

AUTO, HEADER, RECEIPT = range(3)  # In the order of settings.TIME_SOURCES.

SAME_CLOCK_LATENCY = 100_000_000  # A stamp older than this on arrival is from another clock.
BACKLOG_TIME = 1_000_000_000  # Samples that stay late for this long are no backlog.
FROZEN_TIME = 200_000_000
EVIDENCE = 3  # Samples in a row that it takes to leave the header or to return to it.


@dataclass
class Timebase:
    source: int = AUTO

    # Under AUTO: whether the stamps can be trusted.
    on_receipt: bool = False
    stamp: int = 0
    stamp_received: int = 0
    has_moved: bool = False
    moves: int = 0
    repeats: int = 0

    # A line through the readings of a coarse clock, against the samples' numbers.
    reading: int = 0
    clock_step: int = 0
    fitted: int = 0
    fitted_period: float = 0.0
    fitted_count: int = 0

    offset: int = 0  # The node's clock minus the samples' clock.
    own_clock: bool = False
    behind: bool = False  # The latest sample came out of a backlog.
    behind_since: int = 0


@kernel
def review_stamp(base: Timebase, stamp: int, now: int) -> bool:
    """Under AUTO, choose between header and receipt. Returns whether the choice changed."""
    if stamp != 0 and stamp != base.stamp:
        base.has_moved = base.stamp != 0
        base.stamp = stamp
        base.stamp_received = now
        base.moves += 1
        trusted = base.moves >= EVIDENCE or (base.repeats < EVIDENCE and not base.has_moved)
        if base.on_receipt and not trusted:
            return False
        base.repeats = 0
        changed = base.on_receipt
        base.on_receipt = False
        return changed
    base.moves = 0
    base.repeats += 1
    # A sensor may send each stamp a few times, so a stamp that once moved gets some time.
    frozen = not base.has_moved or now - base.stamp_received > FROZEN_TIME
    if base.on_receipt or not (base.stamp == 0 or (frozen and base.repeats >= EVIDENCE)):
        return False
    base.on_receipt = True
    return True


@kernel
def receipt_time(base: Timebase, now: int, resolution: int) -> int:
    """Place an unstamped sample between the readings of a clock that last jumped by `resolution`.

    Several samples may share one reading of a simulated clock. A least-squares line through the
    readings spreads them out again, and never strays further than the clock's own step.
    """
    if resolution == 0:
        return now
    if now != base.reading:  # One long jump is a stall, and does not make the clock coarser.
        base.reading = now
        base.clock_step = min(resolution, 2 * base.clock_step) if base.clock_step else resolution
    middle = now + base.clock_step // 2
    miss = (middle - base.fitted) - base.fitted_period
    if base.fitted_count == 0 or (base.fitted_count > 1 and abs(miss) > 1.5 * resolution):
        base.fitted = middle
        base.fitted_period = 0.0
        base.fitted_count = 1
        return middle
    k = base.fitted_count = min(base.fitted_count + 1, 400)
    if k > 2:
        miss = max(-1.5 * base.clock_step, min(miss, 1.5 * base.clock_step))
    base.fitted += int(base.fitted_period + miss * (4 * k - 2) / (k * (k + 1)))
    base.fitted_period += miss * 6 / (k * (k + 1))
    return base.fitted


@kernel
def relate_clocks(base: Timebase, time: int, now: int, resolution: int, fresh: bool) -> None:
    """Decide whether the sample's age is real, to be predicted across, or two clocks' offset."""
    latency = now - time
    was_behind = base.behind
    base.behind = False
    if latency < -SAME_CLOCK_LATENCY - resolution:
        base.own_clock = True
    elif latency <= SAME_CLOCK_LATENCY:
        base.own_clock = False
    elif fresh:
        base.own_clock = True
    elif not base.own_clock and latency > 2 * SAME_CLOCK_LATENCY:
        if not was_behind:
            base.behind_since = now
        base.behind = now - base.behind_since < BACKLOG_TIME
        base.own_clock = not base.behind
    # No sample is from the future, but a coarse clock may read one step less than its stamp.
    base.offset = latency if base.own_clock else min(0, latency + resolution)
