"""The causal filters that people use today, for samples one time unit apart.

Each maps the values of one run to the wanted derivative and those higher ones that it also knows.
Frequencies are in cycles a sample.

The Kalman filters are in their steady state. The model is a signal whose derivative `order` + 1 is
white noise: order 1 is the constant-velocity model and 2 the constant-acceleration one. The ratio
of process to measurement noise is (2π · bandwidth)^(2·order + 2).
"""

import functools
import math
from collections.abc import Callable

import numpy as np
from numpy.polynomial import legendre
from scipy import linalg, signal
from scipy.ndimage import median_filter

from fter_ros.analysis.evaluation.clipping import run_clipped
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


def kalman(
    wanted: range, order: int, bandwidth: float, notches: tuple[float, ...] = (), width: float = 0
) -> Filter:
    """A notch is an oscillator in the model, which adds far less lag than a filter in front."""
    transition, measured, gain, step = _steady_state(order, bandwidth, notches, width)
    # One first-order filter for each pole: a single high-order one would be unstable by rounding.
    poles, modes = np.linalg.eig(transition - np.outer(gain, measured @ transition))
    drives = np.linalg.solve(modes, gain)

    def run(values: Array) -> list[Array]:
        states = [np.zeros(len(values)) for _ in wanted]
        for pole, mode, drive in zip(poles, modes.T, drives, strict=True):
            if pole.imag >= 0:  # A conjugate pair gives twice the real part of one.
                response = signal.lfilter([drive * (2 if pole.imag else 1)], [1, -pole], values)
                for state, i in zip(states, wanted, strict=True):
                    state += (mode[i] * step**i * response).real
        return states

    return run


def clipped_kalman(wanted: range, order: int, bandwidth: float, clip: float) -> Filter:
    """No sample counts as further than `clip` from the prediction."""
    transition, _, gain, step = _steady_state(order, bandwidth, (), 0)

    def run(values: Array) -> list[Array]:
        states = np.empty((wanted.stop, len(values)))
        samples = np.ascontiguousarray(values, float).data
        run_clipped(samples, transition[0].tolist(), gain.tolist(), clip, states.ravel().data)
        return [states[i] * step**i for i in wanted]

    return run


@functools.lru_cache(4096)
def _steady_state(
    order: int, bandwidth: float, notches: tuple[float, ...], width: float
) -> tuple[Array, Array, Array, float]:
    """Return the transition, the measured states, the gain, and a sample in the state's time."""
    # The Riccati equation is well conditioned when the unit of time is the filter's own.
    step = min(1.0, math.tau * bandwidth)
    powers = np.arange(order, -1, -1)
    column = step**powers / np.array([math.factorial(power) for power in powers])
    process = np.outer(column, column) / (np.add.outer(powers, powers) + 1)
    process *= (math.tau * bandwidth) ** (2 * order + 2) / step ** (2 * order)
    process = linalg.block_diag(process, *[(math.tau * width) ** 2 * np.eye(2)] * len(notches))
    turns = [math.tau * notch * np.array([[0, 1], [-1, 0]]) for notch in notches]
    transition = linalg.expm(linalg.block_diag(step * np.eye(order + 1, k=1), *turns))
    measured = np.array([1.0, *[0.0] * order, *[1.0, 0.0] * len(notches)])
    covariance = linalg.solve_discrete_are(transition.T, measured[:, None], process, np.eye(1))
    spread = covariance @ measured
    return transition, measured, spread / (measured @ spread + 1), step
