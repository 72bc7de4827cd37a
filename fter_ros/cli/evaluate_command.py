"""`fter evaluate`: `auto` and the four schemes against the usual filters, on a recording."""

import argparse
import logging
from pathlib import Path
from typing import Any

from fter_ros.analysis.evaluation.comparison import LABELS, Result, compare
from fter_ros.analysis.evaluation.json_report import write_json
from fter_ros.analysis.evaluation.plot import plot_comparison
from fter_ros.analysis.figures import check_plot
from fter_ros.analysis.run_report import problems
from fter_ros.cli.console import print_table, progress_bar
from fter_ros.cli.recording_flags import add_recording_arguments, add_signal_flag, read_signals
from fter_ros.cli.scoring_flags import (
    add_scoring_flags,
    check_order,
    described,
    given_scoring,
    milliseconds,
    prepared,
)
from fter_ros.cli.settings_flags import add_settings_flags, given_settings, with_default_tau
from fter_ros.core.checks import AUTO
from fter_ros.core.errors import FterError
from fter_ros.recordings import field_of
from fter_ros.recordings.output import check_outputs
from fter_ros.settings.declarations import Settings

_log = logging.getLogger(__name__)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_recording_arguments(parser)
    add_signal_flag(parser, repeated=False)
    parser.add_argument(
        "--reference", metavar="R", help="a measurement of the derivative (default: a smoother)"
    )
    parser.add_argument("--json", type=Path, metavar="FILE", help="also write the results here")
    parser.add_argument("--plot", type=Path, metavar="FILE", help="a .png, .svg or .pdf file")
    add_scoring_flags(parser)
    add_settings_flags(parser)


def run(args: argparse.Namespace) -> None:
    if len(args.signal) > 1:
        raise FterError("fter evaluate takes one --signal at a time")
    given = _for_one_channel(given_settings(args, warn_of_unused=False), args.signal[0])
    scoring = given_scoring(args)
    if given.keys() & {"order", "lipschitz", "gains"}:
        check_order(Settings(**given).order, scoring)
    check_outputs([args.json, args.plot], [args.recording, args.params])
    check_plot(args.plot)
    names = args.signal + ([args.reference] if args.reference else [])
    signal, *references = read_signals(args, names, given)
    settings = with_default_tau(given, [signal.interval])
    [task] = prepared([signal], references, settings, scoring)
    with progress_bar("Comparing") as progress:
        results = compare(task, settings, given, progress)

    own = next((r.settings for r in results if r.method == settings.discretization), {})
    for problem in problems([signal], task.trial.rows.replay(settings.updated(own))):
        _log.warning("%s", problem)
    print(*described(task), "", sep="\n")
    print_table(
        ["method", "M (RMS)", "Y (largest)", "lag/ms", "settings"],
        [_row(result) for result in sorted(results, key=lambda result: result.rms_error)],
        "<>>><",
    )
    for result in results:
        if result.coverage is not None:
            print(f"\nTwo of auto's error bars cover {result.coverage:.0%} of its errors.")
    if args.json:
        write_json(args.json, task, results)
    if args.plot:
        plot_comparison(args.plot, task, results)


def _for_one_channel(given: dict[str, Any], name: str) -> dict[str, Any]:
    """Take this signal's bound from a file that has one for each of its fields."""
    bounds, fields = given.get("lipschitz", ()), given.get("fields", ())
    if len(bounds) <= 1:
        return given
    if len(fields) != len(bounds) or field_of(name) not in fields:
        raise FterError(f"lipschitz holds {len(bounds)} numbers: give {name}'s with --lipschitz")
    return {**given, "lipschitz": bounds[fields.index(field_of(name))]}


def _row(result: Result) -> list[str]:
    words = [
        f"{name} {_text(value)}"
        for name, value in result.settings.items()
        if name != "gains" and value != "as_sampled" and (value != 0 or isinstance(value, int))
    ]
    if "gains" in result.settings:
        words.append("own gains")
    given = " (given)" if "lipschitz" in result.settings and not result.searched else ""
    if result.method == AUTO:
        given = " (not tuned)"
    scores = [f"{result.rms_error:#.3g}", f"{result.max_error:#.3g}", milliseconds(result.lag)]
    return [LABELS[result.method], *scores, ", ".join(words) + given]


def _text(value: Any) -> str:
    if isinstance(value, list):
        return " ".join(map(_text, value)) or "none"
    return f"{value:.4g}" if isinstance(value, float) else str(value)
