"""A scheme's state, and the one step that advances it for all four schemes."""

from fter_ros.core import maths
from fter_ros.core.root import Polynomial
from fter_ros.core.schemes import Scheme


class SchemeState:
    """x = [w_1 … w_nf, z_0 … z_n]."""

    def __init__(self, scheme: Scheme, lipschitz: float) -> None:
        self.first_z, self.implicit, self.uses_new_sample, chain, feedback = scheme
        self.size, self.lipschitz = len(chain), lipschitz
        self.width = self.size - self.first_z
        padding = [0.0] * (13 - self.size)
        self.chain = chain + padding
        self.feedback = [row + padding for row in feedback] + [[0.0] * 13] * len(padding)
        self.polynomial = Polynomial(feedback[0])
        self.x = [0.0] * 13
        self.dt = self.unit = 0.0
        self.fractions = [0.0] * 13

    def load(self, x: list[float]) -> None:
        for i in range(self.size):
            self.x[i] = x[i] if i < len(x) else 0.0

    def rest(self, value: float) -> None:
        for i in range(self.size):
            self.x[i] = value if i == self.first_z else 0.0

    def copy_from(self, other: "SchemeState") -> None:
        self.x[:] = other.x

    def step(self, previous: float, sample: float, dt: float) -> float:
        """Advance by dt, from the sample `previous` to `sample`.

        Returns s = (|w_1| / L)^(1/(m+1)) / dt, the time scale of the error counted in steps. In
        terms of s the injection is u_j = L · λ_(m−j) · (s·dt)^(m−j) · ξ, with ξ ∈ sign(w_1).
        """
        if dt != self.dt:
            self._prepare(dt)
        x, size, first_z = self.x, self.size, self.first_z
        error = x[first_z] - previous
        w_1 = x[0] if first_z else error

        # Free response: z follows its Taylor polynomial, and w integrates the error z_0 − g.
        for i in range(first_z, size - 1):
            total = x[size - 1]
            for j in range(size - 2, i - 1, -1):
                total = x[j] + total * self.fractions[j - i]
            x[i] = total
        if self.uses_new_sample:
            error = x[first_z] - sample
        for i in range(first_z):
            total = self.chain[first_z - i] * error
            for j in range(first_z - 1, i - 1, -1):
                total = self.chain[j - i] * x[j] + dt * total
            x[i] = total

        # The explicit schemes take s and ξ from the present w_1, the implicit ones from the next.
        if self.unit == 0.0:
            return 0.0  # The step is so short that its correction underflows.
        if self.implicit:
            w_1 = x[0] if first_z else error
        magnitude = abs(w_1) / self.unit
        sign = maths.copysign(1.0, w_1) if w_1 else 0.0
        dead_zone = self.feedback[0][size - 1]
        if not self.implicit:
            s = maths.pow(magnitude, 1.0 / size)
        elif magnitude <= dead_zone:
            s = 0.0
            sign *= magnitude / dead_zone
        else:
            s = self.polynomial.positive_root(magnitude - dead_zone)

        # Correction: x −= B u, each row by Horner's rule in s.
        scale = self.lipschitz * sign
        for i in range(size - 1, -1, -1):
            total = self.feedback[i][i]
            for j in range(i + 1, size):
                total = total * s + self.feedback[i][j]
            scale *= dt
            x[i] -= scale * total
        return s

    def taylor(self, i: int, dt: float) -> float:
        """Return x[i] after dt seconds, the entries behind it being its derivatives."""
        total = self.x[self.size - 1]
        for j in range(self.size - 2, i - 1, -1):
            total = self.x[j] + total * (dt / (j - i + 1))
        return total

    def chatter(self, dt: float) -> float:
        """Return the largest residual that is the scheme's own. Measured: L · (2 n_f² τ)^(n+1)."""
        if self.uses_new_sample:
            return 0.0
        return maths.pow(2 * self.first_z * self.first_z * dt, self.width) * self.lipschitz

    def _prepare(self, dt: float) -> None:
        """Work out dt / k and L · dt^(m+1), which serve for as long as the step stays the same."""
        self.dt, self.unit = dt, self.lipschitz
        for k in range(self.size):
            self.fractions[k] = dt / (k + 1)
            self.unit *= dt
