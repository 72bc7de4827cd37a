"""The node's settings as flags."""

import argparse
import logging
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from fter_ros.core.errors import FterError
from fter_ros.recordings.bag.files import bag_files
from fter_ros.settings.declarations import DECLARATIONS, ORDERS, Settings
from fter_ros.settings.parameter_file import read_settings
from fter_ros.settings.parameter_values import bound_warnings

_log = logging.getLogger(__name__)
# A recording knows its own types, and --signal names the fields. --time-unit is the table's too.
_FLAGS = [name for name in DECLARATIONS if name not in ("fields", "input_type", "time_unit")]


def add_settings_flags(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("settings", "A flag wins over --params. Lists: 1.1,1.5,2")
    group.add_argument("--params", type=Path, metavar="FILE", help="the node's parameter YAML")
    group.add_argument(
        "--node", metavar="NAME", help="read --params as the node of this name, such as /arm/fter"
    )
    for name in _FLAGS:
        flag = "--" + name.replace("_", "-")
        group.add_argument(flag, metavar="VALUE", help=DECLARATIONS[name].description)


def given_settings(args: argparse.Namespace, warn_of_unused: bool = True) -> dict[str, Any]:
    """Return only what the user set, by file or by flag, checked."""
    if args.node and not args.params:
        raise FterError("--node chooses among the sections of --params, so it needs that too")
    stored = read_settings(args.params, args.node) if args.params else {}
    flags = {name: getattr(args, name) for name in _FLAGS if getattr(args, name) is not None}
    if "time_field" in flags and _is_table(getattr(args, "recording", None)):
        del flags["time_field"]  # There it names a column, and the table's reader takes it.
    values = stored | flags
    if "gains" in stored and "gains" not in flags:
        with_levants: dict[str, Any] = {**values, "gains": "levant"}
        before = Settings(**stored)
        if before.differences(Settings(**with_levants), ORDERS):
            values = with_levants
            if before.gains:
                text = "the order differs from that in %s, so the gains are Levant's"
                _log.warning(text, args.params)
    settings = Settings(**values)
    unused = settings.unused(values) if warn_of_unused else []
    for warning in bound_warnings(flags.get("lipschitz")) + unused:
        _log.warning("%s", warning)
    given = {name: value for name in values if (value := getattr(settings, name)) is not None}
    if Settings(**given) != settings:  # Levant's gains were all that chose the estimator.
        given["discretization"] = settings.discretization
    return given


def with_default_tau(given: dict[str, Any], intervals: Sequence[float | None]) -> Settings:
    """Complete the given settings. Offline, tau defaults to the usual sample interval."""
    known = [interval for interval in intervals if interval]
    if "tau" not in given and known:
        _log.info("tau is %.6g s, the usual sample interval", min(known))
        given = {**given, "tau": min(known)}
    return Settings(**given)


def _is_table(recording: Path | None) -> bool:
    return recording is not None and recording.is_file() and not bag_files(recording)
