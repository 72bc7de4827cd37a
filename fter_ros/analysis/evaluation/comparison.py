"""All methods on one task, side by side."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

import numpy as np

from fter_ros.analysis.evaluation.baselines import BASELINES, best_baseline
from fter_ros.analysis.evaluation.orders import BoundSearch, order_choices
from fter_ros.analysis.evaluation.reference import delay_behind
from fter_ros.analysis.evaluation.task import Task
from fter_ros.analysis.evaluation.trial import Trial, rms
from fter_ros.analysis.figures import thinned
from fter_ros.core.arrays import Array
from fter_ros.core.checks import AUTO, DISCRETIZATIONS, MAX_AUTO_ORDER
from fter_ros.recordings.progress import Progress, unwatched
from fter_ros.settings.declarations import Settings

LABELS = {name: name.upper().replace("_", "-") for name in DISCRETIZATIONS} | BASELINES
LABELS[AUTO] = AUTO


@dataclass(frozen=True)
class Result:
    method: str
    settings: dict[str, Any]
    searched: bool  # False: the user gave all of the settings, or there are none.
    max_error: float  # The paper's Y.
    rms_error: float  # The paper's M.
    lag: float  # Seconds behind the reference.
    estimate: tuple[Array, Array]  # Times and values, thinned for a plot,
    error: tuple[Array, Array]  # and so is this.


def compare(
    task: Task, settings: Settings, given: Collection[str] = (), progress: Progress = unwatched
) -> list[Result]:
    """Score the four discretizations and the baselines.

    The settings named in `given` hold for the given discretization, or for all if none is given.
    """
    trial, results = task.trial, []
    for method in LABELS:
        if method in BASELINES:
            baseline = best_baseline(method, trial, task.excerpts)
            estimate, shown = baseline.estimate(trial), baseline.settings(trial)
            searched = method != "difference"
        elif method == AUTO:
            if trial.derivative > MAX_AUTO_ORDER:
                continue
            own = as_auto(settings, trial.derivative)
            estimate, searched = trial.estimate(own), False
            shown = {"order": own.order, "bandwidth": own.bandwidth}
        else:
            is_users = "discretization" not in given or method == settings.discretization
            fixed = set(given) if is_users else set()
            own = settings.updated({"discretization": method})
            searched = "lipschitz" not in fixed
            if searched:
                own = _best_settings(task, own, fixed)
            estimate, values = trial.estimate(own), own.as_parameters()
            names = ["order", "filter_order", "lipschitz", *(["gains"] if own.gains else [])]
            shown = {name: values[name] for name in names}
        results.append(_scored(trial, method, shown, searched, estimate))
        progress(len(results) / len(LABELS))
    return results


def as_auto(settings: Settings, derivative: int) -> Settings:
    order = min(max(settings.order, derivative), MAX_AUTO_ORDER)
    return settings.updated({"discretization": AUTO, "order": order})


def _best_settings(task: Task, settings: Settings, fixed: set[str]) -> Settings:
    if "gains" in fixed:
        fixed = fixed | {"order", "filter_order"}
    else:
        settings = settings.updated({"gains": None})
    search = BoundSearch(task.excerpts)
    found = [search.best(each) for each in order_choices(settings, fixed, task.trial.derivative)]
    least = min(error for error, _ in found)
    return next(choice for error, choice in found if error <= 1.001 * least)  # The lowest orders.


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
