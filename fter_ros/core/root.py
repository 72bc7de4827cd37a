"""The root that the implicit schemes need."""

from fter_ros.core.compiled import kernel
from fter_ros.core.schemes import Vector

MAX_ITERATIONS = 40


@kernel
def positive_root(c: Vector, target: float) -> float:
    """Solve s^(m+1) + c[0] s^m + … + c[m−1] s = target, for m + 1 = len(c) and all c, target > 0.

    Halley's method needs three iterations with Levant's gains. Far from the root, where it can be
    slow or overshoot, a Newton step in log s takes its place: there the curve is convex with a
    slope between 1 and m + 1, so that step converges from anywhere.
    """
    m = len(c) - 1
    # Usual gains make the polynomial nearly (s + 1)^(m+1) − 1.
    upper = (target + 1.0) ** (1.0 / (m + 1))
    s: float = upper - 1.0 if target > 1e-3 else target / c[m - 1]
    for _ in range(MAX_ITERATIONS):
        value = s + c[0]
        slope = 1.0
        half_curvature = 0.0
        for j in range(1, m):
            half_curvature = half_curvature * s + slope
            slope = slope * s + value
            value = value * s + c[j]
        half_curvature = half_curvature * s + slope
        slope = slope * s + value
        value *= s
        if 0.3 * target < value < 1.4 * target:
            inverse = 1.0 / slope
            newton = (value - target) * inverse
            change = newton / (1.0 - newton * half_curvature * inverse)
            s -= change
            if abs(change) <= 2e-6 * s:  # Convergence is cubic: what is left is rounding.
                break
        elif value > 0.0:
            s = min(upper, s * (target / value) ** (value / (s * slope)))
        else:
            break  # The root underflows, or the target is not a number.
    return s
