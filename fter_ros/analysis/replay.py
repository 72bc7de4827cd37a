"""What the node would have published for recorded signals, through the node's own rules."""

import dataclasses
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fter_ros.analysis.schedule import Schedule, schedule
from fter_ros.core import checks
from fter_ros.core.arrays import Array, Times, Vector
from fter_ros.core.batch import as_arrays
from fter_ros.core.compiled import compiled, has_numba, kernel
from fter_ros.core.errors import FterError
from fter_ros.recordings.progress import Progress, unwatched
from fter_ros.recordings.signal import Signal
from fter_ros.settings.declarations import MAX_CHANNELS, Settings
from fter_ros.stream.channel import estimate, is_fresh, receive, tick
from fter_ros.stream.state import ON_MESSAGE, Channel, Rules, time_source
from fter_ros.stream.timebase import HEADER
from fter_ros.stream.tracking import UNSETTLED_ABOVE

_CHUNK = 50_000  # Events between two reports of progress.


@dataclass(frozen=True)
class Replay:
    """The published rows, and what became of each sample. Times are in ns."""

    times: Times  # (rows,) on the node's clock: the bag's time of receipt, or the table's time.
    instants: Times  # (rows,) the same, on the clock of the first signal's samples.
    estimates: Array  # (rows, channels, order + 1)
    channels: list[Channel]  # As they ended: their counts tell of drops and restarts.
    lost: Array  # (channels,) the share of samples at which loss of tracking was reported.
    unsettled: Array  # The same, for estimates that had been off the input for seconds.


@dataclass(frozen=True)
class Samples:
    """The samples of one signal that the rules let through. Times are in ns."""

    times: Times  # On the samples' clock, like `Replay.instants`.
    received: Times
    values: Array  # Unwrapped.
    starts: NDArray[np.bool_]  # True at the first sample, and at each restart.


def replay(
    signals: Sequence[Signal],
    settings: Settings,
    progress: Progress = unwatched,
    plan: Schedule | None = None,
) -> Replay:
    """Replay signals as the channels of one node. `settings.fields` plays no part.

    A search can pass the same `plan` while it keeps tau, sampling and timeout as they are.
    """
    return _replay(signals, settings, plan or schedule(signals, settings), progress)[0]


def usable_samples(signal: Signal, settings: Settings) -> Samples:
    """Return a signal as the differentiator sees it, so that other methods can see the same."""
    # So large a bound follows any sane value: none is refused for a badly chosen L.
    each = settings.updated(
        {"sampling": "on_message", "order": 1, "filter_order": 0, "lipschitz": 1e30}
    )
    if settings.sampling == "hold" and not settings.timeout:
        each = each.updated({"timeout": 86400})
    log = _replay([signal], each, schedule([signal], each), unwatched, keep_samples=True)[1]
    used = log["run"] > 0
    return Samples(
        log["time"][used], signal.received[used], log["value"][used], log["run"][used] == 1
    )


def _replay(
    signals: Sequence[Signal],
    settings: Settings,
    plan: Schedule,
    progress: Progress,
    keep_samples: bool = False,
) -> tuple[Replay, NDArray[Any]]:
    if len(signals) > MAX_CHANNELS:
        raise FterError(f"at most {MAX_CHANNELS} signals can run together, not {len(signals)}")
    bounds = checks.per_channel(settings.lipschitz, len(signals))
    channels: Any = [_channel(s, settings, b) for s, b in zip(signals, bounds, strict=True)]
    rules = Rules.of(settings, int(plan.received[0]))
    states: Any = np.zeros((len(signals), len(rules.scheme.chain)))
    capacity = len(plan.values) if rules.sampling == ON_MESSAGE else len(plan.ticks)
    width = settings.order + 1
    rows = np.empty((capacity, len(signals) * width))
    times = np.empty((2, capacity), np.int64)
    alarms = np.zeros((2, len(signals)), np.int64)
    log = np.zeros(
        len(plan.values) * keep_samples, [("time", "i8"), ("value", "f8"), ("run", "i8")]
    )

    play = _play
    if has_numba():
        play, rules = compiled(_play), rules._replace(scheme=as_arrays(rules.scheme))
        channels = np.array([_to_record(channel) for channel in channels], _CHANNEL_RECORD)
    else:
        states = states.tolist()
    count = 0
    for part, done in plan.parts(_CHUNK, as_lists=not has_numba()):
        count = play(channels, states, rules, part, count, rows, times, alarms, log)
        progress(done)
    if has_numba():
        channels = [_from_record(Channel(), record) for record in channels.tolist()]
    lost, unsettled = alarms / np.array([max(1, channel.counts.accepted) for channel in channels])
    estimates = rows[:count].reshape(count, len(signals), width)
    return Replay(times[0, :count], times[1, :count], estimates, channels, lost, unsettled), log


@kernel
def _play(
    channels: Vector,
    states: Vector,
    rules: Rules,
    plan: Schedule,
    count: int,
    rows: Array,
    times: Times,
    alarms: Times,
    log: Vector,
) -> int:
    """Do what `Stream.receive` and `Stream.tick` do, in the order of time. Returns the rows."""
    width = len(states[0]) - rules.scheme.filter_order
    sample = next_tick = 0
    used = -1
    while sample < len(plan.values) or next_tick < len(plan.ticks):
        ready = True
        if next_tick == len(plan.ticks) or (
            sample < len(plan.values) and plan.received[sample] <= plan.ticks[next_tick]
        ):
            index, now = plan.channel[sample], plan.received[sample]
            channel = channels[index]
            value, stamp = plan.values[sample], plan.stamps[sample]
            if receive(channel, states[index], rules, value, now, stamp, 0, plan.resolution):
                used = index
                alarms[0, index] += channel.tracking.lost
                alarms[1, index] += channel.tracking.smooth_share > UNSETTLED_ABOVE
                if len(log):
                    entry = log[plan.first + sample]
                    entry["time"], entry["value"] = channel.time, channel.value
                    entry["run"] = channel.run
            sample += 1
            if rules.sampling != ON_MESSAGE or used < 0 or not plan.ends_message[sample - 1]:
                continue
            for index in range(len(channels)):
                ready &= is_fresh(channels[index], rules, now)
            now, used = channels[used].time + channels[used].base.offset, -1
        else:
            now = plan.ticks[next_tick]
            next_tick += 1
            for index in range(len(channels)):
                ready &= tick(channels[index], states[index], rules, now)
        for index in range(len(channels)):
            ready = ready and estimate(
                channels[index], states[index], rules, now, rows[count], index * width
            )
        if ready:
            times[0, count], times[1, count] = now, now - channels[0].base.offset
            count += 1
    return count


def _channel(signal: Signal, settings: Settings, lipschitz: float) -> Channel:
    if signal.stamps is None and settings.time_source == "header":
        raise FterError(f"time_source is header, but {signal.name} has no header")
    channel = Channel()
    channel.configure(settings, lipschitz, signal.is_angle)
    has_header = signal.stamps is not None
    channel.base.source = HEADER if signal.from_table else time_source(settings, has_header)
    return channel


def _record_type(example: Any) -> "np.dtype[Any]":
    if isinstance(example, list):
        return np.dtype((type(example[0]), len(example)))
    if not dataclasses.is_dataclass(example):
        return np.dtype(type(example))
    return np.dtype([(name, _record_type(v)) for name, v in vars(example).items()], align=True)


_CHANNEL_RECORD = _record_type(Channel())


def _to_record(state: Any) -> Any:
    """Do what `dataclasses.astuple` does, at a cost that a search can afford."""
    return tuple(_to_record(v) if hasattr(v, "__dict__") else v for v in vars(state).values())


def _from_record(example: Any, record: Any) -> Any:
    if not hasattr(example, "__dict__"):
        return record.tolist() if isinstance(example, list) else record
    return type(example)(*map(_from_record, vars(example).values(), record))
