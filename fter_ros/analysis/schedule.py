"""The order in which a node would have met the recorded samples and its own ticks."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fter_ros.core.arrays import Array, Times
from fter_ros.core.errors import FterError
from fter_ros.core.fixed import NEAR
from fter_ros.recordings.signal import Signal, median_step
from fter_ros.settings.declarations import Settings
from fter_ros.stream.counts import MAX_STEPS
from fter_ros.stream.rules import MIN_TIMEOUT, TIMEOUT_PERIODS

MAX_TOTAL_STEPS = 200_000_000  # Of all channels together. The estimates alone are then 5 GB.


class Schedule(NamedTuple):
    """Every signal's samples merged by time of receipt, and the ticks. Times are in ns."""

    source: NDArray[np.int16]
    values: Array  # A row for each sample.
    received: Times
    stamps: Times
    ends_message: NDArray[np.uint8]  # 0 where the next sample is from the same message.
    ticks: Times
    resolution: int

    def parts(self, size: int) -> Iterator[tuple[list[NDArray[Any]], float]]:
        """Cut into spans of time with about `size` events. Each comes with the fraction done."""
        cuts = np.union1d(self.received[size::size], self.ticks[size::size])
        samples = [0, *np.searchsorted(self.received, cuts).tolist(), len(self.received)]
        ticks = [0, *np.searchsorted(self.ticks, cuts).tolist(), len(self.ticks)]
        for i in range(len(cuts) + 1):
            arrays = [array[samples[i] : samples[i + 1]] for array in self[:5]]
            yield [*arrays, self.ticks[ticks[i] : ticks[i + 1]]], (i + 1) / (len(cuts) + 1)


def schedule(signals: Sequence[Signal], settings: Settings) -> Schedule:
    """Merge the signals, and let the timer tick from the first sample to the last."""
    for signal in signals:
        if not len(signal.values):
            raise FterError(f"{signal.name} has no samples")
    source = np.repeat(np.arange(len(signals), dtype=np.int16), [len(s.values) for s in signals])
    tables = [s.values.reshape(len(s.values), -1) for s in signals]
    width = max(table.shape[1] for table in tables)
    values = np.concatenate([np.broadcast_to(t, (len(t), width)) for t in tables], dtype=np.float64)
    received = np.concatenate([s.received for s in signals], dtype=np.int64)
    stamps = np.concatenate(
        [np.zeros(len(s.values), np.int64) if s.stamps is None else s.stamps for s in signals]
    )
    ends_message = np.ones(len(values), np.uint8)
    if len(signals) > 1:
        # Samples of one signal that share a time of receipt are still a message each.
        rank = np.concatenate(
            [np.arange(len(s.received)) - np.searchsorted(s.received, s.received) for s in signals]
        )
        order = np.lexsort((rank, received))
        for array in (source, values, received, stamps, rank):
            array[:] = array[order]
        ends_message[:-1] = (np.diff(received) != 0) | (np.diff(rank) != 0)
    ticks = _ticks(received, signals, settings)
    return Schedule(source, values, received, stamps, ends_message, ticks, _resolution(signals))


def _ticks(received: Times, signals: Sequence[Signal], settings: Settings) -> Times:
    """Return the ticks, but for those deep in a silence, at which nothing can be published."""
    if settings.sampling == "on_message":
        return np.empty(0, np.int64)
    tau = round(settings.tau * 1e9)
    since_start = received - received[0]
    # Beyond MAX_STEPS an interpolating channel restarts, which bounds the interval it can learn.
    patience = round(settings.timeout * 1e9) or TIMEOUT_PERIODS * max(MIN_TIMEOUT, MAX_STEPS * tau)
    if settings.sampling == "hold" and not settings.timeout:
        patience = int(since_start[-1])
    silences = np.flatnonzero(np.diff(since_start) > patience + tau)
    firsts = -(-since_start[np.append(0, silences + 1)] // tau)
    lasts = np.append(since_start[silences] + patience, since_start[-1]) // tau

    # Stamps that run faster than the times of receipt make more steps than ticks.
    periods = [len(s.values) * (s.interval or 0) / settings.tau for s in signals]
    steps = max(int(np.sum(lasts - firsts + 1)) * len(signals), int(sum(periods)))
    if steps > MAX_TOTAL_STEPS:
        raise FterError(
            f"tau = {settings.tau:g} s makes {steps:.2g} steps of this recording, and the limit is "
            f"{MAX_TOTAL_STEPS:.0g}: choose a longer --tau, or check the time unit and --timeout"
        )
    numbers = [np.arange(first, last + 1) for first, last in zip(firsts, lasts, strict=True)]
    shortest = min(settings.tau, *(s.interval or settings.tau for s in signals))
    return _after_samples(received[0] + tau * np.concatenate(numbers), received, shortest / NEAR)


def _after_samples(ticks: Times, received: Times, tolerance: float) -> Times:
    """Where the samples keep to the timer's grid, let a tick wait for one that is just late."""
    margin = round(tolerance * 1e9)
    nearest = received[np.minimum(np.searchsorted(received, ticks - margin), len(received) - 1)]
    near = abs(nearest - ticks) <= margin
    return np.where(near, np.maximum(nearest, ticks), ticks) if near.mean() > 0.9 else ticks


def _resolution(signals: Sequence[Signal]) -> int:
    """Return the clock's step if it was so coarse that unstamped samples share its readings."""
    for signal in signals:
        if signal.times is signal.received and not signal.from_table:
            steps = np.diff(signal.received)
            if steps.any() and np.mean(steps == 0) > 0.1:
                return median_step(signal.received)
    return 0
