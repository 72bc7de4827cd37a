"""Even out the stamps of a regular sensor whose samples were stamped as they arrived.

Stamps alone cannot tell that from a sensor that really is irregular, so the signal votes: is it
smoother against the stamps, or against the samples' numbers? Times are in ns.
"""

from dataclasses import dataclass

from fter_ros.core.arrays import Vector
from fter_ros.core.compiled import kernel

LINE_MEMORY = 2000  # Samples. The period scales the derivatives, so it must be steady.
JITTER_MEMORY = 100
FEW = 10  # Samples: enough for a first line, and to show that the rate has changed.
EVEN_ENOUGH = 0.02  # Of a period.
LATE_AT_MOST = 12.0  # Jitters.
LATENCY_FADE = 0.98  # For each sample, so that a wrong period cannot add up.
TIGHT = 20.0  # Samples in a clump are this many times nearer than usual.
LOOSE = 4.0  # The same, once the signal has shown that the stamps are wrong.
TIGHT_SHARE = 0.2  # Of the samples. Random times have 5% so near.
STRIDE_MEMORY = 4
VOTE_MEMORY = 16
MAJORITY = 0.5
CLUMPY = 0.6  # The unevenness from which lateness says nothing of a loss.
SLIP_MEMORY = 1000
SLIP_COST = 100.0  # One lost sample, noticed late, spoils as much as so many of jitter T.


@dataclass
class Stamps:
    # A least-squares line through the stamps, against the samples' numbers.
    samples: int = 0
    period: float = 0.0
    late: float = 0.0  # The latest stamp, from the line.
    jitter: float = 0.0  # The mean size of that.
    off_line: int = 0  # Samples in a row.

    interval: float = 0.0  # The plain mean of the gaps.
    unevenness: float = 0.0  # The mean distance of a gap from the period, in periods.
    tight: float = 0.0  # The share of samples in clumps.
    # The time and the periods since the last clump ended, and from the first end to that one.
    clump_time: int = 0
    clump_periods: int = 0
    ends_time: float = 0.0
    ends_periods: float = 0.0
    mean_gap: float = 0.0  # Over the same samples as the axes' strides.
    vote: float = 0.0  # From −1, for the stamps, to 1, for even steps.
    are_steadied: bool = False
    calm: int = 0  # Samples in a row with nothing to vote on.

    periods: int = 1  # From the sample before to the latest. 0: a slip was made up for.
    late_in_a_row: int = 0
    slips: float = 0.0  # The share of samples that were lost, and noticed only some samples later.
    lateness: float = 0.0  # Of the latest stamp, over the earliest that a stamp comes.
    latency: int = 0  # The same while the stamps are steadied, and else 0.


@kernel
def forget_stamps(stamps: Stamps) -> None:
    stamps.samples, stamps.are_steadied = 0, False
    stamps.vote = stamps.tight = stamps.period = stamps.late = stamps.lateness = 0.0


@kernel
def steady_step(stamps: Stamps, axes: Vector, slot: int, gap: int, waited: int) -> int:
    """Return the time since the previous sample, which was `waited` after the last one learnt."""
    period = stamps.period
    if stamps.are_steadied or stamps.mean_gap or not 0.5 * period < gap < 1.5 * period:
        stamps.calm = 0
    elif stamps.calm < FEW or stamps.samples < JITTER_MEMORY:
        stamps.calm += 1
    else:  # The usual case, which must be quick: the signal hides what jitter there is.
        stamps.jitter += (abs(gap - period) - stamps.jitter) / JITTER_MEMORY
        return gap
    periods = 1
    is_known = stamps.samples > (JITTER_MEMORY if stamps.tight > TIGHT_SHARE else FEW)
    if stamps.lateness + gap > 1.5 * period and is_known:
        periods = _periods(stamps, axes, slot, gap, waited)
    stamps.periods = periods
    if _has_slipped(stamps, axes, gap - (periods - 1) * period):
        periods, stamps.periods = periods + 1, 0
    _extend_line(stamps, gap, periods)
    _decide(stamps, gap)
    if stamps.tight > (TIGHT_SHARE if stamps.ends_periods else 2.5 * TIGHT_SHARE):
        # Until the clumps' ends give a period, the gap after a clump only looks like a loss.
        _time_clump_ends(stamps, gap, periods if stamps.ends_periods else 1)
    else:
        stamps.clump_periods, stamps.ends_time, stamps.ends_periods = 0, 0.0, 0.0
    if not stamps.are_steadied:
        step, stamps.latency = gap + stamps.latency, 0
        return step
    stamps.latency = int(stamps.lateness)
    return int(periods * stamps.period) or 1


@kernel
def longest_wait(stamps: Stamps) -> int:
    """Return the longest gap between two clumps that loses no sample."""
    return int(2.0 * stamps.period + LATE_AT_MOST * stamps.jitter) if stamps.are_steadied else 0


@kernel
def vote_on_stamps(stamps: Stamps, axes: Vector, gap: int, grid: float) -> None:
    """Weigh the step that the axes have just learnt, `gap` by the stamps."""
    period, jitter = stamps.period, stamps.jitter
    shows = False  # Whether the signal moves enough within the jitter to show anything.
    if jitter > EVEN_ENOUGH * period:
        for axis in axes:
            shows |= abs(axis.slope) * jitter * 4e-9 > axis.scatter
    if not shows:
        stamps.mean_gap = 0.0
        return
    is_first = not stamps.mean_gap
    if is_first:
        stamps.mean_gap = max(gap / stamps.periods, period / 2)
    is_uneven = abs(gap - stamps.periods * stamps.mean_gap) > EVEN_ENOUGH * period
    for axis in axes:
        if is_first:
            axis.stride, axis.stamped_miss, axis.even_miss = axis.change / stamps.periods, 0.0, 0.0
        stamped = axis.change - axis.stride * gap / stamps.mean_gap
        even = axis.change - axis.stride * stamps.periods
        # Acceleration makes both miss alike for a while, so their changes are compared.
        by_stamps, by_numbers = abs(stamped - axis.stamped_miss), abs(even - axis.even_miss)
        axis.stamped_miss, axis.even_miss = stamped, even
        axis.stride += (axis.change / stamps.periods - axis.stride) / STRIDE_MEMORY
        least = by_stamps if by_stamps < by_numbers else by_numbers
        axis.roughness += (least - axis.roughness) / VOTE_MEMORY
        if is_uneven and not is_first and abs(by_stamps - by_numbers) > axis.roughness:
            # A topic that is published at each count has even steps, whatever its speed.
            is_count = abs(axis.change) < 1.5 * grid and gap > period / 4
            ballot = -1.0 if by_numbers > by_stamps or is_count else 1.0
            stamps.vote += (ballot - stamps.vote) / VOTE_MEMORY
    stamps.mean_gap += ((gap + 1) / stamps.periods - stamps.mean_gap) / STRIDE_MEMORY


@kernel
def _periods(stamps: Stamps, axes: Vector, slot: int, gap: int, waited: int) -> int:
    """Return 1 plus the number of samples that were lost, as the stamps or the signal show it."""
    period = stamps.period
    most = min((stamps.lateness + gap) / period, 1e9)  # No sample arrives before it is taken.
    if stamps.unevenness < 0.1 or most > 2.0 + LATE_AT_MOST * stamps.jitter / period:
        return max(1, int(most - stamps.unevenness + 0.5))
    for axis in axes:
        stride, noise = axis.slope * period * 1e-9, axis.scatter
        if stamps.mean_gap and not stamps.are_steadied:  # The forecast is spoilt by the stamps.
            stride, noise = axis.change / max(stamps.periods, 1), axis.roughness / 2
        if abs(stride) > 8.0 * noise and abs(axis.change - axis.previous_change) < abs(stride) / 3:
            moved = (axis.values[slot] - axis.last) / stride - waited / period
            stamps.late_in_a_row *= moved > 1.3
            return int(moved + 0.5) if 1.7 < moved < most + 0.7 else 1
    return 1


@kernel
def _has_slipped(stamps: Stamps, axes: Vector, gap: float) -> bool:
    """Tell whether the stamps have been a period late for too long to be merely late."""
    stamps.slips *= 1.0 - 1.0 / SLIP_MEMORY
    is_late = (
        stamps.lateness + gap > 1.7 * stamps.period and stamps.late + gap > 1.3 * stamps.period
    )
    if not is_late or stamps.unevenness > CLUMPY:
        stamps.late_in_a_row = 0
        return False
    stamps.late_in_a_row += 1
    if stamps.late_in_a_row < 3.0 + 60.0 * stamps.unevenness**3:
        return False
    stamps.late_in_a_row = 0
    for axis in axes:  # A slip does harm as far as the signal moves.
        if axis.peak_speed:
            share = min(abs(axis.slope) / axis.peak_speed, 1.0)
            stamps.slips += share * share / (len(axes) * SLIP_MEMORY)
    return True


@kernel
def _extend_line(stamps: Stamps, gap: int, periods: int) -> None:
    n = stamps.samples = stamps.samples + 1 if stamps.samples < LINE_MEMORY else LINE_MEMORY
    period = stamps.period
    excess = gap - periods * period
    late, scale = stamps.late + excess, 1.0 / ((n + 1) * (n + 2))
    lateness = (stamps.lateness + excess) * (1.0 if stamps.ends_periods else LATENCY_FADE)
    stamps.lateness = lateness if lateness > 0.0 and n > 1 else 0.0
    stamps.period = period + late * 6.0 * scale / periods
    if stamps.period < 1.0:
        stamps.period = 1.0
    stamps.late = late * n * (n - 1) * scale
    is_on_line = abs(late) < 3.0 * stamps.jitter + 0.3 * period and periods == 1
    rate = 1.0 / n if n < JITTER_MEMORY else 1.0 / JITTER_MEMORY
    stamps.jitter += rate * (abs(stamps.late) - stamps.jitter)
    uneven = abs(excess) / period if abs(excess) < period else 1.0
    stamps.unevenness += rate * (uneven * (n > 1) - stamps.unevenness)
    # A backlog that drains is no change of rate.
    stamps.off_line = 0 if is_on_line or gap < period / 8 else stamps.off_line + 1
    if stamps.off_line == FEW:
        stamps.samples, stamps.off_line = max(n // 8, 4), 0


@kernel
def _time_clump_ends(stamps: Stamps, gap: int, periods: int) -> None:
    """The last sample of a clump is hardly late, so those give the period much sooner."""
    if gap > stamps.interval / 4:
        fade = 1.0 - min(stamps.clump_periods / min(8 * stamps.samples, LINE_MEMORY), 1.0)
        stamps.ends_time = fade * stamps.ends_time + stamps.clump_time * (stamps.clump_periods > 0)
        stamps.ends_periods = fade * stamps.ends_periods + stamps.clump_periods
        stamps.clump_time, stamps.clump_periods = gap, periods
        at_end = stamps.lateness - (gap - periods * stamps.period)
        stamps.lateness -= max(at_end, 0.0) / 4  # What is left then is mostly error.
    elif stamps.clump_periods:
        stamps.clump_time += gap
        stamps.clump_periods += periods
    if stamps.ends_periods >= FEW:
        stamps.period = max(stamps.ends_time / stamps.ends_periods, 1.0)


@kernel
def _decide(stamps: Stamps, gap: int) -> None:
    """Tight clumps count against the stamps, until the signal objects."""
    n, interval = stamps.samples, stamps.interval
    if n < JITTER_MEMORY:
        if n > 1 and gap > 2.5 * TIGHT * interval:  # It began in a clump.
            stamps.tight = 1.0
        stamps.interval += (gap - interval) / n
    else:  # One dropout at most doubles the mean, so that it cannot pass for clumps.
        stamps.interval += min(gap / JITTER_MEMORY, max(interval, stamps.period))
        stamps.interval -= interval / JITTER_MEMORY
    is_tight = gap * (LOOSE if stamps.are_steadied else TIGHT) < stamps.interval
    stamps.tight += (is_tight - stamps.tight) / (2 * VOTE_MEMORY)
    if stamps.period < 0.4 * stamps.interval:  # Gaps between clumps were taken for losses.
        stamps.period = stamps.jitter = stamps.interval
        stamps.samples, stamps.late, stamps.unevenness = min(n, FEW), 0.0, 1.0
    clumps = stamps.tight / TIGHT_SHARE if stamps.tight < 1.5 * TIGHT_SHARE else 1.5
    needed = MAJORITY / 4 if stamps.are_steadied else MAJORITY
    pays = SLIP_COST * stamps.slips <= stamps.unevenness * stamps.unevenness
    stamps.are_steadied = pays and stamps.vote + MAJORITY * clumps > needed
