"""The node's settings as flags."""

import argparse
import logging
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from fter_ros.settings.declarations import DECLARATIONS, Settings
from fter_ros.settings.parameter_file import read_settings

_log = logging.getLogger(__name__)
# A recording knows its own types, and --signal names the fields. --time-unit is the table's too.
_FLAGS = [name for name in DECLARATIONS if name not in ("fields", "input_type", "time_unit")]


def add_settings_flags(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("settings", "A flag wins over --params. Lists: 1.1,1.5,2")
    group.add_argument("--params", type=Path, metavar="FILE", help="the node's parameter YAML")
    for name in _FLAGS:
        flag = "--" + name.replace("_", "-")
        group.add_argument(flag, metavar="VALUE", help=DECLARATIONS[name].description)


def given_settings(args: argparse.Namespace) -> dict[str, Any]:
    """Return only what the user set, by file or by flag, checked."""
    stored = read_settings(args.params) if args.params else {}
    flags = {name: getattr(args, name) for name in _FLAGS if getattr(args, name) is not None}
    before = Settings(**stored)
    settings = before.updated(flags)
    if before.gains and not settings.gains and "gains" not in flags:
        _log.warning("the order differs from that in %s, so the gains are Levant's", args.params)
    given = {name: getattr(settings, name) for name in [*stored, *flags]}
    return {name: value for name, value in given.items() if value is not None}


def with_default_tau(given: dict[str, Any], intervals: Sequence[float | None]) -> Settings:
    """Complete the given settings. Offline, tau defaults to the median sample interval."""
    known = [interval for interval in intervals if interval]
    if "tau" not in given and known:
        _log.info("tau is %.6g s, the median sample interval", min(known))
        given = {**given, "tau": min(known)}
    return Settings(**given)
