"""What the rules in `channel` read and write.

These are plain objects in the node. A compiled replay gets numpy records with the same attributes.
"""

import math
from dataclasses import dataclass, field
from typing import NamedTuple

from fter_ros.core.schemes import Scheme, build_scheme
from fter_ros.settings.declarations import SAMPLINGS, TIME_SOURCES, Settings
from fter_ros.stream.timebase import RECEIPT, Timebase
from fter_ros.stream.tracking import Tracking

INTERPOLATE, HOLD, ON_MESSAGE = range(3)  # In the order of settings.SAMPLINGS.


class Rules(NamedTuple):
    """The settings that all channels share. Times are in ns."""

    sampling: int
    tau: int
    timeout: int
    phase: int  # The ticks are due at phase + k · tau.
    chatter: float  # The largest residual that is the scheme's own, as a multiple of L.
    scheme: Scheme

    @classmethod
    def of(cls, settings: Settings, phase: int) -> "Rules":
        scheme = build_scheme(
            settings.discretization, settings.order, settings.filter_order, settings.gains
        )
        # Measured: the paper's schemes chatter by up to L · (2 n_f² τ)^(n+1).
        steps = 0 if scheme.uses_new_sample else 2 * settings.filter_order**2
        chatter = (steps * settings.tau) ** (settings.order + 1)
        tau, timeout = round(settings.tau * 1e9), math.ceil(settings.timeout * 1e9)
        return cls(SAMPLINGS.index(settings.sampling), tau, timeout, phase, chatter, scheme)


@dataclass
class Counts:
    accepted: int = 0
    non_finite: int = 0
    out_of_order: int = 0
    gaps: int = 0
    time_jumps: int = 0
    overflows: int = 0
    too_many_steps: int = 0


@dataclass
class Channel:
    """One signal's state, apart from the differentiator's own x. Times are in ns."""

    lipschitz: float = 0.0
    wrap: float = 0.0
    base: Timebase = field(default_factory=Timebase)
    tracking: Tracking = field(default_factory=Tracking)
    counts: Counts = field(default_factory=Counts)

    run: int = 0  # Samples since the last restart. 0: x means nothing.
    muted: bool = False  # The last run ended at its first sample, and so may this one.
    time: int = 0  # Of the latest sample, on the samples' clock.
    received: int = 0  # The same, on the node's clock.
    value: float = 0.0  # The latest sample, unwrapped.
    unwrapping: float = 0.0  # What has been added to it.
    earlier_time: int = 0  # Of a sample from long before `time`, while one is pending.
    has_earlier: bool = False

    state_time: int = 0  # What x is for: on the node's clock under HOLD, else on the samples'.
    state_input: float = 0.0  # The input at that time.
    held_count: int = 0  # `counts.accepted` at the latest step under HOLD.

    interval: float = 2e8  # The input's mean period. This first guess allows a second's silence.
    interval_variance: float = 0.0
    interval_count: int = 0

    def configure(self, settings: Settings, lipschitz: float, is_angle: bool) -> None:
        self.lipschitz = lipschitz
        self.wrap = math.tau if is_angle else settings.wrap


def time_source(settings: Settings, has_header: bool) -> int:
    return TIME_SOURCES.index(settings.time_source) if has_header else RECEIPT
