"""The measure of `auto`: a Kalman filter whose order, bandwidth and clip are tuned on the truth."""

import numpy as np
from numba import njit
from scipy.special import factorial

TIME_SCALES = np.geomspace(0.15, 400, 80)  # In samples.
CLIPS = np.array([1, 2, 4, 10, 30, 100, np.inf])  # In median second differences.
UNCLIPPED = 20  # The first samples, which find the motion.


def scored(case):
    """Tell which samples count: those with a truth, after the first 5% and the first 50."""
    count = len(case.truth)
    return np.isfinite(case.truth) & (np.arange(count) >= max(50, count // 20))


def rival_error(case):
    """Return the least RMS error of the derivative over all the filters."""
    period = np.ptp(case.times) / (len(case.times) - 1)
    steps = np.diff(case.times)[:, None, None] / period
    bends = np.abs(np.diff(case.values, 2))
    clips = CLIPS * np.median(bends[bends > 0])
    truth = np.where(scored(case), case.truth * period**case.derivative, np.nan)
    least = np.inf
    for order in range(case.derivative, 4):
        row, column = np.indices((order + 1, order + 1))
        lead = np.maximum(column - row, 0)
        advance = np.triu(steps**lead / factorial(lead))
        power = 2 * order + 1 - row - column
        spread = steps**power / (power * factorial(order - row) * factorial(order - column))
        gains = _gains(advance, spread, TIME_SCALES ** (-2.0 * order - 2))
        squares = _squared_errors(advance, gains, clips, case.values, truth, case.derivative)
        least = min(least, np.nanmin(squares))
    return np.sqrt(least / scored(case).sum()) / period**case.derivative


@njit(error_model="numpy")
def _advance_rows(advance, p):
    size, _, filters = p.shape
    for i in range(size):
        for j in range(i + 1, size):
            for column in range(size):
                for k in range(filters):
                    p[i, column, k] += advance[i, j] * p[j, column, k]


@njit(error_model="numpy")
def _gains(advance, spread, intensities):
    """Run Riccati's recursion for all the intensities at once, with unit measurement noise."""
    count, size, _ = advance.shape
    gains = np.empty((count, size, len(intensities)))
    p = np.zeros((size, size, len(intensities)))
    for i in range(size):
        p[i, i] = 1e6
    for n in range(count):
        _advance_rows(advance[n], p)
        _advance_rows(advance[n], p.transpose(1, 0, 2))
        for k in range(len(intensities)):
            for i in range(size):
                for j in range(size):
                    p[i, j, k] += intensities[k] * spread[n, i, j]
            total = p[0, 0, k] + 1
            for i in range(size):
                gains[n, i, k] = p[i, 0, k] / total
            for i in range(size):
                for j in range(i + 1):
                    p[j, i, k] = p[i, j, k] = p[i, j, k] - gains[n, i, k] * gains[n, j, k] * total
    return gains


@njit(error_model="numpy")
def _squared_errors(advance, gains, clips, values, truth, derivative):
    count, size, filters = gains.shape
    squares, miss = np.zeros((len(clips), filters)), np.empty(filters)
    for c, clip in enumerate(clips):
        x = np.zeros((size, filters))
        x[0] = values[0]
        for n in range(count):
            for i in range(size):
                for j in range(i + 1, size):
                    for k in range(filters):
                        x[i, k] += advance[n, i, j] * x[j, k]
            limit = clip if n >= UNCLIPPED else np.inf
            for k in range(filters):
                miss[k] = min(max(values[n + 1] - x[0, k], -limit), limit)
            for i in range(size):
                for k in range(filters):
                    x[i, k] += gains[n, i, k] * miss[k]
            if np.isfinite(truth[n + 1]):
                for k in range(filters):
                    squares[c, k] += (x[derivative, k] - truth[n + 1]) ** 2
    return squares
