"""The settings, in the form that the way of a sample reads them. Times are in ns."""

import math

from fter_ros.core import checks
from fter_ros.core.auto import Auto
from fter_ros.core.estimator import Estimator
from fter_ros.core.fixed import Fixed
from fter_ros.core.schemes import build_scheme
from fter_ros.settings.declarations import Settings
from fter_ros.stream.counts import MAX_STEPS
from fter_ros.stream.screen.odds import Odds

ODDS = Odds()
# Unless the user sets a timeout, it is the longer of these two.
MIN_TIMEOUT = 200_000_000
TIMEOUT_PERIODS = 5


class Rules:
    def __init__(
        self, settings: Settings, phase: int, channels: int, is_idle: bool = False
    ) -> None:
        """`is_idle` runs no estimator, for a replay that is only after the times."""
        self.settings, self.odds, self.is_idle = settings, ODDS, is_idle
        self.is_auto, self.screening = settings.is_auto, settings.screening
        self.on_message = settings.sampling == "on_message"
        self.holds = settings.sampling == "hold"
        self.steps_at_ticks = self.holds and not self.is_auto  # A scheme does, on the held value.
        self.tau, self.phase = round(settings.tau * 1e9), phase  # Ticks are at phase + k · tau.
        self.timeout = math.ceil(settings.timeout * 1e9)  # 0: it follows from the input's rate.
        on_grid = settings.sampling == "interpolate" and not self.is_auto
        self.longest_gap = MAX_STEPS * self.tau * on_grid  # That a scheme can step across, or 0.
        self.width = settings.order + 1  # The number of estimates for each channel.
        self.wrap, self.notch = settings.wrap, settings.notch
        self.lowest, self.highest = settings.valid_range or (-math.inf, math.inf)
        if not self.is_auto:
            self._bounds = checks.per_channel(settings.lipschitz, channels) if channels else ()
            self._scheme = build_scheme(
                settings.discretization, settings.order, settings.filter_order, settings.gains
            )

    def new_estimators(self, channel: int) -> tuple[Auto, Estimator]:
        """Return the one that forecasts for screening, and the one that is published.

        A `bandwidth` parts them as a scheme does, or its lag would look like a fault.
        """
        settings = self.settings
        if not self.is_auto:
            bound, on_grid = self._bounds[channel], not self.on_message
            return Auto(), Fixed(self._scheme, bound, settings.tau, on_grid, self.screening)
        published = Auto(settings.bandwidth, settings.min_bandwidth)
        return Auto() if settings.bandwidth and self.screening else published, published

    def tick_number(self, now: int) -> int:
        since = now - self.phase  # C rounds a negative quotient up.
        return since // self.tau if since >= 0 else -((self.tau - 1 - since) // self.tau)
