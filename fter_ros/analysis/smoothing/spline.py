"""A penalised spline through irregular samples: a zero-phase low-pass with exact derivatives."""

import math

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.interpolate import BSpline, PPoly
from scipy.linalg import solveh_banded

from fter_ros.core.arrays import Array

_KNOTS_PER_CYCLE = 8
_TETHER = 1e-9  # Of a sample's weight. It draws the spline to the chord across a long gap.


def low_pass(times: Array, values: Array, bandwidth: float, order: int) -> PPoly:
    """Fit values with the gain 1 / (1 + (f / bandwidth)^(2·order)).

    Times start at 0 and count usual intervals. This is Eilers and Marx's P-spline. Its knots are
    spaced by the bandwidth and not by the samples, which keeps the equations well conditioned
    however oversampled the signal is.
    """
    cells = math.ceil(min(1, _KNOTS_PER_CYCLE * bandwidth) * times[-1] - 1e-3)
    spacing, size = times[-1] / cells, order + 2  # So many B-splines overlap in a cell.
    cell = np.minimum((times / spacing).astype(np.intp), cells - 1)
    within = times / spacing - cell
    unit = BSpline(np.arange(1.0 - size, size + 1), np.eye(size), size - 1)
    basis = np.array([unit(0.0, power) / math.factorial(power) for power in range(size)]).T

    # The normal equations need only each cell's sums of the powers of `within`.
    moments = _power_sums(np.ones(len(times)), within, cell, 2 * size - 1)
    projections = basis @ _power_sums(values, within, cell, size)
    stiffness = spacing / (math.tau * bandwidth * spacing) ** (2 * order)
    difference = np.diff(np.eye(order + 1), order)[:, 0]
    centres = spacing * (np.arange(cells + size - 1) + 1 - size / 2)
    band, right = np.zeros((size, len(centres))), _TETHER * np.interp(centres, times, values)
    band[0] = _TETHER
    for i in range(size):
        right[i : i + cells] += projections[i]
        for j in range(i, size):
            band[j - i, i : i + cells] += np.convolve(basis[i], basis[j]) @ moments
        for j in range(i, order + 1):
            band[j - i, i : i + cells + 1] += stiffness * difference[i] * difference[j]
    weights = solveh_banded(band, right, lower=True, check_finite=False)
    polynomials = sliding_window_view(weights, size) @ (basis / spacing ** np.arange(size))
    return PPoly(polynomials.T[::-1], spacing * np.arange(cells + 1))


def _power_sums(terms: Array, within: Array, cell: Array, count: int) -> Array:
    sums = []
    for _ in range(count):
        sums.append(np.bincount(cell, terms))
        terms = terms * within
    return np.array(sums)
