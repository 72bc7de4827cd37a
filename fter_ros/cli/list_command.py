"""`fter list`: the signals in a recording, and how regular each is."""

import argparse
import io
import sys

from fter_ros.cli.console import print_table, progress_bar
from fter_ros.cli.recording_flags import add_recording_arguments, open_given_recording
from fter_ros.recordings.interface import Timing

_HEADER = ("signal", "count", "rate Hz", "jitter ms", "gaps", "longest ms", "out of order", "clock")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_recording_arguments(parser)


def run(args: argparse.Namespace) -> None:
    with progress_bar("Reading") as progress:
        contents = open_given_recording(args).contents(progress)
    if isinstance(sys.stdout, io.TextIOWrapper):  # The terminal may lack a name's letters.
        sys.stdout.reconfigure(errors="backslashreplace")
    if contents.signals:
        width = len(_HEADER) - (not any(timing.clock for timing in contents.signals.values()))
        rows = [[name, *_cells(timing)][:width] for name, timing in contents.signals.items()]
        print_table(_HEADER[:width], rows)
    else:
        print(f"{args.recording} holds no numeric field.")
    if contents.others:
        print("\nNot listed:")
        for name, reason in contents.others.items():
            print(f"  {name}: {reason}")


def _cells(timing: Timing) -> list[str]:
    if timing.rate is None:
        return [str(timing.count), *"-----", timing.clock]
    return [
        str(timing.count),
        f"{timing.rate:.1f}" if timing.rate >= 10 else f"{timing.rate:.3g}",
        f"{1e3 * timing.jitter:.3f}",
        str(timing.gaps),
        f"{1e3 * timing.longest:.1f}",
        str(timing.out_of_order),
        timing.clock,
    ]
