"""Rough error bars for the four schemes, from their residual z_0 − g."""

from fter_ros.core.arrays import Vector
from fter_ros.core.compiled import kernel

RESIDUAL_MEMORY = 50  # Samples.
SMALLEST, LARGEST = 1e-150, 1e150  # Their squares are numbers, too.


@kernel
def mean_residual(mean: float, residual: float, samples: int) -> float:
    return mean + (abs(residual) - mean) / min(samples, RESIDUAL_MEMORY)


@kernel
def write_error_bars(
    residual: float, lipschitz: float, dt: float, horizon: float, out: Vector, at: int, width: int
) -> None:
    """Levant's accuracy: a residual of L · T^(n+1) leaves about L · T^(n+1−i) in z_i."""
    time_scale = max(dt, (residual / lipschitz) ** (1.0 / width)) + abs(horizon) / 2
    bar = lipschitz
    for i in range(width - 1, -1, -1):
        bar *= time_scale
        out[at + i] = max(bar, SMALLEST) if bar < LARGEST else LARGEST
