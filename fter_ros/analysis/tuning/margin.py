"""How much faster the motion may get before tracking is lost.

The differentiator is homogeneous: a recording played s times as fast gives the same estimates as
the original with `lipschitz` divided by s^(order+1). So no faster signal has to be made up.
"""

import math
from collections.abc import Sequence

from fter_ros.analysis.evaluation.trial import Trial, rms
from fter_ros.settings.declarations import Settings

REQUIRED_SPEEDUP = 1.25
MAX_SPEEDUP = 10.0
_LOST_ERROR = 2.0  # Tracking counts as lost when the error grows by this, or the node warns.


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
