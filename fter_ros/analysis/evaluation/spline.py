"""A penalised spline through irregular samples: a zero-phase low-pass with exact derivatives."""

import math

import numpy as np
from scipy.interpolate import BSpline
from scipy.linalg import solveh_banded

from fter_ros.core.arrays import Array

_KNOTS_PER_CYCLE = 8


class SplineFit:
    """Fits values at given times, with the gain 1 / (1 + (f / bandwidth)^(2·order)).

    This is Eilers and Marx's P-spline. Its knots are spaced by the bandwidth and not by the
    samples, which keeps the equations well conditioned however oversampled the signal is.
    """

    def __init__(self, times: Array, bandwidth: float, order: int) -> None:
        degree = self._degree = order + 1
        duration = times[-1] - times[0]
        cells = max(1, min(len(times) - 1, math.ceil(_KNOTS_PER_CYCLE * bandwidth * duration)))
        spacing = duration / cells
        self._knots = times[0] + spacing * np.arange(-degree, cells + degree + 1)
        position = (times - times[0]) / spacing
        self._cell = np.minimum(position.astype(np.intp), cells - 1)
        unit = BSpline(np.arange(-degree, degree + 2.0), np.eye(degree + 1), degree)
        self._basis = np.ascontiguousarray(unit(position - self._cell).T)

        stiffness = len(times) / cells / (math.tau * bandwidth * spacing) ** (2 * order)
        difference = np.diff(np.eye(order + 1), order)[:, 0]
        size = cells + degree
        self._penalty = np.zeros((degree + 1, size))  # The lower band, as LAPACK stores it.
        for i in range(order + 1):
            for j in range(i, order + 1):
                term = stiffness * difference[i] * difference[j]
                self._penalty[j - i, i : size - order + i] += term

    def solve(self, values: Array, weights: Array) -> tuple[BSpline, Array]:
        """Return the spline and its residuals. Raises LinAlgError if the samples leave it open."""
        level = np.median(values)  # Taken out, so that a large offset costs no digits.
        centred = values - level
        band = self._penalty.copy()
        right = np.zeros(band.shape[1])
        cells = len(right) - self._degree
        for i, weighted in enumerate(self._basis * weights):
            right[i : i + cells] += np.bincount(self._cell, weighted * centred, cells)
            for j in range(i, self._degree + 1):
                products = weighted * self._basis[j]
                band[j - i, i : i + cells] += np.bincount(self._cell, products, cells)
        coefficients = solveh_banded(band, right, lower=True, check_finite=False)
        fitted = sum(row * coefficients[self._cell + i] for i, row in enumerate(self._basis))
        return BSpline(self._knots, coefficients + level, self._degree), centred - fitted
