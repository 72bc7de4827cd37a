"""What is read from a message, or from a part of one, when no number in it is named."""

from fter_ros.messages.fields import POSE_NUMBERS
from fter_ros.messages.schema import (
    Describe,
    Member,
    is_bookkeeping,
    is_bulk,
    is_numeric,
    members_of,
)
from fter_ros.settings.paths import joined

JOINT_STATE = "sensor_msgs/msg/JointState"
_OBVIOUS = {
    JOINT_STATE: ("position",),
    "sensor_msgs/msg/Range": ("range",),
    "nav_msgs/msg/Odometry": ("pose",),
    "geometry_msgs/msg/Wrench": ("force", "torque"),
    "geometry_msgs/msg/Twist": ("linear", "angular"),
    "geometry_msgs/msg/Accel": ("linear", "angular"),
}


def default_paths(member: Member, describe: Describe, path: str = "") -> list[str]:
    """Return the paths of numbers, whole arrays of them and poses: none if nothing is obvious."""
    if is_numeric(member) or (member.type in POSE_NUMBERS and not member.is_array):
        return [path]
    if member.is_array or "/" not in member.type or is_bulk(member.type, describe):
        return []
    members = members_of(member.type, describe)
    content = [name for name in members if _is_content(name, members[name])]
    if "data" in content and is_numeric(members["data"]):
        content = ["data"]
    elif member.type in _OBVIOUS:
        content = list(_OBVIOUS[member.type])
    elif len(content) > 1 and content != ["x", "y", "z"]:
        return []
    return [p for n in content for p in default_paths(members[n], describe, joined(path, n))]


def _is_content(name: str, member: Member) -> bool:
    is_remark = name.endswith(("variance", "structure_needs_at_least_one_member"))
    is_time = member.type.endswith("/Time")
    holds_numbers = is_numeric(member) or "/" in member.type
    return holds_numbers and not (is_remark or is_time or is_bookkeeping(member))
