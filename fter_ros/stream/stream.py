"""Several sources that are published together, with settings that may change as they run."""

from collections.abc import Sequence
from typing import Any

from fter_ros.core.errors import FterError
from fter_ros.settings.declarations import MAX_CHANNELS, Settings
from fter_ros.stream.clocks import time_source
from fter_ros.stream.counts import MAX_STEPS, TIME_JUMPS, Counts
from fter_ros.stream.rules import Rules
from fter_ros.stream.sources import Estimate as Estimate
from fter_ros.stream.sources import Source, channel_names
from fter_ros.stream.track import Track

LATEST_STAMP = 2**62  # The difference of two stamps must fit 64 bits, too.


class Stream:
    """Timed samples in, estimates out. Times are in ns, and `now` is the node's clock."""

    def __init__(self, settings: Settings, phase: int = 0) -> None:
        self.settings, self.phase = settings, phase
        self.ticks_missed = self._last_missed = 0
        self._last_tick: int | None = None
        self._ready: list[bool] = []
        self.tracks: list[Track] = []
        self.earlier_counts: list[Counts] = []  # Of the sources that are gone.
        self.set_input([], has_stamps=False)

    @property
    def tau(self) -> int:
        return self.rules.tau

    def set_input(self, sources: Sequence[Source], has_stamps: bool) -> None:
        """Start afresh, with what the messages hold."""
        self.rules = Rules(self.settings, self.phase, channel_count(sources))
        self._time_source = time_source(self.settings.time_source, has_stamps)
        self.sources: list[Source] = []
        self.earlier_counts += [track.counts for track in self.tracks]
        self.tracks = []
        for source in sources:
            self._add_track(source)

    def add_source(self, source: Source) -> None:
        self.rules = Rules(self.settings, self.phase, channel_count([*self.sources, source]))
        self._add_track(source)

    def _add_track(self, source: Source) -> None:
        first = self.tracks[len(self.tracks) - 1].end if self.tracks else 0
        self.tracks.append(Track(self.rules, source, first, self._time_source))
        self.sources.append(source)

    def reconfigure(self, settings: Settings, phase: int) -> None:
        """Change the live settings. The estimates carry on from where they are."""
        self.rules = Rules(settings, phase, channel_count(self.sources))
        for track in self.tracks:
            track.reconfigure(self.rules)
        self.settings, self.phase, self._last_tick = settings, phase, None

    def reset(self) -> None:
        """Start again from the next sample."""
        for track in self.tracks:
            track.restart()

    def time_jumped(self) -> None:
        """Count a restart, since the node's clock is no longer the one that it was."""
        for track in self.tracks:
            if track.timing.since_start:
                track.counts.add(TIME_JUMPS, track.timing.received)
        self.reset()

    def receive(
        self, readings: Sequence[Any], now: int, stamp: int = 0, sent: int = 0, resolution: int = 0
    ) -> Estimate | None:
        """Take one message: for each source a number, seven for a pose, or None if it has none.

        Returns an estimate only under `on_message`.
        """
        if len(readings) != len(self.tracks):
            raise ValueError(f"{len(readings)} readings for {len(self.tracks)} sources")
        time, used = min(max(stamp, 1 - LATEST_STAMP), LATEST_STAMP), None
        for index, reading in enumerate(readings):
            track = self.tracks[index]
            if reading is not None:
                for i in range(7 if track.is_pose else 1):
                    track.incoming[i] = reading[i] if track.is_pose else reading
                if track.take(now, time, sent, resolution):
                    used = track.timing
        if used is None or not self.rules.on_message:
            return None
        return self._answer(now, used.time + used.clocks.offset)

    def tick(self, now: int) -> Estimate | None:
        """Return the estimate for a tick of the timer, unless no source has one."""
        number = self.rules.tick_number(now)
        missed = 0 if self._last_tick is None else number - self._last_tick - 1
        usual, self._last_tick, self._last_missed = self._last_missed, number, max(missed, 0)
        if 0 < missed <= MAX_STEPS:
            self.ticks_missed += missed
            if missed > 2 * usual + 4:
                return None  # After a stall, let the queued samples in before saying anything.
        return None if self.rules.on_message else self._answer(now, now)

    def error_bars(self, time: int) -> list[float]:
        """Return the standard deviations of the latest estimate, which was for `time`."""
        bars = []
        for track, is_ready in zip(self.tracks, self._ready, strict=True):
            if is_ready:
                track.write_bars(time)
            for i in range((track.end - track.first) * self.rules.width):
                bars.append(track.bars[i] if is_ready else 0.0)
        return bars

    def pose(self, source: int) -> list[float]:
        """Return the last pose that screening passed, then the latest estimate's attitude."""
        return self.tracks[source].pose()

    def _answer(self, now: int, instant: int) -> Estimate | None:
        values, ready = [], []
        for track in self.tracks:
            is_ready = track.answer(now, instant)
            ready.append(is_ready)
            for i in range((track.end - track.first) * self.rules.width):
                values.append(track.z[i] if is_ready else 0.0)
        self._ready = ready
        return Estimate(instant, values, ready, all(ready)) if any(ready) else None


def channel_count(sources: Sequence[Source]) -> int:
    channels = len(channel_names(sources))
    if channels > MAX_CHANNELS:
        raise FterError(f"at most {MAX_CHANNELS} signals can run together, not {channels}")
    return channels
