"""The causal filters that people use today, for samples one time unit apart.

Each maps the values of one run to the wanted derivative and those higher ones that it also knows.
"""

import math
from collections.abc import Callable

import numpy as np
from numpy.polynomial import legendre
from scipy import linalg, signal

from fter_ros.core.arrays import Array

Filter = Callable[[Array], list[Array]]  # The run starts at zero, and was at rest before.


def difference(derivative: int) -> Filter:
    return lambda values: [np.diff(values, derivative, prepend=np.zeros(derivative))]


def butterworth(derivative: int, order: int, cutoff: float) -> Filter:
    """A difference and then a low-pass. `cutoff` is in cycles a sample, below one half."""
    sections = signal.butter(order, 2 * cutoff, output="sos")
    return lambda values: [signal.sosfilt(sections, difference(derivative)(values)[0])]


def savitzky_golay(derivative: int, degree: int, window: int, count: int) -> Filter:
    """A polynomial fitted to the last `window` samples, and read at the newest of them."""
    # scipy's savgol_coeffs fits plain powers, which lose every digit in a long window.
    fit = np.linalg.pinv(legendre.legvander(np.linspace(1, -1, window), degree))
    kernels = [
        legendre.legval(1.0, legendre.legder(fit, i, scl=2 / (window - 1)))
        for i in range(derivative, min(degree + 1, derivative + count))
    ]
    return lambda values: [signal.convolve(values, kernel)[: len(values)] for kernel in kernels]


def kalman(derivative: int, order: int, bandwidth: float, count: int) -> Filter:
    """The steady-state filter for a signal whose derivative `order` + 1 is white noise.

    Order 1 is the constant-velocity model and 2 the constant-acceleration one. The ratio of
    process to measurement noise is (2π · bandwidth)^(2·order + 2), in cycles a sample.
    """
    size = order + 1
    # The Riccati equation is well conditioned when the unit of time is the filter's own.
    step = min(1.0, math.tau * bandwidth)
    transition = linalg.expm(step * np.eye(size, k=1))
    powers = np.arange(order, -1, -1)
    column = step**powers / np.array([math.factorial(power) for power in powers])
    process = np.outer(column, column) / (np.add.outer(powers, powers) + 1)
    noise = step ** (2 * order) / (math.tau * bandwidth) ** (2 * size)
    measured = np.eye(size, 1)
    covariance = linalg.solve_discrete_are(transition.T, measured, process / noise, np.eye(1))
    gain = covariance[:, 0] / (covariance[0, 0] + 1)

    # One first-order filter for each pole: a single high-order one would be unstable by rounding.
    poles, modes = np.linalg.eig(transition - np.outer(gain, transition[0]))
    drives = np.linalg.solve(modes, gain)
    wanted = range(derivative, min(size, derivative + count))

    def run(values: Array) -> list[Array]:
        states = [np.zeros(len(values)) for _ in wanted]
        for pole, mode, drive in zip(poles, modes.T, drives, strict=True):
            if pole.imag >= 0:  # A conjugate pair gives twice the real part of one.
                response = signal.lfilter([drive * (2 if pole.imag else 1)], [1, -pole], values)
                for state, i in zip(states, wanted, strict=True):
                    state += (mode[i] * step**i * response).real
        return states

    return run
