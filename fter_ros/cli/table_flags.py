"""How to read a table, as arguments."""

import argparse

from fter_ros.recordings.table.options import DATE_ORDERS, DECIMAL_MARKS, NANOSECONDS, TableOptions


def add_table_flags(parser: argparse.ArgumentParser) -> None:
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


def table_options(args: argparse.Namespace, tau: float | None) -> TableOptions:
    field = getattr(args, "time_field", None)  # Only the commands that take settings have it.
    return TableOptions(
        args.time,
        args.time_unit,
        args.decimal,
        args.date_order,
        tau,
        args.ragged,
        args.sheet,
        field,
    )
