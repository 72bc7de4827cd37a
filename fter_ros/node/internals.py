"""All that rclpy does not promise: names that moved, and private members, each with a fallback."""

from collections.abc import Callable, Iterable
from typing import Any

from rcl_interfaces.msg import ParameterDescriptor
from rclpy.node import Node
from rclpy.parameter import Parameter
from rclpy.subscription import Subscription

from fter_ros.settings.declarations import DECLARATIONS

try:
    from rclpy.clock_type import ClockType
except ImportError:  # Humble
    from rclpy.clock import ClockType  # type: ignore[no-redef, attr-defined]

try:
    from rclpy.event_handler import PublisherEventCallbacks, SubscriptionEventCallbacks
except ImportError:  # Humble
    from rclpy.qos_event import (  # type: ignore[no-redef]
        PublisherEventCallbacks,
        SubscriptionEventCallbacks,
    )

try:
    from rclpy.impl.implementation_singleton import rclpy_implementation

    CAN_TAKE = hasattr(rclpy_implementation.Subscription, "take_message")
except (ImportError, AttributeError):
    CAN_TAKE = False

CALLBACKS_GET_INFO = hasattr(Subscription, "CallbackType")  # Not on Humble.

__all__ = ["ClockType", "PublisherEventCallbacks", "SubscriptionEventCallbacks"]


def take_each(subscription: Any, deliver: Callable[[Any, Any], bool]) -> None:
    """Hand over each waiting message with its timestamps, for as long as `deliver` returns True.

    This needs CAN_TAKE. It saves a pass of the executor for each message, which costs more than the
    mathematics does, and on Humble it is the only way to the timestamps.
    """
    handle, message_type = subscription.handle, subscription.msg_type
    with handle:
        while (taken := handle.take_message(message_type, False)) and deliver(*taken):
            pass


def overrides(node: Node, names: Iterable[str] = DECLARATIONS) -> dict[str, Any]:
    """Return what files, flags and the constructor gave to this node.

    rclpy has no public way to list that. The fallback finds only `names`, and so no misspelt one.
    """
    given = getattr(node, "_parameter_overrides", None)
    if given is None:
        return probed_overrides(node, names)
    return {name: plain_value(parameter) for name, parameter in given.items()}


def probed_overrides(node: Node, names: Iterable[str]) -> dict[str, Any]:
    """Declare each name for a moment, which reveals its override."""
    found = {}
    for name in names:
        if node.has_parameter(name):
            found[name] = plain_value(node.get_parameter(name))
        else:
            descriptor = ParameterDescriptor(dynamic_typing=True)
            found[name] = plain_value(node.declare_parameter(name, None, descriptor))
            node.undeclare_parameter(name)
    return {name: value for name, value in found.items() if value is not None}


def plain_value(parameter: Parameter) -> Any:
    return list(parameter.value) if parameter.type_.name.endswith("ARRAY") else parameter.value
