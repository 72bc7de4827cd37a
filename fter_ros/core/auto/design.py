"""The constants of `auto`, and the members that follow from them. docs/auto.md gives reasons."""

from typing import NamedTuple

import numpy as np

from fter_ros.core.arrays import Array

DERIVATIVES = 4  # A member's state is z_0 … z_3,
COLOUR = 4  # and then the coloured part of the noise.
STATES = 5

# Each member's order, its rung on the ladder of time scales, and whether it expects colour.
ROSTER = (
    (0, 5, False),
    (1, 9, False),
    *((1, rung, False) for rung in (0, 3)),
    *((2, rung, False) for rung in (2, 4, 8, 9)),
    *((3, rung, False) for rung in range(8)),
    *((order, rung, True) for order, rung in ((1, 4), (2, 4), (2, 8), (3, 7))),
)
MEMBERS = len(ROSTER)
STEADY = 2  # The first members stand for rest and for a steady speed.

IGNORANCE = 1e8  # The variance of what no sample has shown yet, over that of the noise.
DOUBT = 1e-10  # The share of its variance that a prediction keeps, so rounding leaves it positive.
NEGLIGIBLE = 1e-100  # A state below this is 0. At rest it would sink to denormals, which are slow.


class Design(NamedTuple):
    """Times are in samples, and errors in units of the usual prediction error."""

    fastest: float = 0.32  # The time scale of rung 0. It doubles from rung to rung.
    colour: float = 12.0  # The variance of the coloured noise, over that of the white.
    colour_memory: float = 0.65  # The share of it that lasts from one sample to the next.
    band: float = 1.3  # Where Levant's powers take over from the linear correction.
    tails: float = 28.0  # Errors whose square is well beyond this are no longer told apart.
    colour_cost: float = 0.03  # What expecting colour costs at each sample.
    haste: float = 0.05  # What the fastest member gains at each sample.
    leave: float = 0.1  # The share of its weight that a fast member gives up at each sample.
    patience: float = 6.0  # The time scale beyond which members give up less.
    stray: float = 0.003  # What goes to each other member, over what goes to a steady one.
    long_memory: float = 300.0  # Of which members did well.
    short_memory: float = 22.0  # Of the usual error, and of the period.
    bend: float = 20.0  # At a start: how far z_2 and z_3 may move the signal in a time scale.
    overlap: float = 1.5  # The members' own errors add up to this much more than independent ones.
    ready: float = 8.0  # Steps from a start to the first estimate.
    reach: float = 10.0  # Samples say nothing of what comes this many times their span later.
    count_share: float = 0.29  # The share of a count within which errors say nothing.


class Table(NamedTuple):
    """What sets the members apart. The last axis of each array runs over them."""

    has: Array  # (STATES,) 1 for the states that a member has, else 0.
    drive: Array  # (STATES,) the intensity of the white noise that drives each state.
    root: Array  # 1 / (order + 1).
    pace: Array  # 1 / time scale.
    favour: Array  # What the weight is multiplied by at each sample.
    leave: Array
    prior: Array  # Who gets the weight that is not handed out by habit.
    first_habit: Array  # Less for fast members, whose first estimates are the noisiest.


def member_table(design: Design) -> Table:
    order, rung, is_coloured = np.array(ROSTER, float).T
    scale = design.fastest * 2**rung
    derivative = np.arange(DERIVATIVES)[:, None]
    intensity = (derivative == order) * scale ** (-2 * order - 2)
    prior = np.where(np.arange(MEMBERS) < STEADY, 1, design.stray)
    leave = design.leave * (1 + scale / design.patience) ** -1.5
    return Table(
        has=np.vstack([derivative <= order, is_coloured]),
        drive=np.vstack([intensity, design.colour * is_coloured]),
        root=1 / (order + 1),
        pace=1 / scale,
        favour=np.exp(design.haste / (1 + scale) - design.colour_cost * is_coloured),
        leave=leave / (1 + leave),
        prior=prior / prior.sum(),
        first_habit=(rung + 1) / np.sum(rung + 1),
    )


def first_covariance(table: Table, design: Design) -> Array:
    """Return each member's covariance after one sample: (STATES, STATES, MEMBERS)."""
    p, colour = np.eye(STATES)[:, :, None] * IGNORANCE * table.has, table.drive[COLOUR]
    for i in range(2, DERIVATIVES):
        p[i, i] = table.has[i] * (design.bend * table.pace**i) ** 2
    p[0, 0], p[COLOUR, COLOUR] = 1 + colour, colour
    p[0, COLOUR] = p[COLOUR, 0] = -colour
    return p


def _chain_of_integrators() -> tuple[Array, Array]:
    factorial = (1, 1, 2, 6)
    taylor, diffusion = np.eye(STATES), np.zeros((DERIVATIVES, STATES, STATES))
    for i, j in np.ndindex(DERIVATIVES, DERIVATIVES):
        taylor[i, j] = (j >= i) / factorial[j - i]
        for n in range(max(i, j), DERIVATIVES):
            diffusion[n, i, j] = 1 / ((2 * n + 1 - i - j) * factorial[n - i] * factorial[n - j])
    return taylor, diffusion


# Over one step: how the state advances, and what a unit drive of z_n adds to its covariance.
TAYLOR, DIFFUSION = _chain_of_integrators()
