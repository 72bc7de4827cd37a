"""`auto` as an `Estimator`: it learns the signal's period and noise, and leads the members."""

import math

from fter_ros.core import maths
from fter_ros.core.auto.bank import Bank
from fter_ros.core.auto.design import Design
from fter_ros.core.estimator import TRACKING, Estimator

# What floating point can hold.
LARGEST, SMALLEST, ROUNDING = 1.7e308, 1e-307, 1e-15
SHORTEST_STEP, LONGEST_STEP = 1e-12, 1e12
UNKNOWN = 1e100  # The error bar of a derivative after one sample. Its square is finite.
GAUSSIAN = math.sqrt(math.pi / 2)  # A standard deviation over the mean size.
FITTED = 4  # Steps that any member can fit. Errors are judged from the next one on.

DESIGN = Design()


class Auto(Estimator):
    def __init__(self, bandwidth: float = 0.0, min_bandwidth: float = 0.0) -> None:
        """The limits are in Hz, and 0 sets none."""
        Estimator.__init__(self)
        self.design = DESIGN
        self.bank = Bank(self.design)
        self.fastest = math.tau * bandwidth if 0 < bandwidth < 1 / SHORTEST_STEP else math.inf
        self.slowest = math.tau * min(min_bandwidth, 1 / SHORTEST_STEP)
        self.dt = 1.0  # The last step.
        self.forget_noise()
        self.start(0.0)

    def forget_noise(self) -> None:
        self.period = self.steps = 0.0  # The mean step, and how many it is the mean of.
        self.unit, self.errors = SMALLEST, 0.0  # The same for the usual prediction error.

    def start(self, value: float) -> None:
        self.value, self.age, self.span = value, 0, 0.0  # Steps and seconds since the start.
        self.lesson = -1.0
        self.bank.forget()

    def step(self, value: float, dt: float, quantum: float) -> bool:
        design, bank, change = self.design, self.bank, value - self.value
        dt = min(max(dt, SHORTEST_STEP), LONGEST_STEP)
        if dt > design.reach * self.span > 0:
            if self.steps < design.short_memory:  # What came before was a clump.
                self.forget_noise()
            self.start(self.value)
        self.age += 1
        self.span += dt
        self.steps += self.steps < design.short_memory
        self.period += (dt - self.period) / self.steps

        dead, is_judged = design.count_share * quantum, self.age > FITTED
        unit = self._next_unit(abs(value), abs(change), dead)
        stretch = dt / (self.dt if self.age > 1 else self.period)
        bank.rescale(self.unit / unit)
        bank.advance(stretch, change / unit)
        bank.diffuse(
            dt / self.period, min(self.slowest * self.period, 3.0), self.fastest * self.period
        )
        bank.correct(1 / design.band if is_judged else 0.0)
        if not (bank.weigh(dead / unit, is_judged) and bank.miss < LARGEST):
            self.forget_noise()
            self.start(value)
            return False
        bank.mix(1.0 if is_judged else 0.0)
        bank.find_deviations()
        self.value, self.dt, self.unit = value, dt, unit
        self.lesson = GAUSSIAN * bank.miss if self.age >= FITTED else -1.0
        return True

    def _next_unit(self, size: float, change: float, dead: float) -> float:
        """Learn the usual error from `lesson`, which is the last one's size or −1 for none."""
        unit = self.unit
        if self.lesson >= 0:
            self.errors += self.errors < self.design.short_memory
            unit *= 1 + (self.lesson - 1) / self.errors
        elif not self.errors and change > unit:
            unit = change  # Any unit of the right order will do until errors are judged.
        least = dead + ROUNDING * size + ROUNDING * change + ROUNDING * self.unit + SMALLEST
        return least if unit < least else unit if unit < LARGEST else LARGEST

    def rest(self, value: float) -> None:
        self.value = value
        self.bank.stand_still()

    def expect_noise(self, least: float) -> None:
        if least > self.unit:
            self.bank.rescale(self.unit / least)
            self.unit = least

    def expect_corner(self, error: float, dt: float, bend: float) -> None:
        """Let the speed change at once, by what explains this error after `dt`."""
        speed, per_step = error / self.unit * self.dt / dt, self.dt / dt
        self.bank.widen(1, speed * speed)
        self.bank.widen(2, speed * speed * per_step * per_step * bend)

    def copy_from(self, other: Estimator) -> None:
        same: Auto = other  # type: ignore[assignment]
        self.value, self.dt, self.age, self.span = same.value, same.dt, same.age, same.span
        self.period, self.steps = same.period, same.steps
        self.unit, self.errors, self.lesson = same.unit, same.errors, same.lesson
        self.bank.copy_from(same.bank)

    def is_ready(self) -> bool:
        if self.errors >= self.design.ready:  # The noise is known from before the start.
            return self.age > 1
        # Samples that come in a burst count for less.
        return self.age >= self.design.ready and self.span > (self.design.ready - 0.5) * self.period

    def predict(self, horizon: float) -> None:
        for i in range(4):
            self.z[i] = self.bank.mean[i]
        self._extrapolate(self.z, horizon)
        self.z[0] = _finite(self.z[0] + self.value)

    def error_bars(self, horizon: float) -> None:
        for i in range(4):
            self.bars[i] = self.bank.deviations[i]
        self._extrapolate(self.bars, abs(horizon))
        for i in range(4):
            self.bars[i] += SMALLEST if self.age or not i else UNKNOWN

    def _extrapolate(self, z: list[float], horizon: float) -> None:
        """Advance what the members report, and turn it into the signal's units."""
        rate = 1 / self.dt
        h = horizon * rate
        z[0] = _finite((z[0] + h * (z[1] + h * (z[2] / 2 + h * z[3] / 6))) * self.unit)
        z[1] = _finite((z[1] + h * (z[2] + h * z[3] / 2)) * rate * self.unit)
        z[2] = _finite((z[2] + h * z[3]) * rate * rate * self.unit)
        z[3] = _finite(z[3] * rate * rate * rate * self.unit)

    def condition(self) -> int:
        return TRACKING

    def noise(self) -> float:
        return self.unit * self.bank.noise()

    def bandwidth(self) -> float:
        if not self.period:
            return 0.0
        return min(max(self.bank.pace() / self.period, self.slowest), self.fastest) / math.tau


def _finite(z: float) -> float:
    return z if -LARGEST < z < LARGEST else maths.copysign(LARGEST, z)
