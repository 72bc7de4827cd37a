"""The loop that stands in for the node's subscription and timer in a replay. Times are in ns.

Arrays come as memoryviews, which give Python's own numbers where this is not compiled.
"""

from typing import Any

from fter_ros.core.estimator import LOST, UNSETTLED
from fter_ros.stream.rules import Rules
from fter_ros.stream.screen.odds import JUMP, REPEAT, START, WILD
from fter_ros.stream.track import Track

View = Any


class Playback:
    """Writes a row for each instant at which `least_ready` sources have an estimate.

    `tallies` counts each source's samples: those with tracking lost, those unsettled, and all.
    """

    def __init__(
        self,
        tracks: list[Track],
        rules: Rules,
        least_ready: int,
        times: View,
        estimates: View,
        ready: View,
        tallies: View,
    ) -> None:
        self.tracks, self.width, self.on_message = tracks, rules.width, rules.on_message
        self.least_ready, self.rows, self.has_details = least_ready, 0, False
        self.times, self.estimates, self.ready, self.tallies = times, estimates, ready, tallies

    def keep_details(
        self, stddev: View, poses: View, latest: View, log: View, values: View, firsts: View
    ) -> None:
        """`log` and `values` have a row for each sample, from the `firsts` of each source on."""
        self.stddev, self.poses, self.latest = stddev, poses, latest
        self.log, self.values, self.firsts, self.has_details = log, values, firsts, True
        for track in self.tracks:
            track.search.ledger.collected = []

    def play(
        self,
        sources: View,
        numbers: View,
        received: View,
        stamps: View,
        ends: View,
        ticks: View,
        resolution: int,
    ) -> None:
        """Play samples and ticks in the order of time."""
        sample, tick, used = 0, 0, None
        while sample < len(received) or tick < len(ticks):
            if sample == len(received) or (tick < len(ticks) and ticks[tick] < received[sample]):
                self._answer(ticks[tick], ticks[tick])
                tick += 1
                continue
            source, now = sources[sample], received[sample]
            track = self.tracks[source]
            for i in range(7 if track.is_pose else 1):
                track.incoming[i] = numbers[sample, i]
            accepted = track.counts.accepted
            if track.take(now, stamps[sample], 0, resolution):
                used = track.timing
            if track.counts.accepted > accepted:
                self._note_sample(track, source)
            self.tallies[2, source] += 1
            if self.on_message and used is not None and ends[sample]:
                self._answer(now, used.time + used.clocks.offset)
                used = None
            sample += 1

    def finish(self) -> None:
        for source, track in enumerate(self.tracks):
            track.finish()
            if self.has_details:
                self._log_verdicts(track, source)

    def _answer(self, now: int, instant: int) -> None:
        row, total, pose = self.rows, 0, 0
        for source in range(len(self.tracks)):
            track = self.tracks[source]
            first, is_ready = track.first * self.width, track.answer(now, instant)
            self.ready[row, source], total = is_ready, total + is_ready
            if is_ready and self.has_details:
                track.write_bars(instant)
            for i in range(track.end * self.width - first if is_ready else 0):
                self.estimates[row, first + i] = track.z[i]
                if self.has_details:
                    self.stddev[row, first + i] = track.bars[i]
            if self.has_details:
                self.latest[row, source] = self.tallies[2, source] - 1
                if is_ready and track.is_pose:
                    for i, number in enumerate(track.pose()):
                        self.poses[row, pose, i] = number
            pose += track.is_pose
            self.times[1 + source, row] = instant - track.timing.clocks.offset
        if total >= self.least_ready:
            self.times[0, row] = instant
            self.rows += 1

    def _note_sample(self, track: Track, source: int) -> None:
        condition = track.condition()
        self.tallies[0, source] += condition == LOST
        self.tallies[1, source] += condition >= UNSETTLED
        if self.has_details:
            row, frame = (
                self.firsts[source] + track.counts.accepted - 1,
                track.search.published.frame,
            )
            self.log[row, 0], self.log[row, 1] = self.tallies[2, source], track.timing.time
            self.log[row, 2] = track.timing.since_start == 1
            self.values[row, 0] = track.numbers[0] + frame.unwrapping
            for i in range(4 if track.is_pose else 0):
                self.values[row, 7 + i] = track.cleaned[3 + i]
            self._log_verdicts(track, source)

    def _log_verdicts(self, track: Track, source: int) -> None:
        assert track.search.ledger.collected is not None
        for verdict in track.search.ledger.collected:
            if verdict.number >= 0:
                row, event = self.firsts[source] + verdict.number, verdict.event
                self.log[row, 2] |= event == START
                self.log[row, 3] = event != WILD and (event != REPEAT or track.is_pose)
                is_leap = verdict.is_fault and event != WILD and event != REPEAT
                self.log[row, 4] = event == JUMP or is_leap  # As the ledger counts jumps.
                self.log[row, 5] = self.log[row, 1] - int(verdict.delay * 1e9)
                self.log[row, 6] = event == REPEAT
                for i in range(track.end - track.first):
                    self.values[row, 1 + i] = verdict.values[i]
        del track.search.ledger.collected[:]
