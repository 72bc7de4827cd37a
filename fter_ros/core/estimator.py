"""What the rest of the package knows of an estimator."""

from typing import Protocol

from fter_ros.core.arrays import Vector

TRACKING, UNSETTLED, LOST = range(3)


class Estimator(Protocol):
    """Differentiates several channels, each known by its index. Times are in seconds.

    One that a replay compiles is a NamedTuple whose methods are kernels: see `compiled`.
    """

    def start(self, channel: int, value: float) -> None:
        """Begin at this sample, with the motion unknown. What was learnt of the noise may stay."""

    def step(self, channel: int, value: float, dt: float, quantum: float) -> bool:
        """Take a sample `dt` > 0 after the last. Returns False if the state ran away.

        `quantum` is the size of a count while the signal is seen to move in counts, and else 0.
        """

    def is_ready(self, channel: int) -> bool:
        """Tell whether there have been enough samples since the start for an estimate."""

    def predict(self, channel: int, horizon: float, out: Vector, at: int) -> None:
        """Write z_0 … z_n, for `horizon` after the last sample, from out[at] on."""

    def error_bars(self, channel: int, horizon: float, out: Vector, at: int) -> None:
        """Write the standard deviations of what `predict` writes. They are finite and above 0."""

    def condition(self, channel: int) -> int:
        """Return TRACKING, UNSETTLED or LOST."""

    def noise(self, channel: int) -> float:
        """Return the standard deviation of the noise that has been found, in the signal's unit."""

    def bandwidth(self, channel: int) -> float:
        """Return the bandwidth that has been found, in Hz, or 0 if the settings fix it."""
