"""The settings that the stages read, in the form that compiled code takes."""

import math
from typing import NamedTuple

from fter_ros.settings.declarations import SAMPLINGS, Settings
from fter_ros.stream.counts import MAX_STEPS

INTERPOLATE, HOLD, ON_MESSAGE = range(3)  # In the order of SAMPLINGS.


class Rules(NamedTuple):
    """Times are in ns."""

    sampling: int
    tau: int
    phase: int  # The ticks are due at phase + k · tau.
    timeout: int  # 0: it follows from the input's rate.
    longest_gap: int  # That the estimator can step across. 0: any.
    steps_at_ticks: bool  # On the held value, as a scheme does under HOLD.
    width: int  # The number of estimates for each channel.
    screening: bool
    wrap: float
    lowest: float
    highest: float
    always_answers: bool = False  # Even with a poor estimate, as the Python interface must.

    @classmethod
    def of(cls, settings: Settings, phase: int) -> "Rules":
        tau = round(settings.tau * 1e9)
        on_grid = settings.sampling == "interpolate" and not settings.is_auto
        lowest, highest = settings.valid_range or (-math.inf, math.inf)
        return cls(
            SAMPLINGS.index(settings.sampling),
            tau,
            phase,
            math.ceil(settings.timeout * 1e9),
            min(MAX_STEPS * tau, 2**62) * on_grid,
            settings.sampling == "hold" and not settings.is_auto,
            settings.order + 1,
            settings.screening,
            settings.wrap,
            lowest,
            highest,
        )
