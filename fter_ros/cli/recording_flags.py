"""The recording and how to read it, as arguments."""

import argparse
from collections.abc import Mapping, Sequence
from dataclasses import fields
from pathlib import Path
from typing import Any

from fter_ros.cli.console import progress_bar
from fter_ros.core.errors import FterError
from fter_ros.recordings import Recording, open_recording
from fter_ros.recordings.signal import BagSignal, Signal
from fter_ros.recordings.table.options import DATE_ORDERS, DECIMAL_MARKS, NANOSECONDS, TableOptions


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
    group.add_argument(
        "--ragged",
        action="store_true",
        help="match names and cells from the left, however many a line has",
    )
    group.add_argument("--sheet", metavar="NAME", help="which sheet of an .xlsx file to read")


def add_signal_flag(
    parser: argparse.ArgumentParser, required: bool = True, repeated: bool = True
) -> None:
    text = "in a bag, /topic or /topic:field; in a table, a column's name or number, or x[NAME]"
    text += "; may be repeated" * repeated
    parser.add_argument("--signal", action=_AppendNew, required=required, metavar="S", help=text)


class _AppendNew(argparse.Action):
    def __call__(self, parser: Any, args: Any, name: Any, flag: str | None = None) -> None:
        if name in (names := args.signal or []):
            raise FterError("the same --signal is given twice")
        args.signal = [*names, name]


def open_given_recording(args: argparse.Namespace, given: Mapping[str, Any]) -> Recording:
    """`given` has the settings that the user set: the recording's time and frames, say."""
    flags = {field.name: getattr(args, field.name, None) for field in fields(TableOptions)}
    options: dict[str, Any] = flags | {"tau": given.get("tau")}
    return open_recording(args.recording, TableOptions(**options), given)


def read_inputs(
    args: argparse.Namespace, names: Sequence[str], given: Mapping[str, Any]
) -> list[list[Signal]]:
    """Return for each name all that it stands for, such as the joints of a topic."""
    distinct = list(dict.fromkeys(names))
    with progress_bar("Reading") as progress:
        signals = open_given_recording(args, given).read(distinct, progress)
    asked = [signal.asked for signal in signals if isinstance(signal, BagSignal)] or distinct
    return [[s for s, a in zip(signals, asked, strict=True) if a == name] for name in names]


def read_signals(
    args: argparse.Namespace, names: Sequence[str], given: Mapping[str, Any]
) -> list[Signal]:
    """Return one series of numbers for each name."""
    found = read_inputs(args, names, given)
    for name, (first, *others) in zip(names, found, strict=True):
        if others:
            choices = ", ".join(signal.name for signal in (first, *others))
            raise FterError(f"{name} holds several signals: name one of {choices}")
        if first.values.ndim > 1:
            raise FterError(f"{name} is a whole pose: name one number, as fter list shows them")
    return [signal for [signal] in found]
