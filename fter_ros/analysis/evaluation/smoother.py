"""The reference for a signal that has none: what `fter run --smooth` gives."""

import numpy as np

from fter_ros.analysis.evaluation.trial import Rows
from fter_ros.analysis.smoothing.runs import sample_log, smooth_runs
from fter_ros.core.arrays import Array
from fter_ros.core.checks import AUTO
from fter_ros.core.errors import FterError

_MIN_RUN = 30  # Samples.
_LONGEST_BRIDGE = 20  # Mean intervals. In a longer gap the smoother only guesses.


class Smoother:
    """One derivative, as a `Curve`. `bandwidth` is its median in Hz."""

    def __init__(self, rows: Rows, derivative: int, limit: float) -> None:
        settings = rows.settings.updated({"discretization": AUTO, "order": 1})
        result = rows.replay(settings, details=True)
        self.tones, log = result.tracks[0].tones.finders[0].tones, sample_log(result, 0, settings)
        runs = [run for run in smooth_runs(log, 0, derivative, limit) if len(run.known) >= _MIN_RUN]
        if not runs:
            raise FterError(
                f"the signal never has {_MIN_RUN} samples in a row without a gap: "
                "record it for longer, or raise --timeout"
            )
        self.bandwidth = float(np.median(np.concatenate([run.smoothed.bandwidth for run in runs])))
        self._derivative, self._runs, self._origin = derivative, runs, rows.origin

    def __call__(self, times: Array) -> Array:
        """Return the derivative at these times, and NaN where the samples do not tell it."""
        result, order = np.full(len(times), np.nan), np.argsort(times, kind="stable")
        ordered = times[order]
        for run in self._runs:
            shift = (run.origin - self._origin) * 1e-9
            # At its ends a run is seen from one side only, as a causal filter sees it.
            edges = np.minimum(0.5 / run.smoothed.bandwidth[[0, -1]], run.times[-1] / 10)
            span = shift + edges[0], shift + run.times[-1] - edges[1]
            rows = order[slice(*np.searchsorted(ordered, span))]
            steps = np.diff(run.known)
            around = steps[np.searchsorted(run.known[1:-1], times[rows] - shift)]
            rows = rows[around <= _LONGEST_BRIDGE * steps.mean()]
            result[rows] = run.at(times[rows] - shift, self._derivative)
        return result
