"""Several sources that are published together, with settings that may change as they run."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from fter_ros.core.errors import FterError
from fter_ros.settings.declarations import MAX_CHANNELS, Settings
from fter_ros.stream.clocks import RECEIPT, time_source
from fter_ros.stream.counts import MAX_STEPS, TIME_JUMPS, count
from fter_ros.stream.estimators import build_estimator, successor
from fter_ros.stream.flow import answer, take
from fter_ros.stream.predict import POSE_NUMBERS, error_bars, write_pose
from fter_ros.stream.rules import ON_MESSAGE, Rules
from fter_ros.stream.screen.state import restart_screen
from fter_ros.stream.sources import POSE, Source
from fter_ros.stream.state import State, add_track, channel_names


class Estimate(NamedTuple):
    time: int  # On the node's clock.
    values: list[float]  # z_0 … z_n of each channel in turn.
    ready: list[bool]  # For each source: whether its values mean anything.
    complete: bool  # All do.


class Stream:
    """Timed samples in, estimates out. Times are in ns, and `now` is the node's clock."""

    def __init__(self, settings: Settings, phase: int = 0) -> None:
        self.settings = settings
        self.phase = phase
        self.sources: list[Source] = []
        self.ticks_missed = 0
        self._last_tick: int | None = None
        self._last_missed = 0
        self._time_source = RECEIPT
        self._latest = Estimate(0, [], [], False)
        self.set_input([], has_stamps=False)

    @property
    def tau(self) -> int:
        return self.state.rules.tau

    def set_input(self, sources: Sequence[Source], has_stamps: bool) -> None:
        """Start afresh, with what the messages hold."""
        settings = self.settings
        estimator = build_estimator(settings, channel_count(sources))
        self._time_source = time_source(settings.time_source, has_stamps)
        self.sources = list(sources)
        rules = Rules.of(settings, self.phase)
        self.state = State(rules, [], [], estimator, [0.0] * rules.width)
        for source in sources:
            add_track(self.state.tracks, self.state.axes, source, self._time_source)

    def add_source(self, source: Source) -> None:
        estimator = successor(self.state, self.settings, channel_count([*self.sources, source]))
        self.state = self.state._replace(estimator=estimator)
        self.sources.append(source)
        add_track(self.state.tracks, self.state.axes, source, self._time_source)

    def reconfigure(self, settings: Settings, phase: int) -> None:
        """Change the live settings. The estimates carry on from where they are."""
        old, rules = self.state.rules, Rules.of(settings, phase)
        estimator = successor(self.state, settings, len(self.state.axes))
        for track in self.state.tracks:
            if rules.steps_at_ticks and not old.steps_at_ticks:  # A sample is used a tick later.
                track.feed.tick = track.timing.received + old.tau - 1
            if rules.screening != old.screening:
                restart_screen(track.screen)
                track.feed.recovery_samples = 0
                track.screen.is_resuming = track.timing.since_start > 0
        self.state = State(
            rules, self.state.tracks, self.state.axes, estimator, [0.0] * rules.width
        )
        self.settings, self.phase, self._last_tick = settings, phase, None

    def reset(self) -> None:
        """Start again from the next sample."""
        for track in self.state.tracks:
            track.timing.since_start = track.feed.recovery_samples = 0

    def time_jumped(self) -> None:
        """Count a restart, since the node's clock is no longer the one that it was."""
        for track in self.state.tracks:
            if track.timing.since_start:
                count(track.counts, TIME_JUMPS, track.timing.received)
        self.reset()

    def receive(
        self, readings: Sequence[Any], now: int, stamp: int = 0, sent: int = 0, resolution: int = 0
    ) -> Estimate | None:
        """Take one message: for each source a number, seven for a pose, or None if it has none.

        Returns an estimate only under `on_message`.
        """
        state, used = self.state, None
        for track, reading in zip(state.tracks, readings, strict=True):
            if reading is not None:
                numbers = reading if track.reading.kind == POSE else (reading,)
                if take(state, track, numbers, now, stamp, sent, resolution):
                    used = track.timing
        if used is None or state.rules.sampling != ON_MESSAGE:
            return None
        return self._answer(now, used.time + used.clocks.offset)

    def tick(self, now: int) -> Estimate | None:
        """Return the estimate for a tick of the timer, unless no source has one."""
        rules = self.state.rules
        number = (now - rules.phase) // rules.tau
        missed = 0 if self._last_tick is None else number - self._last_tick - 1
        usual, self._last_tick, self._last_missed = self._last_missed, number, max(missed, 0)
        if 0 < missed <= MAX_STEPS:
            self.ticks_missed += missed
            if missed > 2 * usual + 4:
                return None  # After a stall, let the queued samples in before saying anything.
        return None if rules.sampling == ON_MESSAGE else self._answer(now, now)

    def error_bars(self, time: int) -> list[float]:
        """Return the standard deviations of the latest estimate, which was for `time`."""
        out = [0.0] * len(self._latest.values)
        for track, is_ready in zip(self.state.tracks, self._latest.ready, strict=True):
            if is_ready:
                error_bars(self.state, track, time, out)
        return out

    def pose(self, source: int, time: int) -> list[float]:
        """Return the last pose that screening passed, then the latest estimate's attitude."""
        out = [0.0] * POSE_NUMBERS
        write_pose(self.state, self.state.tracks[source], self._latest.values, out)
        return out

    def _answer(self, now: int, instant: int) -> Estimate | None:
        state = self.state
        values, ready = [0.0] * (state.rules.width * len(state.axes)), [False] * len(state.tracks)
        if not (total := answer(state, now, instant, values, ready)):
            return None
        self._latest = Estimate(instant, values, ready, total == len(ready))
        return self._latest


def channel_count(sources: Sequence[Source]) -> int:
    channels = len(channel_names(sources))
    if channels > MAX_CHANNELS:
        raise FterError(f"at most {MAX_CHANNELS} signals can run together, not {channels}")
    return channels
