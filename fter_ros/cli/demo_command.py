"""`fter demo`: a signal through the real node, with its errors beside a low-passed difference's."""

import argparse
import logging
from pathlib import Path
from typing import Any

import numpy as np

from fter_ros.analysis import demo
from fter_ros.analysis.evaluation.search import SEARCHED
from fter_ros.analysis.evaluation.task import MAX_DERIVATIVE, Scoring, prepare
from fter_ros.analysis.figures import check_plot
from fter_ros.analysis.tuning.tuner import tune
from fter_ros.cli.console import print_table, progress_bar
from fter_ros.cli.recording_flags import add_recording_arguments, read_signals
from fter_ros.cli.settings_flags import add_settings_flags, given_settings, with_default_tau
from fter_ros.core import checks
from fter_ros.core.errors import FterError, require
from fter_ros.recordings.output import check_outputs
from fter_ros.settings.declarations import MAX_SECONDS, Settings
from fter_ros.stream.demo_motion import PERIOD, SCHEME_DEFAULTS

_log = logging.getLogger(__name__)
_BUILT_IN_SECONDS = 6.0
_RECORDING_SECONDS = 30.0


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_recording_arguments(parser, optional=True)
    parser.add_argument("--signal", metavar="S", help="/topic:field, or a table's column")
    parser.add_argument("--reference", metavar="R", help="its velocity (default: a smoother's)")
    parser.add_argument(
        "--seconds",
        metavar="N",
        help=f"how long to play (default: {_BUILT_IN_SECONDS:g}, "
        f"or up to {_RECORDING_SECONDS:g} of a recording)",
    )
    parser.add_argument(
        "--plot", type=Path, default="fter_demo.png", metavar="FILE", help="default: %(default)s"
    )
    add_settings_flags(parser)


def run(args: argparse.Namespace) -> None:
    if bool(args.recording) != bool(args.signal) or (args.reference and not args.signal):
        raise FterError("RECORDING and --signal go together: fter list RECORDING shows the signals")
    default = _RECORDING_SECONDS if args.recording else _BUILT_IN_SECONDS
    seconds = checks.real("--seconds", args.seconds or default)
    if not 0.5 <= seconds <= MAX_SECONDS:
        raise FterError(f"--seconds must be from 0.5 to {MAX_SECONDS:g}, not {args.seconds}")
    given = given_settings(args)
    check_outputs([args.plot], [args.recording, args.params])
    check_plot(args.plot)
    require("rclpy", extra="ros")
    from fter_ros.node.player import play

    if args.recording:
        material, settings = _recorded(args, given, seconds)
    else:
        suited = {} if Settings(**given).is_auto else SCHEME_DEFAULTS
        settings = Settings(**{"tau": PERIOD, **suited, **given})
        material = demo.built_in(seconds, settings.order)
    checks.per_channel(settings.lipschitz, 1)
    print(
        f"Playing {material.times[-1]:.3g} s of {material.name}\n"
        f"through fter_node: {settings.summary()}\n",
        flush=True,
    )
    with progress_bar("Playing") as progress:
        played = play(material.times.tolist(), material.values.tolist(), settings, progress)
    for warning in played.warnings:
        _log.warning("the node says: %s", warning)
    estimates = np.array(played.estimates).reshape(-1, settings.order + 1)
    # Under on_message a row bears its own sample's time, to the nanosecond, not that of a tick.
    known = material.times - 1e-9 if settings.sampling == "on_message" else np.array(played.sent)
    curves = demo.compare(material, np.array(played.times), estimates, known)
    rows = [
        [c.name, *(f"{c.error(v):#.3g}" for v in (c.estimate, c.difference, 0 * c.estimate))]
        for c in curves
    ]
    print_table(["RMS error of", "fter_node", "difference + low-pass", "(its own RMS)"], rows)
    print("The low-pass is the best for each row, found with the reference in hand.")
    demo.plot(args.plot, material, curves, np.array(played.error_bars))
    print(f"\n{len(played.times)} messages received. The plot is in {args.plot}")


def _recorded(
    args: argparse.Namespace, given: dict[str, Any], seconds: float
) -> tuple[demo.Material, Settings]:
    names = [args.signal, *([args.reference] if args.reference else [])]
    signal, *references = read_signals(args, names, given)
    settings = with_default_tau(given, [signal.interval])
    task = prepare(signal, references[0] if references else None, settings, Scoring())
    if not settings.is_auto and "lipschitz" not in given:
        _log.info("no lipschitz is given, so it is found as fter tune finds it")
        with progress_bar("Tuning") as progress:
            settings = tune([task], settings, set(given) & set(SEARCHED), progress).settings
    exact: dict[int, demo.Reference] = {1: task.trial.reference}
    for i in range(2, min(settings.order, MAX_DERIVATIVE) + 1):
        exact[i] = prepare(signal, None, settings, Scoring(i)).trial.reference
    if references:
        _log.info("the velocity is scored against '%s'", args.reference)
    if len(exact) > len(references):
        which = "the higher derivatives are" if references else "the estimates are"
        _log.info("%s scored against a zero-phase smoother of %.3g Hz", which, task.bandwidth)
    series = task.trial.rows.series
    count = max(2, int(np.searchsorted(series.times, seconds, "right")))
    return demo.Material(signal.name, series.times[:count], series.values[:count], exact), settings
