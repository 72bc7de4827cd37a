"""Rough error bars for the four schemes, from their residual z_0 − g."""

from fter_ros.core.arrays import Vector
from fter_ros.core.compiled import kernel

RESIDUAL_MEMORY = 50  # Samples.
MARGIN = 1.5  # Measured: with it, two bars cover about nine errors in ten on a noisy sine.
SMALLEST, LARGEST = 1e-150, 1e150  # Their squares are numbers, too.


@kernel
def mean_residual(mean: float, residual: float, samples: int) -> float:
    return mean + (abs(residual) - mean) / (
        samples if samples < RESIDUAL_MEMORY else RESIDUAL_MEMORY
    )


@kernel
def time_scale(residual: float, lipschitz: float, dt: float, width: int) -> float:
    """Levant's accuracy: a residual of L · T^(n+1) leaves about L · T^(n+1−i) in z_i. This is T."""
    return float(max(dt, (residual / lipschitz) ** (1.0 / width)))


@kernel
def write_error_bars(
    residual: float, lipschitz: float, dt: float, horizon: float, out: Vector, at: int, width: int
) -> None:
    scale = time_scale(residual, lipschitz, dt, width) + abs(horizon) / 2
    bar = MARGIN * lipschitz
    for i in range(width - 1, -1, -1):
        bar *= scale
        out[at + i] = max(bar, SMALLEST) if bar < LARGEST else LARGEST
