"""What the node would have published for recorded signals, through the node's own stages."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fter_ros.analysis.playback import SAMPLE_LOG, Idle, Output, play
from fter_ros.analysis.schedule import Schedule, schedule
from fter_ros.core.arrays import Array, Times
from fter_ros.core.compiled import compiled, has_numba
from fter_ros.core.errors import FterError
from fter_ros.core.records import as_records, from_record
from fter_ros.recordings.progress import Progress, unwatched
from fter_ros.recordings.signal import Signal
from fter_ros.settings.declarations import Settings
from fter_ros.stream.clocks import HEADER, time_source
from fter_ros.stream.estimators import build_estimator
from fter_ros.stream.predict import POSE_NUMBERS
from fter_ros.stream.rules import ON_MESSAGE, Rules
from fter_ros.stream.sources import POSE
from fter_ros.stream.state import State, Track, add_track
from fter_ros.stream.stream import channel_count

_CHUNK = 50_000  # Events between two reports of progress.
_FEW_EVENTS = 10_000  # Plain Python is done with so many before numba has loaded.

Mask = NDArray[np.bool_]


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
    instants: Times  # (rows,) the same, on the clock of the first signal's samples.
    estimates: Array  # (rows, channels, order + 1)
    ready: Mask  # (rows, signals)
    tracks: list[Track]  # As they ended: their counts tell what happened.
    lost: Array  # (signals,) the share of samples at which loss of tracking was reported.
    unsettled: Array  # The same, for estimates that had been off the input for seconds.
    # The details, which are empty unless they were asked for.
    stddev: Array  # Like `estimates`.
    poses: Array  # (rows, poses, 11): see `Stream.pose`.
    latest: Times  # (rows, signals): the index of the last sample received, or −1.
    logs: list[NDArray[Any]]  # For each signal, a SAMPLE_LOG entry for each usable sample.


def replay(
    signals: Sequence[Signal],
    settings: Settings,
    progress: Progress = unwatched,
    plan: Schedule | None = None,
    details: bool = False,
    partial: bool = False,
) -> Replay:
    """Replay signals as the sources of one node. `settings.fields` plays no part.

    A search can pass the same `plan` while it keeps tau, sampling and timeout as they are.
    `partial` keeps the rows at which only some of the signals have an estimate.
    """
    return _replay(signals, settings, progress, plan, details, partial)


def replay_times(signal: Signal, settings: Settings, plan: Schedule | None = None) -> Replay:
    """Replay with no screening and no estimator, for all the rows and samples there can be."""
    settings = settings.updated({"screening": False})
    return _replay([signal], settings, unwatched, plan, details=True, is_idle=True)


def replay_every_sample(signal: Signal, settings: Settings, details: bool) -> Replay:
    """Replay under `on_message`, with a row for each sample, however poor its estimate is."""
    return _replay([signal], settings, unwatched, None, details, always_answers=True)


def usable_samples(signal: Signal, settings: Settings) -> Samples:
    """Return a signal as it reaches screening, so that other methods can see the same."""
    each = settings.updated({"sampling": "on_message"})
    if settings.sampling == "hold" and not settings.timeout:
        each = each.updated({"timeout": 86400})
    log = replay_times(signal, each).logs[0]
    return Samples(log["time"], signal.received[log["index"]], log["value"], log["starts"])


def _replay(
    signals: Sequence[Signal],
    settings: Settings,
    progress: Progress,
    given_plan: Schedule | None,
    details: bool,
    partial: bool = False,
    is_idle: bool = False,
    always_answers: bool = False,
) -> Replay:
    channels = channel_count([signal.source for signal in signals])
    plan = given_plan or schedule(signals, settings)
    events = len(plan.values) + len(plan.ticks) * len(signals)
    use_numba = (given_plan is not None or events > _FEW_EVENTS) and has_numba()
    rules = Rules.of(settings, int(plan.received[0]))._replace(always_answers=always_answers)
    estimator = Idle() if is_idle else build_estimator(settings, channels, use_numba)
    state = State(rules, [], [], estimator, [0.0] * rules.width)
    for signal in signals:
        add_track(state.tracks, state.axes, signal.source, _time_source(signal, settings))
    rows = len(plan.values) if rules.sampling == ON_MESSAGE else len(plan.ticks)
    out = _empty_output(signals, rows, channels * rules.width, details, partial)
    if always_answers:
        out = out._replace(least_ready=0)

    if use_numba:
        tracks, axes = as_records(state.tracks), as_records(state.axes)
        state = State(rules, tracks, axes, estimator, np.zeros(rules.width))
    count = 0
    for part, done in plan.parts(_CHUNK, as_lists=not use_numba):
        count = (compiled(play) if use_numba else play)(state, part, out, count)
        progress(done)
    ended = [from_record(Track, track) for track in state.tracks] if use_numba else state.tracks

    accepted = np.array([track.counts.accepted for track in ended])
    lost, unsettled = out.alarms / np.maximum(accepted, 1)
    shape = -1, channels, rules.width
    return Replay(
        out.times[0, :count],
        out.times[1, :count],
        out.estimates[:count].reshape(shape),
        out.ready[:count],
        ended,
        lost,
        unsettled,
        out.stddev[:count].reshape(shape),
        out.poses[:count],
        out.latest[:count],
        [out.log[first : first + n] for first, n in zip(out.log_starts, accepted, strict=True)],
    )


def _empty_output(
    signals: Sequence[Signal], rows: int, width: int, details: bool, partial: bool
) -> Output:
    rows += 1  # A row is written before it is known to count.
    lengths = np.array([0, *(len(signal.values) for signal in signals)])
    poses = sum(signal.source.kind == POSE for signal in signals)
    return Output(
        details,
        1 if partial else len(signals),
        np.empty((2, rows), np.int64),
        np.zeros((rows, width)),
        np.empty((rows, len(signals)), np.bool_),
        np.zeros((2, len(signals)), np.int64),
        np.zeros((rows * details, width)),
        np.zeros((rows * details, poses, POSE_NUMBERS)),
        np.empty((rows * details, len(signals)), np.int64),
        np.zeros(len(signals), np.int64),
        np.zeros(lengths.sum() * details, SAMPLE_LOG),
        np.cumsum(lengths[:-1]),
    )


def _time_source(signal: Signal, settings: Settings) -> int:
    if signal.stamps is None and settings.time_source == "header":
        raise FterError(f"time_source is header, but {signal.name} has no header")
    if signal.from_table:
        return HEADER
    return time_source(settings.time_source, signal.stamps is not None)
