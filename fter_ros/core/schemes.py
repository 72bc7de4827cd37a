"""The four discretizations, each reduced to the constants that a step needs."""

from math import factorial
from typing import NamedTuple

from fter_ros.core.gains import levant_gains


class Scheme(NamedTuple):
    """A discretization x⁺ = A x − h g − B u with the powers of the step taken out.

    The rows of w in A and h are `chain[j − i] · dt^(j−i)`, and B[i, j] · λ_(m−j) is
    `feedback[i][j] · dt^(j−i+1)`. Neither table depends on dt or on L, so a varying step and a
    new L cost nothing.
    """

    filter_order: int
    implicit: bool
    uses_new_sample: bool
    chain: list[float]
    feedback: list[list[float]]


def build_scheme(
    discretization: str, order: int, filter_order: int, gains: tuple[float, ...] | None = None
) -> Scheme:
    """Tabulate a discretization. The arguments have been checked."""
    size = order + filter_order + 1
    indices = range(size)
    if discretization == "fter_d":
        chain = [float(k <= 1) for k in indices]
        weights = [[float(i == j) for j in indices] for i in indices]
    elif discretization == "fter_p":
        chain = [1.0] * size
        weights = _backward_euler_weights(order, filter_order)
    else:
        chain = [1 / factorial(k) for k in indices]
        weights = [[1 / factorial(j - i + 1) if j >= i else 0.0 for j in indices] for i in indices]
    descending = (gains or levant_gains(size - 1))[::-1]
    return Scheme(
        filter_order,
        implicit=discretization in ("fter_i", "fter_p"),
        uses_new_sample=discretization == "fter_p"
        or (discretization == "fter_i" and filter_order == 0),
        chain=chain,
        feedback=[[row[j] * descending[j] for j in indices] for row in weights],
    )


def output_coefficients(size: int) -> list[list[float]]:
    """Return Seeber's C_ij for i, j < size: they turn backward differences into derivatives."""
    c = [[0.0] * size for _ in range(size)]
    c[0][0] = 1.0
    for j in range(1, size):
        for i in range(1, j + 1):
            c[i][j] = ((j - 1) * c[i][j - 1] + i * c[i - 1][j - 1]) / j
    return c


def _backward_euler_weights(order: int, filter_order: int) -> list[list[float]]:
    """Return FTER-P's B: each c_i sums the u_j from i on, and z takes the c_i through C."""
    indices = range(order + filter_order + 1)
    w_rows = [[float(j >= i) for j in indices] for i in range(filter_order)]
    z_rows = [
        [sum(row[: max(0, j - filter_order + 1)], 0.0) for j in indices]
        for row in output_coefficients(order + 1)
    ]
    return w_rows + z_rows
