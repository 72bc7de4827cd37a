"""The demonstrations' signal: smooth motion, seen through a noisy sensor with rare glitches."""

import math
import random
from collections.abc import Iterator

PERIOD = 0.005
SCHEME_DEFAULTS = {"filter_order": 2, "lipschitz": 45.0}  # For a user who chooses a scheme.
NOISE = 0.001
GLITCH = 0.05  # Their standard deviation.
GLITCH_SHARE = 0.005


def motion(time: float, derivative: int = 0) -> float:
    """Return a derivative of sin 3t + cos 2t − sin t, the signal of the paper's Scenario II."""
    turn = derivative * math.pi / 2
    fast = 3.0**derivative * math.sin(3 * time + turn)
    return fast + 2.0**derivative * math.cos(2 * time + turn) - math.sin(time + turn)


def sensor_errors() -> Iterator[float]:
    generator = random.Random(1)
    while True:
        yield generator.gauss(0.0, GLITCH if generator.random() < GLITCH_SHARE else NOISE)
