"""The constants of `auto`, and the table of members that follows from them."""

from typing import NamedTuple

import numpy as np

from fter_ros.core.arrays import Array

DERIVATIVES = 4  # A member's state is z_0 … z_3,
COLOUR = 4  # and then the coloured part of the noise.
STATES = 5
MEMBERS = 16
IGNORANCE = 1e7  # The variance, in that of the noise, of what no sample has shown yet.


class Design(NamedTuple):
    """Times are in samples, and errors in units of the usual prediction error."""

    colour: float = 1.9
    colour_memory: float = 0.6
    band: float = 2.6
    tails: float = 9.0
    trust: float = 0.125
    leave: float = 0.038
    habit: float = 2.5
    memory: float = 400.0
    quantum_share: float = 0.29


class Table(NamedTuple):
    """What sets the members apart. The last axis of each array runs over them."""

    intensity: Array  # (DERIVATIVES,) of the white noise that drives each derivative.
    colour: Array  # The variance of the coloured noise.
    has: Array  # (STATES,) 1 for the states that a member has, else 0.
    root: Array  # 1 / (order + 1).
    pace: Array  # The bandwidth, in radians a sample.
    leave: Array


def member_table(design: Design) -> Table:
    rows = [(0, 100.0, 0.0)]
    rows += [(1, scale, 0.0) for scale in np.geomspace(0.46, 250, 4)]
    rows += [(2, scale, 0.0) for scale in np.geomspace(5, 70, 4)]
    rows += [(3, scale, 0.0) for scale in np.geomspace(0.63, 21, 5)]
    rows += [(2, scale, design.colour) for scale in (20.0, 40.0)]
    order, scale, colour = np.array(rows).T.copy()
    level = np.arange(DERIVATIVES)[:, None]
    return Table(
        intensity=(level == order) * scale ** (-2 * order - 2),
        colour=colour,
        has=np.vstack([level <= order, colour > 0]).astype(float),
        root=1 / (order + 1),
        pace=1 / scale,
        leave=design.leave * (1 + scale / np.maximum(order, 1)) ** -0.76,
    )


FACTORIAL = (1.0, 1.0, 2.0, 6.0)
TAYLOR = np.eye(STATES)  # Advances the derivatives by one step.
# What white noise of unit intensity in derivative n adds to the covariance in one step.
DIFFUSION = np.zeros((DERIVATIVES, STATES, STATES))
for _i, _j in np.ndindex(DERIVATIVES, DERIVATIVES):
    TAYLOR[_i, _j] = (_j >= _i) / FACTORIAL[_j - _i]
    for _n in range(max(_i, _j), DERIVATIVES):
        DIFFUSION[_n, _i, _j] = 1 / (2 * _n + 1 - _i - _j) / FACTORIAL[_n - _i] / FACTORIAL[_n - _j]
