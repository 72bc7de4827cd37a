"""The members in numpy, for all the channels of a message at once. `looped` is the same in loops.

A call of numpy costs as much as hundreds of its operations, so samples wait until a result is
asked for, and one product of matrices advances all states and covariances.
"""

import numpy as np

from fter_ros.core.arrays import Array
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

# The rows of the bank. Those of the covariance are its upper triangle.
_I, _J = np.triu_indices(STATES)
_STATE = slice(0, STATES)
_COVARIANCE = slice(STATES, STATES + len(_I))
_DRIVE = slice(_COVARIANCE.stop, _COVARIANCE.stop + STATES)
_WEIGHT, _HABIT, _SPREAD, _ROWS = range(_DRIVE.stop, _DRIVE.stop + 4)
_VARIANCES = STATES + np.flatnonzero(_I == _J)[:DERIVATIVES]


class Batched:
    def __init__(self, channels: int, table: Table, design: Design) -> None:
        self.table, self.design = table, design
        self.bank = np.zeros((_ROWS, channels, MEMBERS))
        self.bank[_HABIT] = 1 / MEMBERS
        self._waiting: dict[int, tuple[float, ...]] = {}
        self._reports = [[0.0] * (DERIVATIVES + 1)] * channels
        self._variances: list[list[float]] = []
        self._everyone = list(range(channels))
        self._advance, self._powers = _advancing(design)

    def resized(self, channels: int, table: Table) -> "Batched":
        self._flush()
        new, kept = Batched(channels, table, self.design), min(channels, len(self._reports))
        new.bank[:, :kept], new._reports[:kept] = self.bank[:, :kept], self._reports[:kept]
        new.bank[_DRIVE] = np.vstack([table.intensity, table.colour])[:, None]
        return new

    def forget(self, channel: int) -> None:
        self._flush()
        table, bank = self.table, self.bank[:, channel]
        p = np.eye(STATES)[:, :, None] * IGNORANCE * table.has
        p[0, 0], p[0, COLOUR], p[COLOUR, COLOUR] = 1 + table.colour, -table.colour, table.colour
        bank[_STATE], bank[_COVARIANCE], bank[_WEIGHT] = 0.0, p[_I, _J], bank[_HABIT]
        bank[_DRIVE], bank[_SPREAD] = np.vstack([table.intensity, table.colour]), 1.0
        self._reports[channel], self._variances = [0.0] * (DERIVATIVES + 1), []

    def take(self, channel: int, *sample: float) -> None:
        if channel in self._waiting:
            self._flush()
        self._waiting[channel] = sample

    def report_of(self, channel: int) -> list[float]:
        if channel in self._waiting:
            self._flush()
        return self._reports[channel]

    def variance_of(self, channel: int, i: int) -> float:
        self._flush()
        if not self._variances:
            apart = self.bank[:DERIVATIVES] - np.array(self._reports).T[:DERIVATIVES, :, None]
            own = np.abs(self.bank[_VARIANCES]) / np.maximum(self.bank[_SPREAD], 1)
            self._variances = (self.bank[_WEIGHT] * (own + apart**2)).sum(-1).tolist()
        return self._variances[i][channel]

    def pace_of(self, channel: int) -> float:
        self._flush()
        return float(self.bank[_WEIGHT, channel] @ self.table.pace)

    def _flush(self) -> None:
        if not self._waiting:
            return
        channels, samples = list(self._waiting), np.array(list(self._waiting.values())).T
        self._waiting, self._variances = {}, []
        if channels == self._everyone:
            self._reports = self._update(self.bank, samples)
            return
        bank = self.bank.take(channels, 1)
        for channel, report in zip(channels, self._update(bank, samples), strict=True):
            self._reports[channel] = report
        self.bank[:, channels] = bank

    def _update(self, bank: Array, samples: Array) -> list[list[float]]:
        table, design = self.table, self.design
        change, live = samples[3:, :, None]
        scaled = bank[:_WEIGHT] * np.exp(self._powers @ np.log(samples[:3]))[:, :, None]
        ahead = (self._advance @ scaled.reshape(_WEIGHT, -1)).reshape(-1, *bank.shape[1:])
        x, cross = bank[_STATE], ahead[_COVARIANCE.stop : -2]
        ahead[0] -= change
        error = change - ahead[-2]
        bank[_SPREAD] = spread = np.maximum(ahead[-1], 0) + 1
        gain = cross / spread
        np.subtract(ahead[_COVARIANCE], gain[_I] * cross[_J], out=bank[_COVARIANCE])
        size = np.abs(error)
        shrink = np.maximum(live * size / (design.band * np.sqrt(spread)), 1) ** -table.root
        np.add(ahead[_STATE], gain * error * shrink**_SHRINKS, out=x)

        weight, habit = bank[_WEIGHT], bank[_HABIT]
        weight /= np.sqrt(1 + live * error**2 / design.tails)
        weight /= weight.sum(-1, keepdims=True)
        mean = (x * weight).sum(-1, keepdims=True)
        miss = (size * weight).sum(-1)
        habit += (weight - habit) / design.memory
        leaving = live * table.leave * weight
        arriving = leaving.sum(-1, keepdims=True) * (1 / MEMBERS + design.habit * habit)
        arriving /= 1 + design.habit
        weight += arriving - leaving
        x += arriving / weight * table.has[:, None] * (mean - x)
        mean[COLOUR, :, 0] = miss
        return mean[:, :, 0].T.tolist()  # type: ignore[no-any-return]


_SHRINKS = np.array([1.0, 2, 3, 4, 1])[:, None, None]


def _advancing(design: Design) -> tuple[Array, Array]:
    """Return the matrix that advances a bank, and the powers of the factors that come before it."""
    step = TAYLOR.copy()
    step[COLOUR, COLOUR] = design.colour_memory
    reads = np.eye(STATES)[0] + np.eye(STATES)[COLOUR]
    drives = [*DIFFUSION, np.diag(np.eye(STATES)[COLOUR]) * (1 - design.colour_memory**2)]
    columns = []
    for row in np.eye(_WEIGHT):
        p = np.zeros((STATES, STATES))
        p[_I, _J] = p[_J, _I] = row[_COVARIANCE]
        x, p = step @ row[_STATE], step @ p @ step.T + np.tensordot(row[_DRIVE], drives, 1)
        columns.append([*x, *p[_I, _J], *p @ reads, x @ reads, reads @ p @ reads])
    level = np.arange(STATES) % DERIVATIVES
    powers = np.zeros((_WEIGHT, 3))
    powers[_STATE, 0], powers[_COVARIANCE, 0], powers[_STATE, 1] = level, level[_I] + level[_J], 1
    powers[_DRIVE, 2] = [1, 3, 5, 7, 0]
    return np.array(columns).T.copy(), powers
