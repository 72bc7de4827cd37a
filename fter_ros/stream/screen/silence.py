"""What it means when no sample comes, on a topic that is published only on change."""

from fter_ros.core.arrays import Vector
from fter_ros.core.compiled import kernel
from fter_ros.stream.screen.stamps import longest_wait
from fter_ros.stream.screen.state import Screen, restart_screen
from fter_ros.stream.screen.trend import is_noisy, is_stopping

SLOWEST = 2e8  # ns. A sample after a longer silence is a change by itself, and not one of a series.


@kernel
def may_have_stopped(screen: Screen, axes: Vector) -> bool:
    """Tell whether a silence now would be that of a topic which is published only on change."""
    repeats = screen.repeats
    if screen.is_opening or repeats.has_repeated:
        return False
    for axis in axes:
        if is_noisy(axis, repeats.grid) and axis.flickers:
            return False
        if not is_stopping(axis, screen.window.period, repeats.grid, False):
            return False
    return True


@kernel
def is_overdue(screen: Screen, silence: int, gap: int, tau: int) -> bool:
    """Under HOLD, tell whether a silence after a sample says that its value stays."""
    usual = min(screen.window.period * 1e9, SLOWEST)  # Until it is known, it is long.
    cadence = 0.0 if gap > SLOWEST else max(min(gap, usual), usual / 2)
    return silence > max(2.5 * cadence, 1.5 * tau, longest_wait(screen.stamps))


@kernel
def pass_held(screen: Screen) -> None:
    """Let the newest held sample go on, since no other will come to tell what it was."""
    window = screen.window
    window.passed, window.starts, window.jumped = 1 << (window.held - 1), False, False
    if screen.doubts.went_on or (screen.is_opening and not screen.is_blind):
        window.passed = 0  # It has.
    screen.passed_time = screen.clock
    restart_screen(screen)
    screen.is_resuming = True
