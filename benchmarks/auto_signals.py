"""The signals on which `auto` is scored: made-up families with an exact velocity, and real ones.

The constants of `auto` were fitted on `FITTING`, with seeds below 100. `HELD_OUT` has the motions
and sensors that played no part in that. Units, rates and noise levels are drawn at random.
"""

import csv
import itertools
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy.signal import lfilter


@dataclass(frozen=True)
class Case:
    name: str
    times: np.ndarray
    values: np.ndarray
    truth: np.ndarray  # NaN where it is not known.
    derivative: int = 1


# A motion gives positions of about 1 at the times t.


def _tones(t, rng, rates, sizes):
    phases = rng.uniform(0, 2 * np.pi, len(rates))
    return np.sin(np.outer(t, rates) + phases) @ sizes


def _events(t, rng, shortest, longest):
    """Yield the time since each of a row of events, 0 before it, and the time to the next."""
    begin = rng.uniform(0.3, 1)
    while begin < t.max():
        length = rng.uniform(shortest, longest)
        yield np.maximum(t - begin, 0), length
        begin += length


def sines(t, rng):
    return _tones(t, rng, rng.uniform(0.5, 5, 3), np.ones(3))


def chirp(t, rng):
    return np.sin(t * (0.4 + rng.uniform(0.08, 0.2) * t))


def wander(t, rng):
    rates = np.exp(rng.uniform(np.log(0.2), np.log(25), 50))
    return _tones(t, rng, rates, 0.35 * (1 + rates / 1.5) ** -2.3)


def drift(t, rng):
    return rng.normal(0, 0.1) * t + _tones(t, rng, rng.uniform(0.2, 0.8, 1), [0.3])


def bounces(t, rng):
    return np.abs(_tones(t, rng, rng.uniform(0.7, 1.5, 1), [1.0]))


def moves(t, rng):
    """Minimum-jerk moves, with rests between them."""
    x = 0 * t
    for since, length in _events(t, rng, 1, 4.5):
        done = np.minimum(since / (length * rng.uniform(0.3, 0.9)), 1)
        x += rng.normal() * np.polyval([6, -15, 10, 0, 0, 0], done)
    return x


def trapezoids(t, rng):
    """Moves that speed up, cruise and brake."""
    x = 0 * t
    for since, length in _events(t, rng, 1.5, 5):
        ramp, braking = rng.uniform(0.15, 0.5), length * rng.uniform(0.35, 0.65)
        corners = np.maximum(since[:, None] - [0, ramp, braking, braking + ramp], 0)
        x += rng.normal(0, 1.5) * corners**2 @ [1, -1, -1, 1]
    return x


def step_responses(t, rng):
    """A servo that rings after each change of its set point."""
    x, rate, damping = 0 * t, rng.uniform(3, 12), rng.uniform(0.2, 0.9)
    pole = rate * complex(-damping, np.sqrt(1 - damping**2))
    for since, _ in _events(t, rng, 2, 5):
        x += rng.normal() * (1 - (np.exp(pole * since) / pole).imag / (1 / pole).imag)
    return x


def gait(t, rng):
    """A foot that stands, then swings, at a pace that varies."""
    phase = rng.uniform(3, 7) * t + _tones(t, rng, [0.4], [0.8])
    return 0.5 * np.maximum(np.sin(phase), 0) ** 3 + 0.1 * np.sin(2 * phase + 1)


def creep(t, rng):
    return rng.uniform(0.002, 0.02) * (t + _tones(t, rng, rng.uniform(0.1, 0.3, 1), [2.0]))


def swings(t, rng):
    """A pendulum that is knocked now and then."""
    rate, decay = rng.uniform(2, 7), rng.uniform(0.2, 0.8)
    knocks = _events(t, rng, 5, 12)
    return sum(rng.normal() * np.exp(-decay * since) * np.sin(rate * since) for since, _ in knocks)


def stick_slip(t, rng):
    slips = _events(t, rng, 1, 3)
    return sum(0.2 * np.tanh(since / rng.uniform(0.1, 0.3)) ** 2 for since, _ in slips)


def driving(t, rng):
    """A vehicle, already under way, whose speed settles on one set point after another."""
    x, lag = rng.uniform(1, 3) * t, rng.uniform(0.4, 1.5)
    for since, _ in _events(t, rng, 2, 7):
        x += rng.normal(0, 0.5) * (since + lag * np.expm1(-since / lag))
    return x


def scanning(t, rng):
    """Back and forth at a steady speed, with rounded reversals."""
    return np.arcsin(rng.uniform(0.97, 0.999) * _tones(t, rng, rng.uniform(0.7, 2, 1), [1.0]))


def bursts(t, rng):
    """A hand that is still, then shakes."""
    envelope = np.maximum(_tones(t, rng, rng.uniform(0.3, 0.8, 1), [1.0]), 0) ** 2
    return envelope * _tones(t, rng, rng.uniform(3, 12, 4), np.full(4, 0.15))


# A sensor reads positions x with an error of about `size`.


def gaussian(x, size, rng):
    return x + size * rng.standard_normal(len(x))


def encoder(x, size, rng):
    count = 3 * size
    return count * np.floor(x / count + rng.random())


def spikes(x, size, rng):
    return gaussian(x, size, rng) + np.where(rng.random(len(x)) < 0.004, rng.normal(size=len(x)), 0)


def heavy_tails(x, size, rng):
    return x + size * rng.standard_t(2, len(x))


def smoothed(x, size, rng):
    """Noise that has been through the sensor's own low-pass."""
    memory = rng.uniform(0.4, 0.8)
    return x + lfilter([np.sqrt(1 - memory**2)], [1, -memory], gaussian(0 * x, size, rng))


def coarse_counts(x, size, rng):
    return encoder(x, np.ptp(x) / rng.uniform(100, 600), rng)


def swelling(x, size, rng):
    phase = np.linspace(0, rng.uniform(4, 15), len(x)) + rng.uniform(0, 7)
    return gaussian(x, size * 3 ** np.sin(phase), rng)


def glitch_pairs(x, size, rng):
    glitches = np.where(rng.random(len(x)) < 0.003, rng.normal(0, 0.5, len(x)), 0)
    return gaussian(x, size, rng) + lfilter([1, 1], [1], glitches)


def noisy_counts(x, size, rng):
    return encoder(gaussian(x, size, rng), size, rng)


def blurred(x, size, rng):
    """Noise that grows with the speed, as a camera's does."""
    speed = np.abs(np.gradient(x))
    return gaussian(x, size * (0.3 + speed / speed.mean()), rng)


def flicker(x, size, rng):
    """White noise on top of a bias that wanders."""
    bias = lfilter([0.2], [1, -0.98], gaussian(0 * x, size, rng))
    return gaussian(x + bias, size, rng)


def hum(x, size, rng):
    return gaussian(x, size / 2, rng) + size * np.sin(rng.uniform(0.8, 2.5) * np.arange(len(x)))


# A driver's fault spoils the times or the readings of a Gaussian sensor.


def late_stamps(t, x, rng):
    """Samples are stamped when they arrive."""
    delays = rng.exponential(rng.choice([0.3, 2]) * np.ptp(t) / len(t), len(t))
    return np.maximum.accumulate(t + delays) + np.arange(len(t)) * 1e-6, x


def republished(t, x, rng):
    """Each reading is sent until there is a new one."""
    reading = np.arange(len(t)) // rng.uniform(1.2, 6)
    return t, x[np.searchsorted(reading, reading)]


def rehomed(t, x, rng):
    """The origin moves four times."""
    moments, shifts = rng.uniform(t[0], t[-1], 4), rng.normal(0, np.ptp(x), 4)
    return t, x + (t[:, None] > moments) @ shifts


FAULTS = (late_stamps, republished, rehomed)
_MOTIONS = (sines, chirp, moves, trapezoids, wander, bounces, drift)
_SENSORS = (gaussian, encoder, spikes, heavy_tails, smoothed)
_MORE_MOTIONS, _MORE_SENSORS = (step_responses, gait, creep), (coarse_counts, swelling)
_HELD_MOTIONS = (swings, stick_slip, driving, scanning, bursts)
_HELD_SENSORS = (glitch_pairs, noisy_counts, blurred, flicker, hum)

STANDARD = list(itertools.product(_MOTIONS, _SENSORS))
FITTING = list(itertools.product(_MOTIONS + _MORE_MOTIONS, _SENSORS + _MORE_SENSORS))
HELD_OUT = list(itertools.product(_HELD_MOTIONS, (gaussian, encoder, *_HELD_SENSORS)))
SMOOTH = list(
    itertools.product((sines, chirp, moves, wander, drift), (gaussian, encoder, smoothed))
)


def standard_suite(seed):
    """Yield each standard motion with each standard sensor, and with one fault of the driver."""
    faults = [(motion, FAULTS[(seed + i) % len(FAULTS)]) for i, motion in enumerate(_MOTIONS)]
    return made_up(STANDARD + faults, seed)


def made_up(families, seed, derivative=1):
    """Yield a case of each pair of a motion and a sensor or fault, for the derivative 1 or 2."""
    for motion, sensor in families:
        name = f"{motion.__name__}/{sensor.__name__}/{seed}"
        rng = np.random.default_rng(list(name.encode()))
        rate = rng.choice([15, 30, 50, 100, 200, 500])
        ticks = np.arange(np.clip(30 * rate, 800, 5000), dtype=float)
        ticks += rng.choice([0, 0.1]) * rng.uniform(-1, 1, len(ticks))
        t = ticks[rng.random(len(ticks)) >= rng.choice([0, 0, 0.03])] / rate
        nudge = 1e-5 if derivative == 1 else 1e-3
        x, early, late = np.split(motion(np.concatenate([t, t - nudge, t + nudge]), rng), 3)
        slope, bend = (late - early) / (2 * nudge), (late - 2 * x + early) / nudge**2
        truth = slope if derivative == 1 else bend
        size, unit = 10 ** rng.uniform(-4, -1.8), 10 ** rng.uniform(-3, 4)
        if sensor in FAULTS:
            t, x = sensor(t, gaussian(x, size, rng), rng)
        else:
            x = sensor(x, size, rng)
        yield Case(name, t, unit * x, unit * truth, derivative)


def real(folder):
    """Yield the signals that `index.csv` lists: tables of time, signal and reference."""
    with (Path(folder) / "index.csv").open() as index:
        entries = list(csv.DictReader(index))
    for entry in entries:
        rows = np.genfromtxt(Path(folder) / f"{entry['name']}.csv", delimiter=",", skip_header=1)
        rows = rows[np.isfinite(rows[:, 1])]
        rows = rows[np.diff(np.maximum.accumulate(rows[:, 0]), prepend=-np.inf) > 0]
        yield Case(entry["name"], *rows.T.copy(), int(entry["derivative"]))
