"""What the node would have published for recorded signals, through the node's own stages."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fter_ros.analysis.schedule import Schedule, schedule
from fter_ros.core.arrays import Array, Mask, Times
from fter_ros.core.errors import FterError
from fter_ros.recordings.interface import Progress, unwatched
from fter_ros.recordings.signal import Signal
from fter_ros.settings.declarations import Settings
from fter_ros.stream.clocks import HEADER, time_source
from fter_ros.stream.playback import Playback
from fter_ros.stream.rules import Rules
from fter_ros.stream.sources import POSE
from fter_ros.stream.stream import channel_count
from fter_ros.stream.track import Track

_CHUNK = 50_000  # Events between two reports of progress.
_POSE_NUMBERS = 11
_LOG_INTEGERS = [
    ("index", "i8"),  # Among the signal's samples.
    ("time", "i8"),
    ("starts", "?"),
    ("passed", "?"),  # By screening, to the estimator.
    ("jumped", "?"),
    ("steady_time", "i8"),  # The time that screening gave it.
    ("repeated", "?"),  # On the axes that did not change.
]


@dataclass(frozen=True)
class Samples:
    """The samples of one signal that had a usable value and time. Times are in ns."""

    times: Times  # On the samples' clock, like `Replay.instants`.
    received: Times
    values: Array  # Unwrapped.
    starts: Mask  # True at the first sample, and at each restart.


@dataclass(frozen=True)
class Replay:
    """The published rows, and what became of the samples. Times are in ns."""

    times: Times  # (rows,) on the node's clock: the bag's time of receipt, or the table's time.
    own_instants: Times  # (rows, signals) the same, on the clock of each signal's samples.
    estimates: Array  # (rows, channels, order + 1)
    ready: Mask  # (rows, signals)
    tracks: list[Track]  # As they ended: their counts tell what happened.
    lost: Array  # (signals,) the share of samples at which loss of tracking was reported.
    unsettled: Array  # The same, for estimates that had been off the input for seconds.
    # The details, which are empty unless they were asked for.
    stddev: Array  # Like `estimates`.
    poses: Array  # (rows, poses, 11): see `Stream.pose`.
    latest: Times  # (rows, signals): the index of the last sample received, or −1.
    # For each signal, an entry for each usable sample. Besides `_LOG_INTEGERS` it has the unwrapped
    # `value`, and the `values` after the notch: one for each axis, and then a pose's quaternion.
    logs: list[NDArray[Any]]

    @property
    def instants(self) -> Times:
        return self.own_instants[:, 0]


def replay(
    signals: Sequence[Signal],
    settings: Settings,
    progress: Progress = unwatched,
    plan: Schedule | None = None,
    details: bool = False,
    partial: bool = False,
    is_idle: bool = False,
) -> Replay:
    """Replay signals as the sources of one node. `settings.fields` plays no part.

    A search can pass the same `plan` while it keeps tau, sampling and timeout as they are.
    `partial` keeps the rows at which only some of the signals have an estimate.
    """
    plan = plan or schedule(signals, settings)
    channels, width = channel_count([signal.source for signal in signals]), settings.order + 1
    rules, tracks = Rules(settings, int(plan.received[0]), channels, is_idle), list[Track]()
    for signal in signals:
        first = tracks[-1].end if tracks else 0
        tracks.append(Track(rules, signal.source, first, _time_source(signal, settings)))

    rows = 1 + len(plan.values if rules.on_message else plan.ticks)  # One may yet be dropped.
    times = np.empty((1 + len(signals), rows), np.int64)
    estimates = np.zeros((rows, channels * width))
    ready, tallies = np.empty((rows, len(signals)), np.uint8), np.zeros((3, len(signals)), np.int64)
    outputs = _views(times, estimates, ready, tallies)
    playback = Playback(tracks, rules, 1 if partial else len(signals), *outputs)
    firsts = np.cumsum([0, *(len(signal.values) * details for signal in signals)], dtype=np.int64)
    stddev, latest = (
        np.zeros((rows * details, channels * width)),
        np.empty((rows * details, len(signals)), np.int64),
    )
    poses = np.zeros((rows * details, sum(s.source.kind == POSE for s in signals), _POSE_NUMBERS))
    integers = np.zeros((firsts[-1], len(_LOG_INTEGERS)), np.int64)
    floats = np.zeros((firsts[-1], 11 if poses.shape[1] else 2))
    if details:
        playback.keep_details(*_views(stddev, poses, latest, integers, floats, firsts))
    for part, done in plan.parts(_CHUNK):
        playback.play(*_views(*part), resolution=plan.resolution)  # type: ignore
        progress(done)
    playback.finish()

    fields = [*_LOG_INTEGERS, ("value", "f8"), ("values", "f8", (floats.shape[1] - 1,))]
    log = np.rec.fromarrays([*integers.T, floats[:, 0], floats[:, 1:]], fields).view(np.ndarray)
    accepted = np.array([track.counts.accepted for track in tracks])
    lost, unsettled = tallies[:2] / np.maximum(accepted, 1)
    count, shape = playback.rows, (-1, channels, width)
    return Replay(
        times[0, :count],
        times[1:, :count].T,
        estimates[:count].reshape(shape),
        ready[:count].view(np.bool_),
        tracks,
        lost,
        unsettled,
        stddev[:count].reshape(shape),
        poses[:count],
        latest[:count],
        [log[first : first + n] for first, n in zip(firsts, accepted, strict=False)],
    )


def replay_times(signal: Signal, settings: Settings, plan: Schedule | None = None) -> Replay:
    """Replay with no screening and no estimator, for all the rows and samples there can be."""
    settings = settings.updated({"screening": False})
    return replay([signal], settings, plan=plan, details=True, is_idle=True)


def usable_samples(signal: Signal, settings: Settings) -> Samples:
    """Return a signal as it reaches screening, so that other methods can see the same."""
    each = settings.updated({"sampling": "on_message"})
    if settings.sampling == "hold" and not settings.timeout:
        each = each.updated({"timeout": 86400})
    log = replay_times(signal, each).logs[0]
    return Samples(log["time"], signal.received[log["index"]], log["value"], log["starts"])


def _views(*arrays: NDArray[Any]) -> list[memoryview]:
    return [array.data for array in arrays]


def _time_source(signal: Signal, settings: Settings) -> int:
    if signal.stamps is None and settings.time_source == "header":
        raise FterError(f"time_source is header, but {signal.name} has no header")
    if signal.from_table:
        return HEADER
    return time_source(settings.time_source, signal.stamps is not None)
