"""Even out the stamps of a regular sensor whose samples were stamped as they arrived.

Stamps alone cannot tell that from a sensor that really is irregular, so the signal votes: is it
smoother against the stamps, or against the samples' numbers? Times are in ns.
"""

from dataclasses import dataclass

from fter_ros.core.arrays import Vector
from fter_ros.core.compiled import kernel
from fter_ros.stream.screen.trend import expected

LINE_MEMORY = 2000  # Samples. The period scales the derivatives, so it must be steady.
JITTER_MEMORY = 100
EVEN_ENOUGH = 0.02  # Of a period.
STRIDE_MEMORY = 4
VOTE_MEMORY = 16
MAJORITY = 0.5
TIGHT = 20.0  # Samples in a clump are this many times nearer than usual.
TIGHT_SHARE = 0.2  # Of the samples. Random times have 5% so near.
LATE_AT_MOST = 12.0  # Jitters.
OFF_LINE = 10  # Samples in a row, after which the rate may have changed.
LATENCY_LEAK = 0.02


@dataclass
class Stamps:
    # A least-squares line through the stamps, against the samples' numbers.
    samples: int = 0
    period: float = 0.0
    late: float = 0.0  # The latest stamp, from the line.
    jitter: float = 0.0  # The mean size of that.
    drift: float = 0.0  # Its recent mean, which a lost sample raises by a period.
    off_line: int = 0

    interval: float = 0.0  # The stamps' plain mean step.
    mean_gap: float = 0.0  # Over the same samples as the axes' strides.
    tight: float = 0.0  # The share of samples in clumps.
    vote: float = 0.0  # From −1, for the stamps, to 1, for even steps.
    are_steadied: bool = False
    latency: int = 0  # How long before its stamp the latest sample was taken.
    periods: int = 1  # From the sample before it.


@kernel
def forget_stamps(stamps: Stamps) -> None:
    stamps.samples, stamps.are_steadied = 0, False
    stamps.vote = stamps.tight = stamps.period = stamps.late = stamps.drift = 0.0


@kernel
def steady_step(stamps: Stamps, axes: Vector, slot: int, gap: int, waited: int) -> int:
    """Return the time since the previous sample, which was `waited` after the last one learnt."""
    periods = stamps.periods = (
        _periods(stamps, axes, slot, gap, waited) if stamps.samples > 8 else 1
    )
    _extend_line(stamps, gap, periods)
    if stamps.jitter > EVEN_ENOUGH * stamps.period or stamps.are_steadied or periods > 1:
        _look_for_clumps(stamps, gap)
    else:
        stamps.interval = stamps.period
    if not stamps.are_steadied:
        step, stamps.latency = gap + stamps.latency, 0
        return step
    step = max(1, int(periods * stamps.period))
    # No sample arrives before it is taken, so the earliest arrivals mark the sensor's clock.
    stamps.latency = max(0, int((stamps.latency + gap - step) * (1.0 - LATENCY_LEAK)))
    return step


@kernel
def longest_wait(stamps: Stamps) -> int:
    """Return the longest gap between two clumps that loses no sample."""
    return int((2.0 * stamps.period + LATE_AT_MOST * stamps.jitter) * stamps.are_steadied)


@kernel
def vote_on_stamps(stamps: Stamps, axes: Vector, gap: int, grid: float) -> None:
    """Weigh the step that the axes have just learnt, `gap` by the stamps."""
    if stamps.jitter <= EVEN_ENOUGH * stamps.period and not stamps.are_steadied:
        stamps.mean_gap = 0.0
        return
    is_first = stamps.mean_gap <= 0.0
    if is_first:
        stamps.mean_gap = max(gap / stamps.periods, stamps.period / 2)
    is_uneven = abs(gap - stamps.periods * stamps.mean_gap) > EVEN_ENOUGH * stamps.period
    for axis in axes:
        if is_first:
            axis.stride = axis.change
        stamped = axis.change - axis.stride * gap / stamps.mean_gap
        even = axis.change - axis.stride * stamps.periods
        # Acceleration makes both miss alike for a while, so their changes are compared.
        by_stamps, by_numbers = abs(stamped - axis.stamped_miss), abs(even - axis.even_miss)
        axis.stamped_miss, axis.even_miss = stamped, even
        axis.stride += (axis.change / stamps.periods - axis.stride) / STRIDE_MEMORY
        axis.roughness += (min(by_stamps, by_numbers) - axis.roughness) / VOTE_MEMORY
        if is_uneven and abs(by_stamps - by_numbers) > axis.roughness:
            # A topic that is published at each count has even steps, whatever its speed.
            is_count = abs(axis.change) < 1.5 * grid and gap > stamps.period / 4
            ballot = -1.0 if by_numbers > by_stamps or is_count else 1.0
            stamps.vote += (ballot - stamps.vote) / VOTE_MEMORY
    stamps.mean_gap += (gap / stamps.periods - stamps.mean_gap) / STRIDE_MEMORY
    stamps.mean_gap = max(stamps.mean_gap, 1.0)


@kernel
def _look_for_clumps(stamps: Stamps, gap: int) -> None:
    """Decide whether to steady. Tight clumps count against the stamps until the signal objects."""
    n = stamps.samples
    if 1 < n < JITTER_MEMORY and gap > 2.5 * TIGHT * stamps.interval:  # It began in a clump.
        stamps.tight = 1.0
    stamps.interval += (gap - stamps.interval) / min(n, JITTER_MEMORY)
    stamps.tight += ((gap * TIGHT < stamps.interval) - stamps.tight) / (2 * VOTE_MEMORY)
    if not stamps.are_steadied and stamps.period < 0.6 * stamps.interval:
        stamps.period = stamps.jitter = stamps.interval  # The gaps were taken for losses.
        stamps.samples, stamps.late = min(n, OFF_LINE), 0.0
    lead = stamps.vote + MAJORITY * min(stamps.tight / TIGHT_SHARE, 1.5)
    stamps.are_steadied = lead > (MAJORITY / 4 if stamps.are_steadied else MAJORITY)


@kernel
def _periods(stamps: Stamps, axes: Vector, slot: int, gap: int, waited: int) -> int:
    """Return 1 and the number of samples that were lost, as the stamps or the signal show it."""
    period = stamps.period
    elapsed = (stamps.late + gap) / period
    if stamps.drift > 0.6 * period and stamps.samples > JITTER_MEMORY // 2:  # One went unnoticed.
        stamps.drift -= period
        return 2
    if elapsed < 1.5 - stamps.jitter / period:
        return 1
    if stamps.jitter < 0.1 * period or elapsed > 2.0 + LATE_AT_MOST * stamps.jitter / period:
        return max(1, int(min(elapsed, 1e9) + 0.5))
    for axis in axes:
        stride = axis.slope * period * 1e-9
        if abs(stride) > 8.0 * axis.scatter:
            moved = 1.0 + (axis.values[slot] - expected(axis, (waited + period) * 1e-9)) / stride
            return int(moved + 0.5) if 1.5 < moved < 0.7 + (stamps.latency + gap) / period else 1
    return 1


@kernel
def _extend_line(stamps: Stamps, gap: int, periods: int) -> None:
    stamps.samples += 1
    n = min(stamps.samples, LINE_MEMORY)
    late = stamps.late + gap - periods * stamps.period
    stamps.period = max(stamps.period + late * 6.0 / ((n + 1) * (n + 2) * periods), 1.0)
    stamps.late = late * n * (n - 1) / ((n + 1) * (n + 2))
    jitter = stamps.jitter / stamps.period
    stamps.drift += (late - stamps.drift) / (4.0 + 200.0 * jitter * jitter)
    is_on_line = abs(late) < 3.0 * stamps.jitter + 0.3 * stamps.period and periods == 1
    stamps.jitter += (abs(stamps.late) - stamps.jitter) / min(n, JITTER_MEMORY)
    # A backlog that drains is no change of rate.
    stamps.off_line = 0 if is_on_line or gap < stamps.period / 8 else stamps.off_line + 1
    if stamps.off_line == OFF_LINE:
        stamps.samples, stamps.off_line = max(n // 8, 4), 0
