"""Read signals from bags and tables."""

from pathlib import Path

from fter_ros.core.errors import FterError, require
from fter_ros.recordings.bag.files import bag_files
from fter_ros.recordings.interface import Recording
from fter_ros.recordings.names import field_of, topic_of
from fter_ros.recordings.table.options import TableOptions
from fter_ros.recordings.table.reader import Table

__all__ = ["Recording", "TableOptions", "field_of", "open_recording", "topic_of"]


def open_recording(path: Path, options: TableOptions = TableOptions()) -> Recording:  # noqa: B008
    """Open a bag or a table, told apart by content and not by name."""
    if not path.exists():
        raise FterError(f"{path} does not exist")
    files = bag_files(path)
    if not files:
        return Table(path, options)
    if flags := options.flags():
        raise FterError(f"{flags[0]} is for tables, and {path} is a bag: see --time-source")
    require("rosbags")
    require("mcap")
    from fter_ros.recordings.bag.reader import Bag

    return Bag(path, files)
