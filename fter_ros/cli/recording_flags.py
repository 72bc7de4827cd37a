"""The recording and how to read it, as arguments."""

import argparse
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from fter_ros.cli.console import progress_bar
from fter_ros.core.errors import FterError
from fter_ros.offline.recording import Recording, TableOptions, open_recording
from fter_ros.offline.recording.table.options import DATE_ORDERS, DECIMAL_MARKS, NANOSECONDS
from fter_ros.stream.signal import Signal


def add_recording_arguments(parser: argparse.ArgumentParser, optional: bool = False) -> None:
    parser.add_argument(
        "recording",
        type=Path,
        nargs="?" if optional else None,
        metavar="RECORDING",
        help="a bag (a folder, .mcap, .db3 or .bag) or a table (.csv, .txt, ...)",
    )
    group = parser.add_argument_group("tables", "Needed only where the table does not tell.")
    group.add_argument(
        "--time",
        metavar="COLUMN",
        help="the time column's name or number from 1, or 'none' if the rows are --tau apart",
    )
    group.add_argument("--time-unit", choices=NANOSECONDS, help="the time column's unit")
    group.add_argument("--decimal", choices=DECIMAL_MARKS, help="the decimal mark")
    group.add_argument("--date-order", choices=DATE_ORDERS, help="how to read 01/02/2024")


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
    options = TableOptions(args.time, args.time_unit, args.decimal, args.date_order, tau)
    return open_recording(args.recording, options)


def read_signals(args: argparse.Namespace, names: Sequence[str], tau: float | None) -> list[Signal]:
    """Read the named signals. `tau` spaces the rows of a table that has no time."""
    with progress_bar("Reading") as progress:
        return open_given_recording(args, tau).read(names, progress)
