"""Read signals from bags and tables."""

import logging
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from fter_ros.core.errors import FterError, require
from fter_ros.recordings.bag.files import bag_files
from fter_ros.recordings.interface import Recording
from fter_ros.recordings.signal import field_of, topic_of
from fter_ros.recordings.table.options import TableOptions
from fter_ros.recordings.table.reader import Table
from fter_ros.settings.declarations import Settings

__all__ = ["Recording", "TableOptions", "field_of", "open_recording", "topic_of"]
_log = logging.getLogger(__name__)
_READING = ("fields", "time_field", "time_unit", "parent_frame", "child_frame", "timeout")


def open_recording(
    path: Path,
    options: TableOptions = TableOptions(),  # noqa: B008
    given: Mapping[str, Any] = {},
) -> Recording:
    """Open a bag or a table, told apart by content. `given` has the settings that a user set."""
    if not path.exists():
        raise FterError(f"{path} does not exist")
    files = bag_files(path)
    if not files:
        if given.get("time_field") and not options.time_field:
            _log.warning("the time_field of --params is for bags: in a table, use --time")
        return Table(path, options)
    reading: dict[str, Any] = {
        "fields": (),
        **{name: given[name] for name in _READING if name in given},
    }
    if options.time_unit and given.get("time_field"):
        reading["time_unit"], options = options.time_unit, replace(options, time_unit=None)
    if flags := options.flags():
        raise FterError(f"{flags[0]} is for tables, and {path} is a bag: see --time-field")
    require("rosbags")
    require("mcap")
    from fter_ros.recordings.bag.reader import Bag

    return Bag(path, files, Settings(**reading))
