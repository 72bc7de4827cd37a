"""The beat of a regular sensor: a least-squares line through its stamps. Times are in seconds."""

from fter_ros.core import maths

LINE_MEMORY, JITTER_MEMORY = 2000.0, 100.0  # Samples. The period scales the derivatives.
FEW = 10.0  # Samples: enough for a first line.
EVEN_ENOUGH = 0.02  # Of a period.
LONGEST_DELAY = 0.25  # Beyond the jitter.


class Beat:
    def __init__(self) -> None:
        self.samples = self.period = 0.0
        self.late = self.jitter = 0.0  # The latest stamp from the line, and the mean size of that.

    def step(self, gap: float, delay: float, is_followed: bool, is_after_loss: bool) -> float:
        """Return the time to a sample on the beat, or 0 if that is implausible or nothing new."""
        period = self.period
        if self.samples < 3 or not period > 0:
            return 0.0
        if not is_followed and (is_after_loss or maths.fabs(gap - period) < EVEN_ENOUGH * period):
            return 0.0
        dt = period * maths.floor((gap + delay) / period + 0.3) if is_after_loss else period
        is_plausible = gap + delay - dt < LONGEST_DELAY + FEW * self.jitter
        return dt if is_plausible and (dt > period) == is_after_loss else 0.0

    def extend(self, gap: float, dt: float) -> None:
        """Add a stamp. `dt` is the best story's step on the beat, or 0 if it goes by the stamps."""
        periods, miss = dt / self.period if dt else 1.0, self.late + gap - self.period
        is_loss = max(0.6 * self.period, 8 * self.jitter) < miss < self.samples * self.period / 4
        if is_loss and not dt and self.samples >= FEW:
            periods = maths.floor(miss / self.period + 1.5)
        n = self.samples = min(self.samples + 1, LINE_MEMORY)
        late, usual = self.late + gap - periods * self.period, 4 * self.jitter + self.period / FEW
        if n > 2 * FEW and maths.fabs(late) > usual + FEW * self.period:  # The rate has changed.
            n = self.samples = FEW
        miss = min(max(late, -usual), usual) if n > 2 * FEW else late
        self.period += miss * 6 / ((n + 1) * (n + 2) * periods)
        self.late = late - miss * (4 * n + 2) / ((n + 1) * (n + 2))
        self.jitter += (maths.fabs(self.late) - self.jitter) / min(n, JITTER_MEMORY)
