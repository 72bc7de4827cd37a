"""One of the four schemes with a fixed bound L, as an `Estimator`.

A scheme starts with derivatives of zero. With `fits_start`, a second state that starts from a fit
stands in until the first has caught up. It cannot simply go on in its place: under noise, two
starts never lead to the same numbers, and a scheme's numbers are to stay what they are.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from fter_ros.core.arrays import Vector
from fter_ros.core.batch import as_arrays
from fter_ros.core.compiled import kernel
from fter_ros.core.error_bars import mean_residual, time_scale, write_error_bars
from fter_ros.core.estimator import LOST, TRACKING, UNSETTLED
from fter_ros.core.records import as_records
from fter_ros.core.schemes import Scheme
from fter_ros.core.start_fit import (
    STANDS_OUT,
    StartFit,
    begin_fit,
    extend_fit,
    fit_error,
    write_fit,
)
from fter_ros.core.step import step, taylor
from fter_ros.core.tracking import (
    UNSETTLED_ABOVE,
    Tracking,
    add_residual,
    judge_block,
    start_tracking,
)

# A sample within 1/NEAR of a period before a grid point counts for it. Otherwise a microsecond of
# jitter would put the step off by a whole sample.
NEAR = 16
# An error whose time scale exceeds both would take longer to heal than anyone waits.
RUNAWAY_SECONDS = 30.0
RUNAWAY_STEPS = 300.0
AGREEMENT = 10  # Samples in a row within the error bars, after which the scheme has caught up.
LONGEST_STAND_IN = 50_000  # Samples.
UNKNOWN_ERROR = 1e15  # Of a derivative that too few samples have shown.


@dataclass
class Channel:
    """What a channel has apart from the scheme's own x. Times are in ns."""

    lipschitz: float = 0.0
    value: float = 0.0  # The latest sample.
    lead: int = 0  # Its time minus that of x.
    time: int = 0  # Of x, from the start.
    input: float = 0.0  # At that time.
    samples: int = 0
    dt: float = 0.0
    residual: float = 0.0  # The mean size of z_0 − g.
    row: int = 0  # Of the state that is published: 1 for the stand-in.
    agreed: int = 0
    fit: StartFit = field(default_factory=StartFit)
    tracking: Tracking = field(default_factory=Tracking)


class Fixed(NamedTuple):
    scheme: Scheme
    grid: int  # The step in ns, with the input interpolated. 0 steps from sample to sample.
    chatter: float  # The largest residual that is the scheme's own, as a multiple of L.
    fits_start: bool
    channels: Vector
    states: Vector  # For each channel, the scheme's x and the stand-in's.

    @classmethod
    def build(
        cls, scheme: Scheme, bounds: Sequence[float], tau: float, on_grid: bool, fits_start: bool
    ) -> "Fixed":
        # Measured: the paper's schemes chatter by up to L · (2 n_f² τ)^(n+1).
        steps = 0 if scheme.uses_new_sample else 2 * scheme.filter_order**2
        chatter = (steps * tau) ** (len(scheme.chain) - scheme.filter_order)
        channels = [Channel(bound, dt=tau) for bound in bounds]
        states = [[[0.0] * len(scheme.chain) for _ in range(2)] for _ in bounds]
        return cls(scheme, round(tau * 1e9) * on_grid, chatter, fits_start, channels, states)

    def for_numba(self) -> "Fixed":
        return self._replace(
            scheme=as_arrays(self.scheme),
            channels=as_records(self.channels),
            states=np.array(self.states),
        )

    def carry_on(self, channel: int, z: Sequence[float], value: float) -> None:
        """Take over another estimator's z at the sample `value`. New derivatives start at zero."""
        own, x, first_z = self.channels[channel], self.states[channel][0], self.scheme.filter_order
        own.value = own.input = value
        x[first_z:] = [*z, *x][: len(x) - first_z]  # w = 0 is where every scheme rests.

    def inherit(self, old: "Fixed") -> None:
        """Go on from where the channels of a scheme with other settings are."""
        for i, (was, states) in enumerate(zip(old.channels, old.states, strict=True)):
            if (self.scheme, self.fits_start) == (old.scheme, old.fits_start):
                self.states[i] = states
            elif self.scheme[:-1] == old.scheme[:-1]:  # Only the gains may differ.
                self.states[i][0], was.row, was.fit.samples = states[was.row], 0, 0
            else:
                self.carry_on(i, states[was.row][old.scheme.filter_order :], was.value)
                was.row = was.fit.samples = 0
            was.lipschitz, self.channels[i] = self.channels[i].lipschitz, was
            start_tracking(was.tracking, was.time)  # What it saw says nothing of the new settings.

    @kernel
    def start(self, channel: int, value: float) -> None:
        own, first_z = self.channels[channel], self.scheme.filter_order
        for row in range(2):
            x = self.states[channel][row]
            for i in range(len(x)):
                x[i] = value if i == first_z else 0.0
        if own.samples > AGREEMENT and not own.fit.samples:
            own.fit.known_noise = 1.5 * own.residual  # Part of the noise is followed.
        own.value = own.input = value
        own.lead = own.time = own.samples = own.agreed = 0
        own.row = int(self.fits_start)
        start_tracking(own.tracking, 0)
        if self.fits_start:
            begin_fit(own.fit, value, len(self.scheme.chain) - first_z - 1)

    @kernel
    def step(self, channel: int, value: float, dt: float, quantum: float) -> bool:
        own, states, scheme = self.channels[channel], self.states[channel], self.scheme
        gap = int(dt * 1e9 + 0.5)
        slope = (value - own.value) / gap
        own.value = value
        own.lead += gap
        duration = self.grid or own.lead
        slack = (self.grid if self.grid < gap else gap) // NEAR
        if own.fit.samples:
            extend_fit(own.fit, value, dt)
        if not 0 < duration <= own.lead + slack:
            return True
        dt = own.dt = duration / 1e9
        while duration <= own.lead + slack:
            own.lead -= duration
            own.time += duration
            previous, own.input = own.input, value - slope * own.lead if own.lead else value
            for row in range(1 if own.fit.samples else own.row + 1):
                s = step(states[row], previous, own.input, dt, own.lipschitz, scheme)
                is_sound = s <= RUNAWAY_STEPS or s * dt <= RUNAWAY_SECONDS  # Not if it is NaN.
                if row == own.row and not is_sound:
                    return False
        x, first_z = states[own.row], scheme.filter_order
        if own.row:
            _stand_in(own, states[0], x, first_z)
        residual = x[first_z] - own.input
        own.samples += 1
        own.residual = mean_residual(own.residual, residual, own.samples)
        if add_residual(own.tracking, own.time, residual):
            # Each stair of the input leaves a residual, too.
            floor = 1.5 * quantum + self.chatter * own.lipschitz + 1e-12 * abs(own.input)
            order = len(x) - first_z - 1
            judge_block(own.tracking, own.time, own.input, residual, floor, own.lipschitz, order)
        return True

    @kernel
    def is_ready(self, channel: int) -> bool:
        return True

    @kernel
    def predict(self, channel: int, horizon: float, out: Vector, at: int) -> None:
        own = self.channels[channel]
        x = self.states[channel][own.row]
        horizon += own.lead * 1e-9
        for i in range(self.scheme.filter_order, len(x)):
            out[at] = taylor(x, i, horizon) if horizon else x[i]
            at += 1

    @kernel
    def error_bars(self, channel: int, horizon: float, out: Vector, at: int) -> None:
        own, fit = self.channels[channel], self.channels[channel].fit
        width = len(self.scheme.chain) - self.scheme.filter_order
        horizon += own.lead * 1e-9
        write_error_bars(own.residual, own.lipschitz, own.dt, horizon, out, at, width)
        for i in range(fit.size if fit.samples else 0):
            # A derivative that does not stand out is written as 0, and two bars must cover that.
            is_known = fit.samples > fit.size or not i
            error = STANDS_OUT / 2 * fit_error(fit, i) if is_known else UNKNOWN_ERROR
            out[at + i] += error if error < UNKNOWN_ERROR else UNKNOWN_ERROR

    @kernel
    def condition(self, channel: int) -> int:
        tracking = self.channels[channel].tracking
        if tracking.lost:
            return LOST
        return UNSETTLED if tracking.smooth_share > UNSETTLED_ABOVE else TRACKING

    def noise(self, channel: int) -> float:
        return math.sqrt(math.pi / 2) * float(self.channels[channel].residual)

    def bandwidth(self, channel: int) -> float:
        return 0.0


@kernel
def _stand_in(own: Channel, x: Vector, stand_in: Vector, first_z: int) -> None:
    """Keep the stand-in on the fit while that lasts, and then look whether x has caught up."""
    if own.fit.samples:
        write_fit(own.fit, stand_in, first_z, own.lipschitz)
        for i in range(first_z, len(x)):  # The fit is for the sample, and the state for the grid.
            stand_in[i] = taylor(stand_in, i, -own.lead * 1e-9)
        return
    scale = time_scale(own.residual, own.lipschitz, own.dt, len(x) - first_z)
    bar = 3.0 * own.lipschitz
    own.agreed += 1
    for i in range(len(x) - 1, first_z - 1, -1):
        bar *= scale
        if not abs(x[i] - stand_in[i]) <= bar:
            own.agreed = 0
    if own.samples > LONGEST_STAND_IN:
        for i in range(len(x)):
            x[i] = stand_in[i]
    own.row = int(own.agreed < AGREEMENT)
