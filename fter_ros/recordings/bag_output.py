"""Write estimates as an MCAP bag with the node's two output topics."""

import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from fter_ros.core.arrays import Array, Times
from fter_ros.core.errors import FterError, require
from fter_ros.recordings.output import whole_file
from fter_ros.recordings.progress import Progress, unwatched

_ARRAY, _TRAJECTORY = "std_msgs/msg/Float64MultiArray", "trajectory_msgs/msg/JointTrajectory"


def write_bag(
    path: Path, names: Sequence[str], times: Times, estimates: Array, progress: Progress = unwatched
) -> None:
    """`names` become the joint names, and `times` both the stamps and the times of receipt."""
    if len(times) and not 0 <= times.min() <= times.max() < 2**31 * 10**9:
        raise FterError("a bag holds only times from 0 to the year 2038: write a .csv instead")
    rosbag2, typesys = require("rosbags.rosbag2"), require("rosbags.typesys")
    store = typesys.get_typestore(typesys.Stores.ROS2_HUMBLE)
    array, trajectory = _messages(store.types, names, estimates.shape[2])
    stamp, point = trajectory.header.stamp, trajectory.points[0]
    with whole_file(path) as scratch, tempfile.TemporaryDirectory(dir=scratch.parent) as parent:
        folder = Path(parent, path.stem)  # rosbags writes a folder, and its file stands alone.
        with rosbag2.Writer(folder, version=8, storage_plugin=rosbag2.StoragePlugin.MCAP) as bag:
            plain = bag.add_connection("/derivatives", _ARRAY, typestore=store)
            stamped = bag.add_connection("/derivatives/stamped", _TRAJECTORY, typestore=store)
            for row, (time, z) in enumerate(zip(map(int, times), estimates, strict=True)):
                array.data = z.ravel()
                stamp.sec, stamp.nanosec = divmod(time, 10**9)
                point.positions, point.velocities, *higher = z.T.copy()
                if higher:
                    point.accelerations = higher[0]
                bag.write(plain, time, store.serialize_cdr(array, _ARRAY))
                bag.write(stamped, time, store.serialize_cdr(trajectory, _TRAJECTORY))
                if row % 1000 == 0:
                    progress(row / len(times))
        next(folder.glob("*.mcap")).replace(scratch)


def _messages(types: dict[str, Any], names: Sequence[str], width: int) -> tuple[Any, Any]:
    """Return the two messages, with all that is the same in every row."""
    none = np.empty(0)
    dimension = types["std_msgs/msg/MultiArrayDimension"]
    dimensions = [
        dimension("channel", len(names), len(names) * width),
        dimension("derivative", width, width),
    ]
    array = types[_ARRAY](types["std_msgs/msg/MultiArrayLayout"](dimensions, 0), none)
    header = types["std_msgs/msg/Header"](types["builtin_interfaces/msg/Time"](0, 0), "")
    at_once = types["builtin_interfaces/msg/Duration"](0, 0)
    point = types["trajectory_msgs/msg/JointTrajectoryPoint"](none, none, none, none, at_once)
    return array, types[_TRAJECTORY](header, list(names), [point])
