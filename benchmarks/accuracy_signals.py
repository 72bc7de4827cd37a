"""The benchmark's made-up signals, each with its exact velocity."""

import numpy as np

from fter_ros.recordings.signal import Signal

RATE = 200.0


def sines(t):
    """The signal of the paper's Scenario II."""
    position = np.sin(3 * t) + np.cos(2 * t) - np.sin(t)
    return position, 3 * np.cos(3 * t) - 2 * np.sin(2 * t) - np.cos(t)


def trapezoids(t):
    """Out and back every 5 s: 0.5 s at an acceleration of 4, 1 s cruising, 0.5 s braking, rest."""
    position, velocity = np.zeros(len(t)), np.zeros(len(t))
    for start, sign in ((0.0, 1), (2.5, -1)):
        for corner, change in ((0.5, 4), (1.0, -4), (2.0, -4), (2.5, 4)):
            since = np.maximum(t % 5 - start - corner, 0)
            position += sign * change * since**2 / 2
            velocity += sign * change * since
    return position, velocity


def reaches(t):
    """Every 4 s a minimum-jerk move of 0.8 s, out or back, and then rest."""
    share, back = np.minimum(t % 4 / 0.8, 1), t % 8 >= 4
    position = share**3 * (10 - 15 * share + 6 * share**2)
    velocity = 30 * share**2 * (1 - share) ** 2 / 0.8
    return np.where(back, 1 - position, position), np.where(back, -velocity, velocity)


def _spikes(x, t, rng):
    spikes = (rng.random(len(t)) < 0.003) * rng.normal(size=len(t))
    return x + rng.normal(0, 0.001, len(t)) + spikes


def _jumps(x, t, rng):
    resets = rng.uniform(0.15, 0.95, 3) * t[-1]
    return x + sum(rng.normal(0, 3) * (t > at) for at in resets) + rng.normal(0, 0.001, len(t))


def _hum(x, t, rng):
    """Real mains is not locked to the sensor's clock."""
    cycles = rng.uniform(49.9, 50.1) * t + rng.random()
    return x + 0.2 * np.sin(2 * np.pi * cycles) + rng.normal(0, 0.001, len(t))


def _vibration(x, t, rng):
    return x + 0.02 * np.sin(2 * np.pi * (15 * t + rng.random())) + rng.normal(0, 0.001, len(t))


def _gaussian(sigma):
    return lambda x, t, rng: x + rng.normal(0, sigma, len(t))


# Each case is a motion and what the sensor makes of it.
CASES = {
    "Gaussian": (sines, _gaussian(0.01)),
    "quantised": (sines, lambda x, t, rng: 0.01 * np.round(x / 0.01 + rng.random())),
    "trapezoids": (trapezoids, _gaussian(0.001)),
    "reaches": (reaches, _gaussian(0.001)),
    "spikes": (sines, _spikes),
    "Cauchy": (sines, lambda x, t, rng: x + 0.001 * rng.standard_cauchy(len(t))),
    "jumps": (sines, _jumps),
    "hum": (sines, _hum),
    "vibration": (sines, _vibration),
}


def as_signal(name, seconds, values):
    return Signal.from_times(name, np.round(seconds * 1e9).astype(np.int64), values)


def recording(case, seed, duration=40.0):
    """Return a measured signal and its true velocity."""
    motion, sensor = CASES[case]
    t = np.arange(round(duration * RATE)) / RATE
    position, velocity = motion(t)
    measured = sensor(position, t, np.random.default_rng(seed))
    return as_signal(case, t, measured), as_signal("truth", t, velocity)
