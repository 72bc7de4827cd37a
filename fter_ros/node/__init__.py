"""The ROS 2 node. No other package imports rclpy, and this one does so only on demand."""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from fter_ros.node.fter_node import FterNode

__all__ = ["FterNode"]


def __getattr__(name: str) -> Any:
    if name != "FterNode":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from fter_ros.node.fter_node import FterNode

    return FterNode
