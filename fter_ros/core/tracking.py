"""Notice that the estimate has lost the signal because `lipschitz` is too small.

Two tests must agree, and neither needs units or a noise level from the user:

- While the differentiator tracks, the residual z_0 − g is noise and jumps about. Once it has lost
  the signal, the residual is a piece of that signal, and so it is smooth.
- It is smooth, too, while the differentiator settles after a start or a glitch. So the input itself
  must break the bound. A divided difference shows that, over points so far apart that the noise
  cannot account for it.
"""

from dataclasses import dataclass, field

from fter_ros.core.compiled import kernel
from fter_ros.core.gains import MAX_TOTAL_ORDER

BLOCK = 8_000_000  # ns. Hum and vibration are rough again once averaged over this long.
MEMORY = 2.5e9  # ns
LOST_ABOVE = 0.55  # The share of smooth blocks: 0.17 in white noise, near 1 on a lost signal.
FOUND_BELOW = 0.4
UNSETTLED_ABOVE = 0.8  # Worth a warning without the second test, which is slow on slow motion.
EXCESS = 1.5  # How far beyond the bound a divided difference must be.
FIRST_STRIDE = 0.45  # s
_POINTS = MAX_TOTAL_ORDER + 2


@dataclass
class Tracking:
    lost: bool = False
    blocks: int = 0
    block_start: int = 0
    block_sum: float = 0.0
    block_count: int = 0
    previous_mean: float = 0.0
    smooth_share: float = 0.0

    previous_residual: float = 0.0
    previous_change: float = 0.0
    noise: float = 0.0
    points: int = 0
    point_times: list[int] = field(default_factory=lambda: [0] * _POINTS)  # The newest first.
    differences: list[float] = field(default_factory=lambda: [0.0] * _POINTS)  # Of each order.
    excess_share: float = 0.0


@kernel
def start_tracking(tracking: Tracking, time: int) -> None:
    tracking.lost = False
    tracking.blocks = tracking.block_count = tracking.points = 0
    tracking.smooth_share = tracking.excess_share = tracking.noise = 0.0
    tracking.block_sum = tracking.previous_mean = 0.0
    tracking.previous_residual = tracking.previous_change = 0.0
    tracking.block_start = time
    for k in range(len(tracking.differences)):
        tracking.differences[k] = 0.0


@kernel
def add_residual(tracking: Tracking, time: int, residual: float) -> bool:
    """Take one sample's residual. Returns whether it ends a block, which `judge_block` must see."""
    tracking.block_sum += residual
    tracking.block_count += 1
    return not 0 <= time - tracking.block_start < BLOCK


@kernel
def judge_block(
    tracking: Tracking,
    time: int,
    value: float,
    residual: float,
    floor: float,
    lipschitz: float,
    order: int,
) -> None:
    """Update `lost`. A residual within `floor` has another cause, and does not count."""
    weight = min(abs(time - tracking.block_start) / MEMORY, 0.04)
    mean = tracking.block_sum / tracking.block_count
    smooth = abs(mean) > max(floor, 2.0 * abs(mean - tracking.previous_mean))
    tracking.smooth_share += weight * ((1.0 if smooth else 0.0) - tracking.smooth_share)
    tracking.blocks += 1
    tracking.previous_mean = mean
    tracking.block_start = time
    tracking.block_sum = 0.0
    tracking.block_count = 0

    change = residual - tracking.previous_residual
    roughness = abs(change - tracking.previous_change)
    tracking.previous_residual, tracking.previous_change = residual, change
    tracking.noise += max(weight, 1.0 / tracking.blocks) * (roughness - tracking.noise)
    stride = (time - tracking.point_times[0]) * 1e-9
    # The first points come sooner than a tiny bound would need, since that is broken by far.
    is_far = stride > max(FIRST_STRIDE, 0.06 * tracking.points) or (
        stride > 0.0 and lipschitz >= _noise_bound(tracking, stride, order)
    )
    is_clean = tracking.blocks > 2 and roughness <= 2.0 * tracking.noise
    if is_clean and (is_far or not tracking.points):
        _add_point(tracking, time, value, lipschitz, order)

    if tracking.lost:
        tracking.lost = tracking.smooth_share > FOUND_BELOW
    else:
        tracking.lost = tracking.smooth_share > LOST_ABOVE and tracking.excess_share > 0.5


@kernel
def _noise_bound(tracking: Tracking, stride: float, order: int) -> float:
    """Return the usual size of the difference that noise makes over points this far apart."""
    return tracking.noise / 4 * (2 / stride) ** (order + 1)


@kernel
def _add_point(tracking: Tracking, time: int, value: float, lipschitz: float, order: int) -> None:
    """Extend Newton's table. Its k-th difference, times k!, is a mean of the k-th derivative."""
    times, differences = tracking.point_times, tracking.differences
    known = min(tracking.points, order + 1)
    newer, before = time, differences[order + 1]
    for k in range(known):
        slope = (value - differences[k]) * (k + 1) / ((time - times[k]) * 1e-9)
        differences[k], value = value, slope
        times[k], newer = newer, times[k]
    differences[known], times[known] = value, newer
    tracking.points += 1
    if known > order:
        weight = min((time - times[1]) / 1e9, 0.35)
        stride = (time - times[known]) * 1e-9 / known
        bound = EXCESS * max(lipschitz, _noise_bound(tracking, stride, order))
        # Slow noise and stairs pass for motion in size, but their differences alternate in sign.
        exceeds = 1.0 if abs(value) > bound and value * before >= 0.0 else 0.0
        tracking.excess_share += weight * (exceeds - tracking.excess_share)
