"""`fter tune`: find the settings for a recording, and write a parameter file."""

import argparse
import logging
from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path
from typing import Any

from fter_ros.analysis.evaluation.comparison import as_auto
from fter_ros.analysis.evaluation.search import SEARCHED
from fter_ros.analysis.evaluation.task import Scoring, Task
from fter_ros.analysis.replay import replay
from fter_ros.analysis.run_report import problems
from fter_ros.analysis.tuning.gains import overall_error
from fter_ros.analysis.tuning.tuner import WORTHWHILE, tune, tune_auto
from fter_ros.cli.console import progress_bar
from fter_ros.cli.recording_flags import add_recording_arguments, add_signal_flag, read_inputs
from fter_ros.cli.scoring_flags import (
    add_scoring_flags,
    check_order,
    described,
    given_scoring,
    prepared,
)
from fter_ros.cli.settings_flags import add_settings_flags, given_settings, with_default_tau
from fter_ros.cli.tune_report import print_tuning
from fter_ros.core import checks
from fter_ros.core.errors import FterError
from fter_ros.core.estimator import COMPILED
from fter_ros.recordings import field_of, topic_of
from fter_ros.recordings.output import check_outputs, whole_file
from fter_ros.recordings.signal import Signal
from fter_ros.settings.declarations import MAX_NOTCHES, SCHEME_SETTINGS, Settings
from fter_ros.settings.parameter_file import format_parameters

_log = logging.getLogger(__name__)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_recording_arguments(parser)
    add_signal_flag(parser)
    parser.add_argument(
        "--reference",
        action="append",
        default=[],
        metavar="R",
        help="a measurement of the derivative, one for each --signal (default: a smoother)",
    )
    text = "the parameter YAML: for fter_p, or with --discretization auto a bandwidth for auto"
    parser.add_argument("-o", "--output", type=Path, required=True, metavar="FILE", help=text)
    add_scoring_flags(parser)
    add_settings_flags(parser)


def run(args: argparse.Namespace) -> None:
    given = given_settings(args, warn_of_unused=False)
    scoring, fixed = given_scoring(args), _fixed(args)
    wants_auto = given.get("discretization") == checks.AUTO
    _check_flags(given, scoring, fixed, wants_auto)
    given = {n: v for n, v in given.items() if n in fixed or n not in ("lipschitz", "gains")}
    check_outputs([args.output], [args.recording, args.params])
    signals, references = _signals(args, given)
    if "lipschitz" in fixed:
        checks.per_channel(given["lipschitz"], len(signals))

    settings = with_default_tau(given, [signal.interval for signal in signals])
    tasks = prepared(signals, references, settings, scoring)
    if "notch" not in given and (notch := _suggested_notch(tasks)):
        notched = settings.updated({"notch": notch})
        notched_tasks = prepared(signals, references, notched, scoring)
        if _notch_helps(notched_tasks, notched):
            settings, tasks, given = notched, notched_tasks, given | {"notch": notch}
    if not COMPILED:
        _log.info("the search is smaller, since the package is not compiled")
    auto = scheme = None
    with progress_bar("Tuning") as progress:
        if scoring.derivative <= checks.MAX_AUTO_ORDER:
            start = settings.updated({"bandwidth": scoring.bandwidth or 0.0})
            auto = tune_auto(tasks, as_auto(start, scoring.derivative))
        if auto and wants_auto:
            settings, written, unread = auto.settings, ["bandwidth"], list(SCHEME_SETTINGS)
        else:
            scheme = tune(tasks, settings, fixed, progress)
            settings, unread = scheme.settings, ["bandwidth"]
            written = ["filter_order", "lipschitz", *(["gains"] if settings.gains else [])]

    for problem in problems(signals, replay(signals, settings)):
        _log.warning("%s", problem)
    story = [line for task in tasks for line in described(task)]
    names = {"discretization", "order", "tau", *written, *given} - set(unread)
    comment = [f"Written by fter tune from {args.recording.resolve().name}", *story]
    text = format_parameters(_parameters(settings, names, signals), "\n".join(comment))
    with whole_file(args.output) as scratch:
        scratch.write_text(text, "utf-8")
    print(*story, "", sep="\n")
    print_tuning(tasks, scheme, auto)
    _log.info("wrote %s", args.output)


def _suggested_notch(tasks: Sequence[Task]) -> list[float]:
    found = sorted(hertz for task in tasks for hertz in task.tones)
    return [hertz for lower, hertz in pairwise([0.0, *found]) if hertz > 1.02 * lower][:MAX_NOTCHES]


def _notch_helps(tasks: Sequence[Task], settings: Settings) -> bool:
    """Score `auto` with the notch and without it, against the same reference."""
    auto, trials = as_auto(settings, tasks[0].trial.derivative), [[task.trial] for task in tasks]
    if tasks[0].trial.derivative > auto.order:
        return False
    ratio = overall_error(trials, auto) / overall_error(trials, auto.updated({"notch": ()}))
    tones = ",".join(map(str, settings.notch))
    _log.info("with notch %s, auto has %.2f times the error", tones, ratio)
    if ratio < WORTHWHILE and not tasks[0].reference:
        _log.warning("%s Hz is taken for hum or vibration: if it is motion, give --notch 0", tones)
    return ratio < WORTHWHILE


def _check_flags(
    given: dict[str, Any], scoring: Scoring, fixed: set[str], wants_auto: bool
) -> None:
    if "order" in fixed:
        check_order(Settings(**given).order, scoring)
    if wants_auto and scoring.derivative > checks.MAX_AUTO_ORDER:
        raise FterError(f"auto has no derivative {scoring.derivative}: use --discretization fter_p")
    if wants_auto and fixed & set(SCHEME_SETTINGS):
        raise FterError(
            "auto has no lipschitz, filter_order or gains: leave those flags out, or use "
            "--discretization fter_p"
        )


def _signals(args: argparse.Namespace, given: dict[str, Any]) -> tuple[list[Signal], list[Signal]]:
    """Return the channels and their references. A bare topic may stand for several."""
    found = read_inputs(args, args.signal + args.reference, given)
    signals, references = (
        [signal for each in part for signal in each]
        for part in (found[: len(args.signal)], found[len(args.signal) :])
    )
    for signal in signals + references:
        if signal.values.ndim > 1:
            raise FterError(
                f"{signal.name} is a whole pose: name its numbers, as fter list shows them"
            )
    if len(references) not in (0, len(signals)):
        raise FterError(f"give one --reference for each of the {len(signals)} signals, or none")
    return signals, references


def _fixed(args: argparse.Namespace) -> set[str]:
    """Only a flag fixes a setting. What --params holds for the searched ones is replaced."""
    fixed = {name for name in SEARCHED if getattr(args, name) is not None}
    if "lipschitz" in fixed:  # It bounds one particular derivative.
        fixed.add("order")
    if "gains" in fixed and not args.gains.lower().startswith("levant"):
        fixed |= {"order", "filter_order"}
    return fixed


def _parameters(settings: Settings, names: set[str], signals: Sequence[Signal]) -> dict[str, Any]:
    fields: list[str] = []
    if not signals[0].from_table:
        fields = [str(field_of(signal.name)) for signal in signals]
        if len({topic_of(signal.name) for signal in signals}) > 1:
            _log.warning("a node reads one topic, so this file suits only fter run")
    elif len(settings.fields) != len(signals):
        fields = [f"data[{i}]" for i in range(len(signals))] if len(signals) > 1 else ["data"]
        _log.info("a table has no field paths: check fields, written as %s", ", ".join(fields))
    if fields:
        settings = settings.updated({"fields": fields})
        names.add("fields")
    return {name: value for name, value in settings.as_parameters().items() if name in names}
