"""Generated motions, sensors and faults, played through a Stream with all that a user would see."""

import itertools
from functools import cache
from typing import NamedTuple

import numpy as np
from stream_driver import EPOCH, SECOND, counted

from fter_ros.settings.declarations import SAMPLINGS, Settings
from fter_ros.stream.advice import EVENTS
from fter_ros.stream.health import OK, Health
from fter_ros.stream.sources import POSE, Source
from fter_ros.stream.stream import Stream

SECONDS = 7
ESTIMATORS = ("auto", "fter_p")
SOURCES = {
    "number": Source("x"),
    "joint": Source("x", is_joint=True),
    "pose": Source("", POSE),
}
TOTALS = sorted({"samples accepted", "ticks missed", *(event.figure for event in EVENTS)})


def _moves(phase):
    """Go, rest, return and rest, with a limited acceleration."""
    return np.sin(np.pi / 2 * np.clip(1.1 * np.sin(phase), -1, 1))


MOTIONS = {  # Of a phase. Each has an amplitude near 1, and is fast at the phase 2π.
    "sines": lambda phase: 0.8 * np.sin(phase) + 0.1 * np.sin(2 * phase + 0.4),
    "moves": _moves,
    "reversals": lambda phase: np.arcsin(np.sin(phase)) / 1.5,
}
SENSORS = ("noisy", "counts", "exact")
FAULTS = {  # With their length in seconds. Each has at least one sample.
    "healthy": 0.0,
    "glitch": 0.0,
    "jump": 0.0,
    "lurch": 0.0,
    "frozen": 0.6,
    "zeros": 0.6,
    "nan": 0.6,
    "lost": 0.09,
    "gap": 0.6,
}


class Robot(NamedTuple):
    seed: int
    estimator: str
    sampling: str
    source: str
    fault: str
    motion: str
    sensor: str
    rate: int

    def __str__(self):
        return "-".join(map(str, self))

    def drawn(self):
        """Return the unit, the motion's rad/s, the noise or count, and the fault's size."""
        rng = np.random.default_rng(self.seed)
        unit = 10.0 ** rng.uniform(-3, 3) if self.source == "number" else rng.uniform(0.3, 0.8)
        size = rng.choice([-1, 1]) * rng.uniform(0.7, 3)
        return unit, rng.uniform(1.3, 1.9), 10 ** rng.uniform(-3.7, -2.9), size

    @property
    def fault_span(self):
        start = np.ceil(2 * np.pi / self.drawn()[1] * self.rate) / self.rate - 1e-9
        return start, start + max(FAULTS[self.fault], 0.5 / self.rate)

    @property
    def top_speed(self):
        return abs(self.velocity(np.arange(0, SECONDS, 0.01))).max()

    def position(self, t):
        return 4 + MOTIONS[self.motion](self.drawn()[1] * t)

    def velocity(self, t):
        return (self.position(t + 1e-7) - self.position(t - 1e-7)) / 2e-7

    def displacement(self, t):
        """Return what a jump has added, or a lurch, which takes three samples."""
        samples = {"jump": 1, "lurch": 3}.get(self.fault, np.inf)
        done = (np.floor((t - self.fault_span[0]) * self.rate) + 1) / samples
        return self.drawn()[3] * np.clip(done, 0, 1)

    def samples(self):
        """Return times and readings, in amplitudes of the motion."""
        _, _, noise, size = self.drawn()
        t = np.arange(SECONDS * self.rate) / self.rate
        x = self.position(t) + self.displacement(t)
        if self.sensor == "noisy":
            x += np.random.default_rng(self.seed).normal(0, noise, len(t))
        elif self.sensor == "counts":
            x = np.round(x / (2 * noise)) * 2 * noise
        start, end = self.fault_span
        during = (t >= start) & (t < end)
        if self.fault in ("lost", "gap"):
            return t[~during], x[~during]
        wrong = {"glitch": x + size, "frozen": x[t < start][-1], "zeros": 0.0, "nan": np.nan}
        return t, np.where(during, wrong.get(self.fault, x), x)

    def settings(self, screening):
        unit, omega, _, _ = self.drawn()
        bound = 4 * omega**3 if self.motion == "sines" else 6 * self.rate
        scheme = {} if self.estimator == "auto" else {"lipschitz": unit * bound}
        how = {"sampling": self.sampling, "tau": 1 / self.rate, "screening": screening}
        return Settings(self.estimator, **how, **scheme)


def robots(faults=tuple(FAULTS), samplings=SAMPLINGS, estimators=ESTIMATORS):
    """Return every estimator, sampling, source and fault, each with a drawn motion and sensor."""
    every = []
    crossed = itertools.product(ESTIMATORS, SAMPLINGS, SOURCES, FAULTS)
    for seed, choice in enumerate(crossed):
        rng = np.random.default_rng([seed, 1])
        drawn = (options[rng.integers(3)] for options in (list(MOTIONS), SENSORS, (40, 100, 200)))
        every.append(Robot(seed, *choice, *drawn))
    every = [robot for robot in every if robot.estimator in estimators]
    return [robot for robot in every if robot.fault in faults and robot.sampling in samplings]


class Seen(NamedTuple):
    """A row for each chance to publish. Estimates are in amplitudes, and NaN where missing."""

    times: np.ndarray
    value: np.ndarray
    velocity: np.ndarray
    bar: np.ndarray  # The velocity's.
    excuses: list  # For each missing row, the kinds of problem above OK that are no past event.
    totals: np.ndarray
    problems: set
    counts: object


def play(robot, t, x, screening=True):
    """A pose drives along a line as it turns, and its first axis is returned."""
    unit, period = robot.drawn()[0], SECOND // robot.rate
    stream = Stream(robot.settings(screening), phase=EPOCH + period // 4)
    stream.set_input([SOURCES[robot.source]], has_stamps=True)
    health, events = Health(stream, "/robot"), {event.name for event in EVENTS}
    readings = (unit * x)[:, None]
    if robot.source == "pose":
        half_yaw = 0.2 * x
        columns = unit * x, -0.6 * unit * x, 0 * x, 0 * x, 0 * x, np.sin(half_yaw), np.cos(half_yaw)
        readings = np.column_stack(columns)[:, None]
    by_number = dict(zip(np.round(t * robot.rate).astype(int), readings.tolist(), strict=True))
    rows, excuses, totals, problems = [], [], [], set()
    for k in range(max(by_number) + 1):
        now, estimate = EPOCH + k * period, None
        if k in by_number:
            estimate = stream.receive(by_number[k], now, now)
        if robot.sampling != "on_message":
            now += period // 4
            estimate = stream.tick(now)
        numbers = [np.nan] * 3
        if estimate:
            numbers = [*estimate.values[:2], stream.error_bars(estimate.time)[1]]
        rows.append([(now - EPOCH) / SECOND, *numbers])
        is_due = robot.sampling != "on_message" or (
            k in by_number and np.isfinite(x[t == k / robot.rate]).all()
        )
        if (is_missing := is_due and not estimate) or k % 25 == 24:
            found = health.review(now, str, 0, 0)
            problems |= {problem.kind for problem in found}
            if is_missing:
                excuses.append({p.kind for p in found if p.level > OK} - events)
            figures = health.figures()
            totals.append([int(figures[name]) for name in TOTALS])
    times, *estimates = np.array(rows).T
    value, velocity, bar = np.array(estimates) / unit
    counts = counted(stream.tracks[0])
    return Seen(times, value, velocity, bar, excuses, np.array(totals), problems, counts)


@cache
def seen(robot, screening=True):
    return play(robot, *robot.samples(), screening)
