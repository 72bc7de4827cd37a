"""One of the four schemes with a fixed bound L, as an `Estimator`.

A scheme starts with derivatives of zero. With `fits_start`, a second state that starts from a fit
stands in until the first has caught up. It cannot simply go on in its place: under noise, two
starts never lead to the same numbers, and a scheme's numbers are to stay what they are.
"""

from collections.abc import Sequence

from fter_ros.core import maths
from fter_ros.core.error_bars import ErrorBars
from fter_ros.core.estimator import LOST, TRACKING, UNSETTLED, Estimator
from fter_ros.core.schemes import Scheme
from fter_ros.core.start_fit import StartFit
from fter_ros.core.step import SchemeState
from fter_ros.core.tracking import Tracking

# A sample within 1/NEAR of a period before a grid point counts for it. Otherwise a microsecond of
# jitter would put the step off by a whole sample.
NEAR = 16
SLACK = 1.0 / NEAR
# An error whose time scale exceeds both would take longer to heal than anyone waits.
RUNAWAY_SECONDS = 30.0
RUNAWAY_STEPS = 300.0
AGREEMENT = 10  # Samples in a row within the error bars, after which the scheme has caught up.
LONGEST_STAND_IN = 50_000  # Samples.


class Fixed(Estimator):
    """With `on_grid` it steps by `tau` on the interpolated input, and else by each sample."""

    def __init__(
        self, scheme: Scheme, lipschitz: float, tau: float, on_grid: bool, fits_start: bool
    ) -> None:
        Estimator.__init__(self)
        self.scheme, self.fits_start = scheme, fits_start
        self.grid = maths.floor(tau * 1e9 + 0.5) if on_grid else 0.0  # In whole ns.
        self.state, self.stand_in = SchemeState(scheme, lipschitz), SchemeState(scheme, lipschitz)
        self.chatter = self.state.chatter(tau)
        self.errors = ErrorBars(lipschitz, self.state.width, tau)
        self.fit = StartFit(self.state.width - 1)
        self.tracking = Tracking(lipschitz, self.state.width - 1)
        self.value = 0.0  # The latest sample.
        self.lead = 0.0  # Its time minus that of the state, in whole ns.
        self.input = 0.0  # At the time of the state.
        self.is_standing_in = False
        self.agreed = 0

    def carry_on(self, z: Sequence[float], value: float) -> None:
        """Take over another estimator's z at the sample `value`. New derivatives start at zero."""
        self.value = self.input = value
        self.state.load([0.0] * self.state.first_z + list(z))  # w = 0 is where every scheme rests.

    def inherit(self, old: "Fixed") -> None:
        """Go on from where a scheme with other settings is."""
        if (self.scheme, self.fits_start) == (old.scheme, old.fits_start):
            self.copy_from(old)
            self.tracking.start()  # What it saw says nothing of the new settings.
            return
        was = old._published()
        if self.scheme._replace(feedback=[]) == old.scheme._replace(feedback=[]):  # Other gains.
            self.state.copy_from(was)
        else:
            self.carry_on([was.x[i] for i in range(was.first_z, was.size)], old.value)
        self.value, self.lead, self.input = old.value, old.lead, old.input
        self.errors.copy_from(old.errors)
        self.fit.known_noise = old.fit.known_noise

    def copy_from(self, other: Estimator) -> None:
        same: Fixed = other  # type: ignore[assignment]
        self.value, self.lead, self.input = same.value, same.lead, same.input
        self.is_standing_in, self.agreed = same.is_standing_in, same.agreed
        self.state.copy_from(same.state)
        self.stand_in.copy_from(same.stand_in)
        self.errors.copy_from(same.errors)
        self.fit.copy_from(same.fit)
        self.tracking.copy_from(same.tracking)

    def start(self, value: float) -> None:
        if self.errors.samples > AGREEMENT and not self.fit.samples:
            self.fit.known_noise = 1.5 * self.errors.residual  # Part of the noise is followed.
        self.rest(value)
        self.lead, self.errors.samples, self.agreed = 0.0, 0, 0
        self.tracking.start()
        if self.fits_start:
            self.is_standing_in = True
            self.stand_in.rest(value)
            self.fit.begin(value)

    def rest(self, value: float) -> None:
        self.state.rest(value)
        self.value = self.input = value
        self.is_standing_in, self.fit.samples = False, 0

    def step(self, value: float, dt: float, quantum: float) -> bool:
        gap = max(maths.floor(dt * 1e9 + 0.5), 1.0)
        slope = (value - self.value) / gap
        self.value = value
        self.lead += gap
        duration = self.grid if self.grid else self.lead
        slack = maths.floor(min(self.grid, gap) * SLACK)
        if self.fit.samples:
            self.fit.extend(value, dt)
        if not 0.0 < duration <= self.lead + slack:
            return True
        self.errors.dt, elapsed = duration / 1e9, 0.0
        while duration <= self.lead + slack:
            self.lead -= duration
            elapsed += duration
            if not self._advance(value - slope * self.lead if self.lead else value, self.errors.dt):
                return False
        published = self._published()
        if self.fit.samples:
            self._follow_fit()
        elif self.is_standing_in:
            self._look_for_agreement()
        residual = published.x[published.first_z] - self.input
        self.errors.add(residual)
        if self.tracking.add(elapsed, residual):
            # Each stair of the input leaves a residual, too.
            self.tracking.judge(self.input, residual, 1.5 * quantum + self.chatter)
        return True

    def predict(self, horizon: float) -> None:
        state = self._published()
        horizon += self.lead * 1e-9
        for i in range(state.first_z, state.size):
            self.z[i - state.first_z] = state.taylor(i, horizon) if horizon else state.x[i]

    def error_bars(self, horizon: float) -> None:
        self.errors.write(horizon + self.lead * 1e-9, self.bars)
        if self.fit.samples:
            self.fit.widen(self.bars)

    def condition(self) -> int:
        if self.tracking.lost:
            return LOST
        return UNSETTLED if self.tracking.is_unsettled() else TRACKING

    def noise(self) -> float:
        return 1.2533141373155001 * self.errors.residual  # √(π/2), for a Gaussian.

    def bandwidth(self) -> float:
        return 0.0

    def _published(self) -> SchemeState:
        return self.stand_in if self.is_standing_in else self.state

    def _advance(self, sample: float, dt: float) -> bool:
        """Take one step. Returns False if the published state ran away, or is not a number."""
        previous, self.input = self.input, sample
        s = self.state.step(previous, sample, dt)
        if self.is_standing_in:
            s = 0.0 if self.fit.samples else self.stand_in.step(previous, sample, dt)
        return s <= RUNAWAY_STEPS or s * dt <= RUNAWAY_SECONDS

    def _follow_fit(self) -> None:
        stand_in = self.stand_in
        self.fit.write(stand_in)
        for i in range(stand_in.first_z, stand_in.size):  # From the sample back to the grid.
            stand_in.x[i] = stand_in.taylor(i, -self.lead * 1e-9)

    def _look_for_agreement(self) -> None:
        scale, bar = self.errors.time_scale(), 3.0 * self.state.lipschitz
        self.agreed += 1
        for i in range(self.state.size - 1, self.state.first_z - 1, -1):
            bar *= scale
            if not abs(self.state.x[i] - self.stand_in.x[i]) <= bar:
                self.agreed = 0
        if self.errors.samples > LONGEST_STAND_IN:
            self.state.copy_from(self.stand_in)
        self.is_standing_in = self.agreed < AGREEMENT
