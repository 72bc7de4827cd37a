"""Write messages as an MCAP file. It is imported only when rosbags is known to be there."""

import tempfile
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import numpy as np
from rosbags.interfaces import (
    Qos,
    QosDurability,
    QosHistory,
    QosLiveliness,
    QosReliability,
    QosTime,
)
from rosbags.rosbag2 import StoragePlugin, Writer
from rosbags.typesys import Stores, get_typestore

from fter_ros.core.errors import FterError
from fter_ros.messages.outputs import Library
from fter_ros.recordings.output import whole_file

_STORE = get_typestore(Stores.ROS2_HUMBLE)
LIBRARY = Library(_STORE.types.__getitem__, np.array)
_NEVER = QosTime(0, 0)
# `ros2 bag play` offers what was recorded, and tf2 takes static transforms only if latched.
_LATCHED = Qos(
    history=QosHistory.KEEP_LAST,
    depth=1,
    reliability=QosReliability.RELIABLE,
    durability=QosDurability.TRANSIENT_LOCAL,
    deadline=_NEVER,
    lifespan=_NEVER,
    liveliness=QosLiveliness.AUTOMATIC,
    liveliness_lease_duration=_NEVER,
    avoid_ros_namespace_conventions=False,
)


def write_bag(
    path: Path, types: Mapping[str, str], messages: Iterable[tuple[str, int, Any]]
) -> None:
    """Write (topic, time of receipt, message), given the type of each topic."""
    with whole_file(path) as scratch, tempfile.TemporaryDirectory(dir=scratch.parent) as parent:
        folder = Path(parent, path.stem)  # rosbags writes a folder, and its file stands alone.
        with Writer(folder, version=8, storage_plugin=StoragePlugin.MCAP) as bag:
            topics = {
                t: bag.add_connection(
                    t, kind, typestore=_STORE, offered_qos_profiles=[_LATCHED] * (t == "/tf_static")
                )
                for t, kind in types.items()
            }
            for topic, time, message in messages:
                if not 0 <= time < 2**31 * 10**9:
                    raise FterError("a bag holds only times from 0 to the year 2038: write a .csv")
                bag.write(topics[topic], time, _STORE.serialize_cdr(message, types[topic]))
        next(folder.glob("*.mcap")).replace(scratch)
