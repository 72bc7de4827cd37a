"""How much faster the motion may get before tracking is lost, and whether it is found again.

The differentiator is homogeneous: a recording played s times as fast gives the same estimates as
the original with `lipschitz` divided by s^(order+1). So no faster signal has to be made up.
"""

import functools
import math
from collections.abc import Sequence

import numpy as np

from fter_ros.analysis.evaluation.trial import Trial, rms
from fter_ros.core.batch import run_batch
from fter_ros.core.schemes import build_scheme
from fter_ros.settings.declarations import Settings

REQUIRED_SPEEDUP = 1.25
MAX_SPEEDUP = 10.0
_LOST_ERROR = 2.0  # Tracking counts as lost when the error grows by this, or the node warns.

_STEPS = 400  # In the time that Levant's gains take. So many make the step's own damping small.
_PATIENCE = 4  # Times as long as Levant's gains take.


def tracking_error(trials: Sequence[Trial], settings: Settings, speedup: float = 1.0) -> float:
    """Return the RMS error, or infinity if the node would warn of lost tracking."""
    if speedup != 1:
        slower = settings.lipschitz[0] / speedup ** (settings.order + 1)
        settings = settings.updated({"lipschitz": slower})
    errors = []
    for trial in trials:
        result = trial.rows.replay(settings)
        if result.lost[0]:
            return math.inf
        errors.append(trial.column(result) - trial.target)
    return rms(errors)


def has_margin(trials: Sequence[Trial], settings: Settings, error: float) -> bool:
    """Tell whether settings, whose `tracking_error` is given, hold at the required speed-up."""
    return tracking_error(trials, settings, REQUIRED_SPEEDUP) <= _LOST_ERROR * error < math.inf


def with_margin(trials: Sequence[Trial], settings: Settings) -> tuple[float, Settings]:
    """Raise `lipschitz` until there is a margin. The error is infinite if that never happens."""
    for attempt in range(30):
        raised = settings.lipschitz[0] * 1.02 ** (
            (settings.order + 1) * attempt * (1 + attempt / 4)
        )
        candidate = settings.updated({"lipschitz": float(f"{raised:.4g}")})
        error = tracking_error(trials, candidate)
        if math.isfinite(error) and has_margin(trials, candidate, error):
            return error, candidate
    return math.inf, settings


def allowed_speedup(trials: Sequence[Trial], settings: Settings) -> float:
    """Return the speed-up, up to MAX_SPEEDUP, that still holds. 0: the node warns as it is."""
    limit = _LOST_ERROR * tracking_error(trials, settings)
    if not math.isfinite(limit):
        return 0.0
    holds = 1.0
    while tracking_error(trials, settings, holds * REQUIRED_SPEEDUP) <= limit:
        holds *= REQUIRED_SPEEDUP
        if holds >= MAX_SPEEDUP:
            return MAX_SPEEDUP
    for ratio in (REQUIRED_SPEEDUP**0.5, REQUIRED_SPEEDUP**0.25):
        if tracking_error(trials, settings, holds * ratio) <= limit:
            holds *= ratio
    return holds


def recovers(order: int, filter_order: int, gains: tuple[float, ...]) -> bool:
    """Tell whether an error in the signal, and one in its highest derivative, die out in time.

    A recording cannot show that: the gains that fit it best are often unstable once they are
    knocked off the signal. By homogeneity, an error of one size stands for all sizes.
    """
    for entry in (0, order):
        dt = _levant_time(order, filter_order, entry) / _STEPS
        steps = _PATIENCE * _STEPS
        if _steps_to_settle(order, filter_order, gains, entry, dt, steps) > 0.95 * steps:
            return False
    return True


@functools.cache
def _levant_time(order: int, filter_order: int, entry: int) -> float:
    dt = 0.01
    while (
        steps := _steps_to_settle(order, filter_order, None, entry, dt, 4 * _STEPS)
    ) > 3 * _STEPS:
        dt *= 2
    return steps * dt


def _steps_to_settle(
    order: int,
    filter_order: int,
    gains: tuple[float, ...] | None,
    entry: int,
    dt: float,
    steps: int,
) -> int:
    """Run on a signal of zeros, with L = 1 and z_entry = 1. FTER-P then comes to rest exactly."""
    state = [float(i == filter_order + entry) for i in range(order + filter_order + 1)]
    scheme = build_scheme("fter_p", order, filter_order, gains)
    highest = run_batch(scheme, state, np.zeros(steps), np.array([dt]), 1.0)[:, -1]
    moving = np.flatnonzero(~(np.abs(highest) < 0.1 * dt))
    return int(moving[-1]) + 1 if len(moving) else 1
