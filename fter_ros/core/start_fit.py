"""A least-squares polynomial through the first samples, which a scheme then starts from."""

import math
from dataclasses import dataclass, field

from fter_ros.core.arrays import Vector
from fter_ros.core.compiled import kernel
from fter_ros.core.step import taylor

SIZE = 4  # A cubic at most.
UNKNOWN = 1e9  # The variance before any sample, in units of the noise's.
MOST_SAMPLES = 1000
# Motion at the bound L biases a fit of k samples over the time T as much as the noise σ scatters
# it once L · T^(n+1) · √k is about this many σ.
BALANCE = 300.0
STANDS_OUT = 4.0  # Standard errors.


@dataclass
class StartFit:
    samples: int = 0  # 0: the fit is over.
    size: int = 0
    unit: float = 0.0  # Of time in z and in the covariance, in seconds.
    elapsed: float = 0.0
    squares: float = 0.0
    known_noise: float = 0.0  # From before a restart. A few samples may well look cleaner.
    z: list[float] = field(default_factory=lambda: [0.0] * SIZE)
    covariance: list[float] = field(default_factory=lambda: [0.0] * SIZE**2)  # By rows.


@kernel
def begin_fit(fit: StartFit, value: float, order: int) -> None:
    fit.samples, fit.size, fit.elapsed, fit.squares = 1, min(order + 1, SIZE), 0.0, 0.0
    for i in range(SIZE):
        fit.z[i] = 0.0
        for j in range(SIZE):
            fit.covariance[SIZE * i + j] = UNKNOWN if 0 < i == j < fit.size else 0.0
    fit.z[0], fit.covariance[0] = value, 1.0


@kernel
def extend_fit(fit: StartFit, value: float, dt: float) -> None:
    """Add a sample, as a Kalman filter with no process noise does."""
    if fit.samples == 1:
        fit.unit = dt
    fit.samples += 1
    fit.elapsed += dt
    z, p, h = fit.z, fit.covariance, dt / fit.unit
    for i in range(SIZE):
        z[i] = taylor(z, i, h)
    for along, across in ((1, SIZE), (SIZE, 1)):
        for line in range(SIZE):
            for i in range(SIZE):
                factor = 1.0
                for j in range(i + 1, SIZE):
                    factor *= h / (j - i)
                    p[line * across + i * along] += factor * p[line * across + j * along]
    error, variance = value - z[0], p[0] + 1.0
    fit.squares += error * error / variance
    for i in range(SIZE - 1, -1, -1):  # Backwards, since the first row and column are read.
        gain = p[SIZE * i] / variance
        z[i] += gain * error
        for j in range(SIZE - 1, -1, -1):
            p[SIZE * i + j] -= gain * p[j]


@kernel
def write_fit(fit: StartFit, x: Vector, first_z: int, lipschitz: float) -> None:
    """Put into x the derivatives that stand out of the noise, or all once the fit is complete."""
    freedom = fit.samples - fit.size
    reach = lipschitz * fit.elapsed ** (len(x) - first_z) * math.sqrt(fit.samples)
    is_complete = freedom > 1 and reach >= BALANCE * fit_noise(fit)
    x[first_z] = fit.z[0]
    for i in range(1, fit.size):
        derivative = fit.z[i] / fit.unit**i
        stands_out = freedom > 0 and abs(derivative) > STANDS_OUT * fit_error(fit, i)
        x[first_z + i] = derivative if is_complete or stands_out else 0.0
    if is_complete or fit.samples >= MOST_SAMPLES:
        fit.samples = 0


@kernel
def fit_noise(fit: StartFit) -> float:
    """Return the noise's standard deviation, generously while few samples show it."""
    freedom = max(fit.samples - fit.size, 1)
    shown = math.sqrt(abs(fit.squares) / freedom) * (1.0 + 12.0 / freedom**2)
    return max(shown, fit.known_noise)


@kernel
def fit_error(fit: StartFit, i: int) -> float:
    return fit_noise(fit) * math.sqrt(abs(fit.covariance[(SIZE + 1) * i])) / fit.unit**i
