"""The recording and how to read it, as arguments."""

import argparse
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from fter_ros.cli.console import progress_bar
from fter_ros.cli.table_flags import add_table_flags, table_options
from fter_ros.core.errors import FterError
from fter_ros.recordings import Recording, open_recording
from fter_ros.recordings.signal import Signal


def add_recording_arguments(parser: argparse.ArgumentParser, optional: bool = False) -> None:
    parser.add_argument(
        "recording",
        type=Path,
        nargs="?" if optional else None,
        metavar="RECORDING",
        help="a bag (a folder, .mcap, .db3 or .bag) or a table (.csv, .txt, ...)",
    )
    add_table_flags(parser)


def add_signal_flag(
    parser: argparse.ArgumentParser, required: bool = True, repeated: bool = True
) -> None:
    text = "/topic:field in a bag, or a column's name or number in a table"
    text += "; may be repeated" * repeated
    parser.add_argument("--signal", action=_AppendNew, required=required, metavar="S", help=text)


class _AppendNew(argparse.Action):
    def __call__(self, parser: Any, args: Any, name: Any, flag: str | None = None) -> None:
        if name in (names := args.signal or []):
            raise FterError("the same --signal is given twice")
        args.signal = [*names, name]


def open_given_recording(args: argparse.Namespace, tau: float | None = None) -> Recording:
    return open_recording(args.recording, table_options(args, tau))


def read_signals(args: argparse.Namespace, names: Sequence[str], tau: float | None) -> list[Signal]:
    """Read the named signals. `tau` spaces the rows of a table that has no time."""
    with progress_bar("Reading") as progress:
        return open_given_recording(args, tau).read(names, progress)
