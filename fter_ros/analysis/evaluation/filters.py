"""The causal filters that people use today, for samples one time unit apart.

Each maps the values of one run to the wanted derivative and those higher ones that it also knows.
"""

from collections.abc import Callable

import numpy as np
from numpy.polynomial import legendre
from scipy import signal
from scipy.ndimage import median_filter

from fter_ros.core.arrays import Array

Filter = Callable[[Array], list[Array]]  # The run starts at zero, and was at rest before.


def difference(derivative: int) -> Filter:
    return lambda values: [np.diff(values, derivative, prepend=np.zeros(derivative))]


def butterworth(derivative: int, order: int, cutoff: float) -> Filter:
    """A difference and then a low-pass. `cutoff` is in cycles a sample, below one half."""
    sections = signal.butter(order, 2 * cutoff, output="sos")
    return lambda values: [signal.sosfilt(sections, difference(derivative)(values)[0])]


def savitzky_golay(wanted: range, degree: int, window: int) -> Filter:
    """A polynomial fitted to the last `window` samples, and read at the newest of them."""
    # scipy's savgol_coeffs fits plain powers, which lose every digit in a long window.
    fit = np.linalg.pinv(legendre.legvander(np.linspace(1, -1, window), degree))
    kernels = [legendre.legval(1.0, legendre.legder(fit, i, scl=2 / (window - 1))) for i in wanted]
    return lambda values: [signal.convolve(values, kernel)[: len(values)] for kernel in kernels]


def after_median(window: int, run: Filter) -> Filter:
    """The median of the last `window` samples comes first. That delays by half of the window."""
    if window == 1:
        return run
    return lambda values: run(median_filter(values, window, mode="constant", origin=window // 2))
