"""`fter run`: what the node would have published for a recording."""

import argparse
import logging
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from fter_ros.analysis.figures import check_plot
from fter_ros.analysis.replay import replay
from fter_ros.analysis.run_plot import check_plotted, plot_run
from fter_ros.analysis.run_report import problems
from fter_ros.cli.console import progress_bar
from fter_ros.cli.recording_flags import add_recording_arguments, add_signal_flag, read_signals
from fter_ros.cli.settings_flags import add_settings_flags, given_settings, with_default_tau
from fter_ros.core.errors import FterError, require
from fter_ros.recordings import field_of
from fter_ros.recordings.bag_output import write_bag
from fter_ros.recordings.csv_output import write_csv
from fter_ros.recordings.output import check_outputs, check_table_name
from fter_ros.recordings.signal import Signal

_log = logging.getLogger(__name__)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_recording_arguments(parser)
    add_signal_flag(parser, required=False)
    parser.add_argument(
        "-o", "--output", type=Path, required=True, metavar="OUT", help="a .csv or .mcap file"
    )
    parser.add_argument("--plot", type=Path, metavar="FILE", help="a .png, .svg or .pdf file")
    add_settings_flags(parser)


def run(args: argparse.Namespace) -> None:
    given = given_settings(args)
    _check(args, given)
    signals = read_signals(args, args.signal, given.get("tau"))
    settings = with_default_tau(given, [signal.interval for signal in signals])
    with progress_bar("Replaying") as progress:
        result = replay(signals, settings, progress, details=bool(args.plot))
    for problem in problems(signals, result):
        _log.warning("warning: %s", problem)
    if not len(result.times):
        raise FterError(
            "the node would have published nothing: it needs recent samples of every signal at "
            "once. Check the signals with fter list, and --tau and --timeout"
        )
    times = result.instants if signals[0].from_table else result.times
    with progress_bar("Writing") as progress:
        if _is_bag(args.output):
            write_bag(args.output, _joint_names(signals), times, result.estimates, progress)
        else:
            write_csv(args.output, args.signal, times, result.estimates, progress)
    _log.info("wrote %d rows to %s", len(times), args.output)
    if args.plot:
        plot_run(args.plot, signals, result, settings)


def _check(args: argparse.Namespace, given: dict[str, Any]) -> None:
    """Refuse what can be refused before the recording is read."""
    if not args.signal and "fields" in given:
        flags = " ".join(f"--signal '/TOPIC:{path}'" for path in given["fields"])
        raise FterError(f"{args.params} names fields but no topic: pass {flags}")
    if not args.signal:
        raise FterError(f"--signal is required: fter list {args.recording} shows what there is")
    if not _is_bag(args.output):
        check_table_name(args.output)
    check_outputs([args.output, args.plot], [args.recording, args.params])
    if _is_bag(args.output):
        require("rosbags")
    if args.plot:
        check_plot(args.plot)
        check_plotted(len(args.signal))


def _is_bag(path: Path) -> bool:
    return path.suffix.lower() == ".mcap"


def _joint_names(signals: Sequence[Signal]) -> list[str]:
    """Return field paths, as the node does, unless two topics have the same one."""
    names = [s.name if s.from_table else str(field_of(s.name)) for s in signals]
    return names if len(set(names)) == len(names) else [signal.name for signal in signals]
