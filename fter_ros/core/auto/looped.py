"""The members as loops for numba, one channel at a time. This is the form to read."""

import math
from typing import Any, NamedTuple

import numpy as np

from fter_ros.core.auto.design import (
    COLOUR,
    DERIVATIVES,
    DIFFUSION,
    DOUBT,
    MEMBERS,
    NEGLIGIBLE,
    STATES,
    Design,
    first_covariance,
    member_table,
)
from fter_ros.core.auto.members import Sample
from fter_ros.core.compiled import kernel


class Looped(NamedTuple):
    banks: Any  # A record for each channel. Its shapes are fixed, so loops become vector code.
    design: Design

    @classmethod
    def of(cls, channels: int, design: Design) -> "Looped":
        table, each = member_table(design), np.zeros(MEMBERS)
        fields: dict[str, Any] = table._asdict() | {
            "first_covariance": first_covariance(table, design),
            "covariance": first_covariance(table, design),
            "state": 0 * table.has,
            "weight": table.first_habit,
            "carried": table.first_habit,  # The weights after mixing, for the next sample.
            "habit": table.first_habit,
            "scratch": each,
            "error": each,
            "spread": each + 1,  # The variance that the member expected of its error.
            "usual": each + 1,  # The same, with no leap after a gap or a start.
            "cross": 0 * table.has,  # The covariance of the state and the error.
            "mean": np.zeros(STATES),
            "miss": 0.0,
        }
        record = np.dtype([(name, float, np.shape(v)) for name, v in fields.items()], align=True)
        return cls(np.array([tuple(fields.values())] * channels, record), design)

    @kernel
    def forget(self, channel: int) -> None:
        bank = self.banks[channel]
        for i in range(STATES):
            bank.mean[i] = 0.0
            for k in range(MEMBERS):
                bank.state[i, k], bank.usual[k] = 0.0, 1.0
                for j in range(STATES):
                    bank.covariance[i, j, k] = bank.first_covariance[i, j, k]
        for k in range(MEMBERS):
            habit = bank.habit[k] if bank.habit[k] > 0 else bank.first_habit[k]  # After overflow.
            bank.weight[k] = bank.carried[k] = bank.habit[k] = habit
        bank.miss = 0.0

    @kernel
    def take(self, channel: int, sample: Sample) -> None:
        stretch, rescale, periods, limit, change, dead, live = sample
        bank = self.banks[channel]
        _advance(bank, self.design.colour_memory, stretch, rescale, change)
        _diffuse(bank, self.design.colour_memory, periods, limit)
        _correct(bank, live / self.design.band)
        _weigh(bank, self.design, dead, live)
        _mix(bank, self.design, live)

    @kernel
    def report_of(self, channel: int) -> tuple[float, float, float, float, float]:
        bank = self.banks[channel]
        return bank.mean[0], bank.mean[1], bank.mean[2], bank.mean[3], bank.miss

    @kernel
    def deviations_of(self, channel: int) -> tuple[float, float, float, float]:
        bank, overlap = self.banks[channel], self.design.overlap
        s0, s1 = _deviation(bank, overlap, 0), _deviation(bank, overlap, 1)
        return s0, s1, _deviation(bank, overlap, 2), _deviation(bank, overlap, 3)

    @kernel
    def findings_of(self, channel: int) -> tuple[float, float]:
        bank, noise, log_pace = self.banks[channel], 0.0, 0.0
        for k in range(MEMBERS):
            noise += bank.weight[k] * math.sqrt((1 + bank.drive[COLOUR, k]) / bank.usual[k])
            log_pace += bank.weight[k] * math.log(bank.pace[k])
        return min(noise, 1.0), math.exp(log_pace)


@kernel
def _advance(bank: Any, memory: float, stretch: float, rescale: float, change: float) -> None:
    """Change the units, and predict the state and its covariance one step ahead."""
    x, p = bank.state, bank.covariance
    for k in range(MEMBERS):
        z = _ahead(x[0, k], x[1, k], x[2, k], x[3, k], stretch)
        x[0, k], x[COLOUR, k] = z[0] * rescale - change, x[COLOUR, k] * rescale * memory
        x[1, k], x[2, k], x[3, k] = z[1] * rescale, z[2] * rescale, z[3] * rescale
    for i in range(STATES):
        for k in range(MEMBERS):
            z = _ahead(p[i, 0, k], p[i, 1, k], p[i, 2, k], p[i, 3, k], stretch)
            p[i, 0, k], p[i, 1, k], p[i, 2, k], p[i, 3, k] = z
            p[i, COLOUR, k] *= memory
    for j in range(STATES):
        for k in range(MEMBERS):
            z = _ahead(p[0, j, k], p[1, j, k], p[2, j, k], p[3, j, k], stretch)
            p[0, j, k], p[1, j, k], p[2, j, k], p[3, j, k] = z
            p[COLOUR, j, k] *= memory


@kernel
def _ahead(
    z0: float, z1: float, z2: float, z3: float, stretch: float
) -> tuple[float, float, float, float]:
    z1, z2, z3 = z1 * stretch, z2 * stretch**2, z3 * stretch**3
    return z0 + z1 + z2 / 2 + z3 * (1 / 6), z1 + z2 + z3 / 2, z2 + z3, z3


@kernel
def _diffuse(bank: Any, memory: float, periods: float, limit: float) -> None:
    """Add what the motion and the coloured noise may have done in this step."""
    p, most, growth = bank.covariance, limit**2, periods
    for n in range(DERIVATIVES):
        for k in range(MEMBERS):
            bank.scratch[k] = growth * min(bank.drive[n, k], most)
        for j in range(n + 1):
            for i in range(j + 1):
                for k in range(MEMBERS):
                    p[i, j, k] += DIFFUSION[n, i, j] * bank.scratch[k]
        most, growth = most * limit**2, growth * periods**2
    for k in range(MEMBERS):
        p[COLOUR, COLOUR, k] += bank.drive[COLOUR, k] * (1 - memory**2)


@kernel
def _correct(bank: Any, per_band: float) -> None:
    """Correct with Kalman's gains within the band, and with Levant's powers beyond it."""
    x, p, cross = bank.state, bank.covariance, bank.cross
    for k in range(MEMBERS):
        for i in range(STATES):
            cross[i, k] = p[0, i, k] + p[i, COLOUR, k]
        bank.spread[k] = (cross[0, k] + cross[COLOUR, k]) * (1 + DOUBT) + 1
        # Absurd steps can round a spread below 0, and `usual` would then never come back.
        bank.usual[k] = min(abs(bank.spread[k]), 2 * bank.usual[k])
        bank.error[k] = -x[0, k] - x[COLOUR, k]
    for k in range(MEMBERS):
        push = bank.error[k] / bank.spread[k]
        excess = abs(push) * per_band
        shrink = excess ** -bank.root[k] if excess > 1 else 1.0
        x[COLOUR, k] += cross[COLOUR, k] * push * shrink
        for i in range(DERIVATIVES):
            push *= shrink
            x[i, k] += cross[i, k] * push
    for i in range(STATES):
        for k in range(MEMBERS):
            bank.scratch[k] = cross[i, k] / bank.spread[k]
        for j in range(i, STATES):
            for k in range(MEMBERS):
                p[j, i, k] = p[i, j, k] = p[i, j, k] - bank.scratch[k] * cross[j, k]


@kernel
def _weigh(bank: Any, design: Design, dead: float, live: float) -> None:
    weight, total, miss, least = bank.weight, 0.0, 0.0, math.inf
    for k in range(MEMBERS):
        surprise = 1 + max(abs(bank.error[k]) - dead, 0.0) ** 2 * (live / design.tails)
        weight[k] = bank.carried[k] * bank.favour[k] / (surprise * surprise) ** 2
    for k in range(MEMBERS):
        total += weight[k]
    for k in range(MEMBERS):
        weight[k] /= total
    for k in range(MEMBERS):
        miss += weight[k] * abs(bank.error[k])
        least = min(least, abs(bank.error[k]))
    bank.miss = miss if live else least
    for i in range(STATES):
        mean = 0.0
        for k in range(MEMBERS):
            mean += weight[k] * bank.state[i, k]
        bank.mean[i] = mean


@kernel
def _mix(bank: Any, design: Design, live: float) -> None:
    """Pass some weight around. It takes the mean state with it."""
    x, weight, habit, leaving = bank.state, bank.weight, bank.habit, 0.0
    for k in range(MEMBERS):
        leaving += live * bank.leave[k] * weight[k]
    for k in range(MEMBERS):
        habit[k] += (weight[k] - habit[k]) * (1 / design.long_memory)
        arriving = leaving * (bank.prior[k] + habit[k]) / 2
        bank.carried[k] = weight[k] * (1 - live * bank.leave[k]) + arriving
        bank.scratch[k] = arriving / bank.carried[k]
    for i in range(STATES):
        for k in range(MEMBERS):
            mixed = x[i, k] + bank.scratch[k] * bank.has[i, k] * (bank.mean[i] - x[i, k])
            x[i, k] = 0.0 if abs(mixed) < NEGLIGIBLE else mixed


@kernel
def _deviation(bank: Any, overlap: float, i: int) -> float:
    own = apart = 0.0
    for k in range(MEMBERS):
        own += bank.weight[k] ** 2 * bank.covariance[i, i, k] / bank.usual[k]
        apart += bank.weight[k] * abs(bank.state[i, k] - bank.mean[i])
    return overlap * math.sqrt(abs(own)) + apart
