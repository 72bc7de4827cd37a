"""The members in numpy, for all the channels of a message at once. `looped` is the form to read.

A call of numpy costs as much as hundreds of its operations, and twice that if it broadcasts. So
samples wait until a result is asked for, each quantity is one flat row over channels and members,
and one product of matrices advances all the states and covariances.
"""

import functools
import math

import numpy as np

from fter_ros.core.arrays import Array
from fter_ros.core.auto.design import (
    COLOUR,
    DERIVATIVES,
    DIFFUSION,
    DOUBT,
    MEMBERS,
    NEGLIGIBLE,
    STATES,
    TAYLOR,
    Design,
    first_covariance,
    member_table,
)
from fter_ros.core.auto.members import MISS, Sample

_I, _J = np.triu_indices(STATES)  # The entries of the covariance that are kept.

# The rows of a bank. First come those whose weighted means are needed.
_ONE, _LEAVE, _SIZE = range(3)
_STATE = slice(3, 3 + STATES)
_COVARIANCE = slice(_STATE.stop, _STATE.stop + len(_I))
_DRIVE = slice(_COVARIANCE.stop, _COVARIANCE.stop + STATES)
_CHANGE, _DEAD, _PER_BAND, _PER_TAILS, _LIVE_LEAVE = range(_DRIVE.stop, _DRIVE.stop + 5)
_SCALED = _LIVE_LEAVE + 1  # The rows before this are each scaled by a factor from the sample.
_WEIGHT, _CARRIED, _HABIT, _USUAL, _FAVOUR, _ROOT, _PRIOR = range(_SCALED, _SCALED + 7)
_HAS = slice(_PRIOR + 1, _PRIOR + 1 + STATES)

_VARIANCES = _COVARIANCE.start + np.flatnonzero(_I == _J)[:DERIVATIVES]
_DRIVE_POWERS = 2.0 * np.arange(1, DERIVATIVES + 1)[:, None]
_ONES = np.ones(MEMBERS)


class Batched:
    def __init__(self, channels: int, design: Design) -> None:
        self._design, self._fresh = design, _fresh_bank(design)
        self._advance = _advance_matrix(design.colour_memory)
        self._log_pace = np.log(member_table(design).pace)
        self._bank = np.tile(self._fresh, channels)
        self._channels = list(range(channels))
        self._waiting: dict[int, Sample] = {}
        self._reports = [[0.0] * (MISS + 1)] * channels
        self._deviations: list[list[float]] = []
        self._flushes = 0

    def resized(self, channels: int) -> "Batched":
        self._flush()
        new, kept = Batched(channels, self._design), min(channels, len(self._channels))
        new._bank[:, : kept * MEMBERS] = self._bank[:, : kept * MEMBERS]
        new._reports[:kept] = self._reports[:kept]
        return new

    def forget(self, channel: int) -> None:
        self._flush()
        bank = self._of(channel)
        habit = np.where(bank[_HABIT] > 0, bank[_HABIT], self._fresh[_HABIT])  # After overflow.
        bank[:] = self._fresh
        bank[_WEIGHT] = bank[_CARRIED] = bank[_HABIT] = habit
        self._reports[channel], self._deviations = [0.0] * (MISS + 1), []

    def take(self, channel: int, sample: Sample) -> None:
        if channel in self._waiting:
            self._flush()
        self._waiting[channel] = sample

    def report_of(self, channel: int) -> list[float]:
        if channel in self._waiting:
            self._flush()
        return self._reports[channel]

    def deviations_of(self, channel: int) -> list[float]:
        self._flush()
        if not self._deviations:
            bank, means = self._bank, np.array(self._reports).T[:DERIVATIVES].repeat(MEMBERS, 1)
            own = _sums(bank[_WEIGHT] ** 2 / bank[_USUAL] * bank.take(_VARIANCES, 0))
            apart = _sums(np.abs(bank[_STATE][:DERIVATIVES] - means) * bank[_WEIGHT])
            self._deviations = (self._design.overlap * np.sqrt(np.abs(own)) + apart).T.tolist()
        return self._deviations[channel]

    def findings_of(self, channel: int) -> tuple[float, float]:
        self._flush()
        bank = self._of(channel)
        noise = bank[_WEIGHT] @ np.sqrt((1 + bank[_DRIVE][COLOUR]) / bank[_USUAL])
        return min(float(noise), 1.0), math.exp(bank[_WEIGHT] @ self._log_pace)

    def _of(self, channel: int) -> Array:
        return self._bank[:, channel * MEMBERS : (channel + 1) * MEMBERS]

    def _flush(self) -> None:
        if not self._waiting:
            return
        self._flushes += 1
        if not self._flushes % 100:  # No state sinks much further in that time.
            x = self._bank[_STATE]
            x[np.abs(x) < NEGLIGIBLE] = 0.0
        channels, samples = list(self._waiting), np.array(list(self._waiting.values())).T
        self._waiting, self._deviations = {}, []
        if channels == self._channels:
            self._reports = self._update(self._bank, samples)
            return
        by_channel = self._bank.reshape(len(self._bank), -1, MEMBERS)
        part = by_channel.take(channels, 1)
        reports = self._update(part.reshape(len(part), -1), samples)
        by_channel[:, channels] = part
        for channel, report in zip(channels, reports, strict=True):
            self._reports[channel] = report

    def _update(self, bank: Array, samples: Array) -> list[list[float]]:
        x, size = bank[_STATE], bank[_SIZE]
        weight, carried, habit = bank[_WEIGHT], bank[_CARRIED], bank[_HABIT]

        factors = np.exp(_POWERS.dot(np.log(samples[:3])))
        factors[_CHANGE:] = samples.take(_TAKEN_AS_THEY_ARE, 0)
        scaled = factors.repeat(MEMBERS, 1)
        scaled *= bank[:_SCALED]
        if samples[3, 0] < np.inf:
            driven = slice(_DRIVE.start, _DRIVE.start + DERIVATIVES)
            most = factors[driven] * samples[3] ** _DRIVE_POWERS
            np.minimum(scaled[driven], most.repeat(MEMBERS, 1), out=scaled[driven])
        ahead = self._advance.dot(scaled[:_DEAD])

        cross, error = ahead[-2 - STATES : -2], ahead[-2]
        spread, usual = ahead[-1], bank[_USUAL]
        np.minimum(np.abs(spread), usual + usual, out=usual)
        gain = cross / spread
        learnt = gain.take(_I, 0) * cross.take(_J, 0)
        np.subtract(ahead[STATES : STATES + len(_I)], learnt, out=bank[_COVARIANCE])
        np.abs(error, out=size)
        shrink = np.maximum(size * scaled[_PER_BAND] / spread, bank[_ONE]) ** bank[_ROOT]
        first = error * shrink
        second = first * shrink
        third = second * shrink
        gain *= np.array((first, second, third, third * shrink, first))
        np.add(ahead[:STATES], gain, out=x)

        dead = scaled[_DEAD]
        surprise = np.square(np.maximum(size, dead) - dead) * scaled[_PER_TAILS] + bank[_ONE]
        np.divide(carried * bank[_FAVOUR], np.square(surprise * surprise), out=weight)
        sums = _sums(bank[: _STATE.stop] * weight)
        sums[1:] /= sums[0]
        sums[_LEAVE] *= samples[-1]
        reports = sums.take(_REPORTED, 0).T.tolist()
        for channel, live in enumerate(samples[-1].tolist()):
            if not live:
                reports[channel][MISS] = float(size.reshape(-1, MEMBERS)[channel].min())

        means = sums.repeat(MEMBERS, 1)
        weight /= means[_ONE]
        habit += (weight - habit) / self._design.long_memory
        arriving = means[_LEAVE] * (bank[_PRIOR] + habit)
        np.add(weight, arriving - scaled[_LIVE_LEAVE] * weight, out=carried)
        x += (means[_STATE] - x) * bank[_HAS] * (arriving / carried)
        return reports  # type: ignore[no-any-return]


_TAKEN_AS_THEY_ARE = np.array([4, 5, 6, 6, 6])  # From a sample: change, dead, and live thrice.
_REPORTED = np.array([*range(_STATE.start, _STATE.start + DERIVATIVES), _SIZE])


def _sums(rows: Array) -> Array:
    """Sum each row over the members of each channel."""
    return rows.reshape(-1, MEMBERS).dot(_ONES).reshape(len(rows), -1)  # type: ignore[no-any-return]


def _fresh_bank(design: Design) -> Array:
    table, bank = member_table(design), np.ones((_HAS.stop, MEMBERS))
    bank[_STATE], bank[_COVARIANCE] = 0.0, first_covariance(table, design)[_I, _J]
    bank[_WEIGHT] = bank[_CARRIED] = bank[_HABIT] = table.first_habit
    bank[_DRIVE], bank[_HAS], bank[_ROOT] = table.drive, table.has, -table.root
    bank[_FAVOUR], bank[_PRIOR] = table.favour, table.prior
    bank[_LEAVE], bank[_LIVE_LEAVE] = table.leave / 2, table.leave  # Prior and habit sum to 2.
    bank[_PER_BAND], bank[_PER_TAILS] = 1 / design.band, 1 / design.tails
    return bank


@functools.cache
def _advance_matrix(memory: float) -> Array:
    """Map a scaled bank to the next state, covariance, cross-covariance, error and spread."""
    unit = np.eye(STATES)
    step, reads = TAYLOR + (memory - 1) * np.diag(unit[COLOUR]), unit[0] + unit[COLOUR]
    diffusion = [*DIFFUSION, (1 - memory**2) * np.diag(unit[COLOUR])]
    columns = []
    for row in np.eye(_DEAD):
        p = np.zeros((STATES, STATES))
        p[_I, _J] = p[_J, _I] = row[_COVARIANCE]
        p = step @ p @ step.T + np.tensordot(row[_DRIVE], diffusion, 1)
        x = step @ row[_STATE] - row[_CHANGE] * unit[0]
        spread = reads @ p @ reads * (1 + DOUBT) + row[_ONE]
        columns.append([*x, *p[_I, _J], *p @ reads, -x @ reads, spread])
    return np.array(columns).T.copy()


def _powers() -> Array:
    """Return the powers of a sample's stretch, rescale and periods that scale each row."""
    powers, derivative = np.zeros((_SCALED, 3)), np.array([0, 1, 2, 3, 0])
    powers[_STATE, 0], powers[_COVARIANCE, 0] = derivative, derivative[_I] + derivative[_J]
    powers[_STATE, 1], powers[_DRIVE, 2] = 1, [1, 3, 5, 7, 0]
    return powers


_POWERS = _powers()
