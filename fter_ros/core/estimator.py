"""What the rest of the package knows of an estimator."""

TRACKING, UNSETTLED, LOST = range(3)


class Estimator:
    """Differentiates one channel. Times are in seconds."""

    def __init__(self) -> None:
        self.z = [0.0] * 13  # The signal and its derivatives, from `predict`.
        self.bars = [0.0] * 13  # Their standard deviations, from `error_bars`.

    def start(self, value: float) -> None:
        """Begin at this sample, with the motion unknown. What was learnt of the noise may stay."""
        raise NotImplementedError

    def step(self, value: float, dt: float, quantum: float) -> bool:
        """Take a sample `dt` > 0 after the last. Returns False if the state ran away.

        `quantum` is the size of a count while the signal is seen to move in counts, and else 0.
        """
        raise NotImplementedError

    def rest(self, value: float) -> None:
        """Take it as known that the signal stands still at `value`."""
        raise NotImplementedError

    def predict(self, horizon: float) -> None:
        """Fill `z` for the time `horizon` after the last sample."""
        raise NotImplementedError

    def error_bars(self, horizon: float) -> None:
        """Fill `bars` for that time. They are finite and above 0."""
        raise NotImplementedError

    def copy_from(self, other: "Estimator") -> None:
        """Take the state of one of the same class and settings, without allocating."""
        raise NotImplementedError

    def condition(self) -> int:
        """Return TRACKING, UNSETTLED or LOST."""
        raise NotImplementedError

    def noise(self) -> float:
        """Return the standard deviation of the noise that has been found, in the signal's unit."""
        raise NotImplementedError

    def bandwidth(self) -> float:
        """Return the bandwidth that has been found, in Hz, or 0 if the settings fix it."""
        raise NotImplementedError


COMPILED = not hasattr(Estimator(), "__dict__")  # Else the same source runs as plain Python.
NOT_COMPILED = (
    "fter_ros is not compiled, and runs many times slower: install a C compiler, Python's headers "
    "and Cython (apt install build-essential python3-dev cython3), then build or install it again"
)
