"""The beat of a regular sensor: a least-squares line through its stamps. Times are in seconds."""

from fter_ros.core import maths

LINE_MEMORY, JITTER_MEMORY = 2000.0, 100.0  # Samples. The period scales the derivatives.
FEW = 10.0  # Samples: enough for a first line.


class Beat:
    def __init__(self) -> None:
        self.samples = self.period = 0.0
        self.late = self.jitter = 0.0  # The latest stamp from the line, and the mean size of that.

    def periods_in(self, gap: float) -> float:
        """Return 1, plus the number of samples that were lost if the stamps alone show that."""
        if self.samples < FEW or not self.period > 0:
            return 1.0
        miss = self.late + gap - self.period
        is_loss = max(0.6 * self.period, 8 * self.jitter) < miss < self.samples * self.period / 4
        return maths.floor(miss / self.period + 1.5) if is_loss else 1.0

    def extend(self, gap: float, periods: float) -> None:
        n = self.samples = min(self.samples + 1, LINE_MEMORY)
        late = self.late + gap - periods * self.period
        usual = 4 * self.jitter + self.period / 10
        if n > 2 * FEW and abs(late) > usual + FEW * self.period:  # The rate has changed.
            n = self.samples = FEW
        miss = min(max(late, -usual), usual) if n > 2 * FEW else late
        self.period += miss * 6 / ((n + 1) * (n + 2) * periods)
        self.late = late - miss * (4 * n + 2) / ((n + 1) * (n + 2))
        self.jitter += (abs(self.late) - self.jitter) / min(n, JITTER_MEMORY)
