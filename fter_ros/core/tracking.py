"""Notice that the estimate has lost the signal because `lipschitz` is too small.

Two tests must agree, and neither needs units or a noise level from the user:

- While the differentiator tracks, the residual z_0 − g is noise and jumps about. Once it has lost
  the signal, the residual is a piece of that signal, and so it is smooth.
- It is smooth, too, while the differentiator settles after a start or a glitch. So the input itself
  must break the bound. A divided difference shows that, over points so far apart that the noise
  cannot account for it.
"""

from fter_ros.core import maths

BLOCK = 8e6  # ns. Hum and vibration are rough again once averaged over this long.
MEMORY = 2.5e9  # ns
LOST_ABOVE = 0.55  # The share of smooth blocks: 0.17 in white noise, near 1 on a lost signal.
FOUND_BELOW = 0.4
UNSETTLED_ABOVE = 0.8  # Worth a warning without the second test, which is slow on slow motion.
EXCESS = 1.5  # How far beyond the bound a divided difference must be.
FIRST_STRIDE = 0.45  # s


class Tracking:
    """Times are in ns."""

    def __init__(self, lipschitz: float, order: int) -> None:
        self.lipschitz, self.order = lipschitz, order
        self.point_times = [0.0] * 14  # The newest first.
        self.differences = [0.0] * 14  # Of each order.
        self.start()

    def start(self) -> None:
        self.lost = False
        self.time = self.block_start = self.block_sum = self.previous_mean = 0.0
        self.blocks = self.block_count = self.points = 0
        self.smooth_share = self.excess_share = self.noise = 0.0
        self.previous_residual = self.previous_change = 0.0
        for k in range(self.order + 2):
            self.differences[k] = self.point_times[k] = 0.0

    def copy_from(self, other: "Tracking") -> None:
        self.lost, self.time, self.noise = other.lost, other.time, other.noise
        self.blocks, self.block_count, self.points = other.blocks, other.block_count, other.points
        self.block_start, self.block_sum = other.block_start, other.block_sum
        self.smooth_share, self.excess_share = other.smooth_share, other.excess_share
        self.previous_mean, self.previous_change = other.previous_mean, other.previous_change
        self.previous_residual = other.previous_residual
        self.point_times[:] = other.point_times
        self.differences[:] = other.differences

    def is_unsettled(self) -> bool:
        return self.smooth_share > UNSETTLED_ABOVE

    def add(self, elapsed: float, residual: float) -> bool:
        """Take one sample's residual. Returns whether it ends a block, which `judge` must see."""
        self.time += elapsed
        self.block_sum += residual
        self.block_count += 1
        return self.time - self.block_start >= BLOCK

    def judge(self, value: float, residual: float, floor: float) -> None:
        """Update `lost`. A residual within `floor` has another cause, and does not count."""
        floor += 1e-12 * abs(value)  # Rounding.
        weight = min((self.time - self.block_start) / MEMORY, 0.04)
        mean = self.block_sum / self.block_count
        smooth = abs(mean) > max(floor, 2.0 * abs(mean - self.previous_mean))
        self.smooth_share += weight * ((1.0 if smooth else 0.0) - self.smooth_share)
        self.blocks += 1
        self.previous_mean, self.block_start = mean, self.time
        self.block_sum, self.block_count = 0.0, 0

        change = residual - self.previous_residual
        roughness = abs(change - self.previous_change)
        self.previous_residual, self.previous_change = residual, change
        self.noise += max(weight, 1.0 / self.blocks) * (roughness - self.noise)
        is_clean = self.blocks > 2 and roughness <= 2.0 * self.noise
        if is_clean and (not self.points or self._is_point_due()):
            self._add_point(value)

        if self.lost:
            self.lost = self.smooth_share > FOUND_BELOW
        else:
            self.lost = self.smooth_share > LOST_ABOVE and self.excess_share > 0.5

    def _is_point_due(self) -> bool:
        """The first points come sooner than a tiny bound would need: that is broken by far."""
        stride = (self.time - self.point_times[0]) * 1e-9
        if stride > max(FIRST_STRIDE, 0.06 * self.points):
            return True
        return stride > 0.0 and self.lipschitz >= self._noise_bound(stride)

    def _noise_bound(self, stride: float) -> float:
        """Return the usual size of the difference that noise makes over points this far apart."""
        return self.noise / 4 * maths.pow(2 / stride, self.order + 1)

    def _add_point(self, value: float) -> None:
        """Extend Newton's table. Its k-th difference, times k!, is a mean k-th derivative."""
        times, differences = self.point_times, self.differences
        known = min(self.points, self.order + 1)
        newer, before = self.time, differences[self.order + 1]
        for k in range(known):
            slope = (value - differences[k]) * (k + 1) / ((self.time - times[k]) * 1e-9)
            differences[k], value = value, slope
            times[k], newer = newer, times[k]
        differences[known], times[known] = value, newer
        self.points += 1
        if known > self.order:
            weight = min((self.time - times[1]) / 1e9, 0.35)
            stride = (self.time - times[known]) * 1e-9 / known
            bound = EXCESS * max(self.lipschitz, self._noise_bound(stride))
            # Slow noise and stairs pass for motion in size, but their differences alternate.
            exceeds = 1.0 if abs(value) > bound and value * before >= 0.0 else 0.0
            self.excess_share += weight * (exceeds - self.excess_share)
