"""Smooth one unbroken run of samples, at a bandwidth that follows the motion.

The run goes through a ladder of zero-phase low-passes, each an octave below the last. Going down,
a rung first takes out less velocity than the one before, while what it takes is noise, and then
more, once that is motion. So the rungs in the valley get the weight, instant by instant. This is
Tikhonov and Glasko's quasi-optimality rule. Unlike cross-validation, it is not misled by noise that
is coloured, and so can be predicted.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.ndimage import uniform_filter1d

from fter_ros.analysis.smoothing.spline import low_pass
from fter_ros.core.arrays import Array

_FASTEST = 0.21  # Cycles per sample, of the first rung.
_NEARBY = 10  # A rung is judged over so many samples, and one of its cycles.
_AROUND = 10  # Times as far.
_AROUND_SHARE, _RUN_SHARE = 0.3, 0.03  # What those wider means count beside the nearby one.
_MOTION = 15.0  # A rung takes out motion if that has so many times the power of the valley above.
_PEAK = 4.0  # It is motion too if it has so many times the variance of all that is slower.
_ALL_NOISE = 10.0  # Noise may have so many times the variance of its fastest part.
_DECISIVENESS = 2.5
_CAUTION = 2.5  # The error bars, over those that white noise alone would need.
_ROUNDING = 1e-32  # A power, for values of about 1.


class Smoothed(NamedTuple):
    estimates: Array  # (derivatives, instants)
    stddev: Array
    bandwidth: Array  # (instants,) in Hz.


def smooth_run(instants: Array, values: Array, order: int, limit: float) -> Smoothed:
    """Return the derivatives up to `order`, with no more than `limit` Hz unless that is 0.

    The instants start at 0. A value is NaN where there is none, but never at an end.
    """
    is_known = np.isfinite(values)
    level, interval = np.median(values[is_known]), _usual_interval(instants[is_known])
    scale = np.max(np.abs(values[is_known] - level)) or 1.0
    instants, values = instants / interval, (values[is_known] - level) / scale
    times, length = instants[is_known], instants[-1]

    def rung(cycles: float) -> Array:
        spline = low_pass(times, values, cycles, max(4, order))
        return np.array([spline(instants, derivative) for derivative in range(order + 1)])

    fastest = min(_FASTEST, max(limit * interval, 1 / length)) if limit else _FASTEST
    ladder = fastest / 2 ** np.arange(math.floor(math.log2(fastest * length) + 1e-9) + 1)
    everything = np.mean((values - rung(ladder[-1] / 2)[0, is_known]) ** 2) + _ROUNDING
    faster, valley = rung(2 * fastest), np.full(len(instants), np.inf)
    left_out = np.mean((values - faster[0, is_known]) ** 2)
    noise_share = _ALL_NOISE * left_out / everything
    noise, lost_motion, total, log_cycles = np.zeros((4, len(instants)))
    estimates, changes = np.zeros((2, order + 1, len(instants)))
    for cycles in ladder:
        own, window = rung(cycles), (1 / cycles + _NEARBY) * len(instants) / len(times)
        change = _running_mean((own - faster) ** 2, window)
        around = _running_mean(change, _AROUND * window)
        change += _AROUND_SHARE * around + _RUN_SHARE * around.mean(axis=1, keepdims=True)

        before, left_out = left_out, np.mean((values - own[0, is_known]) ** 2) + _ROUNDING
        kept = max(1 - left_out / everything, 0.0) + cycles  # As a share of the variance.
        is_peak = (left_out - before) / everything > _PEAK * kept
        # These are powers of velocity. That of white noise is an eighth an octave lower.
        noise = noise / 8 + change[0] * cycles**2
        valley = np.minimum(valley, (around[0] + around[0].mean()) * cycles**2)
        lost_motion += np.maximum(around[0] * cycles**2 - (0 if is_peak else _MOTION * valley), 0)
        # Below all of the motion a rung changes little too, but it leaves nearly everything out.
        cost = (noise + lost_motion) * math.sqrt(left_out) / (kept + noise_share) ** 2

        weight = cost**-_DECISIVENESS
        total += weight
        estimates += weight * own
        changes += weight * change
        log_cycles += weight * math.log(cycles)
        faster = own

    derivatives = np.arange(order + 1.0)[:, None]
    units = scale / interval**derivatives
    estimates = estimates / total * units
    estimates[0] += level
    variances = changes / total / (2 ** (2 * derivatives + 1) - 1)  # If all change were noise.
    bandwidth = np.exp(log_cycles / total) / interval
    return Smoothed(estimates, _CAUTION * np.sqrt(variances) * units, bandwidth)


def _usual_interval(times: Array) -> float:
    """Leave out the gaps, but not so many that a clump passes for a high rate."""
    steps = np.diff(times)
    return float(max(steps[steps < 10 * steps.mean()].mean(), steps.mean() / 4))


def _running_mean(squares: Array, samples: float) -> Array:
    width = min(round(samples), squares.shape[1]) | 1
    mean = uniform_filter1d(uniform_filter1d(squares, width), width)
    # A running sum keeps the rounding errors of the largest term that it has seen.
    result: Array = np.maximum(mean, 1e-12 * mean.max(axis=1, keepdims=True) + _ROUNDING)
    return result
