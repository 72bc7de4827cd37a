"""The paper's three signals, and its scores of a differentiator on them."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from fter_ros.analysis.paper.methods import FILTER_ORDER, METHODS, ORDER, Method
from fter_ros.core.arrays import Array
from fter_ros.core.batch import run_batch
from fter_ros.recordings.interface import Progress, unwatched

TABLE_TAU = 0.1
# The text says 10 s to 25 s, but the tables come out for 9.9 s to 24.9 s.
TABLE_WINDOW = slice(99, 250)

WHOLE_SWEEP = 10_000


@dataclass(frozen=True)
class Scenario:
    tau: float
    lipschitz: float
    truth: Array  # (N, ORDER + 1): the signal and its derivatives.
    samples: Array
    window: slice  # The samples that are scored.

    @property
    def times(self) -> Array:
        return _times(self.tau, len(self.samples))

    def with_noise(self, sigma: float, seed: int) -> "Scenario":
        noise = np.random.default_rng(seed).normal(0.0, sigma, len(self.samples))
        return replace(self, samples=self.samples + noise)

    def errors(self, method: Method) -> Array:
        """Return z − x at every sample, from the paper's initial state of all zeros."""
        state = [0.0] * (FILTER_ORDER + ORDER + 1)
        intervals = np.array([self.tau])
        return run_batch(method.scheme, state, self.samples, intervals, self.lipschitz) - self.truth

    def scores(self, method: Method) -> Array:
        """Return Y_0 … Y_3, the largest errors, and then M_0 … M_3, the RMS errors."""
        errors = self.errors(method)[self.window]
        return np.concatenate([np.abs(errors).max(axis=0), np.sqrt((errors**2).mean(axis=0))])


def scenario_1() -> Scenario:
    """t⁴ + sin t, without noise."""
    t = _times(TABLE_TAU, TABLE_WINDOW.stop)
    truth = np.column_stack([t**4, 4 * t**3, 12 * t**2, 24 * t]) + _sine(t, 1.0)
    return Scenario(TABLE_TAU, 25.0, truth, truth[:, 0], TABLE_WINDOW)


def scenario_2(seed: int, sigma: float = 0.1) -> Scenario:
    """Three sines in Gaussian noise."""
    truth = _three_sines(_times(TABLE_TAU, TABLE_WINDOW.stop))
    return Scenario(TABLE_TAU, 98.0, truth, truth[:, 0], TABLE_WINDOW).with_noise(sigma, seed)


def scenario_3(tau: float, seed: int) -> Scenario:
    """The same sines under a fast cosine and more noise, scored from 10 s to 100 s."""
    rounding = 1e-6  # In steps. A sample on the window's edge belongs to it.
    window = slice(math.ceil(10 / tau - rounding), math.floor(100 / tau + rounding) + 1)
    t = _times(tau, window.stop)
    truth = _three_sines(t)
    samples = truth[:, 0] + np.cos(10000 * t + 0.7791)
    return Scenario(tau, 98.0, truth, samples, window).with_noise(0.5, seed)


def _times(tau: float, count: int) -> Array:
    return tau * np.arange(count, dtype=np.float64)


def _three_sines(t: Array) -> Array:
    """Return sin 3t + cos 2t − sin t and its derivatives."""
    return _sine(t, 3.0) + _sine(t, 2.0, phase=math.pi / 2) - _sine(t, 1.0)


def _sine(t: Array, rate: float, phase: float = 0.0) -> Array:
    sin, cos = np.sin(rate * t + phase), np.cos(rate * t + phase)
    return np.column_stack([sin, rate * cos, -(rate**2) * sin, -(rate**3) * cos])


class Sweep(NamedTuple):
    """Scenario III: the largest errors for each sampling period."""

    taus: Array
    largest: dict[str, Array]  # By method: Y_0 … Y_3, a row for each τ.

    def wins(self) -> dict[str, Array]:
        """Return the share of the τ at which each method's Y_i is the least. A tie wins too."""
        least = np.min(list(self.largest.values()), axis=0)
        return {name: np.isclose(y, least).mean(axis=0) for name, y in self.largest.items()}


def run_sweep(count: int = WHOLE_SWEEP, progress: Progress = unwatched) -> Sweep:
    """Try τ = 1/count, 2/count … 1 s. Each has its own noise, which all the methods share."""
    taus = np.arange(1.0, count + 1) / count
    largest = {method.name: np.empty((len(taus), ORDER + 1)) for method in METHODS}
    work = np.cumsum(1.0 / taus)
    for index, tau in enumerate(taus.tolist()):
        scenario = scenario_3(tau, seed=index)
        for method in METHODS:
            largest[method.name][index] = scenario.scores(method)[: ORDER + 1]
        progress(float(work[index] / work[-1]))
    return Sweep(taus, largest)
