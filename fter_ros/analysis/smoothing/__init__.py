"""Estimates with no lag, for a recording: `fter run --smooth` and `differentiate(smooth=True)`.

Where the samples are too few to smooth, or have ended, the estimates of `auto` stand.
"""

from collections.abc import Iterable

import numpy as np
from scipy.spatial.transform import Rotation

from fter_ros.analysis.replay import Replay, replay
from fter_ros.analysis.smoothing.runs import Log, Run, sample_log, smooth_runs
from fter_ros.core.arrays import Array, Mask, Times
from fter_ros.recordings.interface import Progress, unwatched
from fter_ros.recordings.signal import Signal
from fter_ros.settings.declarations import Settings
from fter_ros.stream.series import auto_array, rescaled

_INTERVAL = 10_000_000  # The ns that stand for an array's usual interval, whatever its unit is.


def smooth_replay(result: Replay, settings: Settings, progress: Progress = unwatched) -> None:
    """Replace the estimates, error bars and attitudes in a replay of `auto` that has details."""
    poses = iter(result.poses.transpose(1, 0, 2))
    for index, track in enumerate(result.tracks):
        log = sample_log(result, index, settings)
        instants, latest = result.own_instants[:, index], result.latest[:, index]
        for axis, channel in enumerate(range(track.first, track.end)):
            runs = smooth_runs(log, axis, settings.order, settings.bandwidth, track.is_pose)
            _write(runs, instants, latest, result.estimates[:, channel], result.stddev[:, channel])
            progress((channel + 1) / result.estimates.shape[1])
        if track.is_pose:
            pose, ready = next(poses), result.ready[:, index]
            if ready.any():
                rotations = result.estimates[ready, track.first + 3 : track.end, 0]
                pose[ready] = _poses(log[log["passed"]], latest[ready], rotations)


def smooth_array(values: Array, intervals: Array, settings: Settings, stddev: bool) -> list[Array]:
    """Return the estimates at each sample, and their error bars if they are wanted."""
    if len(values) < 2:
        return auto_array(values, intervals, settings, stddev)
    stretches = np.array_split(intervals, min(len(intervals), 9))  # To see past clumps and gaps.
    usual = float(np.median([stretch.mean() for stretch in stretches]))
    # A longer gap breaks the run just the same, and this keeps the sum within 64 bits.
    steps = np.clip(np.broadcast_to(intervals / usual, len(values) - 1), 1 / _INTERVAL, 1e4)
    instants = np.append(0, np.cumsum(np.rint(steps * _INTERVAL).astype(np.int64)))
    speed = _INTERVAL * 1e-9 / usual
    own = rescaled(settings, speed)
    log = replay([Signal("values", values, instants)], own, details=True).logs[0]
    instants[log["index"]] = log["steady_time"]
    tables = np.zeros((2, len(values), settings.order + 1))
    runs = smooth_runs(log, 0, own.order, own.bandwidth)
    is_smoothed = _write(runs, instants, np.arange(len(values)), *tables)
    tables *= speed ** np.arange(own.order + 1.0)
    if not is_smoothed.all():
        causal = np.array(auto_array(values, intervals, settings, True))
        tables[:, ~is_smoothed] = causal[:, ~is_smoothed]
    return list(np.nan_to_num(tables)[: 1 + stddev])


def _write(runs: Iterable[Run], instants: Times, latest: Times, z: Array, bars: Array) -> Mask:
    """Write the rows whose latest sample belongs to a run, and return which those are."""
    is_written = np.zeros(len(instants), np.bool_)
    for run in runs:
        rows = np.arange(*np.searchsorted(latest, [run.indices[0], run.indices[-1] + 1]))
        times = (instants[rows] - run.origin) * 1e-9
        is_near = times <= run.times[-1] * (1 + 2 / len(run.known))  # Two intervals past its end.
        rows, times = rows[is_near], times[is_near]
        for derivative in range(z.shape[1]):
            z[rows, derivative] = run.at(times, derivative)
            bars[rows, derivative] = run.bars_at(times, derivative)
        is_written[rows] = True
    return is_written


def _poses(passed: Log, latest: Times, rotations: Array) -> Array:
    """Return each row's last good pose, and its attitude turned on to the smoothed rotation."""
    taken = passed["values"][np.searchsorted(passed["index"], latest, "right") - 1]
    measured = Rotation.from_quat(taken[:, 6:])
    smoothed = measured * Rotation.from_rotvec(rotations - taken[:, 3:6])
    return np.column_stack([taken[:, :3], measured.as_quat(), smoothed.as_quat()])
