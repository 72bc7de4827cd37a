"""Whether gains bring the differentiator back from a large error.

A recording cannot show that: the gains that fit it best are often unstable once they are knocked
off the signal. By homogeneity, an error of one size stands for all sizes.
"""

import functools

import numpy as np

from fter_ros.core.batch import run_batch
from fter_ros.core.schemes import build_scheme

_STEPS = 400  # In the time that Levant's gains take. So many make the step's own damping small.
_PATIENCE = 4  # Times as long as Levant's gains take.


def recovers(order: int, filter_order: int, gains: tuple[float, ...]) -> bool:
    """Tell whether an error in the signal, and one in its highest derivative, die out in time."""
    for entry in (0, order):
        dt = _levant_time(order, filter_order, entry) / _STEPS
        steps = _PATIENCE * _STEPS
        if _steps_to_settle(order, filter_order, gains, entry, dt, steps) > 0.95 * steps:
            return False
    return True


@functools.cache
def _levant_time(order: int, filter_order: int, entry: int) -> float:
    dt = 0.01
    while (
        steps := _steps_to_settle(order, filter_order, None, entry, dt, 4 * _STEPS)
    ) > 3 * _STEPS:
        dt *= 2
    return steps * dt


def _steps_to_settle(
    order: int,
    filter_order: int,
    gains: tuple[float, ...] | None,
    entry: int,
    dt: float,
    steps: int,
) -> int:
    """Run on a signal of zeros, with L = 1 and z_entry = 1. FTER-P then comes to rest exactly."""
    state = [float(i == filter_order + entry) for i in range(order + filter_order + 1)]
    scheme = build_scheme("fter_p", order, filter_order, gains)
    highest = run_batch(scheme, state, np.zeros(steps), np.array([dt]), 1.0)[:, -1]
    moving = np.flatnonzero(~(np.abs(highest) < 0.1 * dt))
    return int(moving[-1]) + 1 if len(moving) else 1
