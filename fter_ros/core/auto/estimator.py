"""`auto` as an `Estimator`: it learns each channel's period and noise, and leads its members."""

import math
from typing import Any, NamedTuple

import numpy as np

from fter_ros.core.arrays import Vector
from fter_ros.core.auto.batched import Batched
from fter_ros.core.auto.design import DERIVATIVES, Design, member_table
from fter_ros.core.auto.looped import Looped
from fter_ros.core.auto.track import TRACK, Track
from fter_ros.core.compiled import kernel
from fter_ros.core.estimator import TRACKING

LARGEST, SMALLEST = 1.7e308, 1e-307
ROUNDING = 1e-15


class Auto(NamedTuple):
    tracks: Any
    members: Any
    design: Design
    order: int
    limit: float

    @kernel
    def start(self, channel: int, value: float) -> None:
        track = self.tracks[channel]
        track.value, track.age, track.span, track.is_lesson = value, 0.0, 0.0, 0.0
        self.members.forget(channel)

    @kernel
    def step(self, channel: int, value: float, dt: float, quantum: float) -> bool:
        track, design = self.tracks[channel], self.design
        change, miss = value - track.value, self.members.report_of(channel)[DERIVATIVES]
        if not abs(change) + miss < LARGEST:
            self.start(channel, value)
            return False
        if 0 < 10 * track.span < dt:
            self.start(channel, track.value)
            if track.steps < 30:
                track.steps = 0.0
        track.age += 1
        track.steps += 1
        track.span += dt
        track.period += (dt - track.period) / min(track.steps, design.memory)
        unit = track.unit
        if track.is_lesson:
            track.lessons += 1
            rate = max(2 / (track.lessons + 1), 1 / design.memory)
            unit *= 1 + rate * (min(miss, 15.0) - 1)
        if not track.lessons:
            unit = abs(change)
        floor = max(ROUNDING * max(abs(value), abs(track.value)), SMALLEST)
        unit = min(max(unit, design.quantum_share * quantum, floor), LARGEST)
        live = track.age > DERIVATIVES - 1
        stretch = dt / track.dt if track.age > 1 else 1.0
        rescale = min(max(track.unit / unit, SMALLEST), 1 / ROUNDING)
        self.members.take(
            channel,
            stretch,
            rescale,
            dt / track.period,
            change / unit,
            live * min(track.lessons, 1),
        )
        track.value, track.dt, track.unit = value, dt, unit
        track.is_lesson = live and change != 0
        return True

    @kernel
    def is_ready(self, channel: int) -> bool:
        return self.tracks[channel].age >= 6  # type: ignore[no-any-return]

    @kernel
    def predict(self, channel: int, horizon: float, out: Vector, at: int) -> None:
        track, z = self.tracks[channel], self.members.report_of(channel)
        dt = track.dt if track.dt else 1.0
        h = horizon / dt
        ahead = (
            z[0] + h * (z[1] + h * (z[2] / 2 + h * z[3] / 6)),
            z[1] + h * (z[2] + h * z[3] / 2),
            z[2] + h * z[3],
            z[3],
        )
        per_second = 1.0
        for i in range(self.order + 1):
            result = ahead[i] * per_second * track.unit + (0.0 if i else track.value)
            out[at + i] = result if abs(result) < LARGEST else math.copysign(LARGEST, result)
            per_second /= dt

    @kernel
    def error_bars(self, channel: int, horizon: float, out: Vector, at: int) -> None:
        track = self.tracks[channel]
        dt = track.dt if track.dt else 1.0
        for i in range(self.order + 1):
            bar = 0.0
            for j in range(DERIVATIVES - 1, i - 1, -1):
                bar *= abs(horizon) / dt / (j - i + 1)
                bar += math.sqrt(self.members.variance_of(channel, j))
            bar = bar / dt**i * track.unit
            out[at + i] = max(bar, SMALLEST) if bar < LARGEST else LARGEST

    @kernel
    def condition(self, channel: int) -> int:
        return TRACKING

    @kernel
    def noise(self, channel: int) -> float:
        return self.tracks[channel].unit  # type: ignore[no-any-return]

    @kernel
    def bandwidth(self, channel: int) -> float:
        period = self.tracks[channel].period
        return self.members.pace_of(channel) / (2 * math.pi * period) if period else 0.0

    def reconfigured(self, channels: int, order: int, bandwidth: float) -> "Auto":
        """Return an estimator that carries on from this one, which must not be used again."""
        tracks = (self.tracks + [Track() for _ in range(channels)])[:channels]
        members = self.members.resized(channels, self.members.table)
        return Auto(tracks, members, self.design, order, float(bandwidth))


def build_auto(channels: int, order: int, bandwidth: float, for_numba: bool) -> Auto:
    """Build `auto` for derivatives up to `order`. A `bandwidth` of 0 leaves that to it."""
    design = Design()
    table = member_table(design)
    if for_numba:
        members = Looped.of(channels, table, design)
        return Auto(np.zeros(channels, TRACK), members, design, order, float(bandwidth))
    tracks = [Track() for _ in range(channels)]
    return Auto(tracks, Batched(channels, table, design), design, order, float(bandwidth))
