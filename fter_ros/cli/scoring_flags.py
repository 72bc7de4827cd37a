"""What `fter evaluate` and `fter tune` share: how to score, and saying how it was done."""

import argparse
from collections.abc import Sequence
from typing import Literal

from fter_ros.analysis.evaluation.task import MAX_DERIVATIVE, Scoring, Task, prepare
from fter_ros.analysis.evaluation.trial import rms
from fter_ros.cli.console import progress_bar
from fter_ros.core import checks
from fter_ros.core.errors import FterError
from fter_ros.recordings.signal import Signal
from fter_ros.settings.declarations import Settings

_FLAGS = (
    ("--derivative", "I", f"the derivative to score, 0 to {MAX_DERIVATIVE} (default: 1)"),
    ("--start", "SECONDS", "score from this long after the first sample (default: once settled)"),
    ("--end", "SECONDS", "score up to this long after the first sample"),
    ("--reference-delay", "SECONDS", "take this delay out of the reference, or 'auto'"),
    ("--reference-offset", "VALUE", "take this offset out of the reference, or 'auto'"),
)


def add_scoring_flags(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("scoring")
    for flag, metavar, text in _FLAGS:
        group.add_argument(flag, metavar=metavar, help=text)


def given_scoring(args: argparse.Namespace) -> Scoring:
    if not args.reference and (args.reference_delay or args.reference_offset):
        raise FterError("--reference-delay and --reference-offset need a --reference")
    start = None if args.start is None else checks.non_negative("--start", args.start)
    end = None if args.end is None else checks.positive("--end", args.end)
    if start is not None and end is not None and start >= end:
        raise FterError("--end must be later than --start")
    return Scoring(
        checks.whole("--derivative", args.derivative or 1, 0, MAX_DERIVATIVE),
        start,
        end,
        None
        if args.bandwidth is None
        else checks.non_negative("--bandwidth", args.bandwidth) or None,
        _number_or_auto("--reference-delay", args.reference_delay),
        _number_or_auto("--reference-offset", args.reference_offset),
    )


def check_order(order: int, scoring: Scoring) -> None:
    if order < scoring.derivative:
        raise FterError(f"order {order} gives no derivative {scoring.derivative}: raise --order")


def prepared(
    signals: Sequence[Signal], references: Sequence[Signal], settings: Settings, scoring: Scoring
) -> list[Task]:
    tasks = []
    with progress_bar("Smoothing") as progress:
        for i, signal in enumerate(signals):
            tasks.append(prepare(signal, references[i] if references else None, settings, scoring))
            progress(len(tasks) / len(signals))
    return tasks


def described(task: Task) -> list[str]:
    """Say what was scored, and against what."""
    trial, facts = task.trial, task.reference
    lines = [
        f"Derivative {trial.derivative} of {trial.rows.signal.name}, from {trial.times.min():.2f} "
        f"to {trial.times.max():.2f} s ({len(trial.times)} rows)"
    ]
    size = f"RMS {rms([trial.target]):.3g}"
    if facts is None:
        return [
            *lines,
            f"Reference: a zero-phase smoother of about {task.bandwidth:.3g} Hz, {size}",
        ]
    removed = "nothing (see --reference-delay and --reference-offset)"
    if facts.removed_delay or facts.removed_offset:
        removed = f"{milliseconds(facts.removed_delay)} ms and {facts.removed_offset:.3g}"
    return [
        *lines,
        f"Reference: {facts.name}, aligned by {facts.aligned_by}, {size}",
        f"Its own delay is {milliseconds(facts.delay)} ms and its offset {facts.offset:.3g}; "
        f"taken out: {removed}",
    ]


def milliseconds(seconds: float) -> str:
    return f"{round(seconds * 1000, 1) + 0.0:.1f}"  # Adding zero turns −0.0 into 0.0.


def _number_or_auto(flag: str, text: str | None) -> float | Literal["auto"]:
    if text == "auto":
        return "auto"
    try:
        return checks.real(flag, text or 0.0)
    except FterError:
        raise FterError(f"{flag} must be a number or 'auto', not {text!r}") from None
