"""The loop that stands in for the node's subscription and timer in a replay. Times are in ns."""

from typing import NamedTuple

import numpy as np

from fter_ros.analysis.schedule import Schedule
from fter_ros.core.arrays import Vector
from fter_ros.core.compiled import kernel
from fter_ros.core.estimator import LOST, TRACKING, UNSETTLED
from fter_ros.stream.flow import answer, take
from fter_ros.stream.predict import error_bars, write_pose
from fter_ros.stream.rules import ON_MESSAGE
from fter_ros.stream.screen.trend import SLOTS
from fter_ros.stream.sources import POSE
from fter_ros.stream.state import State, Track

SAMPLE_LOG = np.dtype(
    [
        ("index", "i8"),  # Among the signal's samples.
        ("time", "i8"),
        ("value", "f8"),  # Unwrapped.
        ("starts", "?"),
        ("passed", "?"),  # By screening, to the estimator.
        ("jumped", "?"),
    ],
    align=True,
)


class Output(NamedTuple):
    """The arrays that become a `Replay`."""

    details: bool
    least_ready: int  # A row counts if so many sources have an estimate.
    times: Vector
    estimates: Vector
    ready: Vector
    alarms: Vector
    stddev: Vector
    poses: Vector
    latest: Vector
    seen: Vector  # The number of samples of each source so far.
    log: Vector
    log_starts: Vector


class Idle(NamedTuple):
    """The `Estimator` for a replay that is only after the times."""

    estimate: float = 0.0

    @kernel
    def start(self, channel: int, value: float) -> None:
        pass

    @kernel
    def step(self, channel: int, value: float, dt: float, quantum: float) -> bool:
        return True

    @kernel
    def is_ready(self, channel: int) -> bool:
        return True

    @kernel
    def predict(self, channel: int, horizon: float, out: Vector, at: int) -> None:
        out[at] = self.estimate

    @kernel
    def error_bars(self, channel: int, horizon: float, out: Vector, at: int) -> None:
        pass

    @kernel
    def condition(self, channel: int) -> int:
        return TRACKING

    def noise(self, channel: int) -> float:
        return 0.0

    def bandwidth(self, channel: int) -> float:
        return 0.0


@kernel
def play(state: State, plan: Schedule, out: Output, row: int) -> int:
    """Play samples and ticks in the order of time, from a row on. Returns the next free row."""
    sample = tick = 0
    used = -1
    while sample < len(plan.values) or tick < len(plan.ticks):
        if tick == len(plan.ticks) or (
            sample < len(plan.values) and plan.received[sample] <= plan.ticks[tick]
        ):
            source, now = plan.source[sample], plan.received[sample]
            track, numbers = state.tracks[source], plan.values[sample]
            accepted = track.counts.accepted
            if (
                take(state, track, numbers, now, plan.stamps[sample], 0, plan.resolution)
                or state.rules.always_answers
            ):
                used = source
            if track.counts.accepted > accepted:
                _note_sample(state, track, source, out)
            out.seen[source] += 1
            sample += 1
            if state.rules.sampling != ON_MESSAGE or used < 0 or not plan.ends_message[sample - 1]:
                continue
            timing = state.tracks[used].timing
            instant, used = timing.time + timing.clocks.offset, -1
        else:
            now = instant = plan.ticks[tick]
            tick += 1
        if answer(state, now, instant, out.estimates[row], out.ready[row]) >= out.least_ready:
            out.times[0, row] = instant
            out.times[1, row] = instant - state.tracks[0].timing.clocks.offset
            if out.details:
                _write_details(state, instant, out, row)
            row += 1
    return row


@kernel
def _note_sample(state: State, track: Track, source: int, out: Output) -> None:
    worst = TRACKING
    for channel in range(track.first, track.end):
        worst = max(worst, state.estimator.condition(channel))
    if worst >= UNSETTLED:
        out.alarms[0, source] += worst == LOST
        out.alarms[1, source] += 1
    if out.details:
        window, start = track.screen.window, out.log_starts[source]
        entry = out.log[start + track.counts.accepted - 1]
        entry["index"], entry["time"] = out.seen[source], track.timing.time
        entry["value"] = track.reading.latest[0] + track.reading.unwrapping
        entry["starts"] = track.timing.since_start == 1
        for slot in range(SLOTS):
            if window.passed >> slot & 1:
                out.log[start + window.numbers[slot]]["passed"] = True
        if window.jumped:
            out.log[start + window.numbers[0]]["jumped"] = True


@kernel
def _write_details(state: State, instant: int, out: Output, row: int) -> None:
    pose = 0
    for source in range(len(state.tracks)):
        track = state.tracks[source]
        out.latest[row, source] = out.seen[source] - 1
        is_pose = track.reading.kind == POSE
        if out.ready[row, source]:
            error_bars(state, track, instant, out.stddev[row])
            if is_pose:
                write_pose(state, track, out.estimates[row], out.poses[row, pose])
        pose += is_pose
