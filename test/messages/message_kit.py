"""rosbags' standard types and a few custom ones, which need no ROS."""

import numpy as np
import pytest

from fter_ros.messages.outputs import Library
from fter_ros.messages.readers import reader_for
from fter_ros.messages.schema import Member
from fter_ros.settings.declarations import Settings

typesys = pytest.importorskip("rosbags.typesys")
STORE = typesys.get_typestore(typesys.Stores.ROS2_HUMBLE)
for _name, _text in {
    "NamedPose": "string name\ngeometry_msgs/Pose pose",
    "NamedPoses": "std_msgs/Header header\nNamedPose[] poses",
    "Track": "int32 id\nstring label\nfloat64 x",
    "Tracks": "Track[] tracks",
    "Fleet": "string[] name\ngeometry_msgs/PoseStamped[] poses",
    "Counter": "builtin_interfaces/Time taken\nuint64 ticks\nfloat64 seconds\nint32 count",
}.items():
    STORE.register(typesys.get_types_from_msg(_text, f"lab/msg/{_name}"))
LIBRARY = Library(STORE.types.__getitem__, np.array)


def describe(type_name):
    return {name: _member(*node) for name, node in STORE.fielddefs[type_name][1]}


def _member(kind, detail):
    if kind.name in ("ARRAY", "SEQUENCE"):
        return Member(_member(*detail[0]).type, True, detail[1] if kind.name == "ARRAY" else None)
    return Member(detail if kind.name == "NAME" else detail[0])


def reader(type_name, **settings):
    return reader_for(type_name.replace("/", "/msg/"), describe, Settings(**settings))


def new(type_name, **given):
    """Return a message of zeros, but for the members given. `a__b` stands for `a.b`."""
    type_name = type_name if "/msg/" in type_name else type_name.replace("/", "/msg/")
    message = STORE.types[type_name](**{n: _zero(m) for n, m in describe(type_name).items()})
    for path, value in given.items():
        *parents, name = path.split("__")
        owner = message
        for parent in parents:
            owner = getattr(owner, parent)
        setattr(owner, name, value)
    return message


def _zero(member):
    if member.is_array:
        return np.zeros(member.length) if member.length else []
    return new(member.type) if "/" in member.type else "" if member.type == "string" else 0


def transform(parent, child, x=0.0, second=1):
    return new(
        "geometry_msgs/TransformStamped",
        header__frame_id=parent,
        header__stamp__sec=second,
        child_frame_id=child,
        transform__translation__x=x,
        transform__rotation__w=1.0,
    )


def tf(*transforms):
    return new("tf2_msgs/TFMessage", transforms=list(transforms))
