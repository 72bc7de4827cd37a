"""One step of the differentiator. The same source runs as plain Python and under numba."""

from fter_ros.core.arrays import Vector
from fter_ros.core.compiled import kernel
from fter_ros.core.root import positive_root
from fter_ros.core.schemes import Scheme


@kernel
def step(
    x: Vector, previous: float, sample: float, dt: float, lipschitz: float, scheme: Scheme
) -> float:
    """Advance x = [w_1 … w_nf, z_0 … z_n] in place by dt, from sample `previous` to `sample`.

    Returns s = (|w_1| / L)^(1/(m+1)) / dt, the time scale of the error counted in steps. In terms
    of s the injection is u_j = L · λ_(m−j) · (s·dt)^(m−j) · ξ, with ξ ∈ sign(w_1).
    """
    first_z, implicit, uses_new_sample, chain, feedback = scheme
    size = len(chain)
    error = x[first_z] - previous
    w_1 = x[0] if first_z else error

    # Free response: z follows its Taylor polynomial, and w integrates the error z_0 − g.
    for i in range(size - 1):
        if i >= first_z:  # `taylor`, with bounds that the compiler knows and can unroll.
            total = x[size - 1]
            for j in range(size - 2, i - 1, -1):
                total = x[j] + total * (dt / (j - i + 1))
            x[i] = total
    if uses_new_sample:
        error = x[first_z] - sample
    for i in range(first_z):
        total = chain[first_z - i] * error
        for j in range(first_z - 1, i - 1, -1):
            total = chain[j - i] * x[j] + dt * total
        x[i] = total

    # The explicit schemes take s and ξ from the present w_1, the implicit ones from the next.
    unit = lipschitz
    for _ in range(size):
        unit *= dt
    if unit == 0.0:
        return 0.0  # The step is so short that its correction underflows.
    if implicit:
        w_1 = x[0] if first_z else error
    magnitude = abs(w_1) / unit
    sign = 1.0 if w_1 > 0.0 else -1.0 if w_1 < 0.0 else 0.0
    dead_zone = feedback[0][size - 1]
    if not implicit:
        s: float = magnitude ** (1.0 / size)
    elif magnitude <= dead_zone:
        s = 0.0
        sign *= magnitude / dead_zone
    else:
        s = positive_root(feedback[0], magnitude - dead_zone)

    # Correction: x −= B u, each row by Horner's rule in s.
    scale = lipschitz * sign
    for i in range(size - 1, -1, -1):
        row = feedback[i]
        total = row[i]
        for j in range(i + 1, size):
            total = total * s + row[j]
        scale *= dt
        x[i] -= scale * total
    return s


@kernel
def taylor(x: Vector, i: int, dt: float) -> float:
    """Return x[i] after dt seconds, the entries behind it being its derivatives."""
    last = len(x) - 1
    total: float = x[last]
    for j in range(last - 1, i - 1, -1):
        total = x[j] + total * (dt / (j - i + 1))
    return total
