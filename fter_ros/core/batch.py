"""The step, run along an array."""

import numpy as np

from fter_ros.core.arrays import Array, Vector
from fter_ros.core.compiled import compiled, has_numba, kernel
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
