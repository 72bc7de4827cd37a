"""How `auto` does on a recording, and whether a `bandwidth` helps it."""

from collections.abc import Sequence
from dataclasses import dataclass

from fter_ros.analysis.evaluation.task import Task
from fter_ros.analysis.evaluation.trial import node_error
from fter_ros.analysis.tuning.gains import overall
from fter_ros.core.estimator import COMPILED
from fter_ros.settings.declarations import Settings

# A bandwidth is a limit on all later motion, so it must earn its place. The higher wins a tie.
WORTHWHILE = 0.95
_TIE = 1.03


@dataclass(frozen=True)
class AutoTuning:
    settings: Settings  # With the best bandwidth, which may be none.
    errors: list[float]  # RMS, of each channel.
    untuned_errors: list[float]  # With no bandwidth.


def tune_auto(tasks: Sequence[Task], settings: Settings) -> AutoTuning:
    """Search one bandwidth for all the channels, no higher than any that `settings` has."""

    def with_bandwidth(hertz: float) -> Settings:
        return settings.updated({"bandwidth": hertz})

    def error(hertz: float) -> float:
        return overall([node_error(task.excerpts, with_bandwidth(hertz)) for task in tasks])

    def whole(hertz: float) -> list[float]:
        return [node_error([task.trial], with_bandwidth(hertz)) for task in tasks]

    series = [task.trial.rows.series for task in tasks]
    ratio = 1.3 if COMPILED else 2.5  # Between two that are tried.
    tried = {settings.bandwidth: error(settings.bandwidth)}
    hertz = settings.bandwidth or 0.25 / min(each.interval for each in series)
    while (hertz := float(f"{hertz / ratio:.2g}")) > 1 / max(each.times[-1] for each in series):
        tried[hertz] = error(hertz)
        if tried[hertz] > 1.5 * min(tried.values()):
            break
    best = next(hertz for hertz in tried if tried[hertz] <= _TIE * min(tried.values()))
    errors = {hertz: whole(hertz) for hertz in {0.0, settings.bandwidth, best}}
    if overall(errors[best]) > WORTHWHILE * overall(errors[settings.bandwidth]):
        best = settings.bandwidth
    return AutoTuning(with_bandwidth(best), errors[best], errors[0.0])
