"""What `fter tune` found, in a table and in words."""

import logging
from collections.abc import Sequence

from fter_ros.analysis.evaluation.comparison import LABELS
from fter_ros.analysis.evaluation.task import Task
from fter_ros.analysis.evaluation.trial import rms
from fter_ros.analysis.tuning.gains import overall
from fter_ros.analysis.tuning.margin import MAX_SPEEDUP, REQUIRED_SPEEDUP
from fter_ros.analysis.tuning.tuner import AutoTuning, Tuning
from fter_ros.cli.console import print_table

_log = logging.getLogger(__name__)
_USELESS = 0.7  # An error of this share of the derivative itself.
_LEVEL = 1.1  # One recording and an imperfect reference cannot rank errors closer than this.


def print_tuning(tasks: Sequence[Task], scheme: Tuning | None, auto: AutoTuning | None) -> None:
    """The file holds the scheme's settings if there are any, and else those of `auto`."""
    names = [task.trial.rows.signal.name for task in tasks]
    columns = {"signal": names}
    if scheme:
        print(_choice(scheme), end="\n\n")
        columns["lipschitz"] = [f"{bound:g}" for bound in scheme.settings.lipschitz]
        columns["RMS error"] = _figures(scheme.errors)
        columns["tracks motion up to"] = list(map(_margin, names, scheme.speedups))
    if auto:
        columns["error of auto"] = _figures(auto.untuned_errors)
        if auto.settings.bandwidth:
            columns[f"with bandwidth {auto.settings.bandwidth:g}"] = _figures(auto.errors)
    print_table(list(columns), list(zip(*columns.values(), strict=True)))
    if auto:
        print("", *(_verdict(scheme, auto) if scheme else [_bandwidth_verdict(auto)]), sep="\n")
        if not tasks[0].reference:
            print("With no --reference, noise that drifts counts as motion and can reverse this.")
    written = scheme or auto
    for task, name, error in zip(tasks, names, written.errors if written else [], strict=True):
        if error > _USELESS * rms([task.trial.target]):
            _log.warning(
                "the error is about as large as the derivative of %s itself: record more "
                "motion, or say with --bandwidth where the signal ends",
                name,
            )


def _choice(tuning: Tuning) -> str:
    settings = tuning.settings
    gains = "the given gains" if settings.gains else "Levant's gains"
    if tuning.refinement is not None:
        gains = (
            f"refined gains ({1 - tuning.refinement:.0%} less error on rows kept from the search)"
        )
    orders = f"order {settings.order}, filter_order {settings.filter_order}"
    return f"{LABELS[settings.discretization]}, {orders}, {gains}"


def _verdict(scheme: Tuning, auto: AutoTuning) -> list[str]:
    own = overall(scheme.errors)
    untuned, limited = own / overall(auto.untuned_errors), own / overall(auto.errors)
    lines = [f"This setting {_against(untuned, 'auto')}."]
    if untuned > 1 / _LEVEL:
        lines.append("You do not need the file: auto is the default.")
    if hertz := auto.settings.bandwidth:
        lines.append(f"It {_against(limited, f'auto at bandwidth {hertz:g}')}.")
        if limited > 1 / _LEVEL:
            lines.append("Add --discretization auto to write that bandwidth instead.")
    return lines


def _bandwidth_verdict(auto: AutoTuning) -> str:
    if not auto.settings.bandwidth:
        return "No bandwidth helps, so the file leaves it to auto."
    ratio = overall(auto.errors) / overall(auto.untuned_errors)
    return f"With bandwidth {auto.settings.bandwidth:g}, auto has {ratio:.2f} times the error."


def _against(ratio: float, rival: str) -> str:
    verb = "beats" if ratio <= 1 / _LEVEL else "loses to" if ratio >= _LEVEL else "is level with"
    return f"{verb} {rival}: it has {ratio:.2f} times the error"


def _figures(errors: Sequence[float]) -> list[str]:
    return [f"{error:#.3g}" for error in errors]


def _margin(name: str, speedup: float) -> str:
    if speedup < REQUIRED_SPEEDUP:
        _log.warning("%s has little or no margin: raise lipschitz", name)
    if speedup >= MAX_SPEEDUP:
        return f"over {MAX_SPEEDUP:g} times as fast"
    return f"{speedup:.2f} times as fast" if speedup else "lost already"
