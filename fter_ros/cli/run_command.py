"""`fter run`: what the node would have published for a recording."""

import argparse
import logging
from pathlib import Path
from typing import Any

from fter_ros.analysis.figures import check_plot
from fter_ros.analysis.replay import replay
from fter_ros.analysis.run_output import write_messages, write_table
from fter_ros.analysis.run_plot import check_plotted, plot_run
from fter_ros.analysis.run_report import problems
from fter_ros.cli.console import progress_bar
from fter_ros.cli.recording_flags import add_recording_arguments, add_signal_flag, read_inputs
from fter_ros.cli.settings_flags import add_settings_flags, given_settings, with_default_tau
from fter_ros.core.checks import AUTO, MAX_AUTO_ORDER
from fter_ros.core.errors import FterError, require
from fter_ros.recordings.bag.files import bag_files
from fter_ros.recordings.output import check_outputs, check_table_name
from fter_ros.recordings.pose_columns import POSE_FORMS, pose_columns, pose_of
from fter_ros.recordings.signal import BagSignal, Signal
from fter_ros.settings.declarations import Settings
from fter_ros.stream.sources import POSE

_log = logging.getLogger(__name__)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_recording_arguments(parser)
    add_signal_flag(parser, required=False)
    parser.add_argument("--pose", metavar="COLUMNS", help=f"a pose in a table: {POSE_FORMS}")
    parser.add_argument(
        "-o", "--output", type=Path, required=True, metavar="OUT", help="a .csv or .mcap file"
    )
    parser.add_argument(
        "--stddev", action="store_true", help="add error bars to a .csv; an .mcap always has them"
    )
    parser.add_argument(
        "--smooth", action="store_true", help="use later samples too, for estimates with no lag"
    )
    parser.add_argument("--plot", type=Path, metavar="FILE", help="a .png, .svg or .pdf file")
    add_settings_flags(parser)


def run(args: argparse.Namespace) -> None:
    given = given_settings(args)
    is_bag = args.output.suffix.lower() == ".mcap"
    _check(args, given, is_bag)
    signals = _read(args, given)
    if args.plot:
        check_plotted(sum(len(signal.source.channels) for signal in signals))
    settings = with_default_tau(given, [signal.interval for signal in signals])
    if args.smooth:
        settings = _for_smoothing(settings)
    has_pose = any(signal.source.kind == POSE for signal in signals)
    details = bool(is_bag or has_pose or args.stddev or args.plot or args.smooth)
    # A stale joint does not silence the others, unless a table was asked for with that very joint.
    partial = any(
        isinstance(s, BagSignal) and s.joint and (is_bag or not s.asked.endswith(s.path))
        for s in signals
    )
    with progress_bar("Replaying") as progress:
        result = replay(signals, settings, progress, details=details, partial=partial)
    for problem in problems(signals, result):
        _log.warning("%s", problem)
    if not len(result.times):
        raise FterError(
            "the node would have published nothing: it needs recent samples of every signal at "
            "once. Check the signals with fter list, and --tau and --timeout"
        )
    if args.smooth:
        from fter_ros.analysis.smoothing import smooth_replay  # Only this needs scipy.

        with progress_bar("Smoothing") as progress:
            smooth_replay(result, settings, progress)
    with progress_bar("Writing") as progress:
        if is_bag:
            write_messages(args.output, signals, result, settings, progress)
        else:
            write_table(args.output, signals, result, args.stddev, progress)
    _log.info("wrote %d rows to %s", len(result.times), args.output)
    if args.plot:
        plot_run(args.plot, signals, result, settings, args.smooth)


def _check(args: argparse.Namespace, given: dict[str, Any], is_bag: bool) -> None:
    """Refuse what can be refused before the recording is read."""
    if not args.signal and not args.pose:
        if flags := " ".join(f"--signal '/TOPIC:{path}'" for path in given.get("fields", ())):
            raise FterError(f"{args.params} names fields but no topic: pass {flags}")
        raise FterError(f"--signal is required: fter list {args.recording} shows what there is")
    if is_bag:
        require("rosbags")
    else:
        check_table_name(args.output)
    check_outputs([args.output, args.plot], [args.recording, args.params])
    check_plot(args.plot)


def _for_smoothing(settings: Settings) -> Settings:
    if settings.order > MAX_AUTO_ORDER:
        raise FterError(f"--smooth gives derivatives up to {MAX_AUTO_ORDER}: lower --order")
    if not settings.is_auto:
        _log.warning("--smooth takes the place of %s and its settings", settings.discretization)
    return settings.updated({"discretization": AUTO})


def _read(args: argparse.Namespace, given: dict[str, Any]) -> list[Signal]:
    names, columns = args.signal or [], pose_columns(args.pose) if args.pose else []
    if columns and bag_files(args.recording):
        raise FterError("--pose is for tables: in a bag, --signal /topic reads a whole pose")
    found = read_inputs(args, names + columns, given)
    signals = [signal for own in found[: len(names)] for signal in own]
    if columns:
        signals.append(pose_of([own[0] for own in found[len(names) :]]))
    return signals
