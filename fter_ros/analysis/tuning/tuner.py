"""Choose a scheme's orders, a bound for each channel, and the gains. Or a bandwidth for `auto`."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

from fter_ros.analysis.evaluation.search import BoundSearch, descend, order_choices
from fter_ros.analysis.evaluation.task import Task
from fter_ros.analysis.evaluation.trial import Trial, node_error
from fter_ros.analysis.tuning.gains import (
    Channels,
    GainSearch,
    one_channel,
    overall,
    overall_error,
    split,
)
from fter_ros.analysis.tuning.margin import allowed_speedup, with_margin
from fter_ros.core import checks
from fter_ros.core.estimator import COMPILED
from fter_ros.recordings.interface import Progress, unwatched
from fter_ros.settings.declarations import Settings

# Higher orders settle more slowly and cost more, so they must earn their place.
_COST_OF_AN_ORDER = 1.005
_COST_OF_A_FILTER = 1.015
_WORTH_REFINING = 0.98  # Of the error with Levant's gains, on the rows that the search did not see.
# How many pairs of orders get how many trials of gains.
_ROUNDS = ((7, 50), (3, 100), (2, 110), (1, 150))
_ROUNDS_UNCOMPILED = ((1, 60),)

# A bandwidth is a limit on all later motion, so it must earn its place. The higher wins a tie.
WORTHWHILE = 0.95
_TIE = 1.03


@dataclass(frozen=True)
class Tuning:
    settings: Settings
    errors: list[float]  # RMS, of each channel on the whole recording.
    speedups: list[float]  # Of the motion, that each channel still tracks.
    refinement: float | None  # Error on unseen rows over that of Levant's gains, if others won.


def tune(
    tasks: Sequence[Task],
    settings: Settings,
    fixed: Collection[str] = (),
    progress: Progress = unwatched,
) -> Tuning:
    """Return the best settings for the tasks, a channel each. Those named in `fixed` stay.

    They are for FTER-P, unless `settings` names another scheme.
    """
    if settings.is_auto:
        settings = settings.updated({"discretization": "fter_p"})
    excerpts = [task.excerpts for task in tasks]
    bounds = checks.per_channel(settings.lipschitz, len(tasks)) if "lipschitz" in fixed else None
    choices = order_choices(settings, fixed, tasks[0].trial.derivative)
    ranked = _ranked(excerpts, choices, bounds, progress)

    best, refinement = ranked[0], None
    if "gains" not in fixed:
        parts = [[split(trial) for trial in trials] for trials in excerpts]
        seen, unseen = ([[pair[i] for pair in pairs] for pairs in parts] for i in (0, 1))
        refined = _race(seen, ranked, bounds is not None, progress)
        ratio = overall_error(unseen, refined) / overall_error(unseen, best)
        if refined.gains and ratio < _WORTH_REFINING:
            best, refinement = refined, ratio

    errors, speedups, final_bounds = [], [], []
    for i, task in enumerate(tasks):
        own = one_channel(best, i) if bounds else _polished(task.trial, one_channel(best, i))
        final_bounds.append(own.lipschitz[0])
        errors.append(node_error([task.trial], own))
        speedups.append(allowed_speedup([task.trial], own))
        progress(0.9 + 0.1 * (i + 1) / len(tasks))
    return Tuning(best.updated({"lipschitz": final_bounds}), errors, speedups, refinement)


def _ranked(
    channels: Channels,
    choices: list[Settings],
    bounds: tuple[float, ...] | None,
    progress: Progress,
) -> list[Settings]:
    """Give each channel its best bound that leaves a margin, and put the best choice first."""
    searches = [BoundSearch(trials) for trials in channels]
    found = []
    for choice in choices:
        if bounds:
            choice = choice.updated({"lipschitz": bounds})
            error = overall_error(channels, choice)
        else:
            each = [
                with_margin(c, s.best(choice)[1]) for c, s in zip(channels, searches, strict=True)
            ]
            choice = choice.updated({"lipschitz": [own.lipschitz[0] for _, own in each]})
            error = overall([error for error, _ in each])
        found.append((_with_cost_of_orders(error, choice), choice))
        progress(0.3 * len(found) / len(choices))
    return [choice for _, choice in sorted(found, key=lambda pair: pair[0])]


def _race(
    channels: Channels, ranked: list[Settings], keep_lipschitz: bool, progress: Progress
) -> Settings:
    """Refine the gains of several pairs of orders, and give more trials to those that do well."""
    # Levant's gains suit high orders less well than low ones, so every order starts. It does so
    # with a filter, whose extra gain the search can use.
    filtering = {choice.order: choice for choice in reversed(ranked) if choice.filter_order}
    starts = sorted(ranked, key=lambda choice: choice not in (ranked[0], *filtering.values()))
    rounds = _ROUNDS if COMPILED else _ROUNDS_UNCOMPILED
    searches = [GainSearch(channels, start, keep_lipschitz) for start in starts[: rounds[0][0]]]
    done, total = 0, sum(min(count, len(searches)) * trials for count, trials in rounds)
    for count, trials in rounds:
        searches = searches[:count]
        for search in searches:
            for _ in range(trials // 10):
                search.advance(10)
                done += 10
                progress(0.3 + 0.6 * done / total)
        searches.sort(key=lambda search: _with_cost_of_orders(search.error, search.settings))
    return searches[0].settings


def _polished(trial: Trial, settings: Settings) -> Settings:
    """Settle the bound on the whole recording, which may hold faster motion than the excerpts."""
    power = settings.order + 1

    def error(bound: float) -> float:
        return node_error([trial], settings.updated({"lipschitz": bound}))

    bound = descend(error, settings.lipschitz[0], 1.1**power, 1.04**power)[1]
    return with_margin([trial], settings.updated({"lipschitz": bound}))[1]


def _with_cost_of_orders(error: float, settings: Settings) -> float:
    return error * _COST_OF_AN_ORDER**settings.order * _COST_OF_A_FILTER**settings.filter_order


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
