"""Rough error bars for the four schemes, from their residual z_0 − g."""

from fter_ros.core import maths

MEMORY = 50  # Samples.
MARGIN = 1.5  # Measured: with it, two bars cover about nine errors in ten on a noisy sine.
SMALLEST, LARGEST = 1e-150, 1e150  # Their squares are numbers, too.


class ErrorBars:
    def __init__(self, lipschitz: float, width: int, dt: float) -> None:
        self.lipschitz, self.width, self.dt = lipschitz, width, dt
        self.samples = 0
        self.residual = 0.0  # Its mean size.

    def copy_from(self, other: "ErrorBars") -> None:
        self.samples, self.residual, self.dt = other.samples, other.residual, other.dt

    def add(self, residual: float) -> None:
        self.samples += 1
        self.residual += (abs(residual) - self.residual) / min(self.samples, MEMORY)

    def time_scale(self) -> float:
        """Return T. By Levant, a residual of L · T^(n+1) leaves about L · T^(n+1−i) in z_i."""
        return max(self.dt, maths.pow(self.residual / self.lipschitz, 1.0 / self.width))

    def write(self, horizon: float, bars: list[float]) -> None:
        scale = self.time_scale() + abs(horizon) / 2
        bar = MARGIN * self.lipschitz
        for i in range(self.width - 1, -1, -1):
            bar *= scale
            bars[i] = max(bar, SMALLEST) if bar < LARGEST else LARGEST
