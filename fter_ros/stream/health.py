"""What is wrong with a stream, in words, and the figures that go with it."""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

from fter_ros.core.estimator import LOST, UNSETTLED
from fter_ros.stream import advice
from fter_ros.stream.advice import EVENTS
from fter_ros.stream.counts import JUMPS, Counts
from fter_ros.stream.rules import MIN_TIMEOUT
from fter_ros.stream.sources import channel_names
from fter_ros.stream.stream import Stream
from fter_ros.stream.timing import Timing
from fter_ros.stream.track import Track

OK, WARN, ERROR = range(3)  # As in diagnostic_msgs.
RATE_MISMATCH = 4.5  # The input's period against tau, either way.
MISSED_SHARE = 0.1  # Of the ticks. A timer in user space always misses a few.


class Problem(NamedTuple):
    kind: str  # The same for each report of one problem, while the text may change.
    level: int
    text: str
    log_once: bool = False  # It follows from the set-up, so saying it again would not help.


class Health:
    """Reviews a stream from time to time. Events count since the last review."""

    def __init__(self, stream: Stream, topic: str, output: str = "derivatives") -> None:
        self._stream, self._topic, self._output = stream, topic, output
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
            *self._tones(),
        ]
        return sorted(problems, key=lambda problem: -problem.level)

    def figures(self) -> dict[str, str]:
        """Return the slowest source's rate and jitter, the totals, and what `auto` has found."""
        stream = self._stream
        slowest = max(self._timings(1), key=lambda timing: timing.interval, default=None)
        rate = 1e9 / slowest.interval if slowest else 0.0
        jitter = math.sqrt(slowest.interval_variance) / 1e6 if slowest else 0.0
        totals = dict.fromkeys((event.figure for event in EVENTS), 0)
        for event, total in zip(EVENTS, self._totals(), strict=True):
            totals[event.figure] += total
        estimators = [axis.estimator for t in stream.tracks for axis in t.search.published.axes]
        figures = {
            "input topic": self._topic,
            "input rate (Hz)": f"{rate:.5g}",
            "input jitter (ms)": f"{jitter:.3g}",
            "samples accepted": str(sum(counts.accepted for counts in self._all_counts())),
            "ticks missed": str(self._stream.ticks_missed),
            **{name: str(total) for name, total in totals.items()},
            "channels": ", ".join(channel_names(self._stream.sources)),
            "noise level": ", ".join(f"{each.noise():.3g}" for each in estimators),
        }
        if any(bandwidths := [each.bandwidth() for each in estimators]):
            figures["bandwidth (Hz)"] = ", ".join(f"{hertz:.3g}" for hertz in bandwidths)
        return figures

    def _input(self, now: int, why_waiting: Callable[[], str], wait: int) -> Iterator[Problem]:
        """Say why outputs are missing. `Track.answer` has the same reasons."""
        stream, silent = self._stream, f"so nothing is published on {self._output}"
        if not stream.tracks:
            yield Problem("waiting", WARN, f"waiting for data on {self._topic}: {why_waiting()}")
        elif which := self._which(lambda track: not track.counts.accepted):
            text = f"waiting for data on {self._topic} ({which}): {why_waiting()}"
            yield Problem("waiting", WARN, text)
        elif wait > MIN_TIMEOUT:
            text = f"overloaded: the samples wait {wait / 1e9:.2g} s in the queue"
            yield Problem("overloaded", ERROR, f"{text}; lengthen tau, or slow the input")
        elif stale := [track for track in stream.tracks if self._is_stale(track, now)]:
            which = self._which(lambda track: track in stale)
            limit = min(min(t.timing.timeout(), now - t.timing.received) for t in stale) / 1e9
            text = f"stale: no usable sample on {self._topic} ({which}) for over {limit:.3g} s"
            yield Problem("stale", ERROR, f"{text}, {silent}{self._cure_for_silence(stale)}")
        elif which := self._which(lambda track: track.is_interrupted(now)):
            text = f"stale: the readings on {self._topic} ({which}) are frozen or wild, {silent}"
            yield Problem("stale", ERROR, f"{text}; if they are real, set screening to false")
        elif self._which(lambda track: track.timing.clocks.behind) and not stream.rules.on_message:
            yield Problem("behind", WARN, f"the samples arrive late, {silent}")
        elif which := self._which(lambda t: t.is_starting() or not t.timing.is_fresh(now)):
            text = f"waiting for data on {self._topic} ({which}): more samples are needed"
            yield Problem("starting", WARN, f"{text}, {silent} yet")

    def _is_stale(self, track: Track, now: int) -> bool:
        if track.is_dropping:
            return track.timing.is_stale(now) or track.is_interrupted(now)
        return track.timing.is_stale(now) and track.timing.knows_timeout()

    def _cure_for_silence(self, stale: list[Track]) -> str:
        stream = self._stream
        if len(stale) < len(stream.tracks):
            is_named = stream.sources[stream.tracks.index(stale[0])].name in stream.settings.fields
            cure = "take it out of fields" if is_named else "call ~/reset"
            return f"; if it is gone for good, {cure}"
        may_hold = all(t.silence.evidence >= 0 and not t.is_dropping for t in stale)
        return advice.TRY_HOLD if may_hold and not stream.rules.holds else ""

    def _tracking(self, now: int) -> Iterator[Problem]:
        if which := self._in_condition(LOST, now):
            text = f"loss of tracking ({which}): lipschitz is too small, so the estimates are wrong"
            yield Problem("tracking", ERROR, text)
        elif which := self._in_condition(UNSETTLED, now):
            text = f"the estimates ({which}) have been off the input for several seconds"
            yield Problem("unsettled", WARN, f"{text}: a larger L settles them sooner")

    def _events(self) -> Iterator[Problem]:
        before, self._counts = self._counts, self._totals()
        for index, (event, total) in enumerate(zip(EVENTS, self._counts, strict=True)):
            tracks = [t for t in self._stream.tracks if advice.is_worth_telling(index, t.counts)]
            cure = max((advice.event_advice(index, track) for track in tracks), default="")
            cure *= not (index == JUMPS and self._stream.settings.wrap)
            # Wraps that come fast are taken for motion, so their cure stands until it is followed.
            if (cure and index == JUMPS) or (total > before[index] and (tracks or event.is_fault)):
                text = f"{event.text} ({total} in all){cure}"
                kind = event.name + " cure" * bool(cure)  # A kind of its own is logged at once.
                yield Problem(kind, WARN if event.is_fault else OK, text, not event.is_fault)

    def _rate(self) -> Iterator[Problem]:
        """Only a scheme steps by tau, which must then suit the fastest source."""
        rules, measured = self._stream.rules, self._timings(3)
        if not measured or rules.on_message or rules.is_auto:
            return
        interval = min(timing.interval for timing in measured)
        text = f"the input ({1e9 / interval:.3g} Hz) is much %s than 1/tau "
        text += f"({1e9 / rules.tau:.3g} Hz): set tau near {interval / 1e9:.2g}"
        if interval * RATE_MISMATCH < rules.tau:
            yield Problem("fast", WARN, text % "faster", log_once=True)
        elif interval > RATE_MISMATCH * rules.tau and not rules.holds:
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
        tracks = self._stream.tracks
        if fault := max((advice.clock_fault(t.timing.clocks) for t in tracks), default=""):
            yield Problem("receipt", WARN, fault, log_once=True)
        elif self._which(lambda track: track.timing.clocks.own_clock):
            text = "the stamps are on another clock than the node's, so their age is not predicted"
            yield Problem("own clock", OK, text, log_once=True)

    def _tones(self) -> Iterator[Problem]:
        names = (source.name or "the pose" for source in self._stream.sources)
        tracks = dict(zip(names, self._stream.tracks, strict=True))
        if tracks and (text := advice.tone_advice(tracks, as_flag=False)):
            yield Problem("tone", WARN, text, log_once=True)

    def _which(self, holds: Callable[[Track], bool]) -> str:
        pairs = zip(self._stream.sources, self._stream.tracks, strict=True)
        return ", ".join(source.name or "the pose" for source, track in pairs if holds(track))

    def _in_condition(self, condition: int, now: int) -> str:
        return self._which(lambda t: t.condition() == condition and not t.timing.is_stale(now))

    def _timings(self, least_intervals: int) -> list[Timing]:
        timings = (track.timing for track in self._stream.tracks)
        return [t for t in timings if t.interval_count >= least_intervals and t.interval > 0]

    def _totals(self) -> list[int]:
        totals = [counts.totals for counts in self._all_counts()]
        return [sum(each[i] for each in totals) for i in range(len(EVENTS))]

    def _all_counts(self) -> list[Counts]:
        return self._stream.earlier_counts + [track.counts for track in self._stream.tracks]
