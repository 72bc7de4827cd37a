"""What screening knows of a source, and for how long it may withhold its samples. In ns."""

from dataclasses import dataclass, field

from fter_ros.core.arrays import Vector
from fter_ros.core.compiled import kernel
from fter_ros.stream.counts import (
    Counts,
)
from fter_ros.stream.rules import Rules
from fter_ros.stream.screen.doubts import Doubts, drop_held
from fter_ros.stream.screen.repeats import (
    Repeats,
    is_due,
)
from fter_ros.stream.screen.stamps import (
    Stamps,
)
from fter_ros.stream.screen.window import Window

# For how long a prediction stands in for the readings, unless `timeout` says.
SHORTEST_BRIDGE = 100_000_000
BRIDGE_PERIODS = 3.5  # And one for each sample that waits for its verdict.
WARY_TIME = 1_500_000_000  # After this, readings that are unlike the signal are the signal.


@dataclass
class Screen:
    window: Window = field(default_factory=Window)
    repeats: Repeats = field(default_factory=Repeats)
    stamps: Stamps = field(default_factory=Stamps)
    doubts: Doubts = field(default_factory=Doubts)

    clock: int = 0  # The sum of the steps up to the latest fresh sample.
    skipped: int = 0  # The time since that one.
    passed_time: int = 0  # Of the last sample that went on, on that clock.
    early_period: float = 0.0  # That the clumped stamps were taken to have, at the last opening.
    is_opening: bool = True
    is_resuming: bool = False  # It opens while the estimator is under way.
    is_blind: bool = False  # Nothing has gone on for too long, so there is no estimate.
    is_frozen: bool = False  # The latest reading is.
    has_trend: bool = False  # The axes have learnt from the sample before this one.


@kernel
def restart_screen(screen: Screen) -> None:
    """What was learnt of the signal and its sensor stays."""
    screen.window.held = screen.skipped = screen.repeats.in_a_row = screen.stamps.latency = 0
    screen.stamps.late = screen.stamps.lateness = 0.0
    screen.is_opening = True
    screen.is_resuming = screen.is_blind = screen.is_frozen = False
    screen.doubts.went_on = screen.has_trend = screen.repeats.resting = False


@kernel
def withheld(screen: Screen) -> int:
    """Return the time from the last sample that went on to the latest."""
    return screen.clock + screen.skipped - screen.passed_time


@kernel
def bridge(screen: Screen, rules: Rules) -> int:
    periods = BRIDGE_PERIODS + screen.window.held
    return rules.timeout or max(SHORTEST_BRIDGE, int(periods * 1e9 * screen.window.period))


@kernel
def go_blind_if_due(screen: Screen, counts: Counts, rules: Rules) -> None:
    if screen.is_blind or is_due(screen.repeats) or withheld(screen) <= bridge(screen, rules):
        return
    if screen.is_opening:
        screen.window.held = 0
    drop_held(screen.doubts, screen.window, counts)
    screen.is_blind = screen.is_opening = True
    screen.doubts.went_on = screen.has_trend = screen.is_resuming = False


@kernel
def has_moved(axes: Vector) -> bool:
    for axis in axes:  # noqa: SIM110
        if axis.scatter:
            return True
    return False
