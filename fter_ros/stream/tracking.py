"""Notice that the estimate has lost the signal, as it does when `lipschitz` is too small.

While the differentiator tracks, the residual z_0 − g is noise and jumps about. Once it has lost the
signal, the residual is a piece of that signal, and so it is smooth. The test needs no units, no
noise level and no threshold on size, and a spike counts for no more than any other sample.
"""

from dataclasses import dataclass

from fter_ros.core.compiled import kernel

BLOCK = 8_000_000  # ns. Hum and vibration are rough again once averaged over this long.
MEMORY = 2.5e9  # ns
LOST_ABOVE = 0.55  # The share of smooth blocks: 0.17 in white noise, near 1 on a lost signal.
FOUND_BELOW = 0.4


@dataclass
class Tracking:
    lost: bool = False
    smooth_share: float = 0.0
    block_start: int = 0
    block_sum: float = 0.0
    block_count: int = 0
    previous_mean: float = 0.0


@kernel
def start_tracking(tracking: Tracking, time: int) -> None:
    tracking.lost = False
    tracking.smooth_share = tracking.block_sum = tracking.previous_mean = 0.0
    tracking.block_start = time
    tracking.block_count = 0


@kernel
def observe_residual(tracking: Tracking, time: int, residual: float, floor: float) -> None:
    """Take one sample's residual. One within `floor` has another cause, and does not count."""
    tracking.block_sum += residual
    tracking.block_count += 1
    elapsed = time - tracking.block_start
    if 0 <= elapsed < BLOCK:
        return
    mean = tracking.block_sum / tracking.block_count
    smooth = abs(mean) > max(floor, 2.0 * abs(mean - tracking.previous_mean))
    weight = min(abs(elapsed) / MEMORY, 0.04)
    tracking.smooth_share += weight * ((1.0 if smooth else 0.0) - tracking.smooth_share)
    tracking.lost = tracking.smooth_share > (FOUND_BELOW if tracking.lost else LOST_ABOVE)
    tracking.previous_mean = mean
    tracking.block_start = time
    tracking.block_sum = 0.0
    tracking.block_count = 0
