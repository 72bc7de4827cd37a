"""From what screening made of each sample to smoothed runs, which can be read at any instant."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fter_ros.analysis.replay import Replay
from fter_ros.analysis.smoothing.ladder import Smoothed, smooth_run
from fter_ros.core.arrays import Array, Times
from fter_ros.settings.declarations import Settings
from fter_ros.stream.rules import TIMEOUT_PERIODS

_MIN_RUN = 12  # Samples.
_LONGEST_BRIDGE = 200  # Mean intervals.
_BESIDE_A_JUMP = 10  # Samples on each side, which tell its size.
_LARGEST = 1e150  # The derivatives of larger values might overflow.

Log = NDArray[Any]


@dataclass(frozen=True)
class Run:
    """One channel, from one restart or long gap to the next."""

    origin: int  # In ns.
    times: Array  # Of its samples, in seconds from there.
    indices: Times  # Their places in the signal.
    known: Array  # The times of those that were used.
    jumps: Array  # Their sum up to each sample, which is not in what follows.
    smoothed: Smoothed  # With one derivative more than can be read.

    def at(self, times: Array, derivative: int) -> Array:
        """Interpolate by cubics, and go on past the ends along the slope."""
        z, slope = self.smoothed.estimates[derivative : derivative + 2]
        within = np.clip(times, 0.0, self.times[-1])
        after = np.maximum(np.searchsorted(self.times, within), 1)
        before = after - 1
        step = self.times[after] - self.times[before]
        done, rise = (within - self.times[before]) / step, z[after] - z[before]
        bulge = (1 - done) * (slope[before] * step - rise) - done * (slope[after] * step - rise)
        beyond = (times - within) * np.where(times < 0, slope[0], slope[-1])
        result: Array = z[before] + done * (rise + (1 - done) * bulge) + beyond
        if derivative == 0:
            result += self.jumps[np.where(done < 1, before, after)]
        return result

    def bars_at(self, times: Array, derivative: int) -> Array:
        """They grow with the time to the nearest sample that was used."""
        bars, growth = self.smoothed.stddev[derivative : derivative + 2]
        place = np.interp(times, self.known, np.arange(len(self.known)))
        nearest = self.known[np.rint(place).astype(np.intp)]
        grown = np.interp(nearest, self.times, growth) * (times - nearest)
        return np.asarray(np.hypot(np.interp(times, self.times, bars), grown))


def smooth_runs(
    log: Log, axis: int, order: int, bandwidth: float, is_pose: bool = False
) -> Iterator[Run]:
    """Smooth the samples that screening passed. A jump may turn a pose's path, so it ends a run."""
    values = log["values"][:, axis]
    is_used = np.where(log["repeated"], _is_informative(values), log["passed"])
    is_used &= np.abs(values) < _LARGEST
    jump_counts, clock = np.cumsum(log["jumped"]), log["steady_time"]
    for first, end in pairwise(
        [*np.flatnonzero(log["starts"] | log["jumped"] & is_pose), len(log)]
    ):
        rows = first + np.lexsort((~is_used[first:end], clock[first:end]))
        rows = rows[np.unique(clock[rows], return_index=True)[1]]
        places = np.flatnonzero(is_used[rows])
        for start, last in _unbroken(clock[rows[places]]):
            part = rows[places[start] : places[last] + 1]
            times, used = (clock[part] - clock[part[0]]) * 1e-9, is_used[part]
            own = np.where(used, values[part], np.nan)
            jumps = summed_jumps(times[used], own[used], jump_counts[part][used])[
                np.cumsum(used) - 1
            ]
            smoothed = smooth_run(times, own - jumps, order + 1, bandwidth)
            indices = np.maximum.accumulate(log["index"][part])
            yield Run(int(clock[part[0]]), times, indices, times[used], jumps, smoothed)


def _is_informative(values: Array) -> NDArray[np.bool_]:
    """Tell which repeats count: a pose's axes that did move, and waits for a single count."""
    with np.errstate(over="ignore"):
        steps = np.abs(np.diff(values, prepend=values[:1]))
    is_new = steps > 1e-12 * np.abs(values)
    moves = np.append(steps[is_new], np.inf)
    return np.asarray(is_new | (moves[np.cumsum(is_new)] / 1.5 < moves.min()))


def summed_jumps(times: Array, values: Array, counts: Times) -> Array:
    """Return the sum of the jumps up to each sample. Each is the step in a cubic through it."""
    sizes = np.zeros(len(times))
    for at in (np.flatnonzero(np.diff(counts)) + 1).tolist():
        near = slice(max(at - _BESIDE_A_JUMP, 0), at + _BESIDE_A_JUMP)
        sides, side = np.unique(counts[near], return_inverse=True)
        since = (times[near] - times[at]) / np.ptp(times[near])
        terms = np.column_stack([np.eye(len(sides))[side], since, since**2, since**3])
        levels = np.linalg.lstsq(terms, values[near] - values[at], rcond=None)[0]
        sizes[at] = np.diff(levels)[side[at - 1 - near.start]]
    return np.cumsum(sizes)


def _unbroken(times: Times) -> Iterator[tuple[int, int]]:
    """Yield the first and last place of each part that has no gap too long to be bridged."""
    pending = [(0, len(times))]
    while pending:
        first, end = pending.pop()
        if end - first >= _MIN_RUN:
            steps = np.diff(times[first:end])
            longest = min(_LONGEST_BRIDGE, len(steps) / 2) * steps.mean()
            if len(cuts := first + 1 + np.flatnonzero(steps > longest)):
                pending += reversed(list(pairwise([first, *cuts, end])))
            else:
                yield first, end - 1


def sample_log(result: Replay, index: int, settings: Settings) -> Log:
    """Return a signal's log. Under `hold`, each row in a long silence counts as a sample."""
    log = result.logs[index]
    if settings.sampling != "hold" or len(log) < 2:
        return log
    instants = result.own_instants[:, index]
    latest = np.searchsorted(log["index"], result.latest[:, index], "right") - 1
    age = instants - log["time"][latest]
    is_held = result.ready[:, index] & (age > TIMEOUT_PERIODS * np.median(np.diff(log["time"])))
    held = log[latest[is_held]]
    held["steady_time"] = instants[is_held]
    held["starts"] = held["jumped"] = held["repeated"] = False
    return np.insert(log, latest[is_held] + 1, held)
