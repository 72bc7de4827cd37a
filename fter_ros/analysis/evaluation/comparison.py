"""All methods on one task, side by side."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from fter_ros.analysis.evaluation.baselines import BASELINES, BaselineSearch
from fter_ros.analysis.evaluation.reference import delay_behind
from fter_ros.analysis.evaluation.search import BoundSearch, order_choices
from fter_ros.analysis.evaluation.task import Task
from fter_ros.analysis.evaluation.trial import Trial, rms
from fter_ros.analysis.figures import thinned
from fter_ros.core.arrays import Array
from fter_ros.core.checks import AUTO, DISCRETIZATIONS, MAX_AUTO_ORDER
from fter_ros.recordings.interface import Progress, unwatched
from fter_ros.settings.declarations import Settings

SCHEMES = {name: name.upper().replace("_", "-") for name in DISCRETIZATIONS}
LABELS = SCHEMES | BASELINES | {AUTO: AUTO}
Points = tuple[Array, Array]  # Times and values, thinned for a plot.


@dataclass(frozen=True)
class Result:
    method: str
    settings: dict[str, Any]
    searched: bool  # False: the user gave all of the settings, or there are none.
    max_error: float  # The paper's Y.
    rms_error: float  # The paper's M.
    lag: float  # Seconds behind the reference.
    estimate: Points
    error: Points
    # For `auto`: two standard deviations, and the share of the errors that lie within them.
    band: Points | None = None
    coverage: float | None = None


def compare(
    task: Task, settings: Settings, given: Collection[str] = (), progress: Progress = unwatched
) -> list[Result]:
    """Score the four schemes, the baselines, and `auto` if it has the derivative.

    The settings named in `given` hold for the given discretization, or for all if none is given.
    """
    trial, results = task.trial, []
    search = BaselineSearch(trial, task.excerpts)
    for done, method in enumerate(LABELS, 1):
        if method in BASELINES:
            baseline = search.best(method)
            shown, searched = baseline.settings(trial), method != "difference"
            results.append(_scored(trial, method, shown, searched, baseline.estimate(trial)))
        elif method in SCHEMES:
            is_users = "discretization" not in given or method == settings.discretization
            own = settings.updated({"discretization": method})
            results.append(_scheme(task, own, set(given) if is_users else set()))
        elif trial.derivative <= MAX_AUTO_ORDER:
            results.append(_auto(trial, as_auto(settings, trial.derivative)))
        progress(done / len(LABELS))
    return results


def as_auto(settings: Settings, derivative: int) -> Settings:
    order = min(max(settings.order, derivative), MAX_AUTO_ORDER)
    return settings.updated({"discretization": AUTO, "order": order})


def _auto(trial: Trial, settings: Settings) -> Result:
    replay = trial.rows.replay(settings, details=True)
    estimate, band = trial.column(replay), 2 * trial.column(replay, replay.stddev)
    shown = {"order": settings.order, "bandwidth": settings.bandwidth}
    return replace(
        _scored(trial, AUTO, shown, False, estimate),
        band=thinned(trial.times, band),
        coverage=float(np.mean(np.abs(estimate - trial.target) <= band)),
    )


def _scheme(task: Task, settings: Settings, fixed: set[str]) -> Result:
    searched = "lipschitz" not in fixed
    if searched:
        if "gains" in fixed:
            fixed = fixed | {"order", "filter_order"}
        else:
            settings = settings.updated({"gains": None})
        search = BoundSearch(task.excerpts)
        found = [search.best(c) for c in order_choices(settings, fixed, task.trial.derivative)]
        least = min(error for error, _ in found)
        settings = next(c for error, c in found if error <= 1.001 * least)  # The lowest orders.
    values = settings.as_parameters()
    names = ["order", "filter_order", "lipschitz", *(["gains"] if settings.gains else [])]
    shown, estimate = {name: values[name] for name in names}, task.trial.estimate(settings)
    return _scored(task.trial, settings.discretization, shown, searched, estimate)


def _scored(
    trial: Trial, method: str, settings: dict[str, Any], searched: bool, estimate: Array
) -> Result:
    error = estimate - trial.target
    return Result(
        method,
        settings,
        searched,
        max_error=float(np.max(np.abs(error))),
        rms_error=rms([error]),
        lag=delay_behind(trial.reference, trial.times, estimate, trial.rows.series.interval),
        estimate=thinned(trial.times, estimate),
        error=thinned(trial.times, error),
    )
