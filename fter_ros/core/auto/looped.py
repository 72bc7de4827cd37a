"""The members as loops for numba, one channel at a time. `batched` is the same in numpy."""

from typing import Any, NamedTuple

import numpy as np

from fter_ros.core.auto.design import (
    COLOUR,
    DERIVATIVES,
    DIFFUSION,
    IGNORANCE,
    MEMBERS,
    STATES,
    TAYLOR,
    Design,
    Table,
)
from fter_ros.core.compiled import kernel

# In a record the shapes are known when compiling, so the loops over members become vector code.
_BANK = np.dtype(
    [
        ("state", float, (STATES, MEMBERS)),
        ("covariance", float, (STATES, STATES, MEMBERS)),
        ("cross", float, (STATES, MEMBERS)),
        *((name, float, MEMBERS) for name in ("weight", "habit", "error", "spread", "share")),
        ("report", float, DERIVATIVES + 1),
    ],
    align=True,
)


class Looped(NamedTuple):
    banks: Any
    table: Table
    design: Design

    @classmethod
    def of(cls, channels: int, table: Table, design: Design) -> "Looped":
        banks = np.zeros(channels, _BANK)
        banks["habit"] = 1 / MEMBERS
        return cls(banks, table, design)

    @kernel
    def forget(self, channel: int) -> None:
        bank = self.banks[channel]
        for k in range(MEMBERS):
            for i in range(STATES):
                bank.state[i, k] = 0.0
                for j in range(STATES):
                    bank.covariance[i, j, k] = (i == j) * IGNORANCE * self.table.has[i, k]
            colour = self.table.colour[k]
            bank.covariance[0, 0, k], bank.covariance[COLOUR, COLOUR, k] = 1 + colour, colour
            bank.covariance[0, COLOUR, k] = bank.covariance[COLOUR, 0, k] = -colour
            bank.weight[k] = bank.habit[k]
        for i in range(DERIVATIVES + 1):
            bank.report[i] = 0.0

    @kernel
    def take(
        self,
        channel: int,
        stretch: float,
        rescale: float,
        periods: float,
        change: float,
        live: float,
    ) -> None:
        bank = self.banks[channel]
        _advance(bank, self.table, self.design, stretch, rescale, periods, change)
        _correct(bank, self.table, self.design, live)
        _mix(bank, self.table, self.design, live)

    @kernel
    def report_of(self, channel: int) -> Any:
        report = self.banks[channel].report
        return report[0], report[1], report[2], report[3], report[4]

    @kernel
    def variance_of(self, channel: int, i: int) -> float:
        bank, total = self.banks[channel], 0.0
        for k in range(MEMBERS):
            own = abs(bank.covariance[i, i, k] / bank.spread[k])
            total += bank.weight[k] * (own + (bank.state[i, k] - bank.report[i]) ** 2)
        return total

    @kernel
    def pace_of(self, channel: int) -> float:
        total = 0.0
        for k in range(MEMBERS):
            total += self.banks[channel].weight[k] * self.table.pace[k]
        return total


@kernel
def _advance(
    bank: Any,
    table: Table,
    design: Design,
    stretch: float,
    rescale: float,
    periods: float,
    change: float,
) -> None:
    x, p, memory = bank.state, bank.covariance, design.colour_memory
    factors = (1.0, stretch, stretch**2, stretch**3, memory)
    for i in range(STATES):
        for k in range(MEMBERS):
            x[i, k] *= factors[i] * rescale
        for j in range(STATES):
            for k in range(MEMBERS):
                p[i, j, k] *= factors[i] * factors[j]
    for i in range(DERIVATIVES):
        for j in range(i + 1, DERIVATIVES):
            for k in range(MEMBERS):
                x[i, k] += TAYLOR[i, j] * x[j, k]
                for c in range(STATES):
                    p[i, c, k] += TAYLOR[i, j] * p[j, c, k]
    for i in range(DERIVATIVES):
        for j in range(i + 1, DERIVATIVES):
            for k in range(MEMBERS):
                for c in range(i + 1):
                    p[c, i, k] += TAYLOR[i, j] * p[c, j, k]
    for n in range(DERIVATIVES):
        growth = periods ** (2 * n + 1)
        for j in range(n + 1):
            for i in range(j + 1):
                for k in range(MEMBERS):
                    p[i, j, k] += growth * DIFFUSION[n, i, j] * table.intensity[n, k]
    for k in range(MEMBERS):
        p[COLOUR, COLOUR, k] += table.colour[k] * (1 - memory**2)
        x[0, k] -= change


@kernel
def _correct(bank: Any, table: Table, design: Design, live: float) -> None:
    x, p, cross = bank.state, bank.covariance, bank.cross
    for k in range(MEMBERS):
        for i in range(STATES):
            cross[i, k] = p[0, i, k] + p[i, COLOUR, k]
        bank.spread[k] = max(cross[0, k] + cross[COLOUR, k], 0.0) + 1
        bank.error[k] = -x[0, k] - x[COLOUR, k]
    for k in range(MEMBERS):
        excess = live * abs(bank.error[k]) / (design.band * np.sqrt(bank.spread[k]))
        shrink = excess ** -table.root[k] if excess > 1 else 1.0
        push = bank.error[k] / bank.spread[k]
        x[COLOUR, k] += cross[COLOUR, k] * push * shrink
        for i in range(DERIVATIVES):
            push *= shrink
            x[i, k] += cross[i, k] * push
    for i in range(STATES):
        for k in range(MEMBERS):
            gain = cross[i, k] / bank.spread[k]
            for j in range(i, STATES):
                p[j, i, k] = p[i, j, k] = p[i, j, k] - gain * cross[j, k]


@kernel
def _mix(bank: Any, table: Table, design: Design, live: float) -> None:
    x, weight, report = bank.state, bank.weight, bank.report
    total = leaving = miss = 0.0
    for k in range(MEMBERS):
        weight[k] /= np.sqrt(1 + live * bank.error[k] ** 2 / design.tails)
        total += weight[k]
    for k in range(MEMBERS):
        weight[k] /= total
        leaving += weight[k] * table.leave[k]
        miss += weight[k] * abs(bank.error[k])
    report[DERIVATIVES] = miss
    for k in range(MEMBERS):
        bank.share[k] = 0.0
    for i in range(STATES):
        mean = 0.0
        for k in range(MEMBERS):
            mean += weight[k] * x[i, k]
        bank.cross[i, 0] = mean
    for k in range(MEMBERS):
        bank.habit[k] += (weight[k] - bank.habit[k]) / design.memory
        arriving = (
            live * leaving * (1 / MEMBERS + design.habit * bank.habit[k]) / (1 + design.habit)
        )
        weight[k] += arriving - live * table.leave[k] * weight[k]
        bank.share[k] = arriving / weight[k]
    for i in range(STATES):
        mean = bank.cross[i, 0]
        if i < DERIVATIVES:
            report[i] = mean
        for k in range(MEMBERS):
            x[i, k] += bank.share[k] * table.has[i, k] * (mean - x[i, k])
