"""Play samples and ticks through a Stream, as the node does."""

import heapq
from types import SimpleNamespace
from typing import NamedTuple

import numpy as np

from fter_ros.settings.declarations import Settings
from fter_ros.stream.advice import EVENTS
from fter_ros.stream.health import Health
from fter_ros.stream.sources import Source
from fter_ros.stream.stream import Stream

SECOND = 10**9
MS = 10**6
EPOCH = 1_700_000_000 * SECOND


class Sample(NamedTuple):
    now: int
    values: list
    stamp: int = 0


def wave(nanoseconds, derivative=0):
    return 2.0**derivative * np.sin(2 * (nanoseconds - EPOCH) / SECOND + derivative * np.pi / 2)


def sensor(start, stop, period=10 * MS, signal=wave):
    """Return stamped samples from `start` to `stop` seconds, each arriving 1 ms after its stamp."""
    times = range(EPOCH + round(start * SECOND), EPOCH + round(stop * SECOND), period)
    return [Sample(time + MS, [float(signal(time))], time) for time in times]


def counted(track):
    totals = zip((event.name for event in EVENTS), track.counts.totals, strict=True)
    return SimpleNamespace(accepted=track.counts.accepted, **dict(totals))


class Driver:
    def __init__(self, has_header=True, fields=("data",), **settings):
        self.stream = Stream(Settings(**{"lipschitz": 20, **settings}), phase=EPOCH + 3 * MS)
        self.stream.set_input([Source(name) for name in fields], has_header)
        self.health = Health(self.stream, "/encoder")
        self.now = EPOCH
        self.rows = []

    def play(self, samples, until=None, ticks=None, resolution=0):
        end = samples[-1].now if until is None else EPOCH + round(until * SECOND)
        if ticks is None:
            tau, phase = self.stream.tau, self.stream.phase
            ticks = range(self.now + 1 + (phase - self.now - 1) % tau, end + 1, tau)
        for event in heapq.merge(samples, [(tick,) for tick in ticks], key=lambda e: e[0]):
            if isinstance(event, Sample):
                row = self.stream.receive(event.values, event.now, event.stamp, 0, resolution)
            else:
                row = self.stream.tick(event[0])
            if row and row.complete:
                self.rows.append(row[:2])
        self.now = end
        return self

    def between(self, start=0.0, stop=1e9):
        """Return the times and the estimates that were published in a span of seconds."""
        rows = [row for row in self.rows if start <= (row[0] - EPOCH) / SECOND < stop]
        return np.array([row[0] for row in rows], np.int64), np.array([row[1] for row in rows])

    def velocity_error(self, start=2.0, stop=1e9, delay=0):
        times, estimates = self.between(start, stop)
        assert len(times) > 5
        return abs(estimates[:, 1] - wave(times - delay, 1)).max()

    def problems(self):
        found = self.health.review(self.now, lambda: "no reason", 0, 0)
        return {problem.kind: problem.text for problem in found}

    @property
    def counts(self):
        return counted(self.stream.tracks[0])
