"""`auto` as an `Estimator`: it learns each channel's period and noise, and leads the members."""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

from fter_ros.core.arrays import Vector
from fter_ros.core.auto.batched import Batched
from fter_ros.core.auto.design import DERIVATIVES, Design
from fter_ros.core.auto.looped import Looped
from fter_ros.core.auto.members import MISS, Members
from fter_ros.core.compiled import kernel
from fter_ros.core.estimator import TRACKING
from fter_ros.core.records import as_records

# What floating point can hold.
LARGEST, SMALLEST, ROUNDING = 1.7e308, 1e-307, 1e-15
SHORTEST_STEP, LONGEST_STEP = 1e-12, 1e12
UNKNOWN = 1e100  # The error bar of a derivative after one sample. Its square is finite.

_GAUSSIAN = math.sqrt(math.pi / 2)  # A standard deviation over the mean size.


@dataclass
class Channel:
    value: float = 0.0  # The last sample,
    dt: float = 1.0  # and the step to it.
    age: float = 0.0  # Steps since the start,
    span: float = 0.0  # and seconds.
    period: float = 0.0
    steps: float = 0.0  # How many steps that is the mean of.
    unit: float = SMALLEST  # The usual prediction error.
    lessons: float = 0.0  # How many errors that is the mean of.


class Auto(NamedTuple):
    channels: Any
    members: Members
    design: Design
    order: int
    limit: float  # The highest bandwidth, in radians a second.

    @kernel
    def start(self, channel: int, value: float) -> None:
        own = self.channels[channel]
        own.value, own.age, own.span = value, 0.0, 0.0
        self.members.forget(channel)

    @kernel
    def step(self, channel: int, value: float, dt: float, quantum: float) -> bool:
        own, design = self.channels[channel], self.design
        change, miss = value - own.value, self.members.report_of(channel)[MISS]
        if not (-LARGEST < change < LARGEST and miss < LARGEST):
            own.unit, own.lessons = SMALLEST, 0.0
            self.start(channel, value)
            return False
        if not SHORTEST_STEP < dt < LONGEST_STEP:
            dt = min(max(dt, SHORTEST_STEP), LONGEST_STEP)
        if dt > design.reach * own.span > 0:  # What came before was a clump.
            self.start(channel, own.value)
            if own.steps < design.short_memory:
                own.steps = own.lessons = 0.0
        own.age += 1
        own.span += dt
        own.steps += own.steps < design.short_memory
        own.period += (dt - own.period) / own.steps

        dead = design.count_share * quantum
        unit = _next_unit(own, miss, abs(value), abs(change), dead, design.short_memory)
        sample = (
            dt / (own.dt if own.age > 1 else own.period),
            own.unit / unit + SMALLEST,
            dt / own.period,
            self.limit * own.period,
            change / unit,
            dead / unit,
            1.0 if own.age > DERIVATIVES else 0.0,
        )
        self.members.take(channel, sample)
        own.value, own.dt, own.unit = value, dt, unit
        return True

    @kernel
    def is_ready(self, channel: int) -> bool:
        own, ready = self.channels[channel], self.design.ready
        # Samples that come in a burst count for less.
        return bool(own.age >= ready and own.span > (ready - 0.5) * own.period)

    @kernel
    def predict(self, channel: int, horizon: float, out: Vector, at: int) -> None:
        z0, z1, z2, z3, _ = self.members.report_of(channel)
        _write_taylor(self.channels[channel], z0, z1, z2, z3, horizon, self.order, out, at)
        z0 = out[at] + self.channels[channel].value
        out[at] = z0 if -LARGEST < z0 < LARGEST else math.copysign(LARGEST, z0)

    @kernel
    def error_bars(self, channel: int, horizon: float, out: Vector, at: int) -> None:
        own = self.channels[channel]
        s0, s1, s2, s3 = self.members.deviations_of(channel)
        _write_taylor(own, s0, s1, s2, s3, abs(horizon), self.order, out, at)
        for i in range(at, at + self.order + 1):
            out[i] += SMALLEST if own.age or i == at else UNKNOWN

    @kernel
    def condition(self, channel: int) -> int:
        return TRACKING

    @kernel
    def noise(self, channel: int) -> float:
        return float(self.channels[channel].unit * self.members.findings_of(channel)[0])

    @kernel
    def bandwidth(self, channel: int) -> float:
        period = self.channels[channel].period
        if not period:
            return 0.0
        return float(min(self.members.findings_of(channel)[1] / period, self.limit) / math.tau)

    def reconfigured(self, channels: int, order: int, bandwidth: float) -> "Auto":
        """Return an estimator that takes over from this one. Not for the compiled form."""
        assert isinstance(self.members, Batched)
        kept = (self.channels + [Channel() for _ in range(channels)])[:channels]
        return Auto(kept, self.members.resized(channels), self.design, order, _limit(bandwidth))


@kernel
def _next_unit(
    own: Channel, miss: float, size: float, change: float, dead: float, memory: float
) -> float:
    """Learn the usual error from the last sample's."""
    unit = own.unit
    if own.age > DERIVATIVES:
        own.lessons += own.lessons < memory
        unit *= 1 + (_GAUSSIAN * miss - 1) / own.lessons
    elif not own.lessons and change > unit:
        unit = change  # Any unit of the right order will do until errors are judged.
    least = dead + ROUNDING * size + ROUNDING * change + ROUNDING * own.unit + SMALLEST
    return least if unit < least else unit if unit < LARGEST else LARGEST


@kernel
def _write_taylor(
    own: Channel,
    z0: float,
    z1: float,
    z2: float,
    z3: float,
    horizon: float,
    order: int,
    out: Vector,
    at: int,
) -> None:
    """Advance what the members report, and write it in the signal's units."""
    rate, unit = 1 / own.dt, own.unit
    h = horizon * rate
    ahead = (
        z0 + h * (z1 + h * (z2 / 2 + h * z3 / 6)),
        (z1 + h * (z2 + h * z3 / 2)) * rate,
        (z2 + h * z3) * rate * rate,
        z3 * rate * rate * rate,
    )
    for i in range(order + 1):
        z = ahead[i] * unit
        out[at + i] = z if -LARGEST < z < LARGEST else math.copysign(LARGEST, z)


def _limit(bandwidth: float) -> float:
    return math.tau * bandwidth if 0 < bandwidth < 1 / SHORTEST_STEP else math.inf


def build_auto(
    channels: int, order: int, bandwidth: float, for_numba: bool, design: Design | None = None
) -> Auto:
    """Build `auto` for derivatives up to `order`. A `bandwidth` of 0 Hz sets no limit."""
    design, states = design or Design(), [Channel() for _ in range(channels)]
    if for_numba:
        return Auto(
            as_records(states), Looped.of(channels, design), design, order, _limit(bandwidth)
        )
    return Auto(states, Batched(channels, design), design, order, _limit(bandwidth))
