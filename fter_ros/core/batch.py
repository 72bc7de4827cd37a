"""A scheme as the Python interface runs it: a step for each sample, singly or along an array."""

from typing import Any

import numpy as np

from fter_ros.core import maths
from fter_ros.core.arrays import Array
from fter_ros.core.error_bars import ErrorBars
from fter_ros.core.errors import FterError
from fter_ros.core.notch import Notch
from fter_ros.core.schemes import Scheme
from fter_ros.core.step import SchemeState
from fter_ros.core.tracking import Tracking


class SchemeSeries:
    """Without an `initial_state`, it starts at rest on the first sample."""

    def __init__(
        self,
        scheme: Scheme,
        lipschitz: float,
        tau: float,
        initial_state: list[float] | None,
        tones: tuple[float, ...] = (),
    ) -> None:
        self.notch = Notch(tones) if tones else None
        self.state, self.backup = SchemeState(scheme, lipschitz), SchemeState(scheme, lipschitz)
        self.state.load(initial_state or [])
        self.starts_at_rest, self.has_begun = initial_state is None, False
        self.errors = ErrorBars(lipschitz, self.state.width, tau)
        self.tracking = Tracking(lipschitz, self.state.width - 1)
        self.previous = 0.0
        self.lost_at = 0  # The index of the sample that first showed a loss of the signal, or 0.
        self.bars = [0.0] * 13

    def step(self, value: float, dt: float) -> Array:
        state = self.state
        if self.notch is not None:
            value = self.notch.clean(value, dt)
        if self.has_begun:
            self.backup.copy_from(state)
            state.step(self.previous, value, dt)
            total = 0.0
            for i in range(state.size):
                total += state.x[i]
            if not maths.isfinite(total):
                state.copy_from(self.backup)
                raise FterError(
                    f"the state overflows at value {value!r} with dt {dt!r}; "
                    "if an earlier value was the cause, call reset()"
                )
        self._note(value, dt)
        return np.array([state.x[i] for i in range(state.first_z, state.size)])

    def stddev(self) -> Array:
        self.errors.write(0.0, self.bars)
        return np.array([self.bars[i] for i in range(self.state.width)])

    def run(self, values: Array, intervals: Array, stddev: bool) -> list[Array]:
        """Return z at every sample, and its error bars if they are wanted.

        `intervals` holds one step for all, or the N − 1 steps.
        """
        estimates = np.empty((len(values), self.state.width))
        bars = np.empty((len(values) * stddev, self.state.width))
        if not len(intervals):
            intervals = np.ones(1)
        arrays = [np.ascontiguousarray(a, float).ravel().data for a in (values, intervals)]
        self._run(arrays[0], arrays[1], estimates.ravel().data, bars.ravel().data)
        return [estimates, bars] if stddev else [estimates]

    def _run(self, values: Any, intervals: Any, estimates: Any, bars: Any) -> None:
        state, width = self.state, self.state.width
        for k in range(len(values)):
            value, dt = values[k], intervals[max(min(k, len(intervals)) - 1, 0)]
            if self.notch is not None:
                value = self.notch.clean(value, dt)
            if self.has_begun:
                state.step(self.previous, value, dt)
            self._note(value, dt)
            for i in range(width):
                estimates[k * width + i] = state.x[state.first_z + i]
            if len(bars):
                self.errors.write(0.0, self.bars)
                for i in range(width):
                    bars[k * width + i] = self.bars[i]

    def _note(self, value: float, dt: float) -> None:
        """Start from the first sample, and judge the step to each later one."""
        self.previous, self.errors.dt = value, dt
        if not self.has_begun:
            self.has_begun = True
            if self.starts_at_rest:
                self.state.rest(value)
            return
        residual = self.state.x[self.state.first_z] - value
        self.errors.add(residual)
        if not self.lost_at and self.tracking.add(dt * 1e9, residual):
            self.tracking.judge(value, residual, self.state.chatter(dt))
            self.lost_at = self.errors.samples if self.tracking.lost else 0


def run_batch(
    scheme: Scheme, state: list[float], values: Array, intervals: Array, lipschitz: float
) -> Array:
    """Return z at every sample, from this state at the first."""
    return SchemeSeries(scheme, lipschitz, 1.0, state).run(values, intervals, False)[0]
