"""Replay made-up sensors, with `auto` and with a scheme whose bound fits."""

from typing import NamedTuple

import numpy as np
import pytest
from stream_driver import counted

from fter_ros.analysis.replay import replay
from fter_ros.analysis.run_report import problems
from fter_ros.recordings.signal import Signal
from fter_ros.settings.declarations import Settings

both_estimators = pytest.mark.parametrize("is_auto", [True, False], ids=["auto", "fter_p"])


class Sensor(NamedTuple):
    """unit · (offset + drift · t + sin ωt) with Gaussian noise, for 12 s."""

    rate: float = 100.0
    unit: float = 1.0
    noise: float = 3e-4
    drift: float = 0.0
    omega: float = 1.7

    @property
    def times(self):
        return np.arange(round(12 * self.rate)) / self.rate

    @property
    def values(self):
        t = self.times
        noise = np.random.default_rng(0).normal(0, self.noise, len(t))
        return self.unit * (4 + self.drift * t + np.sin(self.omega * t) + noise)

    def velocity(self, t):
        return self.unit * (self.drift + self.omega * np.cos(self.omega * t))

    def settings(self, is_auto):
        return {} if is_auto else {"lipschitz": 2 * self.unit * self.omega**3}

    def allowed(self, is_auto):
        """5% of the peak speed, or three times the clean signal's largest error."""
        clean = Run(self.times, self.values, **self.settings(is_auto))
        return max(0.05 * self.velocity(0), 3 * abs(clean.errors(self.velocity)).max())


SENSORS = [Sensor(), Sensor(30, 5000.0, 2e-3), Sensor(250, 1e-3, drift=3.0)]
each_sensor = pytest.mark.parametrize("sensor", SENSORS, ids=["100 Hz", "30 Hz", "250 Hz"])


def nanoseconds(seconds):
    return np.round(np.asarray(seconds) * 1e9).astype(np.int64)


class Run:
    def __init__(self, times, values, signal=None, **settings):
        self.signal = signal or Signal.from_times("x", nanoseconds(times), np.array(values, float))
        self.settings = Settings(**{"tau": self.signal.interval, **settings})
        self.result = replay([self.signal], self.settings, details=True)
        self.times = (self.result.times - self.signal.received[0]) / 1e9 + times[0]
        self.z = self.result.estimates[:, 0]
        self.counts = counted(self.result.tracks[0])
        self.warnings = list(problems([self.signal], self.result))

    def between(self, start, end=np.inf):
        return (self.times >= start) & (self.times < end)

    def errors(self, velocity, start=2.0, end=np.inf):
        return (self.z[:, 1] - velocity(self.times))[self.between(start, end)]

    def rms(self, velocity, start=2.0):
        return np.sqrt(np.mean(self.errors(velocity, start) ** 2))
