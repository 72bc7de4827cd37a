"""`fter tune`: find the settings for a recording, and write a parameter file."""

import argparse
import logging
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from fter_ros.analysis.evaluation.orders import SEARCHED
from fter_ros.analysis.replay import replay
from fter_ros.analysis.run_report import problems
from fter_ros.analysis.tuning.margin import MAX_SPEEDUP, REQUIRED_SPEEDUP
from fter_ros.analysis.tuning.tuner import Outcome, Tuning, tune
from fter_ros.cli.console import print_table, progress_bar
from fter_ros.cli.recording_flags import add_recording_arguments, add_signal_flag, read_signals
from fter_ros.cli.scoring_flags import (
    add_scoring_flags,
    check_order,
    described,
    given_scoring,
    prepared,
)
from fter_ros.cli.settings_flags import add_settings_flags, given_settings, with_default_tau
from fter_ros.core import checks
from fter_ros.core.compiled import has_numba
from fter_ros.core.errors import FterError
from fter_ros.recordings import field_of, topic_of
from fter_ros.recordings.output import check_outputs, whole_file
from fter_ros.recordings.signal import Signal
from fter_ros.settings.declarations import Settings
from fter_ros.settings.parameter_file import format_parameters

_log = logging.getLogger(__name__)
_ALWAYS_WRITTEN = ("discretization", "order", "filter_order", "lipschitz", "tau")
_USELESS = 0.7  # An error of this share of the derivative itself.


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
    parser.add_argument(
        "-o", "--output", type=Path, required=True, metavar="FILE", help="the parameter YAML"
    )
    add_scoring_flags(parser)
    add_settings_flags(parser)


def run(args: argparse.Namespace) -> None:
    given = given_settings(args, warn_of_unused=False)
    scoring, fixed = given_scoring(args), _fixed(args)
    count = len(args.signal)
    if len(args.reference) not in (0, count):
        raise FterError(f"give one --reference for each of the {count} signals, or none")
    if "order" in fixed:
        check_order(Settings(**given).order, scoring)
    if "lipschitz" in fixed:
        checks.per_channel(given["lipschitz"], count)
    else:
        given.pop("lipschitz", None)
    if "gains" not in fixed:
        given.pop("gains", None)
    check_outputs([args.output], [args.recording, args.params])

    read = read_signals(args, args.signal + args.reference, given)
    signals = read[:count]
    settings = with_default_tau(given, [signal.interval for signal in signals])
    tasks = prepared(signals, read[count:], settings, scoring)
    if not has_numba():
        _log.info("numba is not installed, so the search is smaller and slower")
    with progress_bar("Tuning") as progress:
        tuning = tune(tasks, settings, fixed, progress)

    for problem in problems(signals, replay(signals, tuning.settings)):
        _log.warning("warning: %s", problem)
    story = [line for task in tasks for line in described(task)]
    values = _parameters(tuning.settings, given, signals)
    comment = [f"Written by fter tune from {args.recording.resolve().name}", *story]
    with whole_file(args.output) as scratch:
        scratch.write_text(format_parameters(values, "\n".join(comment)), "utf-8")
    print(*story, "", _choice(tuning), "", sep="\n")
    rows = zip(signals, tuning.settings.lipschitz, tuning.outcomes, strict=True)
    print_table(
        ["signal", "lipschitz", "RMS error", "tracks motion up to"],
        [_row(signal.name, bound, outcome) for signal, bound, outcome in rows],
    )
    _log.info("wrote %s", args.output)


def _fixed(args: argparse.Namespace) -> set[str]:
    """Only a flag fixes a setting. What --params holds for the searched ones is replaced."""
    fixed = {name for name in SEARCHED if getattr(args, name) is not None}
    if "lipschitz" in fixed:  # It bounds one particular derivative.
        fixed.add("order")
    if "gains" in fixed and not args.gains.lower().startswith("levant"):
        fixed |= {"order", "filter_order"}
    return fixed


def _parameters(
    settings: Settings, given: dict[str, Any], signals: Sequence[Signal]
) -> dict[str, Any]:
    names = {*_ALWAYS_WRITTEN, *given, *(["gains"] if settings.gains else [])}
    fields: list[str] = []
    if not signals[0].from_table:
        fields = [str(field_of(signal.name)) for signal in signals]
        if len({topic_of(signal.name) for signal in signals}) > 1:
            _log.warning("warning: a node reads one topic, so this file suits only fter run")
    elif len(settings.fields) != len(signals):
        fields = [f"data[{i}]" for i in range(len(signals))] if len(signals) > 1 else ["data"]
        _log.warning("a table has no field paths: check fields, written as %s", ", ".join(fields))
    if fields:
        settings = settings.updated({"fields": fields})
        names.add("fields")
    return {name: value for name, value in settings.as_parameters().items() if name in names}


def _choice(tuning: Tuning) -> str:
    settings = tuning.settings
    gains = "the given gains" if settings.gains else "Levant's gains"
    if tuning.refinement is not None:
        gains = (
            f"refined gains ({1 - tuning.refinement:.0%} less error on rows kept from the search)"
        )
    return f"order {settings.order}, filter_order {settings.filter_order}, {gains}"


def _row(name: str, bound: float, outcome: Outcome) -> list[str]:
    """Also warn of an outcome that nobody should put on a robot."""
    if outcome.error > _USELESS * outcome.size:
        _log.warning(
            "warning: the error is about as large as the derivative of %s itself: record more "
            "motion, or say with --bandwidth where the signal ends",
            name,
        )
    if outcome.speedup < REQUIRED_SPEEDUP:
        _log.warning("warning: %s has little or no margin: raise lipschitz", name)
    speed = f"{outcome.speedup:.2f} times as fast" if outcome.speedup else "lost already"
    if outcome.speedup >= MAX_SPEEDUP:
        speed = f"over {MAX_SPEEDUP:g} times as fast"
    return [name, f"{bound:g}", f"{outcome.error:#.3g}", speed]
