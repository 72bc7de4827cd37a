"""Which clock times the samples, and how it relates to the node's clock. Times are in ns."""

from dataclasses import dataclass

from fter_ros.core.compiled import kernel
from fter_ros.settings.declarations import TIME_SOURCES

AUTO, HEADER, RECEIPT = range(3)  # In the order of TIME_SOURCES.
SAME, CHANGED, CHANGED_IN_TIME = range(3)  # CHANGED: the times so far were wrong.

SAME_CLOCK_LATENCY = 100_000_000  # A stamp older than this on arrival is from another clock.
BACKLOG_TIME = 1_000_000_000  # Samples that stay late for this long are no backlog.
FROZEN_TIME = 200_000_000
EVIDENCE = 3  # Samples in a row that it takes to leave the header or to return to it.
CRAWL = 200  # No simulation is this many times slower than its messages arrive.
LEAP = 200_000_000  # The stamps move by this much more, or less, than the arrivals.
COUNTER_SPAN = 2**32  # Of nanoseconds that are kept in 32 bits.
PROBATION = 200  # Sound steps that stamps must take after crawling.


@dataclass
class Clocks:
    source: int = AUTO

    # Under AUTO: whether the stamps can be trusted.
    on_receipt: bool = False
    left_at: int = 0  # When they were first found wanting.
    stamp: int = 0
    stamp_received: int = 0
    has_moved: bool = False
    moves: int = 0
    repeats: int = 0
    crawls: int = 0  # In a row.
    last_leap: int = 0
    stamp_span: int = 0  # The sum of the sound steps,
    arrival_span: int = 0  # and that of their arrivals.
    distrust: int = 0  # While it is not 0, the stamps count as broken. It counts down to 0.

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


def time_source(name: str, has_stamps: bool) -> int:
    return TIME_SOURCES.index(name) if has_stamps else RECEIPT


@kernel
def choose_clock(clocks: Clocks, stamp: int, now: int) -> int:
    """Under AUTO, choose between stamps and receipt. Returns whether the choice changed."""
    was_on_receipt = clocks.on_receipt
    if stamp != 0 and stamp != clocks.stamp:
        clocks.has_moved = clocks.stamp != 0
        if clocks.has_moved:
            _compare_steps(clocks, stamp - clocks.stamp, now - clocks.stamp_received)
        clocks.stamp, clocks.stamp_received = stamp, now
        clocks.moves += 1
        if clocks.distrust:
            clocks.on_receipt, clocks.repeats = True, 0
        elif not was_on_receipt or (
            clocks.moves >= EVIDENCE or (clocks.repeats < EVIDENCE and not clocks.has_moved)
        ):
            clocks.on_receipt, clocks.repeats = False, 0
    else:
        clocks.moves = 0
        clocks.repeats += 1
        # A sensor may send each stamp a few times, so a stamp that once moved gets some time.
        frozen = not clocks.has_moved or now - clocks.stamp_received > FROZEN_TIME
        if clocks.stamp == 0 or (frozen and clocks.repeats >= EVIDENCE):
            clocks.on_receipt = True
    if clocks.on_receipt == was_on_receipt:
        return SAME
    clocks.left_at = clocks.left_at or now
    return CHANGED_IN_TIME if clocks.distrust < 0 else CHANGED


@kernel
def _compare_steps(clocks: Clocks, step: int, arrival: int) -> None:
    """Distrust stamps that crawl, or that keep real time and yet leap again and again."""
    leap = step - arrival
    if step * 1.0 * CRAWL < arrival and step > 0 and not clocks.repeats:
        clocks.crawls += 1
        if clocks.crawls >= 2 and clocks.distrust >= 0:
            clocks.distrust = PROBATION
    elif abs(step) < LEAP or abs(leap) < LEAP:
        clocks.crawls = 0
        clocks.stamp_span += step
        clocks.arrival_span += arrival
        clocks.distrust -= clocks.distrust > 0
    elif abs(leap + clocks.last_leap) < LEAP:  # Back from one stray stamp.
        clocks.last_leap = 0
    else:
        keeps_time = abs(clocks.stamp_span - clocks.arrival_span) < 0.05 * clocks.arrival_span
        if keeps_time and (clocks.last_leap or abs(leap + COUNTER_SPAN) < LEAP // 4):
            clocks.distrust = -1  # For good: between the leaps such stamps look sound.
        clocks.last_leap = leap


@kernel
def receipt_time(clocks: Clocks, now: int, resolution: int) -> int:
    """Place an unstamped sample between the readings of a clock that last jumped by `resolution`.

    Several samples may share one reading of a simulated clock. A least-squares line through the
    readings spreads them out again, and never strays further than the clock's own step.
    """
    if resolution == 0:
        return now
    if now != clocks.reading:  # One long jump is a stall, and does not make the clock coarser.
        clocks.reading = now
        clocks.clock_step = (
            min(resolution, 2 * clocks.clock_step) if clocks.clock_step else resolution
        )
    middle = now + clocks.clock_step // 2
    miss = (middle - clocks.fitted) - clocks.fitted_period
    if clocks.fitted_count == 0 or (clocks.fitted_count > 1 and abs(miss) > 1.5 * resolution):
        clocks.fitted = middle
        clocks.fitted_period = 0.0
        clocks.fitted_count = 1
        return middle
    k = clocks.fitted_count = min(clocks.fitted_count + 1, 400)
    if k > 2:
        miss = max(-1.5 * clocks.clock_step, min(miss, 1.5 * clocks.clock_step))
    clocks.fitted += int(clocks.fitted_period + miss * (4 * k - 2) / (k * (k + 1)))
    clocks.fitted_period += miss * 6 / (k * (k + 1))
    return clocks.fitted


@kernel
def relate_clocks(clocks: Clocks, time: int, now: int, resolution: int, fresh: bool) -> None:
    """Decide whether the sample's age is real, to be predicted across, or two clocks' offset."""
    latency = now - time
    was_behind = clocks.behind
    clocks.behind = False
    if latency < -SAME_CLOCK_LATENCY - resolution:
        clocks.own_clock = True
    elif latency <= SAME_CLOCK_LATENCY:
        clocks.own_clock = False
    elif fresh:
        clocks.own_clock = True
    elif not clocks.own_clock and latency > 2 * SAME_CLOCK_LATENCY:
        if not was_behind:
            clocks.behind_since = now
        clocks.behind = now - clocks.behind_since < BACKLOG_TIME
        clocks.own_clock = not clocks.behind
    # No sample is from the future, but a coarse clock may read one step less than its stamp.
    early = latency + resolution
    clocks.offset = latency if clocks.own_clock else early if early < 0 else 0
