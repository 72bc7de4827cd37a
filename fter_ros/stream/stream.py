"""Several channels that are published together, with settings that may change as they run."""

from collections.abc import Sequence

from fter_ros.core import checks
from fter_ros.core.step import step
from fter_ros.settings.declarations import Settings
from fter_ros.stream import channel as rule
from fter_ros.stream.state import HOLD, ON_MESSAGE, Channel, Rules, time_source
from fter_ros.stream.tracking import start_tracking

Estimate = tuple[int, list[float]]  # Its time on the node's clock, and z of each channel in turn.


class Stream:
    """Timed samples in, estimates out. Times are in ns, and `now` is the node's clock."""

    def __init__(self, settings: Settings, phase: int = 0) -> None:
        self.channels = [Channel() for _ in settings.fields]
        self.ticks_missed = 0
        self._last_tick: int | None = None
        self._last_missed = 0
        self._angles: Sequence[bool] = [False] * len(self.channels)
        self._states = [[0.0] * _state_size(settings) for _ in self.channels]
        self._apply(settings, phase)
        self.set_input(self._angles, has_header=True)

    def set_input(self, angles: Sequence[bool], has_header: bool) -> None:
        """Say which channels are a quaternion's angles, and whether the messages have stamps."""
        self._angles = angles
        for channel in self.channels:
            channel.base.source = time_source(self.settings, has_header)
        self._apply(self.settings, self.rules.phase)
        self.reset()

    def reset(self) -> None:
        """Start again from the next sample."""
        for channel in self.channels:
            channel.run = 0

    def time_jumped(self) -> None:
        """Count a restart, since the node's clock is no longer the one that it was."""
        for channel in self.channels:
            channel.counts.time_jumps += channel.run > 0
        self.reset()

    def receive(
        self,
        values: Sequence[float | None],
        now: int,
        stamp: int = 0,
        sent: int = 0,
        resolution: int = 0,
    ) -> Estimate | None:
        """Take one message: a value for each channel that it holds, and None for the others.

        Returns an estimate only under `on_message`.
        """
        rules = self.rules
        used = None
        for channel, x, value in zip(self.channels, self._states, values, strict=True):
            if value is not None and rule.receive(
                channel, x, rules, value, now, stamp, sent, resolution
            ):
                used = channel
        if used is None or rules.sampling != ON_MESSAGE:
            return None
        for channel in self.channels:
            if not rule.is_fresh(channel, rules, now):
                return None
        return self._estimate(used.time + used.base.offset)

    def tick(self, now: int) -> Estimate | None:
        """Return the estimate for a tick of the timer, unless a channel has none."""
        rules = self.rules
        number = (now - rules.phase) // rules.tau
        missed = 0 if self._last_tick is None else number - self._last_tick - 1
        usual, self._last_tick, self._last_missed = self._last_missed, number, max(missed, 0)
        if 0 < missed <= rule.MAX_STEPS:
            self.ticks_missed += missed
            if missed > 2 * usual + 4:
                return None  # After a stall, let the queued samples in before saying anything.
        ready = True
        for channel, x in zip(self.channels, self._states, strict=True):
            ready &= rule.tick(channel, x, rules, now)
        return self._estimate(now) if ready and rules.sampling != ON_MESSAGE else None

    def reconfigure(self, settings: Settings, phase: int) -> None:
        """Change the live settings. The estimates carry on from where they are."""
        checks.per_channel(settings.lipschitz, len(self.channels))
        old = self.settings
        if (old.tau, old.sampling) != (settings.tau, settings.sampling):
            for channel, x in zip(self.channels, self._states, strict=True):
                if channel.run:
                    self._leave_grid(channel, x, to_hold=settings.sampling == "hold")
        if _structure(old) != _structure(settings):
            # w = 0 is where every scheme rests. Derivatives that are new start at zero.
            self._states = [
                ([0.0] * settings.filter_order + x[old.filter_order :] + [0.0] * settings.order)[
                    : _state_size(settings)
                ]
                for x in self._states
            ]
        self._apply(settings, phase)
        for channel in self.channels:  # What was seen under the old settings says nothing now.
            start_tracking(channel.tracking, channel.state_time)

    def _apply(self, settings: Settings, phase: int) -> None:
        bounds = checks.per_channel(settings.lipschitz, len(self.channels))
        for channel, bound, is_angle in zip(self.channels, bounds, self._angles, strict=True):
            channel.configure(settings, bound, is_angle)
        self.settings = settings
        self.rules = Rules.of(settings, phase)
        self._last_tick = None

    def _leave_grid(self, channel: Channel, x: list[float], to_hold: bool) -> None:
        """Step up to the latest sample, where the new grid starts, and change clocks if need be."""
        if self.rules.sampling == HOLD:
            channel.state_time -= 0 if to_hold else channel.base.offset
        elif channel.state_time < channel.time:
            dt = (channel.time - channel.state_time) / 1e9
            step(x, channel.state_input, channel.value, dt, channel.lipschitz, self.rules.scheme)
            channel.state_time, channel.state_input = channel.time, channel.value
        if to_hold and self.rules.sampling != HOLD:  # It would have used the sample a tick later.
            channel.state_time = channel.received + self.rules.tau - 1

    def _estimate(self, now: int) -> Estimate | None:
        width = self.settings.order + 1
        out = [0.0] * (width * len(self.channels))
        for index, channel in enumerate(self.channels):
            if not rule.estimate(channel, self._states[index], self.rules, now, out, index * width):
                return None
        return now, out


def _state_size(settings: Settings) -> int:
    return settings.order + settings.filter_order + 1


def _structure(settings: Settings) -> tuple[str, int, int]:
    return settings.discretization, settings.order, settings.filter_order
