"""A least-squares polynomial through the first samples, which a scheme then starts from."""

from fter_ros.core import maths
from fter_ros.core.step import SchemeState

SIZE = 4  # A cubic at most.
UNKNOWN = 1e9  # The variance before any sample, in units of the noise's.
UNKNOWN_ERROR = 1e15  # Of a derivative that too few samples have shown.
MOST_SAMPLES = 1000
# Motion at the bound L biases a fit of k samples over the time T as much as the noise σ scatters
# it once L · T^(n+1) · √k is about this many σ.
BALANCE = 300.0
STANDS_OUT = 4.0  # Standard errors.


class StartFit:
    def __init__(self, order: int) -> None:
        self.size = min(order + 1, SIZE)
        self.samples = 0  # 0: the fit is over.
        self.unit = 0.0  # Of time in z and in the covariance, in seconds.
        self.elapsed = self.squares = 0.0
        self.known_noise = 0.0  # From before a restart. A few samples may well look cleaner.
        self.z = [0.0] * 4
        self.covariance = [0.0] * 16  # By rows.

    def copy_from(self, other: "StartFit") -> None:
        self.samples, self.unit, self.elapsed = other.samples, other.unit, other.elapsed
        self.squares, self.known_noise = other.squares, other.known_noise
        self.z[:] = other.z
        self.covariance[:] = other.covariance

    def begin(self, value: float) -> None:
        self.samples, self.elapsed, self.squares = 1, 0.0, 0.0
        for i in range(SIZE):
            self.z[i] = 0.0
            for j in range(SIZE):
                self.covariance[SIZE * i + j] = UNKNOWN if 0 < i == j < self.size else 0.0
        self.z[0], self.covariance[0] = value, 1.0

    def extend(self, value: float, dt: float) -> None:
        """Add a sample, as a Kalman filter with no process noise does."""
        if self.samples == 1:
            self.unit = dt
        self.samples += 1
        self.elapsed += dt
        z, p, h = self.z, self.covariance, dt / self.unit
        for i in range(SIZE):
            total = z[SIZE - 1]
            for j in range(SIZE - 2, i - 1, -1):
                total = z[j] + total * (h / (j - i + 1))
            z[i] = total
        self._advance_covariance(h, 1, SIZE)
        self._advance_covariance(h, SIZE, 1)
        error, variance = value - z[0], p[0] + 1.0
        self.squares += error * error / variance
        for i in range(SIZE - 1, -1, -1):  # Backwards, since the first row and column are read.
            gain = p[SIZE * i] / variance
            z[i] += gain * error
            for j in range(SIZE - 1, -1, -1):
                p[SIZE * i + j] -= gain * p[j]

    def write(self, state: SchemeState) -> None:
        """Set the derivatives that stand out of the noise, or all once the fit is complete."""
        freedom = self.samples - self.size
        reach = state.lipschitz * maths.pow(self.elapsed, state.width) * maths.sqrt(self.samples)
        is_complete = freedom > 1 and reach >= BALANCE * self._noise()
        state.x[state.first_z] = self.z[0]
        for i in range(1, self.size):
            derivative = self.z[i] / maths.pow(self.unit, i)
            stands_out = freedom > 0 and abs(derivative) > STANDS_OUT * self._error(i)
            state.x[state.first_z + i] = derivative if is_complete or stands_out else 0.0
        if is_complete or self.samples >= MOST_SAMPLES:
            self.samples = 0

    def widen(self, bars: list[float]) -> None:
        """A derivative that does not stand out is written as 0, and two bars must cover that."""
        for i in range(self.size):
            is_known = self.samples > self.size or i == 0
            error = STANDS_OUT / 2 * self._error(i) if is_known else UNKNOWN_ERROR
            bars[i] += error if error < UNKNOWN_ERROR else UNKNOWN_ERROR

    def _advance_covariance(self, h: float, along: int, across: int) -> None:
        """Multiply its rows, or its columns, by the transition."""
        p = self.covariance
        for line in range(SIZE):
            for i in range(SIZE):
                factor = 1.0
                for j in range(i + 1, SIZE):
                    factor *= h / (j - i)
                    p[line * across + i * along] += factor * p[line * across + j * along]

    def _noise(self) -> float:
        """Return the noise's standard deviation, generously while few samples show it."""
        freedom = max(self.samples - self.size, 1)
        shown = maths.sqrt(abs(self.squares) / freedom) * (1.0 + 12.0 / (freedom * freedom))
        return max(shown, self.known_noise)

    def _error(self, i: int) -> float:
        variance = abs(self.covariance[(SIZE + 1) * i])
        return self._noise() * maths.sqrt(variance) / maths.pow(self.unit, i)
