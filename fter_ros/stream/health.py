"""What is wrong with a stream, in words, and the figures that go with it."""

import dataclasses
import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

from fter_ros.stream.channel import MAX_STEPS, MIN_TIMEOUT, is_stale, timeout
from fter_ros.stream.state import INTERPOLATE, ON_MESSAGE, Channel, Counts
from fter_ros.stream.stream import Stream
from fter_ros.stream.timebase import AUTO, EVIDENCE
from fter_ros.stream.tracking import UNSETTLED_ABOVE

OK, WARN, ERROR = range(3)  # As in diagnostic_msgs.
RATE_MISMATCH = 4.5  # The input's period against tau, either way.
MISSED_SHARE = 0.1  # Of the ticks. A timer in user space always misses a few.

_DROPS = {
    "non_finite": "samples dropped because they are not finite",
    "out_of_order": "samples dropped because their times repeat or are out of order",
}
_RESTARTS = {
    "gaps": "restarts after a gap, which a longer timeout would ride out",
    "time_jumps": "restarts after a jump in time",
    "overflows": "restarts after a value too large for lipschitz",
    "too_many_steps": f"restarts because one sample needs over {MAX_STEPS} steps of tau",
}
EVENTS = _DROPS | _RESTARTS  # By their names in `Counts`.
FROZEN_STAMPS = "the stamps are zero or constant, so the time of receipt is used"


class Problem(NamedTuple):
    kind: str  # The same for each report of one problem, while the text may change.
    level: int
    text: str
    log_once: bool = False  # It follows from the set-up, so saying it again would not help.


class Health:
    """Reviews a stream from time to time. Drops and restarts count since the last review."""

    def __init__(self, stream: Stream, topic: str) -> None:
        self._stream = stream
        self._topic = topic
        self._counts = self._totals()
        self._ticks_missed = 0
        self._reviewed: int | None = None

    def review(
        self, now: int, why_waiting: Callable[[], str], clock_step: int, wait: int
    ) -> list[Problem]:
        """Return the problems, the worst first.

        `clock_step` is a simulated clock's, and `wait` the latest sample's in the queue, in ns.
        """
        problems = [
            *self._input(now, why_waiting, wait),
            *self._tracking(now),
            *self._events(),
            *self._rate(),
            *self._timer(now, clock_step),
            *self._clocks(),
        ]
        return sorted(problems, key=lambda problem: -problem.level)

    def figures(self) -> dict[str, str]:
        """Return the slowest channel's rate and jitter, and totals over all channels."""
        totals = self._totals()
        slowest = self._slowest()
        rate = 1e9 / slowest.interval if slowest else 0.0
        jitter = math.sqrt(slowest.interval_variance) / 1e6 if slowest else 0.0
        return {
            "input topic": self._topic,
            "input rate (Hz)": f"{rate:.5g}",
            "input jitter (ms)": f"{jitter:.3g}",
            "samples accepted": str(totals["accepted"]),
            "samples dropped": str(sum(totals[name] for name in _DROPS)),
            "ticks missed": str(self._stream.ticks_missed),
            "restarts": str(sum(totals[name] for name in _RESTARTS)),
        }

    def _input(self, now: int, why_waiting: Callable[[], str], wait: int) -> Iterator[Problem]:
        rules = self._stream.rules
        if which := self._which(lambda channel: not channel.counts.accepted):
            text = f"waiting for data on {self._topic} ({which}): {why_waiting()}"
            yield Problem("waiting", WARN, text)
        elif wait > MIN_TIMEOUT:
            text = f"overloaded: the samples wait {wait / 1e9:.2g} s in the queue"
            yield Problem("overloaded", ERROR, f"{text}; lengthen tau, or slow the input")
        elif which := self._which(lambda channel: is_stale(channel, rules, now)):
            limit = max(timeout(channel, rules) for channel in self._stream.channels) / 1e9
            text = f"stale: no usable sample on {self._topic} ({which}) for over {limit:.3g} s"
            yield Problem("stale", ERROR, f"{text}, so nothing is published")
        elif self._which(lambda channel: channel.base.behind):
            yield Problem("behind", WARN, "the samples arrive late, so nothing is published")

    def _tracking(self, now: int) -> Iterator[Problem]:
        rules = self._stream.rules
        if which := self._which(lambda c: c.tracking.lost and not is_stale(c, rules, now)):
            text = f"loss of tracking ({which}): lipschitz is too small, so the estimates are wrong"
            yield Problem("tracking", ERROR, text)
        elif which := self._which(
            lambda c: c.tracking.smooth_share > UNSETTLED_ABOVE and not is_stale(c, rules, now)
        ):
            text = f"the estimates ({which}) have been off the input for several seconds"
            yield Problem("unsettled", WARN, f"{text}: a larger L settles them sooner")

    def _events(self) -> Iterator[Problem]:
        before, self._counts = self._counts, self._totals()
        for name, text in EVENTS.items():
            if self._counts[name] > before[name]:
                yield Problem(name, WARN, f"{text} ({self._counts[name]} in all)")

    def _rate(self) -> Iterator[Problem]:
        slowest, rules = self._slowest(), self._stream.rules
        if not slowest or slowest.interval_count < 3 or rules.sampling == ON_MESSAGE:
            return
        text = f"the input ({1e9 / slowest.interval:.3g} Hz) is much %s than 1/tau "
        text += f"({1e9 / rules.tau:.3g} Hz): set tau near {slowest.interval / 1e9:.2g}"
        if slowest.interval * RATE_MISMATCH < rules.tau:
            yield Problem("fast", WARN, text % "faster", log_once=True)
        elif slowest.interval > RATE_MISMATCH * rules.tau and rules.sampling == INTERPOLATE:
            yield Problem("slow", WARN, text % "slower", log_once=True)

    def _timer(self, now: int, clock_step: int) -> Iterator[Problem]:
        stream, rules = self._stream, self._stream.rules
        missed = stream.ticks_missed - self._ticks_missed
        elapsed = 0 if self._reviewed is None else now - self._reviewed
        self._ticks_missed, self._reviewed = stream.ticks_missed, now
        if elapsed <= 0 or missed <= max(1.0, MISSED_SHARE * elapsed / rules.tau):
            return
        if clock_step > rules.tau:
            text = f"/clock steps by {clock_step / 1e9:.3g} s, more than tau, so ticks are missed"
            yield Problem("coarse clock", WARN, f"{text}; the scale stays right", log_once=True)
        else:
            text = "ticks missed: the node stalled, or tau is too short for this computer"
            yield Problem("ticks", WARN, f"{missed} {text}")

    def _clocks(self) -> Iterator[Problem]:
        if self._which(lambda channel: channel.base.on_receipt):
            yield Problem("receipt", WARN, FROZEN_STAMPS, log_once=True)
        elif self._which(lambda channel: channel.base.own_clock):
            text = "the stamps are on another clock than the node's, so their age is not predicted"
            yield Problem("own clock", OK, text, log_once=True)

    def _which(self, holds: Callable[[Channel], bool]) -> str:
        pairs = zip(self._stream.settings.fields, self._stream.channels, strict=True)
        return ", ".join(path for path, channel in pairs if holds(channel))

    def _slowest(self) -> Channel | None:
        measured = [channel for channel in self._stream.channels if channel.interval_count]
        return max(measured, key=lambda channel: channel.interval, default=None)

    def _totals(self) -> dict[str, int]:
        channels = self._stream.channels
        totals = {
            field.name: sum(getattr(channel.counts, field.name) for channel in channels)
            for field in dataclasses.fields(Counts)
        }
        # The first repeats of a stamp may yet turn out to be a stuck clock, and so no drops.
        for base in (channel.base for channel in channels):
            if base.source == AUTO and not base.on_receipt and not base.has_moved:
                totals["out_of_order"] -= min(base.repeats, EVIDENCE, totals["out_of_order"])
        return totals
