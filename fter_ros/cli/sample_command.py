"""`fter sample`: a small made-up bag to try the other commands on."""

import argparse
import logging
from pathlib import Path

from fter_ros.core.errors import FterError, require
from fter_ros.recordings.output import check_outputs

_log = logging.getLogger(__name__)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "output", type=Path, metavar="DEST", help="a new .mcap file, such as sample.mcap"
    )


def run(args: argparse.Namespace) -> None:
    if args.output.suffix.lower() != ".mcap":
        raise FterError("the sample is an MCAP file: end its name in .mcap")
    if args.output.exists():  # It may be a real recording.
        raise FterError(f"{args.output} exists: name a new file for the sample")
    check_outputs([args.output], [])
    require("rosbags")
    from fter_ros.recordings.sample import write_sample

    write_sample(args.output)
    _log.info("wrote %s: fter list %s shows what it holds", args.output, args.output)
