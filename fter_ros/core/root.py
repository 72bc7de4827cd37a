"""The root that the implicit schemes need."""

from collections.abc import Sequence

from fter_ros.core import maths


class Polynomial:
    """p(s) = s^(m+1) + c[0] s^m + … + c[m−1] s, for m + 1 = len(c) and all c > 0."""

    def __init__(self, c: Sequence[float], max_iterations: int = 40) -> None:
        self.degree, self.max_iterations = len(c), max_iterations
        self.c = [*c] + [0.0] * (13 - len(c))

    def positive_root(self, target: float) -> float:
        """Solve p(s) = target > 0.

        Halley's method needs about two iterations with Levant's gains. Far from the root, where it
        can be slow or overshoot, a Newton step in log s takes its place: there the curve is convex
        with a slope between 1 and m + 1, so that step converges from anywhere.
        """
        c, m = self.c, self.degree - 1
        upper = maths.pow(target + 1.0, 1.0 / self.degree)
        shift = c[0] / self.degree
        if upper > 2.0 * shift and target > 1.0:
            s = upper - shift  # For large s the polynomial is nearly (s + shift)^(m+1).
        elif target > 1e-3:
            s = upper - 1.0  # Usual gains make it nearly (s + 1)^(m+1) − 1.
        else:
            s = min(upper, target / c[m - 1])
        for _ in range(self.max_iterations):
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
                miss = value - target
                change = miss / (slope - miss * (half_curvature / slope))
                s -= change
                if abs(change) <= 1e-5 * s:  # Convergence is cubic: about 1e-14 is left.
                    break
            elif value > 0.0:
                s = min(upper, s * maths.pow(target / value, value / (s * slope)))
            else:
                break  # The root underflows, or the target is not a number.
        return s
