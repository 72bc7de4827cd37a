"""Two rivals that are tuned on the truth, and scored at any instants, between the samples too.

A bank of filters yields, after each sample but the first, each filter's velocity and as many of its
higher derivatives as it knows. Time counts in mean sample periods.
"""

import numpy as np
from auto_rival import CLIPS, TIME_SCALES, UNCLIPPED
from scipy.special import factorial


def kalman_error(times, values, instants, truth):
    """Return the least RMS error of the Kalman filters of `auto_rival`."""
    banks = (_kalman(_steps(times), values, order) for order in (1, 2, 3))
    return min(_least_error(bank, times, instants, truth) for bank in banks)


def low_pass_error(times, values, instants, truth):
    """Return the least RMS error of a difference and a low-pass, of first order or Butterworth."""
    return _least_error(_low_pass(_steps(times), values), times, instants, truth)


def _steps(times):
    return np.diff(times) / np.mean(np.diff(times))


def _least_error(bank, times, instants, truth):
    """Each filter may hold its velocity until the next sample, or extrapolate it."""
    period = np.mean(np.diff(times))
    starts = np.searchsorted(instants, times[1:])
    squares = 0.0
    for state, time, start, end in zip(bank, times[1:], starts, [*starts[1:], None], strict=True):
        ahead, powers = (instants[start:end, None] - time) / period, np.arange(len(state))
        terms = ahead**powers / factorial(powers)
        velocities = np.stack([terms[:, :1] @ state[:1], terms @ state]) / period
        squares += np.sum((velocities - truth[start:end, None]) ** 2, axis=1)
    return np.sqrt(np.nanmin(squares) / len(instants))


def _kalman(steps, values, order):
    row, column = np.indices((order + 1, order + 1))
    lead, power = np.maximum(column - row, 0), 2 * order + 1 - row - column
    advances = np.triu(steps[:, None, None] ** lead / factorial(lead))
    spreads = steps[:, None, None] ** power / (power * factorial(order - row))
    spreads /= factorial(order - column)
    intensities = TIME_SCALES[:, None, None] ** (-2.0 * order - 2)
    bends = np.abs(np.diff(values, 2))
    clips = CLIPS[:, None] * np.median(bends[bends > 0])
    p, x = 1e6 * np.eye(order + 1), np.zeros((order + 1, len(CLIPS), len(TIME_SCALES)))
    x[0] = values[0]
    for n, (advance, spread, value) in enumerate(zip(advances, spreads, values[1:], strict=True)):
        p = advance @ p @ advance.T + intensities * spread
        gains = p[:, 0] / (p[:, 0, :1] + 1)
        p -= gains[:, :, None] * p[:, :1]
        p = (p + p.transpose(0, 2, 1)) / 2
        x = np.tensordot(advance, x, 1)
        limit = clips if n >= UNCLIPPED else np.inf
        x += gains.T[:, None] * np.clip(value - x[0], -limit, limit)
        yield x[1:].reshape(order, -1)


def _low_pass(steps, values):
    """Each is one complex pole, solved exactly over a step, so uneven steps do it no harm."""
    poles = np.outer([-1, -1 + 1j], 1 / TIME_SCALES).ravel()
    weights = np.repeat([1, 1 - 1j], len(TIME_SCALES))
    differences = np.diff(values) / steps
    state = np.full(len(poles), differences[0], complex)
    for step, difference in zip(steps, differences, strict=True):
        state = difference + np.exp(poles * step) * (state - difference)
        yield np.real(weights * np.stack([state, poles * (state - difference)]))
