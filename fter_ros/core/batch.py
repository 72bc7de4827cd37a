"""The step, run along an array."""

import numpy as np

from fter_ros.core.arrays import Array, Vector
from fter_ros.core.compiled import compiled, has_numba, kernel
from fter_ros.core.error_bars import mean_residual, write_error_bars
from fter_ros.core.schemes import Scheme
from fter_ros.core.step import step


def run_batch(
    scheme: Scheme, state: list[float], values: Array, intervals: Array, lipschitz: float
) -> Array:
    """Return z at every sample. `intervals` holds one step for all, or the N − 1 steps."""
    estimates = np.empty((len(values), len(state) - scheme.filter_order))
    if has_numba():
        # Another layout would be compiled again.
        values, intervals = (np.require(a, np.float64, ["C", "W"]) for a in (values, intervals))
        # A tuple's length is part of its type, so the step's loops are unrolled for this order.
        scheme = as_arrays(scheme)._replace(chain=tuple(scheme.chain))
        compiled(_run)(np.array(state), values, intervals, lipschitz, scheme, estimates)
    else:
        _run(list(state), values.tolist(), intervals.tolist(), lipschitz, scheme, estimates)
    return estimates


def batch_error_bars(estimates: Array, values: Array, intervals: Array, lipschitz: float) -> Array:
    bars = np.empty_like(estimates)
    run = compiled(_error_bars) if has_numba() else _error_bars
    run(estimates[:, 0] - values, intervals, lipschitz, bars)
    return bars


def as_arrays(scheme: Scheme) -> Scheme:
    """Return the scheme in the form that compiled code takes."""
    return scheme._replace(chain=np.array(scheme.chain), feedback=np.array(scheme.feedback))


@kernel
def _run(
    x: Vector, values: Vector, intervals: Vector, lipschitz: float, scheme: Scheme, out: Array
) -> None:
    first_z = scheme.filter_order
    for k in range(len(values)):
        if k > 0:
            dt = intervals[min(k, len(intervals)) - 1]
            step(x, values[k - 1], values[k], dt, lipschitz, scheme)
        for i in range(first_z, len(scheme.chain)):
            out[k, i - first_z] = x[i]


@kernel
def _error_bars(residuals: Array, intervals: Array, lipschitz: float, out: Array) -> None:
    mean = 0.0
    for k in range(len(residuals)):
        if k:
            mean = mean_residual(mean, residuals[k], k)
        dt = intervals[max(min(k, len(intervals)) - 1, 0)] if len(intervals) else 1.0
        write_error_bars(mean, lipschitz, dt, 0.0, out[k], 0, len(out[k]))
